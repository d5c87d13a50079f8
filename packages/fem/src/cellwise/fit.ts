// Samples a function on a batch of simplices and fits linear functions to it. The kernels describe the layout of fits.
import { Scope } from "@proj/runtime";
import { addPatches, correctFits, fitSamples, measureFits, placePoints } from "../generated/cellwise";
import { placePatches } from "../generated/simplices";
import type { Points, SpatialFunction } from "./function";
import { type PackedPatches, slicePatches } from "./patches";
import { type Placed, unset } from "./simplices";
import { fitRule, type Nodes } from "./tables";

export const costOf = ({ columns, cost = 1 }: SpatialFunction): number => Math.max(columns, cost);

/** The simplices in a batch whose samples stay in the cache. */
export const batchSize = (f: SpatialFunction, { points }: Nodes): number =>
  Math.ceil(Math.min(2 ** 16, Math.max(512, 2 ** 18 / costOf(f))) / points);

/** A range over simplices that each take about `work` operations. */
export const over = (count: number, work: number): { count: number; grain: number } => ({
  count,
  grain: Math.ceil(2 ** 14 / work),
});

export function pointsOn(placed: Placed, { points, hats }: Nodes, scope: Scope): Points {
  const { count, axes } = placed;
  const coordinates = unset(scope, axes * count * points);
  placePoints(over(count, axes * points), { ...placed, points, hats, coordinates });
  return { count: count * points, dimension: axes, coordinates };
}

export function samplesOn(f: SpatialFunction, placed: Placed, nodes: Nodes, scope: Scope): Float64Array {
  const samples = unset(scope, f.columns * placed.count * nodes.points);
  f.sample(pointsOn(placed, nodes, scope), samples);
  return samples;
}

/** The fits by the rule of one level, and the samples that they are made from. */
export function fit(
  f: SpatialFunction,
  placed: Placed,
  level: number,
  scope: Scope,
): { fits: Float64Array; samples: Float64Array } {
  const { count, corners } = placed;
  const { columns } = f;
  const rule = fitRule(corners, level);
  const samples = samplesOn(f, placed, rule, scope);
  const fits = unset(scope, count * (corners + 1) * columns);
  fitSamples(over(count, columns * rule.points), { ...rule, count, corners, columns, samples, fits });
  return { fits, samples };
}

export function placeOn(simplices: Placed, patches: PackedPatches, firstOwner: number, scope: Scope): Placed {
  const { corners, axes } = simplices;
  const count = patches.owners.length;
  const places = unset(scope, count * corners * axes);
  placePatches(over(count, 16), { ...patches, corners, axes, firstOwner, ownerPlaces: simplices.places, places });
  return { count, corners, axes, places };
}

/** Replaces the fits of the simplices that patches tile by those from the patches, which are listed by rule level. */
export function refit(
  f: SpatialFunction,
  placed: Placed,
  fits: Float64Array,
  levels: readonly (readonly [level: number, patches: PackedPatches])[],
  firstOwner = 0,
): void {
  using scope = new Scope();
  const { corners } = placed;
  const { columns } = f;
  const sums = scope.f64(fits.length);
  const patched = scope.u8(placed.count);
  for (const [level, all] of levels) {
    const step = batchSize(f, fitRule(corners, level));
    for (const owner of all.owners) patched[owner - firstOwner] = 1;
    for (let begin = 0; begin < all.owners.length; begin += step) {
      using batch = new Scope();
      const patches = slicePatches(all, begin, begin + step);
      const patchFits = fit(f, placeOn(placed, patches, firstOwner, batch), level, batch).fits;
      addPatches({ ...patches, count: patches.owners.length, corners, columns, firstOwner, patchFits, fits, sums });
    }
  }
  correctFits(over(placed.count, corners * columns), { corners, columns, patched, sums, fits });
}

/** Mean squares on each simplex, summed over the columns. */
export interface Sizes {
  readonly wholes: Float64Array;
  readonly remainders: Float64Array;
  /** Of the columns of which only the norm is wanted. */
  readonly unfitted: Float64Array;
}

export function sizesOf(f: SpatialFunction, { count, corners }: Placed, fits: Float64Array, scope: Scope): Sizes {
  const { columns, normsOnly = 0 } = f;
  const [wholes, remainders, unfitted] = [0, 1, 2].map(() => unset(scope, count));
  const sizes = { wholes, remainders, unfitted };
  measureFits(over(count, corners * columns), { corners, columns, fitted: columns - normsOnly, fits, ...sizes });
  return sizes;
}
