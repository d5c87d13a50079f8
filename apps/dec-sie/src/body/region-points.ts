import { CellQuadrature, type QuadratureRule, type Space } from "@proj/fem";
import { Scope } from "@proj/runtime";
import type { Points } from "@proj/study";
import type { Body } from "./body";

const POINTS_AT_ONCE = 32768;

/** The quadrature points of those cells from `begin` up to `end` that belong to one region. */
export interface RegionPoints {
  readonly begin: number;
  readonly end: number;
  readonly cells: Int32Array;
  /** In metres, cell after cell. */
  readonly points: Points;
  /** In own coordinates. */
  readonly weights: Float64Array;
}

/** Visits a region, or several, so that a user's expression is never asked for a value outside of it. */
export function* pointsOfRegion(
  { centre, radius }: Body,
  space: Space,
  rule: QuadratureRule,
  ...regions: readonly number[]
): Generator<RegionPoints> {
  using scope = new Scope();
  const { cellCount, cellRegion } = space.mesh;
  const quadrature = scope.own(new CellQuadrature(space, rule));
  const step = Math.ceil(POINTS_AT_ONCE / rule.count);
  const all = scope.f64(4 * step * rule.count);
  for (let begin = 0; begin < cellCount; begin += step) {
    const end = Math.min(cellCount, begin + step);
    const cells = new Int32Array(end - begin).map((_, i) => begin + i).filter((c) => regions.includes(cellRegion[c]));
    if (cells.length === 0) continue;
    quadrature.points(begin, end, all);
    const count = cells.length * rule.count;
    const planes = new Float64Array(4 * count);
    for (let plane = 0, i = 0; plane < 4; plane++) {
      const [shift, factor] = plane < 3 ? [centre[plane], radius] : [0, 1];
      for (const cell of cells) {
        const first = (plane * (end - begin) + cell - begin) * rule.count;
        for (let q = 0; q < rule.count; q++) planes[i++] = shift + factor * all[first + q];
      }
    }
    const points = { count, dimension: 3, coordinates: planes.subarray(0, 3 * count) };
    yield { begin, end, cells, points, weights: planes.subarray(3 * count) };
  }
}

/** Planes on the region's points as planes on all points of the batch, with zero in the other cells. */
export function spreadOverBatch({ begin, end, cells, points }: RegionPoints, planes: Float64Array): Float64Array {
  if (cells.length === end - begin) return planes;
  const perCell = points.count / cells.length;
  const all = new Float64Array((planes.length / cells.length) * (end - begin));
  for (let plane = 0, i = 0; i < planes.length; plane++) {
    for (const cell of cells) {
      const first = (plane * (end - begin) + cell - begin) * perCell;
      for (let q = 0; q < perCell; q++) all[first + q] = planes[i++];
    }
  }
  return all;
}
