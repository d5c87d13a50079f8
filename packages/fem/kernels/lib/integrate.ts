// Local matrices of two cells or faces: entry (i, j) is the integral of the products of `count` components of
// function i, from component `test` on, with as many of function j, from component `trial` on.
import { mulAdd, zero } from "../../../runtime/kernels/lib/simd";
import { basis, weights } from "./cell";
import { pair, setPair, skipPairs } from "./pairs";

/** The rows and columns that `addProducts` fills in a matrix of n. */
// @inline
export function padded(n: i32): i32 {
  return ((n + 2) / 3) * 3;
}

export function clearPairs(out: usize, count: i32): void {
  for (let k = 0; k < count; k++) setPair(out, k, zero());
}

/** Adds `factor` times `count` pairs. */
// @inline
export function addScaled(out: usize, factor: v128, source: usize, count: i32): void {
  for (let k = 0; k < count; k++) setPair(out, k, mulAdd<f64>(factor, pair(source, k), pair(out, k)));
}

// @inline
function addThree(out: usize, a: v128, b: v128, c: v128): void {
  v128.store(out, f64x2.add(v128.load(out), a));
  v128.store(out, f64x2.add(v128.load(out, 16), b), 16);
  v128.store(out, f64x2.add(v128.load(out, 32), c), 32);
}

/**
 * Adds the transpose of `left` times `right`, both of `rows` rows of n, in tiles of three by three. `upper` leaves out
 * the tiles below the diagonal. The last tiles read up to two pairs past a row, and what they give is padding.
 */
export function addProducts(left: usize, right: usize, rows: i32, n: i32, upper: bool, out: usize): void {
  const width = padded(n);
  const step = (16 * n) as usize;
  for (let i = 0; i < n; i += 3) {
    for (let j = upper ? i : 0; j < n; j += 3) {
      let s00 = zero();
      let s01 = zero();
      let s02 = zero();
      let s10 = zero();
      let s11 = zero();
      let s12 = zero();
      let s20 = zero();
      let s21 = zero();
      let s22 = zero();
      let l = skipPairs(left, i);
      const last = skipPairs(l, rows * n);
      for (let r = skipPairs(right, j); l < last; l += step, r += step) {
        const a = v128.load(r);
        const b = v128.load(r, 16);
        const c = v128.load(r, 32);
        let factor = v128.load(l);
        s00 = mulAdd<f64>(factor, a, s00);
        s01 = mulAdd<f64>(factor, b, s01);
        s02 = mulAdd<f64>(factor, c, s02);
        factor = v128.load(l, 16);
        s10 = mulAdd<f64>(factor, a, s10);
        s11 = mulAdd<f64>(factor, b, s11);
        s12 = mulAdd<f64>(factor, c, s12);
        factor = v128.load(l, 32);
        s20 = mulAdd<f64>(factor, a, s20);
        s21 = mulAdd<f64>(factor, b, s21);
        s22 = mulAdd<f64>(factor, c, s22);
      }
      addThree(skipPairs(out, i * width + j), s00, s01, s02);
      addThree(skipPairs(out, (i + 1) * width + j), s10, s11, s12);
      addThree(skipPairs(out, (i + 2) * width + j), s20, s21, s22);
    }
  }
}

/** Copies the upper triangle to the lower, which makes a symmetric form's matrix symmetric to the last bit. */
export function mirror(out: usize, n: i32, width: i32): void {
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) setPair(out, i * width + j, pair(out, j * width + i));
}

// @inline
function product(left: usize, right: usize, j: i32, n: i32, count: i32): v128 {
  let sum = f64x2.mul(pair(left, 0), pair(right, j));
  if (count > 1) sum = mulAdd<f64>(pair(left, n), pair(right, n + j), sum);
  if (count > 2) sum = mulAdd<f64>(pair(left, 2 * n), pair(right, 2 * n + j), sum);
  return sum;
}

// @inline
function centroidRule(test: i32, trial: i32, count: i32, scale: v128, out: usize, n: i32): void {
  const right = skipPairs(basis, trial * n);
  for (let i = 0; i < n; i++) {
    const left = skipPairs(basis, test * n + i);
    const row = skipPairs(out, i * n);
    setPair(row, 0, f64x2.mul(scale, product(left, right, 0, n, count)));
    setPair(row, 1, f64x2.mul(scale, product(left, right, 1, n, count)));
    setPair(row, 2, f64x2.mul(scale, product(left, right, 2, n, count)));
    if (n === 4) setPair(row, 3, f64x2.mul(scale, product(left, right, 3, n, count)));
  }
}

/** After `mapLinearCells`. The centroid is exact for all but the mass matrix, |t| (1 + delta_ij) / (n (n + 1)). */
// @inline
export function integrateLinear(test: i32, trial: i32, count: i32, factor: v128, out: usize, n: i32, axes: i32): void {
  const scale = f64x2.mul(factor, pair(weights, 0));
  if (count > 1) centroidRule(test, trial, axes, scale, out, n);
  else if (test + trial > 0) centroidRule(test, trial, 1, scale, out, n);
  else {
    const entry = f64x2.mul(scale, f64x2.splat(1.0 / ((n * (n + 1)) as f64)));
    for (let i = 0; i < n; i++) {
      const row = skipPairs(out, i * n);
      setPair(row, 0, entry);
      setPair(row, 1, entry);
      setPair(row, 2, entry);
      if (n === 4) setPair(row, 3, entry);
      setPair(row, i, f64x2.add(entry, entry));
    }
  }
}
