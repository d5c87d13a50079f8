// The nodal A-phi formulation, from sources to fields.
import { locateIn, type Space } from "@proj/fem";
import { entry, type Vectors } from "@proj/linalg";
import type { Locations } from "@proj/mesh";
import { type Monitor, type Progress, partOf, Scope } from "@proj/runtime";
import { isBackground } from "../media/medium";
import type { Discretization } from "../potentials/discretization";
import type { Plan } from "../potentials/plan";
import type { Scene } from "../potentials/scene";
import type { SolverSettings } from "../potentials/settings";
import { solvePotentials } from "../potentials/solve";
import type { Field, Outcome, Solution, Wishes } from "../results/solution";
import { dipolePattern } from "../sources/incident";
import { AXES, across, plus, times } from "../vector";
import { cellFieldOf } from "./cell-field";
import { VolumeIntegrals } from "./integrals";
import { type PlacedSources, placeSources } from "./placement";
import { farFieldOf, MaterialSurface, type Traces, takeRows, wavesOf } from "./surfaces";
import { addScattered, fieldInCells, incidentAt, isShielded } from "./total-field";

/** Excitations that share a pass over the surface for their near fields. */
const TOGETHER = 8;

interface Background {
  /** Without one there is no material, and nothing is scattered. */
  readonly surface?: Space;
  readonly traces: readonly Traces[];
  /** The indices of the points that lie in it. */
  readonly chosen: Int32Array;
  readonly accuracy?: { readonly rough: boolean; readonly tolerance: number };
}

/** Puts the field of the representation formula in place of that of the cells. */
function fillBackground(
  fields: readonly Field[],
  sources: readonly PlacedSources[],
  k: number,
  all: Float64Array,
  { surface, traces, chosen, accuracy }: Background,
  progress: Progress,
): void {
  const points = new Float64Array(3 * chosen.length).map((_, i) => all[3 * chosen[Math.floor(i / 3)] + (i % 3)]);
  for (let first = 0; first < fields.length; first += TOGETHER) {
    const last = Math.min(fields.length, first + TOGETHER);
    using waves = surface && wavesOf(surface, k, traces.slice(first, last), 4);
    const values = waves?.at(points, {
      ...accuracy,
      progress: partOf(progress, first / fields.length, last / fields.length),
    });
    // On an edge of the surface the formula has no gradient, but a cell has.
    const singular = new Set(values?.singular);
    for (let e = first; e < last; e++) {
      const { count, E, H } = fields[e];
      const part = incidentAt(sources[e].incident, k, points);
      if (values) addScattered(part, k, values, 4 * (e - first));
      chosen.forEach((p, i) => {
        if (singular.has(i) && !Number.isNaN(E[p])) return;
        for (let plane = 0; plane < 6; plane++) {
          E[plane * count + p] = part.E[plane * part.count + i];
          H[plane * count + p] = part.H[plane * part.count + i];
        }
      });
    }
  }
}

/** That of the cells where there are any, and beyond them that of the representation formula, for a picture. */
function fieldAnywhere(
  { space, boundary }: Discretization,
  scene: Scene,
  sources: PlacedSources,
  inside: Vectors,
  traces: Traces,
  points: Float64Array,
  locations: Locations = locateIn(space, points),
): Field {
  const field = fieldInCells(space, scene, sources, inside, points, locations);
  const chosen = Int32Array.from(locations.cell.keys()).filter((p) => locations.cell[p] < 0);
  const background = {
    surface: boundary.trace.space,
    traces: [traces],
    chosen,
    accuracy: { rough: true, tolerance: 1e-3 },
  };
  if (chosen.length > 0) fillBackground([field], [sources], scene.k, points, background, () => undefined);
  return field;
}

/** Solves for all excitations of a scene. The solution is valid as long as the discretization. */
export function solveNodal(
  discretization: Discretization,
  scene: Scene,
  { plan, solver, wishes, monitor }: { plan: Plan; solver: SolverSettings; wishes: Wishes; monitor: Monitor },
): Solution {
  using scope = new Scope();
  const { space, order } = discretization;
  const { k, media, mesh, excitations } = scene;
  const { points } = wishes;
  const sources = monitor.phase("loads", () => excitations.map((each) => placeSources(space, scene, each)));
  const integrals = monitor.phase("loads", () => scope.own(new VolumeIntegrals(space, scene)));

  const carrying = excitations.flatMap(({ currents }) => currents.flatMap(({ regions }) => regions));
  const free = media.map((medium, region) => isBackground(medium) && !carrying.includes(region));
  const locations = monitor.phase("probes", () => locateIn(space, points));
  const isFree = (cell: number): boolean => cell < 0 || free[mesh.cellRegion[cell]];
  const chosen = Int32Array.from(locations.cell.keys()).filter((p) => isFree(locations.cell[p]));
  const hasMaterial = mesh.cellRegion.some((region) => !free[region]);
  const material =
    chosen.length > 0 && hasMaterial && free.includes(true)
      ? monitor.phase("probes", () => scope.own(new MaterialSurface(discretization, k, free)))
      : undefined;

  const outcomes: Outcome[] = [];
  const [outer, inner]: Traces[][] = [[], []];
  const loads = (indices: readonly number[]) => integrals.loads(indices.map((e) => sources[e]));
  for (const batch of solvePotentials(discretization, scene, { count: sources.length, loads }, plan, solver, monitor)) {
    for (const { index: e, inside, flux, converged, passes, residual, roundingLimited, history } of batch) {
      outer[e] = { values: takeRows(inside, discretization.boundary.trace.dofs), flux };
      inner[e] = material?.tracesOf(inside, flux) ?? outer[e];
      outcomes[e] = {
        ...{ converged, passes, residual, roundingLimited, history },
        absorbed: monitor.phase("absorption", () => integrals.absorption(sources[e], inside)),
        field: monitor.phase("probes", () => fieldInCells(space, scene, sources[e], inside, points, locations)),
        cellField: wishes.cellField(e) ? cellFieldOf.bind(undefined, scene, order, sources[e], inside) : undefined,
        fieldAt: wishes.fieldAt?.(e)
          ? fieldAnywhere.bind(undefined, discretization, scene, sources[e], inside, outer[e])
          : undefined,
      };
    }
  }
  const boundary = discretization.boundary.trace.space;
  if (chosen.length > 0) {
    const background = { surface: hasMaterial ? (material?.space ?? boundary) : undefined, traces: inner, chosen };
    const fields = outcomes.map(({ field }) => field);
    monitor.phase("probes", (progress) => fillBackground(fields, sources, k, points, background, progress));
  }

  return {
    outcomes,
    isShielded(e, p) {
      const incident = incidentAt(sources[e].incident, k, points.subarray(3 * p, 3 * p + 3));
      return isShielded(outcomes[e].field, p, incident, k, isFree(locations.cell[p]));
    },
    /** F = i k (1 - s s^T) a */
    farField(wanted, directions, progress) {
      const traces = wanted.map((e) => outer[e]);
      const far = farFieldOf(discretization.boundary, k, traces, Float64Array.from(directions.flat()), progress);
      return wanted.map((e, lane) =>
        directions.map((s, d) => {
          const scattered = times(
            [0, k],
            across(
              s,
              AXES.map((axis) => entry(far, d, 3 * lane + axis)),
            ),
          );
          const { dipoles } = sources[e].incident;
          return dipoles.length > 0 ? plus(scattered, dipolePattern(dipoles, k, s)) : scattered;
        }),
      );
    },
  };
}
