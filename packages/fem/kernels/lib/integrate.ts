// Element matrices of the cells last mapped: entry (i, j) is the integral of the products of `count` components of
// function i, from component `test` on, with as many of function j, from component `trial` on.
import { mulAdd, zero } from "../../../runtime/kernels/lib/simd";
import { basis, dofsPerCell, pointsPerCell, weights } from "./cell";
import { pair, setPair, skipPairs } from "./pairs";

export function integrate(test: i32, trial: i32, count: i32, factor: v128, out: usize): void {
  const n = dofsPerCell;
  const points = pointsPerCell;
  for (let i = 0; i < n; i++) {
    // Three columns at a time; at the end of a row the last one is repeated.
    for (let j = 0; j < n; j += 3) {
      const second = min(1, n - 1 - j);
      const third = min(2, n - 1 - j);
      let left = skipPairs(basis, test * points * n + i);
      let right = skipPairs(basis, trial * points * n + j);
      let s0 = zero();
      let s1 = zero();
      let s2 = zero();
      for (let c = 0; c < count; c++) {
        for (let q = 0; q < points; q++) {
          const weighted = f64x2.mul(pair(weights, q), pair(left, 0));
          s0 = mulAdd<f64>(weighted, pair(right, 0), s0);
          s1 = mulAdd<f64>(weighted, pair(right, second), s1);
          s2 = mulAdd<f64>(weighted, pair(right, third), s2);
          left = skipPairs(left, n);
          right = skipPairs(right, n);
        }
      }
      setPair(out, i * n + j, f64x2.mul(factor, s0));
      setPair(out, i * n + j + second, f64x2.mul(factor, s1));
      setPair(out, i * n + j + third, f64x2.mul(factor, s2));
    }
  }
  // Mirroring makes a symmetric form's matrix symmetric to the last bit.
  if (test !== trial) return;
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) setPair(out, i * n + j, pair(out, j * n + i));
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
