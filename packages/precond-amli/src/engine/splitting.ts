import type { Preconditioner, SparseMatrix } from "@proj/linalg";
import type { Scope } from "@proj/runtime";

/** An approximate inverse C^-1 of the pivot block A11 = Z^T A Z. It must be symmetric and positive definite. */
export interface PivotSolver extends Preconditioner {
  /** A proved c with A11 <= C <= c A11, if there is one. Note the scaling: C lies above A11. */
  readonly condition?: number;
}

/** Makes the solver of a pivot block. The engine disposes of the solver. The block may not outlive the call. */
export type Pivot = (A11: SparseMatrix) => PivotSolver;

/** The unknowns of one level as a coarse space and a complement. */
export interface Split {
  /** P, whose columns span the coarse space. The next level's matrix is P^T A P. */
  readonly coarse: SparseMatrix;
  /**
   * Z, whose columns span a complement, or the unknowns (ascending) whose unit vectors do. Without it the complement
   * is the whole space, and Gauss-Seidel sweeps before and after the coarse correction take the place of the pivot.
   */
  readonly fine?: SparseMatrix | Int32Array;
  /**
   * Unknowns (ascending) that are eliminated exactly first. They must be coupled to each other in small blocks only.
   * Their rows of P and Z are replaced by the extension of least energy, and so may be left empty.
   */
  readonly interior?: Int32Array;
  /** In place of `interior`, if P and Z are so extended already: the inverse of the interior block, and zero elsewhere. */
  readonly interiorInverse?: SparseMatrix;
  /** P^T A P, after that elimination, if the splitting has it more cheaply or more accurately than the product. */
  readonly coarseMatrix?: SparseMatrix;
  /** Likewise Z^T A Z and Z^T A P. */
  readonly blocks?: { readonly A11: SparseMatrix; readonly A12: SparseMatrix };
  /** Has the level factorised for A + shift diag(A). A few hundred roundings revive a term that rounding has drowned. */
  readonly shift?: number;
  /** Gauss-Seidel sweeps on either side, which never raise the bound. The default is 0, or without `fine` 1. */
  readonly sweeps?: number;
  /** How often the default stabiliser applies the next level's cycle. The default is 2. */
  readonly degree?: number;
  /** The pivot that suits this splitting, unless the caller chooses another. The default is ILU(0). */
  readonly pivot?: Pivot;
  /**
   * A proved bound on gamma^2, the squared CBS constant; without `fine`, on the two-level convergence factor.
   * A function is called only if someone asks for the condition bound. It may then answer with a reason, as `unproved`.
   */
  readonly cbs?: number | (() => number | string);
  /** Why no proof applies to this problem, as a sentence. */
  readonly unproved?: string;
  /** The splitting of the next level. Without it that level is solved directly. */
  readonly next?: Splitting;
}

/**
 * Splits a level with the matrix A, or returns nothing to have it solved directly. What is put into `scope` lives as
 * long as the preconditioner.
 */
export interface Splitting {
  (A: SparseMatrix, scope: Scope): Split | undefined;
  /** True if it needs nothing but the matrix. The engine may then renumber the unknowns first, for speed. */
  readonly algebraic?: boolean;
}
