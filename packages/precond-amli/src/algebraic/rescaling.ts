// Aggregation takes constants to have little energy. In D A D, as after equilibration, it is D^-1 1 that has.
import { diagonalMatrix, product, type SparseMatrix, vectors, zeros } from "@proj/linalg";
import { gaussSeidel } from "@proj/multigrid";
import { Scope } from "@proj/runtime";
import type { Splitting } from "../engine/splitting";

const SAMPLES = 2000;
/** A row of diffusion sums to less than this share of its diagonal only next to a fixed boundary. */
const DEFICIT = -0.01;
const SWEEPS = 12;
/** Relaxation wipes out a row that is dominant, and any scale serves it. */
const LEAST = 1e-8;

/** Whether many rows have negative sums, or some have and the diagonal was made constant. */
export function looksRescaled({ rows, values, pattern: { rowStart, columnIndex } }: SparseMatrix): boolean {
  const samples = Math.min(rows, SAMPLES);
  let [deficient, least, most] = [0, Infinity, 0];
  for (let sample = 0; sample < samples; sample++) {
    // The golden ratio keeps the samples out of step with the lines of a grid.
    const row = Math.floor(((sample * 0.6180339887498949) % 1) * rows);
    let [sum, diagonal] = [0, 0];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      sum += values[k];
      if (columnIndex[k] === row) diagonal = values[k];
    }
    if (sum < DEFICIT * diagonal) deficient++;
    [least, most] = [Math.min(least, diagonal), Math.max(most, diagonal)];
  }
  return deficient > (most - least < 1e-5 * most ? 0 : samples / 5);
}

/** A positive vector of little energy, by relaxing A v = 0 from a start that no diagonal scaling changes. */
function smoothVector(A: SparseMatrix): Float64Array {
  using scope = new Scope();
  const start = A.diagonal().map((value) => 1 / Math.sqrt(value));
  const v = vectors(scope.copy(start));
  scope.own(gaussSeidel(A, { sweeps: SWEEPS })).after(zeros(v, scope), v);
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
