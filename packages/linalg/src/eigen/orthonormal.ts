import { InputError, type Scope } from "@proj/runtime";
import { multiplyDense } from "../dense/product";
import { symmetricEigen } from "../dense/symmetric-eigen";
import type { Operator } from "../operators/operator";
import { dots, scale } from "../vectors/arithmetic";
import type { Vectors } from "../vectors/vectors";
import { applied, gram, mixed } from "./blocks";

/** Where vectors are sought, and in which inner product. */
export interface SearchSpace {
  /** M, symmetric positive definite. The default is the identity. */
  readonly mass?: Operator;
  /** The M-orthogonal projector onto an invariant subspace to search in, such as the complement of a large kernel. */
  readonly projector?: Operator;
}

/**
 * For each pass, the squared length below which what is left of a unit vector is dropped. The first pass magnifies
 * rounding, and the second, which starts from orthonormal vectors, removes it.
 */
const LEAST_SQUARES = [1e-13, 1e-2];

function requireDefinite(holds: boolean): void {
  if (holds) return;
  throw new InputError(
    "The mass matrix is not positive definite, or an operator gives numbers that are not finite.",
    "Check the weights that the matrices were made from.",
  );
}

/**
 * An orthonormal basis of what the lanes of `directions`, which are overwritten, add to the orthonormal `known`; none if
 * they add nothing. It is made from the eigenvectors of the Gram matrix, as by Stathopoulos and Wu (2002).
 */
export function orthonormalExtension(
  known: Vectors | undefined,
  directions: Vectors,
  { mass, projector }: SearchSpace,
  scope: Scope,
): Vectors | undefined {
  let w = directions;
  for (const [pass, least] of LEAST_SQUARES.entries()) {
    w = applied(projector, w, scope);
    if (pass === 0) {
      const squares = dots(w, applied(mass, w, scope)).map(([square]) => square);
      requireDefinite(squares.every((square) => square >= 0 && square < Infinity));
      const factors = squares.map((square) => (square > 0 ? square ** -0.5 : 0));
      scale(factors, w);
    }
    const { rows, lanes } = w;
    if (known) {
      const b = gram(known, applied(mass, w, scope));
      multiplyDense({
        rows,
        columns: lanes,
        inner: known.lanes,
        a: known.data,
        b,
        c: w.data,
        factor: -1,
        accumulate: true,
      });
    }
    const { values, vectors } = symmetricEigen(symmetrized(gram(w, applied(mass, w, scope)), lanes));
    requireDefinite(values[0] > -1e-6);
    const kept = [...values.keys()].filter((k) => values[k] > least);
    if (kept.length === 0) return undefined;
    const coefficients = kept.map((k) =>
      vectors.slice(k * lanes, (k + 1) * lanes).map((c) => c / Math.sqrt(values[k])),
    );
    w = mixed(w, coefficients, scope);
  }
  return w;
}

export const symmetrized = (A: Float64Array, n: number): Float64Array =>
  A.map((entry, at) => (entry + A[(at % n) * n + Math.floor(at / n)]) / 2);

/** Gram and Schmidt's method for short vectors, in place. Those that depend on earlier ones are left out. */
export function orthonormalRows(rows: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const row of rows) {
    const before = Math.hypot(...row);
    for (const other of [...basis, ...basis]) {
      const overlap = row.reduce((sum, entry, i) => sum + entry * other[i], 0);
      for (let i = 0; i < row.length; i++) row[i] -= overlap * other[i];
    }
    const after = Math.hypot(...row);
    if (after > 1e-10 * before) basis.push(row.map((entry) => entry / after));
  }
  return basis;
}
