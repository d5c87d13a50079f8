import { InputError, type Progress, Scope } from "@proj/runtime";
import { type Operator, type Preconditioner, requireLinear, requireOperands } from "../operators/operator";
import { combine, copy, dots, scale } from "../vectors/arithmetic";
import { type Vectors, zeros } from "../vectors/vectors";

export interface LanczosOptions {
  /** A positive definite P. The eigenvalues are then those of P A. */
  readonly preconditioner?: Preconditioner;
  /** The default is 100. */
  readonly steps?: number;
  /** For an indefinite operator: the extremes of the eigenvalues' moduli, at twice the cost a step. */
  readonly moduli?: boolean;
  /**
   * Removes from a vector, in place, its part in the null space of a singular operator. The eigenvalues are then the
   * others. A preconditioner that ignores that part is not enough, as the recurrence would blow it up.
   */
  readonly deflate?: (v: Vectors) => void;
  readonly progress?: Progress;
}

/** Estimates from within: up to rounding, the true extremes lie outside them. */
export interface EigenvalueRange {
  readonly least: number;
  readonly greatest: number;
}

/** The eigenvalue of a symmetric tridiagonal matrix that has `index` others below it, by bisection on its inertia. */
function tridiagonalEigenvalue(diagonal: readonly number[], beside: readonly number[], index: number): number {
  let high = Math.max(...diagonal.map((value, i) => Math.abs(value) + (beside[i - 1] ?? 0) + (beside[i] ?? 0)));
  let low = -high;
  for (let step = 0; step < 100; step++) {
    const middle = (low + high) / 2;
    let [below, pivot] = [0, 1];
    for (const [i, value] of diagonal.entries()) {
      pivot = value - middle - (beside[i - 1] ?? 0) ** 2 / pivot || Number.MIN_VALUE;
      if (pivot < 0) below++;
    }
    if (below > index) high = middle;
    else low = middle;
  }
  return high;
}

/** The extreme eigenvalues of a Hermitian operator by the Lanczos method, for each lane of a random `start`. */
export function extremeEigenvalues(A: Operator, start: Vectors, options: LanczosOptions = {}): EigenvalueRange[] {
  const { preconditioner, steps = 100, moduli = false, deflate, progress } = options;
  if (!(Number.isInteger(steps) && steps > 0))
    throw new InputError(`The Lanczos method cannot take ${steps} steps.`, "Give 1 or more.");
  requireLinear("The Lanczos method", preconditioner);
  using scope = new Scope();
  let [v, previous, z, next, work] = Array.from({ length: 5 }, () => zeros(start, scope));
  for (const operator of [A, preconditioner ?? A]) requireOperands(operator, start, v);
  const precondition = (r: Vectors, out: Vectors): void =>
    preconditioner ? preconditioner.apply(r, out) : copy(r, out);
  /** Leaves P v in z, and both of unit length. A lane that is shorter than `least` has ended, and becomes zero. */
  const normalize = (least: readonly number[]): number[] => {
    deflate?.(v);
    precondition(v, z);
    const lengths = dots(v, z).map(([square], lane) => (square > least[lane] ** 2 ? Math.sqrt(square) : 0));
    const factors = lengths.map((length) => length && 1 / length);
    for (const each of [v, z]) scale(factors, each);
    return lengths;
  };

  copy(start, v);
  let lengths = normalize(Array(start.lanes).fill(0));
  if (lengths.includes(0)) {
    throw new InputError(
      "A start vector has no length.",
      "Give random vectors, and a positive definite preconditioner.",
    );
  }
  const [diagonals, besides] = [0, 1].map(() => lengths.map((): number[] => []));
  for (let step = 0; step < steps && lengths.some((length) => length > 0); step++) {
    progress?.(step / steps);
    A.apply(z, next);
    if (moduli) {
      precondition(next, work);
      A.apply(work, next);
    }
    const quotients = dots(z, next).map(([re]) => re);
    for (const [lane, length] of lengths.entries()) {
      if (length > 0) diagonals[lane].push(quotients[lane]);
      if (length > 0 && step > 0) besides[lane].push(length);
    }
    combine(
      lengths.map((length) => -length),
      previous,
      1,
      next,
    );
    combine(
      quotients.map((quotient) => -quotient),
      v,
      1,
      next,
    );
    [previous, v, next] = [v, next, previous];
    lengths = normalize(quotients.map((quotient, lane) => 1e-12 * Math.hypot(quotient, step > 0 ? lengths[lane] : 0)));
  }
  return diagonals.map((diagonal, lane) => {
    const [least, greatest] = [0, diagonal.length - 1]
      .map((index) => tridiagonalEigenvalue(diagonal, besides[lane], index))
      .map((value) => (moduli ? Math.sqrt(Math.max(0, value)) : value));
    return { least, greatest };
  });
}
