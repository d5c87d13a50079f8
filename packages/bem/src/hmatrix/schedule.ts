// A product with a piece has two passes. The first takes x to the coefficients z of each low-rank block. The second goes
// by segments of y, each of which adds up its share of all blocks in a fixed order. So no two tasks write to one place.
import type { Scope } from "@proj/runtime";
import { type Cluster, sizeOf } from "./cluster-tree";
import { COLUMNS_TO_Y, FULL, ROWS_TO_Y, STEP, X_TO_Z, Z_TO_Y } from "./layout";
import type { Piece } from "./store";

export interface Pass {
  readonly groupStart: Int32Array;
  readonly steps: Int32Array;
}

export interface Schedule {
  readonly toCoefficients: Pass;
  readonly toResult: Pass;
  /** The rows of z. */
  readonly coefficients: number;
  /** The most stored vectors in a step. */
  readonly widest: number;
}

/** Whether the blocks act as they are stored, transposed, or both, as in a symmetric matrix. */
export type Orientation = "direct" | "transposed" | "both";

/** Stored numbers in one task of the first pass. */
const GROUP_WORK = 2 ** 15;

function passOf(groups: readonly number[][], beside: Piece["stored"], scope: Scope): Pass {
  const used = groups.filter((group) => group.length > 0);
  const groupStart = scope.array(Int32Array, used.length + 1, { beside });
  for (const [g, group] of used.entries()) groupStart[g + 1] = groupStart[g] + group.length / STEP;
  const steps = scope.array(Int32Array, STEP * groupStart[used.length], { beside });
  for (const [g, group] of used.entries()) steps.set(group, STEP * groupStart[g]);
  return { groupStart, steps };
}

/** `segments` are the clusters that make up y, and `parts` is 2 for a complex matrix. */
export function schedule(
  { blocks, stored }: Piece,
  orientation: Orientation,
  segments: readonly Cluster[],
  parts: number,
  scope: Scope,
): Schedule {
  const segmentAt = new Int32Array(segments[segments.length - 1].end);
  for (const [s, { begin, end }] of segments.entries()) segmentAt.fill(s, begin, end);
  const first: number[][] = [[]];
  const second = segments.map((): number[] => []);
  let [coefficients, widest, work] = [0, 0, 0];

  function add(block: number, transposed: boolean): void {
    const { rows, columns, rank, offset } = blocks[block];
    const [to, from] = transposed ? [columns, rows] : [rows, columns];
    const [m, n] = [sizeOf(rows), sizeOf(columns)];
    widest = Math.max(widest, rank === FULL ? n : rank);
    if (rank === FULL) {
      const kind = transposed ? ROWS_TO_Y : COLUMNS_TO_Y;
      second[segmentAt[to.begin]].push(kind, block, offset, m, m, n, from.begin, to.begin);
      return;
    }
    const v = offset + parts * rank * m;
    const [toData, fromData] = transposed ? [v, offset] : [offset, v];
    first[first.length - 1].push(X_TO_Z, block, fromData, sizeOf(from), sizeOf(from), rank, from.begin, coefficients);
    work += parts * rank * sizeOf(from);
    if (work >= GROUP_WORK * first.length) first.push([]);
    for (let row = to.begin; row < to.end; ) {
      const segment = segmentAt[row];
      const span = Math.min(to.end, segments[segment].end) - row;
      second[segment].push(Z_TO_Y, block, toData + row - to.begin, sizeOf(to), span, rank, coefficients, row);
      row += span;
    }
    coefficients += rank;
  }

  for (const [block, { rows, columns }] of blocks.entries()) {
    add(block, orientation === "transposed");
    if (orientation === "both" && rows !== columns) add(block, true);
  }
  return {
    toCoefficients: passOf(first, stored, scope),
    toResult: passOf(second, stored, scope),
    coefficients,
    widest,
  };
}
