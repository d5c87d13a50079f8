import { connectedPieces, fromTriplets, linearCombination, product, type SparseMatrix, submatrix } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { indefinite } from "./direct";

const LARGEST_BLOCK = 256;

/** Inverts a positive definite matrix in place, by Gauss-Jordan steps. */
function invert(block: Float64Array, size: number): void {
  for (let k = 0; k < size; k++) {
    const pivot = block[k * size + k];
    if (!(pivot > 0)) throw indefinite("a block of interior unknowns has a pivot that is not positive");
    block[k * size + k] = 1;
    for (let j = 0; j < size; j++) block[k * size + j] /= pivot;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = block[i * size + k];
      block[i * size + k] = 0;
      for (let j = 0; j < size; j++) block[i * size + j] -= factor * block[k * size + j];
    }
  }
}

/** The inverse of the block-diagonal part of A on the `interior` unknowns, and zero elsewhere. */
export function interiorInverse(A: SparseMatrix, interior: Int32Array): SparseMatrix {
  using part = submatrix(A, interior);
  const { start, members } = connectedPieces(part);
  let [entries, largest] = [0, 0];
  for (let piece = 1; piece < start.length; piece++) {
    entries += (start[piece] - start[piece - 1]) ** 2;
    largest = Math.max(largest, start[piece] - start[piece - 1]);
  }
  if (largest > LARGEST_BLOCK) {
    throw new InputError(
      `The interior unknowns of a splitting form a block of ${largest}.`,
      `Choose ones that are coupled in blocks of at most ${LARGEST_BLOCK}.`,
    );
  }
  const [rowIndex, columnIndex, values] = [new Int32Array(entries), new Int32Array(entries), new Float64Array(entries)];
  const place = new Int32Array(interior.length);
  const block = new Float64Array(largest * largest);
  const { rowStart, columnIndex: columns } = part.pattern;
  for (let piece = 1, next = 0; piece < start.length; piece++) {
    const [first, size] = [start[piece - 1], start[piece] - start[piece - 1]];
    block.fill(0, 0, size * size);
    for (let i = 0; i < size; i++) place[members[first + i]] = i;
    for (let i = 0; i < size; i++) {
      const row = members[first + i];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        if (part.values[k] !== 0) block[i * size + place[columns[k]]] = part.values[k];
    }
    invert(block, size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++, next++) {
        rowIndex[next] = interior[members[first + i]];
        columnIndex[next] = interior[members[first + j]];
        values[next] = block[i * size + j];
      }
    }
  }
  return fromTriplets({ rows: A.rows, columns: A.rows, rowIndex, columnIndex, values });
}

/** The columns of X with the interior values of least energy: X - W A X, for the interior inverse W. */
export function extendHarmonically(X: SparseMatrix, WA: SparseMatrix): SparseMatrix {
  using correction = product(WA, X);
  return linearCombination([
    [1, X],
    [-1, correction],
  ]);
}
