import { InputError, type Range, type Scope, threadCount } from "@proj/runtime";
import { findSpans } from "../generated/pattern";

/** Kernels skip cells in runs of this length. It is `RUN` of `kernels/lib/rows.ts`. */
export const RUN = 64;

/** The least and the greatest index in the runs that hold the cells from `begin` up to `end`. */
export function spanOf(spans: Int32Array, begin: number, end: number): [low: number, high: number] {
  let low = Infinity;
  let high = -Infinity;
  for (let run = Math.floor(begin / RUN); run * RUN < end; run++) {
    low = Math.min(low, spans[2 * run]);
    high = Math.max(high, spans[2 * run + 1]);
  }
  return [low, high];
}

/** The span of each run of cells. Throws unless each cell has `perCell` indices below `limit`. */
export function checkedSpans(
  indices: Int32Array,
  { cells, perCell, limit, what }: { cells: number; perCell: number; limit: number; what: string },
  scope: Scope,
): Int32Array {
  if (!(indices instanceof Int32Array) || indices.length !== cells * perCell) {
    throw new InputError(
      `The ${what} of the cells do not match ${cells} cells with ${perCell} each.`,
      `Give an Int32Array of ${cells * perCell} indices.`,
    );
  }
  const runs = Math.ceil(cells / RUN);
  const spans = scope.i32(2 * runs);
  findSpans({ count: runs, grain: 512 }, { indices, perCell, cells, spans });
  const [low, high] = spanOf(spans, 0, cells);
  if (low < 0 || high >= limit) {
    throw new InputError(
      `A cell refers to index ${low < 0 ? low : high}, but there are ${limit} ${what}.`,
      "Count them from 0.",
    );
  }
  return spans;
}

/**
 * Rows for tasks to own. A cell on the border of two tasks is visited by both, so there are few: enough to balance the
 * threads. The division may depend on the threads because it changes no sum.
 */
export function ownedRows(count: number): Range {
  return { count, grain: Math.max(256, Math.ceil(count / (4 * threadCount()))) };
}
