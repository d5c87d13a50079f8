// Some programs impose Dirichlet data by a huge diagonal entry. The loads of such rows would make up the whole norm of
// the residual, so that a solve would end before it had touched the other rows.
import { type SparseMatrix, type Vectors, widthOf } from "@proj/linalg";

/** The least ratio of such an entry to each of the others in its row. */
const PENALTY = 1e8;

export function penalizedRows(A: SparseMatrix, diagonal: Float64Array): number[] {
  const { rows, values, pattern } = A;
  const { rowStart, columnIndex } = pattern;
  let least = Infinity;
  for (let row = 0; row < rows; row++) least = Math.min(least, diagonal[row]);
  const penalized: number[] = [];
  for (let row = 0; row < rows; row++) {
    if (diagonal[row] * diagonal[row] < PENALTY * least * least) continue;
    let k = rowStart[row];
    while (k < rowStart[row + 1] && (columnIndex[k] === row || PENALTY * Math.abs(values[k]) < diagonal[row])) k++;
    if (k === rowStart[row + 1] && A.entry(row, row)[0] > 0) penalized.push(row);
  }
  return penalized;
}

/** Makes b the load for x - x0, where x0 is b over the diagonal on these rows. Returns what adds a multiple of x0. */
export function lift(A: SparseMatrix, rows: readonly number[], b: Vectors): (factor: number, x: Vectors) => void {
  const { rowStart, columnIndex } = A.pattern;
  const width = widthOf(b);
  const x0 = new Float64Array(rows.length * width);
  for (const [i, row] of rows.entries()) {
    const [diagonal] = A.entry(row, row);
    for (let c = 0; c < width; c++) {
      x0[i * width + c] = b.data[row * width + c] / diagonal;
      // A load that is not finite stays so, and is refused.
      b.data[row * width + c] *= 0;
    }
  }
  for (const [i, row] of rows.entries()) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      for (let c = 0; c < width && columnIndex[k] !== row; c++)
        b.data[columnIndex[k] * width + c] -= A.values[k] * x0[i * width + c];
  }
  return (factor, x) => {
    for (const [i, row] of rows.entries())
      for (let c = 0; c < width; c++) x.data[row * width + c] += factor * x0[i * width + c];
  };
}
