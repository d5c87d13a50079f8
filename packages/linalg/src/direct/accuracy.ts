// Without pivoting, nothing bounds the growth of an indefinite factor. So a factor is tried on a known solution.
import { InputError, Scope } from "@proj/runtime";
import type { SparseMatrix } from "../sparse/matrix";
import { combine, copy } from "../vectors/arithmetic";
import { uninitialized, type Vectors, widthOf, zeros } from "../vectors/vectors";

export type Solve = (b: Vectors, x: Vectors) => void;

const MOST_REFINEMENTS = 4;
/** A solution that is off by more than this, although its residual is small, shows a singular matrix. */
const LARGEST_ERROR = 0.01;

/**
 * Scales s such that the largest |a_ij| / (s_i s_j) of each row is near 1, by Ruiz's iteration. Measured in these, no
 * check depends on the units of the unknowns. Throws if an entry is not finite.
 */
export function equilibrate({ rows, pattern, values, imaginary }: SparseMatrix): Float64Array {
  const { rowStart, columnIndex } = pattern;
  const scales = new Float64Array(rows).fill(1);
  const inverse = scales.slice();
  for (let pass = 0, settled = false; pass < 12 && !settled; pass++) {
    settled = true;
    for (let i = 0; i < rows; i++) {
      let largest = 0;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const size = Math.abs(values[k]) + (imaginary ? Math.abs(imaginary[k]) : 0);
        if (!(size < Infinity)) {
          throw new InputError(
            `Entry (${i}, ${columnIndex[k]}) of the matrix is not finite.`,
            "Check the data that it was made from.",
          );
        }
        const scaled = size * inverse[columnIndex[k]];
        if (scaled > largest) largest = scaled;
      }
      const change = Math.sqrt(largest * inverse[i]) || 1;
      scales[i] *= change;
      if (change < 0.7 || change > 1.4) settled = false;
    }
    for (let i = 0; i < rows; i++) inverse[i] = 1 / scales[i];
  }
  return scales;
}

/** One step of iterative refinement of the solution x of A x = b. */
export function refine(matrix: SparseMatrix, solve: Solve, b: Vectors, x: Vectors): void {
  using scope = new Scope();
  const residual = uninitialized(b, scope);
  const correction = uninitialized(b, scope);
  copy(b, residual);
  matrix.apply(x, residual, { factor: -1, accumulate: true });
  solve(residual, correction);
  combine(1, correction, 1, x);
}

/** The largest weighted difference, or NaN if any is. */
function largestGap(p: Vectors, q: Vectors, weightOf: (row: number) => number): number {
  const width = widthOf(p);
  let largest = 0;
  for (let i = 0; i < p.rows; i++) {
    const weight = weightOf(i);
    for (let k = i * width; k < (i + 1) * width; k++)
      largest = Math.max(largest, weight * Math.abs(p.data[k] - q.data[k]));
  }
  return largest;
}

/** The steps of refinement after which `solve` has a backward error within `tolerance`. Throws if there are none. */
export function refinementsNeeded(matrix: SparseMatrix, scales: Float64Array, solve: Solve, tolerance: number): number {
  const { rows, field, pattern } = matrix;
  using scope = new Scope();
  // Two lanes, as a single one might miss a null vector by chance.
  const [exact, b, x, product] = Array.from({ length: 4 }, () => zeros({ rows, lanes: 2, field }, scope));
  const width = widthOf(exact);
  for (let i = 0, state = 1; i < rows; i++) {
    for (let k = i * width; k < (i + 1) * width; k++) {
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      exact.data[k] = (1 + state / 2 ** 32) / scales[i];
    }
  }
  matrix.apply(exact, b);
  solve(b, x);
  for (let steps = 0; ; steps++) {
    matrix.apply(x, product);
    const error = largestGap(product, b, (i) => 1 / (scales[i] * (pattern.rowStart[i + 1] - pattern.rowStart[i])));
    if (error <= tolerance) {
      if (largestGap(x, exact, (i) => scales[i]) <= LARGEST_ERROR) return steps;
      throw new InputError(
        "The matrix is singular to working precision: a pivot is zero but for rounding.",
        "Constrain the unknowns that the equations leave free.",
      );
    }
    if (steps === MOST_REFINEMENTS) {
      throw new InputError(
        `Tiny pivots ruin the factor: a trial solve has a backward error of ${error.toPrecision(2)}, above ${tolerance}. The matrix needs pivoting, which \`ldlt\` does not do.`,
        "Use MINRES, GMRES or `lu`.",
      );
    }
    refine(matrix, solve, b, x);
  }
}
