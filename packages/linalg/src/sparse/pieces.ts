import type { SparseMatrix } from "./matrix";

/** Piece i has the rows from `members[start[i]]` up to `members[start[i + 1]]`. */
export interface Pieces {
  readonly start: Int32Array;
  readonly members: Int32Array;
}

/** The diagonal blocks that a symmetric matrix falls into, each in breadth-first order. Stored zeros join nothing. */
export function connectedPieces({ rows, pattern, values, imaginary }: SparseMatrix): Pieces {
  const { rowStart, columnIndex } = pattern;
  const [start, members, seen] = [new Int32Array(rows + 1), new Int32Array(rows), new Uint8Array(rows)];
  let [pieces, found] = [0, 0];
  for (let seed = 0; seed < rows; seed++) {
    if (seen[seed]) continue;
    seen[seed] = 1;
    members[found++] = seed;
    for (let next = start[pieces]; next < found; next++) {
      const row = members[next];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (seen[columnIndex[k]] || (values[k] === 0 && !imaginary?.[k])) continue;
        seen[columnIndex[k]] = 1;
        members[found++] = columnIndex[k];
      }
    }
    start[++pieces] = found;
  }
  return { start: start.slice(0, pieces + 1), members };
}
