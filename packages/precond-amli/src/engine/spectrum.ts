import {
  type EigenvalueRange,
  extremeEigenvalues,
  type LanczosOptions,
  type SparseMatrix,
  vectors,
} from "@proj/linalg";

/** The extreme eigenvalues of B^-1 A by the Lanczos method, from a fixed rough start. */
export function spectrum(A: SparseMatrix, options: LanczosOptions): EigenvalueRange {
  // Each row gets the same energy, whatever its material.
  const start = A.diagonal().map(
    (value, i) => (Math.sqrt(value) * Math.imul(Math.imul(i + 1, i + 7), 0x9e3779b1)) / 2 ** 31,
  );
  return extremeEigenvalues(A, vectors(start), options)[0];
}
