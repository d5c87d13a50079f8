// Probes and dipoles that lie where the field is not defined, or less accurate.
import { locateIn, type Space } from "@proj/fem";
import { boundaryMesh, longestEdges, totalMeasure } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { Body } from "../body/body";
import { areAlike, BACKGROUND, isBackground, isLossless, type Medium, scalarOf } from "../media/medium";
import type { Problem } from "../problem/schema";
import type { Setting } from "../problem/setting";
import type { Observers } from "../results/probes";
import { AXES, distance, type Point } from "../vector";

/** Within this share of its cell from an interface, a point is on it. */
const ON = 1e-6;
/** Within this share of a triangle from a flat surface, a probe outside feels the single facets. */
const CLOSE = 0.1;
const STEPS = AXES.flatMap((axis) => [-1, 1].map((sign) => AXES.map((c) => (c === axis ? sign : 0))));

/** Where some points in metres lie. */
function surroundings(body: Body, space: Space, media: readonly Medium[], points: readonly Point[]) {
  const { mesh } = space;
  const own = points.map((point) => body.own(point));
  const { cell } = locateIn(space, own.flat());
  const surface = boundaryMesh(mesh).mesh;
  const triangle = Math.sqrt((2 * totalMeasure(surface)) / surface.cellCount);
  const mediumOf = (c: number): Medium => (c < 0 ? BACKGROUND : media[mesh.cellRegion[c]]);
  const sizeAt = (p: number): number => (cell[p] < 0 ? triangle : longestEdges(mesh)[cell[p]]);
  const [on, close] = [ON, CLOSE].map((share) => {
    const around = own.flatMap((point, p) => {
      const reach = share * sizeAt(p);
      return STEPS.flatMap((step) => step.map((sign, axis) => point[axis] + sign * reach));
    });
    const neighbours = locateIn(space, around).cell;
    return own.map((_, p) => STEPS.some((_, s) => !areAlike(mediumOf(neighbours[6 * p + s]), mediumOf(cell[p]))));
  });
  return own.map((_, p) => ({
    medium: mediumOf(cell[p]),
    place: cell[p] < 0 ? "outside" : `inside "${mesh.regions[mesh.cellRegion[cell[p]]].name}"`,
    size: body.radius * sizeAt(p),
    on: on[p],
    close: close[p],
  }));
}

function* dipoleWarnings({ source }: Problem, body: Body, space: Space, setting: Setting): Generator<string> {
  const { dipoles } = source;
  if (dipoles.length === 0) return;
  const found = surroundings(
    body,
    space,
    setting.media,
    dipoles.map(({ position }) => position),
  );
  for (const [d, { medium, place, on }] of found.entries()) {
    const { key } = dipoles[d];
    if (on) {
      throw new InputError(
        "The dipole lies on a surface between two media, where its field depends on the side.",
        "Move it to the side that is meant, by at least a cell of the mesh there.",
        `${key}.position`,
      );
    }
    if (!isLossless(medium) && medium.extremes.some(([, im]) => im !== 0))
      yield `${key} lies ${place}, which absorbs. A point source there gives off infinite power, so the absorbed and total power and the Purcell factor are null. Put it into a small cavity to obtain them.`;
    if (!scalarOf(medium))
      yield `${key} lies ${place}, which is graded or anisotropic. The field within two cells of it is wrong, and the rest converges more slowly than usual.`;
  }
}

function* probeWarnings({ outputs, source }: Problem, body: Body, space: Space, setting: Setting): Generator<string> {
  if (outputs.probes.length === 0) return;
  const found = surroundings(body, space, setting.media, outputs.probes);
  const on = [...found.keys()].filter((p) => found[p].on);
  if (on.length > 0)
    yield `${nameOf(on)} lies on a surface across which E jumps, and has the value ${found[on[0]].place}. Move it to the side that is wanted.`;
  const close = [...found.keys()].filter((p) => !found[p].on && found[p].close && isBackground(found[p].medium));
  if (close.length > 0 && space.element.degree === 1)
    yield `${nameOf(close)} lies outside, within a tenth of a cell of the body, where the field shows the mesh's facets. Move it out, raise the order, or refine the mesh there.`;
  const hosts = surroundings(
    body,
    space,
    setting.media,
    source.dipoles.map(({ position }) => position),
  );
  const beside = [...found.keys()].filter((p) =>
    hosts.some(({ medium, size }, d) => {
      const away = distance(outputs.probes[p], source.dipoles[d].position);
      return (
        !isBackground(medium) && areAlike(medium, found[p].medium) && away > 0 && away * space.element.degree < 2 * size
      );
    }),
  );
  if (beside.length > 0)
    yield `${nameOf(beside)} lies in a material, so near a dipole that the cells may miss its field by tens of percent. Raise the order, or refine the mesh there.`;
}

const nameOf = (probes: readonly number[]): string =>
  `outputs.probes[${probes[0]}]${probes.length > 1 ? ` (like ${probes.length - 1} more)` : ""}`;

function* sourceWarnings({ probes, grids }: Observers): Generator<string> {
  const flagged = [...probes.onSource.keys()].filter((p) => probes.onSource[p]);
  if (flagged.length > 0)
    yield `${nameOf(flagged)} lies on a dipole, where the field is infinite. Its E and H are null, and it is marked onSource.`;
  for (const { name, set } of grids) {
    if (set.onSource.includes(1))
      yield `A point of outputs.grids.${name} lies on a dipole, where the field is infinite. It is empty in the table, and zero and marked onSource for ParaView.`;
  }
}

export function pointWarnings(
  problem: Problem,
  body: Body,
  space: Space,
  setting: Setting,
  observers: Observers,
): string[] {
  return [
    ...dipoleWarnings(problem, body, space, setting),
    ...probeWarnings(problem, body, space, setting),
    ...sourceWarnings(observers),
  ];
}

/** For the probes with these indices. */
export const shieldingWarning = (probes: readonly number[]): string | undefined =>
  probes.length > 0
    ? `At ${nameOf(probes)}, the body cancels over 99% of the incident field. Errors go with the incident field, so what is left may be far off. Trust it only if a higher order gives the same.`
    : undefined;
