import { InputError } from "@proj/runtime";
import type { SparseMatrix } from "../sparse/matrix";
import type { SparsePattern } from "../sparse/pattern";

/** Assembly and Galerkin products leave differences of a few roundings, far below this. */
const ASYMMETRY = 1e-10;

/** Calls `visit` with the two indices of each pair of mirrored entries, and throws if an entry has no mirror image. */
export function requireSymmetricPattern(
  { rows, columns, rowStart, columnIndex }: SparsePattern,
  visit?: (row: number, column: number, entry: number, mirror: number) => void,
): void {
  if (rows !== columns) throw new InputError(`A ${rows} by ${columns} matrix is not square.`, "Pass a symmetric one.");
  // The rows come in order, so each meets the first entry of another row that is not yet paired.
  const next = rowStart.slice(0, rows);
  for (let i = 0; i < rows; i++) {
    for (let k = next[i]; k < rowStart[i + 1]; k++) {
      const j = columnIndex[k];
      const mirror = next[j]++;
      const found = mirror < rowStart[j + 1] ? columnIndex[mirror] : rows;
      if (j < i || found > i) throw unpaired(i, j);
      if (found < i) throw unpaired(j, found);
      visit?.(i, j, k, mirror);
    }
  }
}

const unpaired = (i: number, j: number): InputError =>
  new InputError(
    `The matrix is not symmetric: it stores entry (${i}, ${j}) but not (${j}, ${i}).`,
    "Store both triangles.",
  );

/** Throws unless the values are symmetric when measured by the `scales` of their row and column. */
export function requireSymmetricValues({ pattern, values, imaginary }: SparseMatrix, scales: Float64Array): void {
  requireSymmetricPattern(pattern, (i, j, k, mirror) => {
    const gap = Math.abs(values[k] - values[mirror]) + (imaginary ? Math.abs(imaginary[k] - imaginary[mirror]) : 0);
    if (gap <= ASYMMETRY * scales[i] * scales[j]) return;
    throw new InputError(
      `The matrix is not symmetric: entries (${i}, ${j}) and (${j}, ${i}) differ.`,
      "Use `lu` or GMRES. A complex matrix must equal its transpose, without conjugation.",
    );
  });
}
