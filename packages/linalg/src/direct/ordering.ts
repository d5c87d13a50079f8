import { type Progress, requireMemory, Scope } from "@proj/runtime";
import { dissectParts } from "../generated/ordering";
import { holdPattern, type SparsePattern } from "../sparse/pattern";
import { requireSymmetricPattern } from "./symmetry";

export interface OrderingOptions {
  readonly progress?: Progress;
}

/** One thread dissects a part of up to this many vertices to the end. */
const WHOLE = 4096;

/** Integers of stack for a part: its graph, the coarser ones, the arrays of the refinement, and a leaf. */
const stackSize = (vertices: number, entries: number): number => 20 * vertices + 6 * entries + 13000;

/**
 * Puts unknowns that couple to nothing first, and those that couple to very many last, as they would spoil every
 * separator. Returns the range of the others.
 */
function setAside({ rows, rowStart, columnIndex }: SparsePattern, order: Int32Array, position: Int32Array): number[] {
  const crowded = Math.max(128, 10 * Math.sqrt(rows));
  const kinds = new Uint8Array(rows);
  const next = [0, 0, 0];
  for (let i = 0; i < rows; i++) {
    const length = rowStart[i + 1] - rowStart[i];
    const alone = length === 0 || (length === 1 && columnIndex[rowStart[i]] === i);
    kinds[i] = alone ? 0 : length <= crowded ? 1 : 2;
    for (let later = kinds[i] + 1; later < 3; later++) next[later]++;
  }
  const range = next.slice(1);
  for (let i = 0; i < rows; i++) {
    position[i] = next[kinds[i]]++;
    order[position[i]] = i;
  }
  return range;
}

/**
 * An order of elimination with little fill, for a symmetric pattern: entry k is the unknown to eliminate k-th.
 * Multilevel vertex separators split the graph, and minimum degree orders the leaves.
 */
export function nestedDissection(pattern: SparsePattern, { progress }: OrderingOptions = {}): Int32Array {
  using scope = new Scope();
  const held = holdPattern(pattern, scope);
  requireSymmetricPattern(held);
  const { rows, rowStart, columnIndex } = held;
  requireMemory(4 * (2 * rows + stackSize(rows, columnIndex.length)), `Ordering ${rows} unknowns`);
  const order = scope.i32(rows);
  const position = scope.i32(rows);
  // Pairs (from, to) of places in `order`.
  let parts = setAside(held, order, position);
  const expectedLevels = 2 + Math.log2(1 + rows / WHOLE);
  for (let level = 0; parts.length > 0; level++) {
    progress?.(Math.min(1, level / expectedLevels));
    using temporary = new Scope();
    const count = parts.length / 2;
    const stackStart = new Int32Array(count + 1);
    let total = 0;
    for (let part = 0; part < count; part++) {
      const [from, to] = parts.slice(2 * part, 2 * part + 2);
      let entries = 0;
      for (let k = from; k < to; k++) entries += rowStart[order[k] + 1] - rowStart[order[k]];
      total += stackSize(to - from, entries);
      stackStart[part + 1] = total;
    }
    const stack = temporary.array(Int32Array, total, { zero: false });
    const ends = new Int32Array(2 * count);
    dissectParts(
      { count, grain: 1 },
      { rowStart, columnIndex, order, position, parts: Int32Array.from(parts), whole: WHOLE, stackStart, stack, ends },
    );
    const sides: number[] = [];
    for (let k = 0; k < parts.length; k += 2) {
      if (ends[k] > parts[k]) sides.push(parts[k], ends[k]);
      if (ends[k + 1] > ends[k]) sides.push(ends[k], ends[k + 1]);
    }
    parts = sides;
  }
  return order.slice();
}
