import {
  type Analysis,
  analyze,
  ldlt,
  linearCombination,
  type Preconditioner,
  perLane,
  type Scalar,
  type SparseMatrix,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { SaddleFactors } from "./saddle-factors";

/** Approximate inverses of A + z B, for as many sets of shifts as are asked for. */
export interface ShiftedInverses {
  /** Symmetric, with a z for each lane; positive definite where z is real. The caller disposes of it. */
  at(shifts: readonly Scalar[]): Preconditioner;
  /**
   * Approximate inverses of [[upper, conj(A + z B)], [A + z B, -lower]], for semidefinite matrices on the pattern of A.
   * Where this is missing, control problems that need it are factorised.
   */
  saddle?(shifts: readonly Scalar[], upper: SparseMatrix, lower: SparseMatrix): Preconditioner;
  dispose?(): void;
}

/** Does the set-up that all harmonics share, for a positive definite A and a semidefinite B on one pattern. */
export type BlockSolver = (A: SparseMatrix, B: SparseMatrix) => ShiftedInverses;

/** Exact blocks: a sparse factorisation for each harmonic, on one ordering. */
export function directSolver(A: SparseMatrix, B: SparseMatrix): Required<ShiftedInverses> {
  const scope = new Scope();
  let analysis: Analysis | undefined;
  const factor = (z: Scalar): Preconditioner => {
    using matrix = linearCombination([
      [1, A],
      [z, B],
    ]);
    analysis ??= scope.own(analyze(A.pattern));
    return ldlt(matrix, { analysis, tolerance: Infinity });
  };
  const saddle = scope.own(new SaddleFactors(A, B));
  return {
    at: (shifts) => perLane(shifts.map(factor)),
    saddle: (shifts, upper, lower) => perLane(shifts.map((z) => saddle.factor(z, upper, lower))),
    dispose: () => scope.dispose(),
  };
}
