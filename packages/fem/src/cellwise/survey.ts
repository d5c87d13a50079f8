// A first pass over all cells by the lowest rule, which on a fine mesh is enough for most of them.
import { type Progress, Scope } from "@proj/runtime";
import { addNullSquares } from "../generated/cellwise";
import { batchSize, fit, over, sizesOf } from "./fit";
import type { SpatialFunction, Switch } from "./function";
import { canEnclose, findInterfaces, mayVanish } from "./interfaces";
import { boxesAround, type SimplexList } from "./simplices";
import { fitRule, nullRules } from "./tables";
import { rimErrors, spreadsOf, unseenHeight } from "./unseen";

/** Takes the fits of some cells. With the sign -1 it gives back provisional ones, just before their replacements. */
export type FitSink = (cells: Int32Array, fits: Float64Array, sign: 1 | -1) => void;

/** Mean squares on each cell, summed over the columns. */
export interface Survey {
  readonly wholes: Float64Array;
  readonly remainders: Float64Array;
  readonly unfitted: Float64Array;
  /** Of what the samples show beyond a quadratic. */
  readonly roughness: Float64Array;
  /** Not a mean square: 1 where the samples alone cannot be trusted. */
  readonly suspects: Uint8Array;
}

export function survey(
  simplices: SimplexList,
  f: SpatialFunction,
  sink: FitSink,
  scope: Scope,
  progress?: Progress,
): Survey {
  const { count, corners } = simplices;
  const { columns } = f;
  const [wholes, remainders, unfitted, roughness] = [0, 1, 2, 3].map(() => scope.f64(count));
  const suspects = scope.u8(count);
  const nulls = scope.hold(nullRules(corners));
  const rule = fitRule(corners, 0);
  const step = batchSize(f, rule);
  for (let begin = 0; begin < count; begin += step) {
    progress?.(begin / count);
    using batch = new Scope();
    const cells = simplices.all.subarray(begin, begin + step);
    const placed = simplices.place(cells, batch);
    const { fits, samples } = fit(f, placed, 0, batch);
    const squares = roughness.subarray(begin, begin + step);
    addNullSquares(over(cells.length, columns * rule.points), {
      count: cells.length,
      columns,
      points: rule.points,
      nulls,
      samples,
      squares,
    });
    const sizes = sizesOf(f, placed, fits, batch);
    wholes.set(sizes.wholes, begin);
    remainders.set(sizes.remainders, begin);
    unfitted.set(sizes.unfitted, begin);
    if (!f.switches) {
      const rims = rimErrors(f, placed, fits, sizes.remainders, batch);
      for (let i = 0; i < rims.length; i++) if (rims[i] > 1e-24 * sizes.wholes[i]) suspects[begin + i] = 1;
    }
    sink(cells, fits, 1);
  }
  return { wholes, remainders, unfitted, roughness, suspects };
}

/** Marks the cells that an interface may meet, or where something above `negligible` may lie between the samples. */
export function markSuspects(simplices: SimplexList, f: SpatialFunction, found: Survey, negligible: number): void {
  const { count, dimension, spaceDimension, measures } = simplices;
  const { switches = [], enclosures = [] } = f;
  const { suspects, remainders, unfitted } = found;
  markNear(
    simplices,
    switches.filter((each) => !canEnclose(each)),
    suspects,
  );
  if (enclosures.length === 0 && !switches.some(canEnclose)) return;

  const wanted = Math.min(count / 16, 2 ** 16 / Math.max(8, enclosures.length));
  const side = Math.min(Math.ceil(wanted ** (1 / dimension)), [4096, 256, 48][spaceDimension - 1]);
  const { boxes, groupOf } = simplices.groups(side);
  const [totals, bends, rests] = [0, 1, 2].map(() => new Float64Array(boxes.count));
  for (let i = 0; i < count; i++) totals[groupOf[i]] += measures[i];
  for (let i = 0; i < count; i++) {
    const group = groupOf[i];
    // A remainder grows with the square of the diameter. The mean over the group keeps one odd cell from hiding another.
    const ratio = totals[group] / measures[i];
    const growth = dimension === 3 ? Math.cbrt(ratio) : dimension === 2 ? ratio : ratio ** 3;
    if (measures[i] > 0) bends[group] += remainders[i] * growth;
    rests[group] = Math.max(rests[group], unfitted[i]);
  }
  const { surplus } = spreadsOf(enclosures, boxes);
  const flags = Uint8Array.from(surplus, (each, g) => Number(unseenHeight(each, bends[g], rests[g]) > negligible));
  for (const each of switches.filter(canEnclose))
    for (const [g, flag] of mayVanish(each, boxes).entries()) flags[g] |= flag;
  for (let i = 0; i < count; i++) suspects[i] |= flags[groupOf[i]];
}

function markNear(simplices: SimplexList, switches: readonly Switch[], suspects: Uint8Array): void {
  const step = 4096;
  for (let begin = 0; begin < simplices.count && switches.length > 0; begin += step) {
    using scope = new Scope();
    const placed = simplices.place(simplices.all.subarray(begin, begin + step), scope);
    const { near, astray } = findInterfaces(switches, placed, boxesAround(placed));
    for (let i = 0; i < placed.count; i++) if (near[i] || astray[i] > 0) suspects[begin + i] = 1;
  }
}
