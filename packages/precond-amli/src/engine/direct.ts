import { diagonalMatrix, type LdltFactor, ldlt, linearCombination, type SparseMatrix, transpose } from "@proj/linalg";
import { InputError } from "@proj/runtime";

export const indefinite = (evidence: string): InputError =>
  new InputError(
    `The matrix is indefinite: ${evidence}.`,
    "AMLI needs a positive definite or semidefinite one. Check signs and penalties, or use `ldlt`, MINRES or GMRES.",
  );

/** A + shift diag(A). A row of zeros gets a 1. */
export function shifted(A: SparseMatrix, shift: number): SparseMatrix {
  using diagonal = diagonalMatrix(A.diagonal().map((value) => shift * value || 1));
  return linearCombination([
    [1, A],
    [1, diagonal],
  ]);
}

/** Shifts of the diagonal, in units of its rounding error. The first nearly always does. */
const ROUNDINGS = [16, 1024, 65536];

/**
 * The inverse of a Galerkin product. `sizes` are the sums of the terms that its diagonal entries were added up from.
 * A shift by their rounding error makes a semidefinite matrix definite, and changes no eigenvalue that means anything.
 */
export function directSolver(A: SparseMatrix, sizes: Float64Array = A.diagonal()): LdltFactor {
  // Cancellation in the product can leave it less symmetric than `ldlt` accepts.
  using mirrored = transpose(A);
  using diagonal = diagonalMatrix(sizes);
  for (const roundings of ROUNDINGS) {
    using definite = linearCombination([
      [0.5, A],
      [0.5, mirrored],
      [roundings * Number.EPSILON, diagonal],
    ]);
    const factor = ldlt(definite, { tolerance: Infinity });
    if (factor.negativePivots() === 0) return factor;
    factor.dispose();
  }
  throw indefinite(`its restriction to ${A.rows} unknowns has a negative eigenvalue`);
}
