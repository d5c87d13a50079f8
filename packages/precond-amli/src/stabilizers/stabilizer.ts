import type { SparseMatrix, Vectors } from "@proj/linalg";
import type { Scope } from "@proj/runtime";

/** A proved bound on a condition number, with the spectrum in (0, 1], or the reason why there is none. */
export type Bound = number | string;

/** An approximate inverse of one level's matrix, on real vectors. */
export interface Cycle {
  readonly nonlinear: boolean;
  /** The matrix entries of all levels from this one down, each counted as often as one application visits it. */
  readonly work: number;
  bound(): Bound;
  apply(r: Vectors, x: Vectors): void;
}

/** Improves the cycle of a coarse level with the matrix A, by applying it several times. */
export type Stabilizer = (A: SparseMatrix, cycle: Cycle, scope: Scope) => Cycle;

/** No stabilisation: the V-cycle, whose condition number grows with the number of levels. */
export const unstabilized: Stabilizer = (_, cycle) => cycle;
