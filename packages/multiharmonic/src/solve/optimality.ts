import {
  type Complex,
  combine,
  complex,
  copyLanes,
  type KrylovReport,
  type LaneMove,
  linearCombination,
  type Operator,
  Pencil,
  type SparseMatrix,
  scale,
  type Vectors,
} from "@proj/linalg";
import { Resource } from "@proj/runtime";
import { blockOperator, halves, residualWeights, type SolverOptions } from "./batches";
import type { Loads, Tracking, Unknowns } from "./problem";

export type ControlMethod = "decoupled" | "presb" | "coupled" | "minres";

export interface ControlOptions extends SolverOptions {
  /**
   * The default is the first that applies. "decoupled" needs a uniform capacity, and the state observed and controlled
   * everywhere. "presb" needs it observed where it is controlled. "coupled" and "minres" take every problem.
   */
  readonly method?: ControlMethod;
  /**
   * The block diagonal preconditioner of "minres". With A = K + w C:
   * - "shifted" has M + sqrt(lambda) A in both blocks. It is the default where "presb" applies, and is then robust.
   * - "energy" has A in both, and is the default otherwise. It is robust in everything but lambda.
   * - "adjoint-schur" and "state-schur" have an exact Schur complement, for gradient tracking in one material.
   */
  readonly diagonal?: "shifted" | "energy" | "adjoint-schur" | "state-schur";
  /** For "energy": the coefficient whose least value the state equation is divided by. The default is the first. */
  readonly scaling?: "diffusivity" | "capacity";
  /** An earlier solution on all dofs of this mesh, with any number of harmonics. */
  readonly guess?: { readonly state: Vectors; readonly adjoint: Vectors };
  /** The most Newton steps under limits. The default is 200. */
  readonly maxSteps?: number;
}

/** Takes the unknowns from a guess to the solution. It may overwrite the loads. */
export type ControlRoute = (
  tracking: Tracking,
  loads: Loads,
  unknowns: Unknowns,
  options: ControlOptions,
) => KrylovReport;

/** The alpha that gives y and q the same unit. */
export function naturalScale({ regularization, gradient, system }: Tracking): number {
  return Math.sqrt(regularization) * (gradient ? (2 * Math.PI) / system.extent : 1);
}

/**
 * The Hermitian system [[O / alpha, A^H], [A, -G alpha / lambda]] (y, q) = (target / alpha, source), where
 * A = K + z C and the adjoint is -alpha q.
 */
export class OptimalitySystem extends Resource {
  readonly upper: SparseMatrix;
  readonly lower: SparseMatrix;
  /** The demand over q. */
  readonly gain: number;

  constructor(
    readonly tracking: Tracking,
    readonly alpha: number = naturalScale(tracking),
  ) {
    super();
    this.gain = alpha / tracking.regularization;
    this.upper = this.scope.own(linearCombination([[1 / alpha, tracking.observation]]));
    this.lower = this.scope.own(linearCombination([[this.gain, tracking.actuation]]));
  }

  /** For harmonics with these shifts. Under limits, `response` takes q to the part of it that the control follows. */
  operator(shifts: readonly Complex[], response: (q: Vectors) => Vectors = (q) => q): Operator {
    const { stiffness, capacity } = this.tracking.system;
    const forward = new Pencil(stiffness, capacity, shifts);
    const adjoint = new Pencil(stiffness, capacity, shifts.map(complex.conj));
    return blockOperator(stiffness.rows, "complex", ([y, q], [top, bottom]) => {
      adjoint.apply(q, top);
      this.upper.apply(y, top, { accumulate: true });
      forward.apply(y, bottom);
      this.lower.apply(response(q), bottom, { accumulate: true, factor: -1 });
    });
  }

  /** Of the residuals of harmonics with these shifts. */
  weights(shifts: readonly Complex[]): Float64Array {
    const { stiffness, capacity } = this.tracking.system;
    const least = Math.min(...shifts.map(complex.abs));
    const [K, C] = [stiffness.diagonal(), capacity.diagonal()];
    return residualWeights(
      [this.upper, this.lower].map((block) => block.diagonal().map((value, i) => value + K[i] + least * C[i])),
    );
  }

  /** Fills a right-hand side that is zero. */
  packLoads({ target, source }: Loads, b: Vectors, moves: readonly LaneMove[]): void {
    const [top, bottom] = halves(b);
    copyLanes(target, top, moves);
    scale(1 / this.alpha, top);
    if (source) copyLanes(source, bottom, moves);
  }

  pack({ state, demand }: Unknowns, x: Vectors, moves: readonly LaneMove[]): void {
    const [y, q] = halves(x);
    copyLanes(state, y, moves);
    copyLanes(demand, q, moves);
    scale(1 / this.gain, q);
  }

  /** Overwrites x. */
  unpack(x: Vectors, { state, demand }: Unknowns, moves: readonly LaneMove[]): void {
    const [y, q] = halves(x);
    scale(this.gain, q);
    copyLanes(y, state, moves);
    copyLanes(q, demand, moves);
  }
}

/** r = b - A x */
export function residualOf(A: Operator, b: Vectors, x: Vectors, r: Vectors): void {
  A.apply(x, r);
  combine(1, b, -1, r);
}
