import type { SparsePattern } from "../sparse/pattern";

/** The elimination tree, with its columns numbered so that each subtree is a range that ends with its root. */
export interface EliminationTree {
  /** The unknown of each column. */
  readonly order: Int32Array;
  /** -1 for a root. */
  readonly parent: Int32Array;
  /** Entries of L in each column, the diagonal included. */
  readonly counts: Int32Array;
}

export function inverseOf(order: Int32Array): Int32Array {
  const position = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}

/** Each column adopts the roots of the earlier columns that it touches. Shortcuts keep the climbs short. */
function parentsOf({ rows, rowStart, columnIndex }: SparsePattern, order: Int32Array): Int32Array {
  const position = inverseOf(order);
  const parent = new Int32Array(rows).fill(-1);
  const shortcut = new Int32Array(rows).fill(-1);
  for (let j = 0; j < rows; j++) {
    for (let k = rowStart[order[j]], end = rowStart[order[j] + 1]; k < end; k++) {
      for (let i = position[columnIndex[k]]; i >= 0 && i < j; ) {
        const above = shortcut[i];
        shortcut[i] = j;
        if (above < 0) parent[i] = j;
        i = above;
      }
    }
  }
  return parent;
}

/** The number of nodes in the subtree of each node, for a forest whose parents follow their children. */
function subtreeSizes(parent: Int32Array): Int32Array {
  const sizes = new Int32Array(parent.length).fill(1);
  for (let j = 0; j < parent.length; j++) if (parent[j] >= 0) sizes[parent[j]] += sizes[j];
  return sizes;
}

/** The place of each node in a postorder. From the roots down, a node takes the end of what its parent has left. */
function postorder(parent: Int32Array): Int32Array {
  const sizes = subtreeSizes(parent);
  const place = new Int32Array(parent.length);
  // Shifted by one, so that the roots have a parent.
  const free = new Int32Array(parent.length + 1);
  free[0] = parent.length;
  for (let j = parent.length - 1; j >= 0; j--) {
    place[j] = free[j + 1] = free[parent[j] + 1] - 1;
    free[parent[j] + 1] -= sizes[j];
  }
  return place;
}

/**
 * Column counts in nearly the time of a pass over the matrix, by the method of Gilbert, Ng and Peyton. Row i of L is
 * the union of the paths from its entries in the matrix up to i. So put +1 on each entry, -1 where its path meets
 * that of the entry before, and -1 above i: the sum over a subtree is then 1 exactly if its root is in the row.
 */
function columnCounts(
  { rows, rowStart, columnIndex }: SparsePattern,
  order: Int32Array,
  parent: Int32Array,
): Int32Array {
  const position = inverseOf(order);
  const counts = new Int32Array(rows);
  const previous = new Int32Array(rows).fill(-1);
  // A finished column points towards its lowest unfinished ancestor, which is where its path meets the current one.
  const link = new Int32Array(rows).fill(-1);
  for (let j = 0; j < rows; j++) {
    if (previous[j] < 0) counts[j]++;
    for (let k = rowStart[order[j]], end = rowStart[order[j] + 1]; k < end; k++) {
      const i = position[columnIndex[k]];
      if (i <= j) continue;
      counts[j]++;
      let meeting = previous[i];
      previous[i] = j;
      if (meeting < 0) continue;
      for (; link[meeting] >= 0; meeting = link[meeting]) {
        if (link[link[meeting]] >= 0) link[meeting] = link[link[meeting]];
      }
      counts[meeting]--;
    }
    link[j] = parent[j];
    if (parent[j] >= 0) counts[parent[j]] += counts[j] - 1;
  }
  return counts;
}

/** The tree of an order of elimination. Renumbering it does not change the fill. */
export function eliminationTree(pattern: SparsePattern, given: Int32Array): EliminationTree {
  const givenParent = parentsOf(pattern, given);
  const place = postorder(givenParent);
  const order = new Int32Array(given.length);
  const parent = new Int32Array(given.length);
  for (let j = 0; j < given.length; j++) {
    order[place[j]] = given[j];
    parent[place[j]] = givenParent[j] < 0 ? -1 : place[givenParent[j]];
  }
  return { order, parent, counts: columnCounts(pattern, order, parent) };
}
