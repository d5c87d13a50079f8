import { ConvergenceError, InputError } from "@proj/runtime";

export interface Eigenpairs {
  /** Ascending. */
  readonly values: Float64Array;
  /** Row k is the eigenvector of value k. The rows are orthonormal, in the product of B if there is one. */
  readonly vectors: Float64Array;
}

/** Jacobi's method converges quadratically, and takes about ten. */
const MOST_SWEEPS = 60;

/**
 * Solves A x = lambda x, or A x = lambda B x with a positive definite B, for small real symmetric matrices given row
 * after row. The method is Jacobi's: accurate also for graded matrices, and meant for up to a few hundred rows.
 */
export function symmetricEigen(A: ArrayLike<number>, B?: ArrayLike<number>): Eigenpairs {
  const n = Math.round(Math.sqrt(A.length));
  const reduced = symmetricCopy(A, n);
  const basis = new Float64Array(n * n);
  for (let i = 0; i < n; i++) basis[i * n + i] = 1;
  if (B) reduceToStandard(reduced, symmetricCopy(B, n), basis, n);
  for (let sweeps = 0; sweep(reduced, basis, n); sweeps++) {
    if (sweeps === MOST_SWEEPS) throw new ConvergenceError("The eigenvalues did not settle.", sweeps, Number.NaN);
  }
  const order = Array.from({ length: n }, (_, i) => i).sort((i, j) => reduced[i * n + i] - reduced[j * n + j]);
  const vectors = new Float64Array(n * n);
  for (const [k, i] of order.entries()) vectors.set(basis.subarray(i * n, (i + 1) * n), k * n);
  return { values: Float64Array.from(order, (i) => reduced[i * n + i]), vectors };
}

function symmetricCopy(A: ArrayLike<number>, n: number): Float64Array {
  if (A.length !== n * n) {
    throw new InputError(`${A.length} numbers do not make a ${n} by ${n} matrix.`, "Give square matrices of one size.");
  }
  const copy = Float64Array.from(A);
  const largest = copy.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (!Number.isFinite(largest)) throw new InputError(`A matrix holds ${largest}.`, "Give finite numbers.");
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      if (Math.abs(A[i * n + j] - A[j * n + i]) > 1e-8 * largest) {
        throw new InputError(`Entries (${i}, ${j}) and (${j}, ${i}) differ.`, "Give a symmetric matrix.");
      }
      copy[i * n + j] = copy[j * n + i] = (A[i * n + j] + A[j * n + i]) / 2;
    }
  }
  return copy;
}

/** Turns B into the identity by congruences, which A undergoes too and `basis` records. */
function reduceToStandard(A: Float64Array, B: Float64Array, basis: Float64Array, n: number): void {
  const diagonal = Float64Array.from({ length: n }, (_, i) => B[i * n + i]);
  /** Row and column i become `own` times themselves plus `other` times row and column k. */
  const mix = (i: number, own: number, k: number, other: number): void => {
    for (const M of [A, B, basis]) for (let j = 0; j < n; j++) M[i * n + j] = own * M[i * n + j] + other * M[k * n + j];
    for (const M of [A, B]) for (let j = 0; j < n; j++) M[j * n + i] = own * M[j * n + i] + other * M[j * n + k];
  };
  for (let k = 0; k < n; k++) {
    if (!(B[k * n + k] > n * Number.EPSILON * Math.abs(diagonal[k]))) {
      throw new InputError(
        "The second matrix of an eigenproblem is not positive definite.",
        "If it is singular, restrict both matrices to a complement of its kernel.",
      );
    }
    mix(k, 1 / Math.sqrt(B[k * n + k]), k, 0);
    for (let i = k + 1; i < n; i++) mix(i, 1, k, -B[i * n + k]);
  }
}

/** Rotates each entry off the diagonal to zero once. Returns whether any was more than rounding. */
function sweep(A: Float64Array, basis: Float64Array, n: number): boolean {
  let rotated = false;
  for (let p = 0; p < n; p++) {
    for (let q = p + 1; q < n; q++) {
      const app = A[p * n + p];
      const aqq = A[q * n + q];
      const apq = A[p * n + q];
      if (Math.abs(apq) <= Number.EPSILON * Math.sqrt(Math.abs(app)) * Math.sqrt(Math.abs(aqq))) continue;
      rotated = true;
      const cotangent = (aqq - app) / (2 * apq);
      const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
      const cosine = 1 / Math.hypot(1, tangent);
      rotateRows(A, n, p, q, cosine, cosine * tangent);
      rotateRows(basis, n, p, q, cosine, cosine * tangent);
      A[p * n + p] = app - tangent * apq;
      A[q * n + q] = aqq + tangent * apq;
      A[p * n + q] = A[q * n + p] = 0;
      for (let j = 0; j < n; j++) {
        A[j * n + p] = A[p * n + j];
        A[j * n + q] = A[q * n + j];
      }
    }
  }
  return rotated;
}

function rotateRows(M: Float64Array, n: number, p: number, q: number, cosine: number, sine: number): void {
  for (let j = 0; j < n; j++) {
    const x = M[p * n + j];
    const y = M[q * n + j];
    M[p * n + j] = cosine * x - sine * y;
    M[q * n + j] = sine * x + cosine * y;
  }
}
