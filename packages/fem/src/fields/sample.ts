import { vectors } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { componentsOf } from "../spaces/mapped";
import type { AnySpace } from "../spaces/space";
import { type CellQuadrature, cellQuadrature } from "./cell-quadrature";

/** A scalar or a vector at each point. Coordinates that the mesh lacks are 0. */
export type PointFunction = (x: number, y: number, z: number) => number | readonly number[];

/** Coordinates in planes of `count`, as quadratures give them. */
export interface PlanarPoints {
  readonly points: Float64Array;
  readonly count: number;
  readonly axes: number;
}

/** Points that are visited at a time. */
const BATCH_POINTS = 65536;

/** Writes a value of a user's function to place `at` of each plane, once it has passed for one. */
export function storeValue(
  value: ReturnType<PointFunction>,
  components: number,
  out: Float64Array,
  at: number,
): boolean {
  let fits = (typeof value === "number" ? 1 : value?.length) === components;
  for (let c = 0; c < components && fits; c++) {
    const entry = typeof value === "number" ? value : value[c];
    out[(c * out.length) / components + at] = entry;
    fits = Number.isFinite(entry);
  }
  return fits;
}

export function badValue(value: unknown, point: readonly number[], components: number): InputError {
  const wanted = components === 1 ? "a finite number" : `a list of ${components} finite numbers`;
  return new InputError(`A function gives ${value} at (${point.join(", ")}).`, `Make it give ${wanted}.`);
}

/** The values of f, as [component][point]. */
export function sample(f: PointFunction, { points, count, axes }: PlanarPoints, components: number): Float64Array {
  const out = new Float64Array(components * count);
  for (let p = 0; p < count; p++) {
    const x = points[p];
    const y = axes > 1 ? points[count + p] : 0;
    const z = axes > 2 ? points[2 * count + p] : 0;
    const value = f(x, y, z);
    if (!storeValue(value, components, out, p)) throw badValue(value, [x, y, z].slice(0, axes), components);
  }
  return out;
}

/** Visits all cells in batches, with their points and, in the plane after those, their weights. */
export function forEachBatch(
  quadrature: CellQuadrature<AnySpace>,
  visit: (begin: number, end: number, batch: PlanarPoints) => void,
): void {
  using scope = new Scope();
  const { cellCount, spaceDimension: axes } = quadrature.space.mesh;
  const step = Math.min(cellCount, Math.ceil(BATCH_POINTS / quadrature.pointsPerCell));
  const points = scope.f64((axes + 1) * step * quadrature.pointsPerCell);
  for (let begin = 0; begin < cellCount; begin += step) {
    const end = Math.min(cellCount, begin + step);
    quadrature.points(begin, end, points);
    visit(begin, end, { points, count: (end - begin) * quadrature.pointsPerCell, axes });
  }
}

/** A rule for smooth data, whose error is well below that of the space. */
export const dataDegree = ({ element }: AnySpace): number => 2 * element.degree + 4;

/** Entry i is int f . N_i. */
export function loadVector(space: AnySpace, f: PointFunction, degree: number = dataDegree(space)): Float64Array {
  using scope = new Scope();
  using quadrature = cellQuadrature(space, degree);
  const loads = vectors(scope.f64(space.size));
  forEachBatch(quadrature, (begin, end, batch) =>
    quadrature.addLoads(begin, end, sample(f, batch, componentsOf(space).value), loads),
  );
  return new Float64Array(loads.data);
}
