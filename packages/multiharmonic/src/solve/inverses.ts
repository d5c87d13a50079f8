import {
  analyze,
  ldlt,
  linearCombination,
  type Preconditioner,
  perLane,
  type Scalar,
  type SparseMatrix,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";

/** Approximate inverses of A + z B, for as many sets of shifts as are asked for. */
export interface ShiftedInverses {
  /** Symmetric, with a z for each lane; positive definite where z is real. The caller disposes of it. */
  at(shifts: readonly Scalar[]): Preconditioner;
  dispose?(): void;
}

/** Does the set-up that all harmonics share, for a positive definite A and a semidefinite B on one pattern. */
export type BlockSolver = (A: SparseMatrix, B: SparseMatrix) => ShiftedInverses;

/** Exact blocks: a sparse factorisation for each harmonic, on one ordering. */
export const directSolver: BlockSolver = (A, B) => {
  const scope = new Scope();
  const analysis = scope.own(analyze(A.pattern));
  const factor = (z: Scalar): Preconditioner => {
    using matrix = linearCombination([
      [1, A],
      [z, B],
    ]);
    return ldlt(matrix, { analysis, tolerance: Infinity });
  };
  return { at: (shifts) => perLane(shifts.map(factor)), dispose: () => scope.dispose() };
};
