import { accumulateCounts, type SparsePattern } from "../sparse/pattern";
import { type EliminationTree, inverseOf } from "./elimination-tree";

/**
 * Runs of columns that are eliminated together, in postorder. The front of a supernode is the dense matrix on its
 * pivots and then its boundary: the later columns that they couple to.
 */
export interface Supernodes {
  /** The unknown of each column. */
  readonly order: Int32Array;
  /** The column of each unknown. */
  readonly position: Int32Array;
  readonly pivotStart: Int32Array;
  /** -1 for a root. */
  readonly parent: Int32Array;
  readonly boundaryStart: Int32Array;
  /** Columns, ascending. */
  readonly boundary: Int32Array;
  /** For each entry of `boundary`, its index in the front of the parent. */
  readonly placeInParent: Int32Array;
}

/** A small front costs more in overhead than in arithmetic, so it may store more zeros. */
function worthMerging(pivots: number, boundary: number, zeros: number): boolean {
  const share = pivots <= 4 ? 0.5 : pivots <= 16 ? 0.25 : pivots <= 48 ? 0.1 : 0.02;
  return zeros <= share * pivots * (boundary + (pivots + 1) / 2);
}

/** Merges children into their parents. Returns the last column of the supernode of each column. */
function amalgamate({ parent, counts }: EliminationTree): Int32Array {
  const n = parent.length;
  const pivots = new Int32Array(n).fill(1);
  const zeros = new Float64Array(n);
  const last = new Int32Array(n).fill(-1);
  const merge = (child: number, j: number): void => {
    const added = pivots[child] * (pivots[j] + counts[j] - counts[child]);
    const total = zeros[child] + zeros[j] + added;
    if (added > 0 && !worthMerging(pivots[child] + pivots[j], counts[j] - 1, total)) return;
    pivots[j] += pivots[child];
    zeros[j] = total;
    last[child] = j;
  };
  // The child with the longest column adds the fewest zeros, so it has the first turn.
  const longest = new Int32Array(n).fill(-1);
  const firstChild = new Int32Array(n).fill(-1);
  const sibling = new Int32Array(n);
  for (let j = 0; j < n; j++) {
    if (longest[j] >= 0) merge(longest[j], j);
    for (let child = firstChild[j]; child >= 0; child = sibling[child]) if (child !== longest[j]) merge(child, j);
    const above = parent[j];
    if (above < 0) continue;
    sibling[j] = firstChild[above];
    firstChild[above] = j;
    if (longest[above] < 0 || counts[j] >= counts[longest[above]]) longest[above] = j;
  }
  for (let j = n - 1; j >= 0; j--) last[j] = last[j] < 0 ? j : last[last[j]];
  return last;
}

/** Column i is in the boundary of each supernode on the way up from an entry of row i. Rows come in order, so no sort. */
function listBoundaries({ rows, rowStart, columnIndex }: SparsePattern, supernodes: Supernodes): void {
  const { order, position, pivotStart, parent, boundaryStart, boundary, placeInParent } = supernodes;
  const owner = new Int32Array(rows);
  for (let s = 0; s < parent.length; s++) for (let j = pivotStart[s]; j < pivotStart[s + 1]; j++) owner[j] = s;
  const next = boundaryStart.slice();
  const seen = new Int32Array(parent.length).fill(-1);
  for (let i = 0; i < rows; i++) {
    seen[owner[i]] = i;
    for (let k = rowStart[order[i]], end = rowStart[order[i] + 1]; k < end; k++) {
      const j = position[columnIndex[k]];
      if (j >= i) continue;
      for (let s = owner[j]; seen[s] !== i; s = parent[s]) {
        const above = parent[s];
        const pivots = pivotStart[above + 1] - pivotStart[above];
        const listed = next[above] - boundaryStart[above] - (seen[above] === i ? 1 : 0);
        placeInParent[next[s]] = above === owner[i] ? i - pivotStart[above] : pivots + listed;
        boundary[next[s]++] = i;
        seen[s] = i;
      }
    }
  }
}

export function findSupernodes(pattern: SparsePattern, tree: EliminationTree): Supernodes {
  const n = pattern.rows;
  const last = amalgamate(tree);
  const index = new Int32Array(n);
  let count = 0;
  for (let j = 0; j < n; j++) if (last[j] === j) index[j] = count++;
  const pivotStart = new Int32Array(count + 1);
  const boundaryStart = new Int32Array(count + 1);
  const parent = new Int32Array(count);
  for (let j = 0; j < n; j++) {
    pivotStart[index[last[j]] + 1]++;
    if (last[j] !== j) continue;
    boundaryStart[index[j] + 1] = tree.counts[j] - 1;
    parent[index[j]] = tree.parent[j] < 0 ? -1 : index[last[tree.parent[j]]];
  }
  accumulateCounts(pivotStart);
  const order = new Int32Array(n);
  const next = pivotStart.slice();
  for (let j = 0; j < n; j++) order[next[index[last[j]]]++] = tree.order[j];
  const boundary = new Int32Array(accumulateCounts(boundaryStart));
  const placeInParent = new Int32Array(boundary.length);
  const supernodes = { order, position: inverseOf(order), pivotStart, parent, boundaryStart, boundary, placeInParent };
  listBoundaries(pattern, supernodes);
  return supernodes;
}
