// The local matrix of a sum of terms. `assembly/terms.ts` packs what is read here.
import { at, get } from "../../../runtime/kernels/lib/memory";
import { addProducts, addScaled, clearPairs, integrateLinear, mirror, padded } from "./integrate";
import { both, gather, pair, skipPairs } from "./pairs";

/** A sum is: its first term, the one after its last, the same for its trial components, and whether it is symmetric. */
export const SUM_SIZE: i32 = 5;
/** A term is: the first test and trial component, their number, where its coefficient starts, and how that varies. */
const TERM_SIZE: i32 = 5;
const BY_ITEM: i32 = 1;
const BY_POINT: i32 = 2;
/** Points taken at a time, so that both factors of a product stay in the nearest cache. */
export const POINT_BLOCK: i32 = 24;

let terms: usize = 0;
let coefficients: usize = 0;

export function bindTerms(termList: usize, values: usize): void {
  terms = termList;
  coefficients = values;
}

// @inline
function coefficientOf(term: usize, first: i32, second: i32, points: i32, q: i32): v128 {
  const start = at<f64>(coefficients, get<i32>(term, 3));
  const varies = get<i32>(term, 4);
  if (varies === BY_ITEM) return gather(at<f64>(start, first), at<f64>(start, second));
  if (varies === BY_POINT) return gather(at<f64>(start, first * points + q), at<f64>(start, second * points + q));
  return both(start, 0);
}

/**
 * By quadrature, with `padded(n)` entries a row. All that multiplies one trial component is first gathered in `work`,
 * so a tensor coefficient takes no more matrix products than a scalar.
 */
export function integrateSum(
  sum: usize,
  first: i32,
  second: i32,
  basis: usize,
  weights: usize,
  n: i32,
  points: i32,
  work: usize,
  out: usize,
): void {
  const symmetric = get<i32>(sum, 4) !== 0;
  clearPairs(out, padded(n) * padded(n));
  let held = 0;
  let right = skipPairs(basis, get<i32>(sum, 2) * points * n);
  for (let c = get<i32>(sum, 2), last = get<i32>(sum, 3); c < last; c++) {
    for (let from = 0; from < points; from += POINT_BLOCK) {
      const count = min(POINT_BLOCK, points - from);
      const rows = skipPairs(work, held * n);
      clearPairs(rows, count * n + 2);
      for (let t = get<i32>(sum, 0); t < get<i32>(sum, 1); t++) {
        const term = at<i32>(terms, TERM_SIZE * t);
        const k = c - get<i32>(term, 1);
        if (k < 0 || k >= get<i32>(term, 2)) continue;
        const test = skipPairs(basis, ((get<i32>(term, 0) + k) * points + from) * n);
        for (let q = 0; q < count; q++) {
          const factor = f64x2.mul(pair(weights, from + q), coefficientOf(term, first, second, points, from + q));
          addScaled(skipPairs(rows, q * n), factor, skipPairs(test, q * n), n);
        }
      }
      held += count;
      if (2 * held <= POINT_BLOCK && (c + 1 < last || from + count < points)) continue;
      addProducts(work, right, held, n, symmetric, out);
      right = skipPairs(right, held * n);
      held = 0;
    }
  }
  if (symmetric) mirror(out, n, padded(n));
}

// @inline
function integrateLinearTerm(t: i32, first: i32, second: i32, n: i32, axes: i32, out: usize): void {
  const term = at<i32>(terms, TERM_SIZE * t);
  const start = at<f64>(coefficients, get<i32>(term, 3));
  const factor = get<i32>(term, 4) ? gather(at<f64>(start, first), at<f64>(start, second)) : both(start, 0);
  integrateLinear(get<i32>(term, 0), get<i32>(term, 1), get<i32>(term, 2), factor, out, n, axes);
}

function addLaterTerms(sum: usize, first: i32, second: i32, n: i32, axes: i32, work: usize, out: usize): void {
  for (let t = get<i32>(sum, 0) + 1; t < get<i32>(sum, 1); t++) {
    integrateLinearTerm(t, first, second, n, axes, work);
    addScaled(out, f64x2.splat(1), work, n * n);
  }
  if (get<i32>(sum, 4)) mirror(out, n, n);
}

/** In closed form, after `mapLinearCells`, with n entries a row. */
// @inline
export function integrateLinearSum(
  sum: usize,
  first: i32,
  second: i32,
  n: i32,
  axes: i32,
  work: usize,
  out: usize,
): void {
  integrateLinearTerm(get<i32>(sum, 0), first, second, n, axes, out);
  if (get<i32>(sum, 1) > get<i32>(sum, 0) + 1) addLaterTerms(sum, first, second, n, axes, work, out);
}
