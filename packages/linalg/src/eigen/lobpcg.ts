// The locally optimal block preconditioned conjugate gradient method of Knyazev (2001), on an orthonormal basis as
// Hetmaniuk and Lehoucq (2006) advise.
import { ConvergenceError, InputError, type Progress, requireMemory, Scope } from "@proj/runtime";
import { symmetricEigen } from "../dense/symmetric-eigen";
import type { Operator, Preconditioner } from "../operators/operator";
import { combine, norms, scaleRows } from "../vectors/arithmetic";
import { uninitialized, type Vectors } from "../vectors/vectors";
import { applied, gram, joined, mixed, picked, scattered } from "./blocks";
import { orthonormalExtension, orthonormalRows, type SearchSpace, symmetrized } from "./orthonormal";

export interface EigenOptions extends SearchSpace {
  readonly count: number;
  /** Positive definite, and near the inverse of A - s M for an s below the eigenvalues: a factor, or a multigrid cycle. */
  readonly preconditioner?: Preconditioner;
  /** For |A x - lambda M x| / |lambda M x|; 1e-8 by default. The error of an eigenvalue goes with its square. */
  readonly tolerance?: number;
  /** The default is 500. */
  readonly maxIterations?: number;
  /** With `false`, a search that does not converge returns and says so in its report. Otherwise it throws. */
  readonly mustConverge?: boolean;
  readonly progress?: Progress;
}

export interface EigenReport {
  readonly converged: boolean;
  readonly iterations: number;
  /** The largest relative residual. Where rounding allows no better, as for lambda = 0, it is at most the tolerance. */
  readonly residual: number;
}

export interface EigenResult {
  /** Ascending, each as often as its multiplicity. */
  readonly values: Float64Array;
  /** A lane for each value, orthonormal in the product of M, in an ordinary array. */
  readonly vectors: Vectors;
  readonly report: EigenReport;
}

/** The relative change in each entry of a vector that is put down to rounding. */
const ROUNDING = 256 * Number.EPSILON;
/** The most blocks that are alive at once, in units of the one iterated. */
const BLOCKS = 32;

const firstOf = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

function requireProblem(A: Operator, options: EigenOptions): void {
  const { count, mass, preconditioner, projector, tolerance = 1 } = options;
  for (const { rows, columns, field } of [A, mass ?? A, preconditioner ?? A, projector ?? A]) {
    if (rows === A.rows && columns === A.rows && field === "real") continue;
    throw new InputError(
      `An operator of the eigenproblem is ${field} and ${rows} by ${columns}.`,
      `Give real symmetric ones of ${A.rows} rows.`,
    );
  }
  if (!(Number.isInteger(count) && count >= 1 && count <= A.rows)) {
    throw new InputError(`There cannot be ${count} eigenvalues of ${A.rows} unknowns.`, `Ask for 1 to ${A.rows}.`);
  }
  if (!(tolerance > 0)) throw new InputError(`The tolerance cannot be ${tolerance}.`, "Give a positive number.");
}

/** On two vectors with no pattern, x^T A y and y^T A x agree only if A is symmetric. */
function requireSymmetric(A: Operator, name: string): void {
  using scope = new Scope();
  const x = scattered(A.rows, 2, scope);
  const Ax = applied(A, x, scope);
  const [, xy, yx] = gram(x, Ax);
  if (Math.abs(xy - yx) <= 1e-8 * Math.hypot(...norms(Ax))) return;
  throw new InputError(`${name} is not symmetric, or not finite.`, "Give a real symmetric one, with both triangles.");
}

/**
 * The lowest `size` Ritz values in an orthonormal basis, and the coefficients of their vectors. Those are followed by
 * what the `moving` lanes of the basis add to them, which is the memory of the method.
 */
function rayleighRitz(A: Operator, basis: Vectors, size: number, moving: readonly number[], scope: Scope) {
  const n = basis.lanes;
  const { values, vectors } = symmetricEigen(symmetrized(gram(basis, applied(A, basis, scope)), n));
  const ritz = firstOf(n).map((k) => vectors.subarray(k * n, (k + 1) * n));
  const rest = ritz.slice(size);
  const steps = orthonormalRows(moving.map((lane) => Float64Array.from(rest, (vector) => vector[lane]))).map((step) =>
    new Float64Array(n).map((_, i) => rest.reduce((sum, vector, k) => sum + step[k] * vector[i], 0)),
  );
  const radius = Math.max(-values[0], values[n - 1]);
  return { values: values.slice(0, size), radius, coefficients: [...ritz.slice(0, size), ...steps] };
}

/** The lowest eigenvalues of A x = lambda M x, for a real symmetric A, and their vectors. */
export function lowestEigenpairs(A: Operator, options: EigenOptions): EigenResult {
  requireProblem(A, options);
  const { count, mass, preconditioner, tolerance = 1e-8, maxIterations = 500, mustConverge = true, progress } = options;
  const { rows } = A;
  requireSymmetric(A, "The matrix");
  if (mass) requireSymmetric(mass, "The mass matrix");
  // Spare lanes keep the rate up where `count` cuts through a cluster.
  const wanted = Math.min(rows, count + Math.max(3, Math.ceil(count / 4)));
  requireMemory(8 * BLOCKS * rows * wanted, `The search for ${count} eigenvectors`, "Ask for fewer.");

  using whole = new Scope();
  const scopes = [whole.own(new Scope()), whole.own(new Scope())];
  const noise = scattered(rows, 1, whole).data;
  let basis = orthonormalExtension(undefined, scattered(rows, wanted, scopes[0]), options, scopes[0]);
  if (!basis || basis.lanes < count) {
    throw new InputError(`The space to search has only ${basis?.lanes ?? 0} dimensions.`, "Ask for fewer eigenvalues.");
  }
  const size = basis.lanes;
  let moving: number[] = [];
  /** Ritz values up to this size cannot be told from 0. */
  let zero = 0;
  for (let iterations = 0; ; iterations++) {
    const [old, scope] = iterations % 2 ? scopes.toReversed() : scopes;
    const { values, radius, coefficients } = rayleighRitz(A, basis, size, moving, old);
    zero = Math.max(zero, ROUNDING * radius);
    const known = mixed(basis, coefficients, scope);
    old.dispose();

    const x = picked(known, firstOf(size), old);
    const [Mx, r, jitter] = [applied(mass, x, old), applied(A, x, old), uninitialized(x, old)];
    combine([...values.map((value) => -value)], Mx, 1, r);
    scaleRows(noise, x, jitter);
    const [lengths, floors] = [norms(Mx), norms(applied(A, jitter, old))];
    const residuals = norms(r).map((norm, k) => {
      const value = Math.abs(values[k]);
      const floor = ROUNDING * floors[k] + (value <= zero ? zero * lengths[k] : 0);
      return norm && norm / Math.max(value * lengths[k], floor / tolerance);
    });
    const residual = Math.max(...residuals.slice(0, count));
    const converged = residual <= tolerance;
    progress?.(converged ? 1 : Math.max(0, Math.log(residual) / Math.log(tolerance)));

    moving = firstOf(size).filter((k) => !(residuals[k] <= tolerance));
    const fresh: Vectors | undefined =
      converged || iterations >= maxIterations
        ? undefined
        : orthonormalExtension(known, applied(preconditioner, picked(r, moving, old), old), options, old);
    if (!fresh) {
      if (!converged && mustConverge) {
        throw new ConvergenceError(
          `The eigenvectors have a residual of ${residual.toPrecision(2)} after ${iterations} iterations, above ${tolerance}. Give a better preconditioner, more iterations or a larger tolerance.`,
          iterations,
          residual,
        );
      }
      const found = picked(x, firstOf(count), old);
      const vectors = { ...found, data: found.data.slice() };
      return { values: values.slice(0, count), vectors, report: { converged, iterations, residual } };
    }
    basis = joined(known, fresh, scope);
    old.dispose();
  }
}
