// A discrete Morse matching by coreduction (Mrozek and Batko 2009). For degree 0 it is a breadth-first forest, and for
// degree 1 the spanning tree technique, except that it goes on with a free unknown wherever that would stall.
import type { SparsePattern } from "@proj/linalg";

/** Equations in an order in which each has one unknown that no earlier one has. */
export interface Pivots {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

export interface Matching extends Pivots {
  /** The open columns that no row was found for. */
  readonly critical: Int32Array;
}

/**
 * Pairs each k-simplex that is not `settled` with a (k + 1)-simplex of which it is the last open side, or calls it
 * critical. Takes the patterns of d and of its transpose, and linear time. Overwrites `settled`.
 */
export function match(sides: SparsePattern, cofaces: SparsePattern, settled: Uint8Array): Matching {
  const { rowStart, columnIndex } = sides;
  const openSides = new Uint8Array(sides.rows);
  const queue = new Int32Array(sides.rows);
  const columns = new Int32Array(Math.min(sides.rows, sides.columns));
  const critical: number[] = [];
  let [head, tail, pairs] = [0, 0, 0];
  for (let row = 0; row < sides.rows; row++) {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) openSides[row] += 1 - settled[columnIndex[at]];
    if (openSides[row] === 1) queue[tail++] = row;
  }
  for (let firstOpen = 0; ; ) {
    let column: number;
    if (head < tail) {
      const row = queue[head++];
      if (openSides[row] === 0) continue;
      let at = rowStart[row];
      while (settled[columnIndex[at]]) at++;
      column = columnIndex[at];
      // The part of the queue that has been read keeps the matched rows.
      queue[pairs] = row;
      columns[pairs++] = column;
    } else {
      firstOpen = settled.indexOf(0, firstOpen);
      if (firstOpen < 0) break;
      column = firstOpen;
      critical.push(column);
    }
    settled[column] = 1;
    for (let at = cofaces.rowStart[column]; at < cofaces.rowStart[column + 1]; at++) {
      const row = cofaces.columnIndex[at];
      if (--openSides[row] === 1) queue[tail++] = row;
    }
  }
  return { rows: queue.slice(0, pairs), columns: columns.slice(0, pairs), critical: Int32Array.from(critical) };
}
