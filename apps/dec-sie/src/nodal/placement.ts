import { dofCoordinates, locateIn, type Space } from "@proj/fem";
import { complex, type Vectors, vectors } from "@proj/linalg";
import { longestEdges } from "@proj/mesh";
import { areAlike, isBackground, scalarOf } from "../media/medium";
import type { Scene } from "../potentials/scene";
import type { Current, Dipole, Excitation } from "../sources/excitation";
import { type Incident, scalarPotential } from "../sources/incident";
import { SpreadDipole } from "../sources/spread-dipole";
import { sphereRule } from "../sphere-rule";
import { AXES, cross, distance, type Point, unit } from "../vector";

/** An excitation, split into what arrives through the background and what acts inside the mesh. */
export interface PlacedSources {
  readonly incident: Incident;
  /**
   * The scalar potential of the incident dipoles at the nodes. In a material its gradient stands for the true one: a
   * conductor can cancel only such a gradient, and would multiply what is left by its permittivity.
   */
  readonly potential?: Vectors;
  readonly embedded: readonly { readonly source: SpreadDipole; readonly region: number }[];
  readonly currents: readonly Current[];
}

/** The most radius of a spread dipole, in longest edges of its cell and in radians of the wave. */
const [MOST_CELLS, MOST_PHASE] = [2, 2];

/** Axes that turn with the mesh, and do not depend on its numbering. */
function axesAt({ mesh }: Space, cell: number, position: Point): Point[] {
  const corners = [...mesh.cells.subarray(4 * cell, 4 * cell + 4)]
    .map((vertex) => [...mesh.vertices.subarray(3 * vertex, 3 * vertex + 3)])
    .sort((a, b) => distance(a, position) - distance(b, position));
  const [u, v] = [1, 2].map((corner) => AXES.map((c) => corners[corner][c] - corners[0][c]));
  return [unit(u), unit(cross(cross(u, v), u)), unit(cross(u, v))];
}

/** Over the largest ball that the material holds, if that is uniform and isotropic. */
function spread(space: Space, { k, media, mesh }: Scene, dipole: Dipole, cell: number): SpreadDipole {
  const host = media[mesh.cellRegion[cell]];
  const eps = scalarOf(host);
  const axes = axesAt(space, cell, dipole.position);
  if (eps && complex.abs(eps) > 0) {
    const size = longestEdges(mesh)[cell];
    const sphere = sphereRule(24, 48, axes);
    const largest = Math.min(MOST_CELLS * size, MOST_PHASE / (k * Math.sqrt(complex.abs(eps))));
    for (let radius = largest; radius > 0.01 * size; radius *= 0.85) {
      const source = new SpreadDipole(dipole, radius, axes, k, eps);
      const surface = sphere.flatMap(({ direction }) => AXES.map((c) => dipole.position[c] + radius * direction[c]));
      const holds = (points: number[]): boolean =>
        locateIn(space, points).cell.every((each) => each >= 0 && areAlike(media[mesh.cellRegion[each]], host));
      if (holds(surface) && holds(source.samples().flatMap(({ point }) => point))) return source;
    }
  }
  return new SpreadDipole(dipole, 0, axes, k, [1, 0]);
}

export function placeSources(space: Space, scene: Scene, { wave, dipoles, currents }: Excitation): PlacedSources {
  if (dipoles.length === 0) return { incident: { wave, dipoles }, embedded: [], currents };
  const { cellRegion } = scene.mesh;
  const cells = locateIn(
    space,
    dipoles.flatMap(({ position }) => position),
  ).cell;
  const isFree = (d: number): boolean => cells[d] < 0 || isBackground(scene.media[cellRegion[cells[d]]]);
  const free = dipoles.filter((_, d) => isFree(d));
  const embedded = dipoles.flatMap((dipole, d) =>
    isFree(d) ? [] : [{ source: spread(space, scene, dipole, cells[d]), region: cellRegion[cells[d]] }],
  );
  const potential = free.some(({ magnetic }) => !magnetic)
    ? vectors(scalarPotential(free, scene.k, dofCoordinates(space)), { field: "complex" })
    : undefined;
  return { incident: { wave, dipoles: free }, potential, embedded, currents };
}
