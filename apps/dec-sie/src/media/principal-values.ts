import { type Complex, symmetricEigen } from "@proj/linalg";
import { TENSOR_ENTRIES } from "./medium";

/** One part, 0 for the real one, of a tensor as three rows. */
function matrixOf(entries: readonly Complex[], part: number): number[] {
  const matrix = Array<number>(9);
  for (const [e, [i, j]] of TENSOR_ENTRIES.entries()) matrix[3 * i + j] = matrix[3 * j + i] = entries[e][part];
  return matrix;
}

/** The permittivity along the principal axes of the real part and along those of the loss, the least loss among them. */
export function principalValues(entries: readonly Complex[]): Complex[] {
  if (entries.length === 1) return [...entries];
  const [re, im] = [0, 1].map((part) => matrixOf(entries, part));
  return [re, im].flatMap((matrix) => {
    const { vectors } = symmetricEigen(matrix);
    const along = (of: number[], axis: number): number =>
      of.reduce((sum, x, i) => sum + x * vectors[3 * axis + Math.floor(i / 3)] * vectors[3 * axis + (i % 3)], 0);
    return [0, 1, 2].map((axis): Complex => [along(re, axis), along(im, axis)]);
  });
}
