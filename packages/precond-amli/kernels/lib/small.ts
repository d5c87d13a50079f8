// Small dense matrices, row after row.
import { at, get } from "../../../runtime/kernels/lib/memory";
import { mulAdd } from "../../../runtime/kernels/lib/simd";

// @inline
export function clear(x: usize, count: i32): void {
  for (let i = 0; i + 1 < count; i += 2) v128.store(at<f64>(x, i), f64x2.splat(0));
  if (count & 1) store<f64>(at<f64>(x, count - 1), 0);
}

/** y += factor x */
// @inline
export function addMultiple(count: i32, factor: f64, x: usize, y: usize): void {
  const pair = f64x2.splat(factor);
  for (const end = x + 8 * (count & ~1); x < end; x += 16, y += 16)
    v128.store(y, mulAdd<f64>(pair, v128.load(x), v128.load(y)));
  if (count & 1) store<f64>(y, load<f64>(y) + factor * load<f64>(x));
}

/** Y += A X, where entry (i, k) of A is number `i * rowStep + k * columnStep`. Zeros of A cost nothing. */
export function addProduct(
  rows: i32,
  inner: i32,
  columns: i32,
  A: usize,
  rowStep: i32,
  columnStep: i32,
  X: usize,
  Y: usize,
): void {
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) {
      const entry = get<f64>(A, i * rowStep + k * columnStep);
      if (entry !== 0) addMultiple(columns, entry, at<f64>(X, k * columns), at<f64>(Y, i * columns));
    }
  }
}

/**
 * Gaussian elimination on [A B], with A of `rows` squared. Afterwards the rows from `wanted` on hold those of A^-1 B
 * in the place of B. Returns whether A is positive definite.
 */
export function solveInPlace(M: usize, rows: i32, width: i32, wanted: i32): bool {
  for (let p = 0; p < rows; p++) {
    const row = at<f64>(M, p * width + p + 1);
    const pivot = get<f64>(M, p * width + p);
    if (!(pivot > 0)) return false;
    const inverse = 1 / pivot;
    for (let j = 0; j < width - p - 1; j++) store<f64>(at<f64>(row, j), inverse * get<f64>(row, j));
    for (let i = min(wanted, p + 1); i < rows; i++) {
      const entry = get<f64>(M, i * width + p);
      if (i !== p && entry !== 0) addMultiple(width - p - 1, -entry, row, at<f64>(M, i * width + p + 1));
    }
  }
  return true;
}
