// Aggregation takes constants to have little energy. In D A D, as after equilibration, it is D^-1 1 that has.
import { diagonalMatrix, product, type SparseMatrix, vectors, zeros } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { smootherOf } from "../engine/smoothed";
import type { Splitting } from "../engine/splitting";

const SWEEPS = 12;
/** Relaxation wipes out a row that is dominant, and any scale serves it. */
const LEAST = 1e-8;

/** A positive vector of little energy, by relaxing A v = 0 from a start that no diagonal scaling changes. */
function smoothVector(A: SparseMatrix): Float64Array {
  using scope = new Scope();
  const start = A.diagonal().map((value) => 1 / Math.sqrt(value));
  const v = vectors(scope.copy(start));
  smootherOf(A, SWEEPS, scope).after(zeros(v, scope), v);
  return start.map((value, row) => Math.max(Math.abs(v.data[row]), LEAST * value));
}

/** Lets a splitting see each level in the scaling that makes a smooth vector constant. */
export function rescaled(splitting: Splitting): Splitting {
  return (A, scope) => {
    using V = diagonalMatrix(smoothVector(A));
    using AV = product(A, V);
    using VAV = product(V, AV);
    const split = splitting(VAV, scope);
    return (
      split && {
        ...split,
        coarse: scope.own(product(V, split.coarse)),
        unproved: "No bound is proved for aggregation of a rescaled matrix.",
        next: split.next && rescaled(split.next),
      }
    );
  };
}
