import {
  type EigenvalueRange,
  type KrylovResult,
  type Preconditioner,
  type SparseMatrix,
  type Vectors,
  vectors,
} from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import { aggregation } from "./algebraic/aggregation";
import { buildCycle, type LevelSummary } from "./engine/cycle";
import { spectrum } from "./engine/spectrum";
import type { Pivot, Splitting } from "./engine/splitting";
import { type SolveOptions, System } from "./engine/system";
import { flexibleSteps } from "./stabilizers/flexible";
import { polynomial } from "./stabilizers/polynomial";
import type { Cycle, Stabilizer } from "./stabilizers/stabilizer";

export interface AmliOptions {
  /** The splitting of the finest level. The default is algebraic. */
  readonly splitting?: Splitting;
  /** The default is flexible CG, with two steps unless the splitting asks for more. That makes the preconditioner nonlinear. */
  readonly stabilizer?: Stabilizer;
  /** Makes the default stabiliser a polynomial instead, as MINRES, COCG and plain CG need. */
  readonly linear?: boolean;
  /**
   * A level is left unstabilised where that would take its `complexity` above this. The default is 5, or 100 if a
   * stabiliser is given: where levels shrink by less than its degree, the cost would otherwise grow exponentially.
   */
  readonly complexity?: number;
  /** Replaces the splitting's own pivot preconditioner on every level. */
  readonly pivot?: Pivot;
}

/** Whether the theory covers this problem. If so, the eigenvalues of B^-1 A lie in [1 / condition, 1]. */
export type Proof =
  { readonly applies: true; readonly condition: number } | { readonly applies: false; readonly reason: string };

/** An AMLI preconditioner, for any number of real or complex vectors at once. */
export class Amli extends Resource implements Preconditioner {
  readonly rows: number;
  readonly columns: number;
  readonly field = "real";
  readonly nonlinear: boolean;
  /** Finest first. The last is solved directly. */
  readonly levels: readonly LevelSummary[];
  /** The matrix entries that one application visits on all levels, over those of the finest. */
  readonly complexity: number;
  private readonly system: System;
  private readonly cycle: Cycle;
  private readonly inner: Preconditioner;

  constructor(matrix: SparseMatrix, options: AmliOptions) {
    super();
    if (!matrix?.pattern)
      throw new InputError("AMLI needs a `SparseMatrix`.", "Make one with `fromTriplets` or `readMatrixMarket`.");
    const { splitting = aggregation(), pivot, linear, complexity = options.stabilizer ? 100 : 5 } = options;
    const stabilizer = (degree: number): Stabilizer =>
      options.stabilizer ?? (linear ? polynomial({ degree, alpha: "estimated" }) : flexibleSteps(degree));
    const { scope } = this;
    const levels: LevelSummary[] = [];
    this.rows = this.columns = matrix.rows;
    try {
      this.system = scope.own(new System(matrix, splitting.algebraic ?? false));
      const { finest, diagonal } = this.system;
      this.cycle = buildCycle(finest, splitting, diagonal, { stabilizer, pivot, complexity, scope, levels });
      if (linear && this.cycle.nonlinear)
        throw new InputError(
          "The stabiliser or the pivot is not linear.",
          "Take a polynomial and a fixed pivot, or leave `linear` out.",
        );
    } catch (error) {
      this.dispose();
      throw error;
    }
    this.inner = this.system.preconditioner(this.cycle);
    this.levels = levels;
    this.nonlinear = this.cycle.nonlinear;
    this.complexity = this.cycle.work / Math.max(1, matrix.values.length);
  }

  apply(r: Vectors, x: Vectors): void {
    this.system.apply(this.inner, r, x);
  }

  requireSolvable(b: Vectors): void {
    this.system.requireSolvable(b);
  }

  /** Solves A x = b by flexible CG with this preconditioner. */
  solve(b: Vectors | ArrayLike<number>, options: SolveOptions = {}): KrylovResult {
    const load = "data" in b ? b : vectors(b instanceof Float64Array ? b : Float64Array.from(b));
    return this.system.solve(this.inner, load, options);
  }

  /** The proved bound on the condition number, for these very levels, or why there is none. */
  proof(): Proof {
    const bound = this.system.unproved ?? this.cycle.bound();
    return typeof bound === "number" ? { applies: true, condition: bound } : { applies: false, reason: bound };
  }

  /** The extreme eigenvalues of B^-1 A by the Lanczos method, from within, null vectors aside. The cycle must be linear. */
  estimate({ steps = 60 } = {}): EigenvalueRange & { readonly condition: number } {
    const range = spectrum(this.system.A, { preconditioner: this.inner, steps, deflate: (v) => this.system.centre(v) });
    return { ...range, condition: range.greatest / range.least };
  }
}

/** Algebraic multilevel iteration for a real symmetric positive definite or semidefinite matrix. */
export function amli(A: SparseMatrix, options: AmliOptions = {}): Amli {
  return new Amli(A, options);
}
