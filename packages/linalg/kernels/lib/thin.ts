// Products of a block (see product.ts) with a few vectors, where packing would cost as much as the product.
//
// The vectors are not interleaved here. Each is contiguous, `pitch` bytes after the one before, and the imaginary
// parts follow all the real parts. So SIMD runs along the rows of the block, and any number of lanes fills it.
import { loadPair, mulAdd, mulSub, storePair, sumOfPair, zero } from "../../../runtime/kernels/lib/simd";

/** Copies one row of interleaved vectors into contiguous ones. */
// @inline
export function spreadRow(row: usize, width: i32, x: usize, pitch: usize): void {
  for (let c = 0; c < width; c++) store<f64>(x + pitch * c, load<f64>(row + 8 * c));
}

/** The reverse of `spreadRow`. */
// @inline
export function collectRow(x: usize, pitch: usize, width: i32, row: usize): void {
  for (let c = 0; c < width; c++) store<f64>(row + 8 * c, load<f64>(x + pitch * c));
}

// @inline
export function decrease(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) - value);
}

/**
 * Four streams of the block times one or two streams of x: four real rows and one or two lanes, or two complex rows
 * and one complex lane. Streams that lie beyond `rows` repeat an earlier one, and are dropped.
 */
// @inline
function dotStreams(
  rows: i32,
  columns: i32,
  a: usize,
  aRow: usize,
  aIm: usize,
  x: usize,
  y: usize,
  next: usize,
  complex: bool,
  two: bool,
): void {
  const a1 = a + aRow * min(1, rows - 1);
  const a2 = complex ? a + aIm : a + aRow * min(2, rows - 1);
  const a3 = complex ? a1 + aIm : a + aRow * min(3, rows - 1);
  const x1 = x + next;
  const end = (8 * (columns & ~1)) as usize;
  let p0 = zero();
  let p1 = zero();
  let p2 = zero();
  let p3 = zero();
  let q0 = zero();
  let q1 = zero();
  let q2 = zero();
  let q3 = zero();
  if (columns & 1) {
    const u = loadPair(x + end, false);
    p0 = f64x2.mul(loadPair(a + end, false), u);
    p1 = f64x2.mul(loadPair(a1 + end, false), u);
    p2 = f64x2.mul(loadPair(a2 + end, false), u);
    p3 = f64x2.mul(loadPair(a3 + end, false), u);
    if (two) {
      const v = loadPair(x1 + end, false);
      q0 = f64x2.mul(loadPair(a + end, false), v);
      q1 = f64x2.mul(loadPair(a1 + end, false), v);
      q2 = f64x2.mul(loadPair(a2 + end, false), v);
      q3 = f64x2.mul(loadPair(a3 + end, false), v);
    }
  }
  for (let k: usize = 0; k < end; k += 16) {
    const u = v128.load(x + k);
    const v = two ? v128.load(x1 + k) : u;
    const e0 = v128.load(a + k);
    p0 = mulAdd<f64>(e0, u, p0);
    if (two) q0 = mulAdd<f64>(e0, v, q0);
    const e1 = v128.load(a1 + k);
    p1 = mulAdd<f64>(e1, u, p1);
    if (two) q1 = mulAdd<f64>(e1, v, q1);
    const e2 = v128.load(a2 + k);
    p2 = mulAdd<f64>(e2, u, p2);
    if (two) q2 = mulAdd<f64>(e2, v, q2);
    const e3 = v128.load(a3 + k);
    p3 = mulAdd<f64>(e3, u, p3);
    if (two) q3 = mulAdd<f64>(e3, v, q3);
  }
  if (complex) {
    subtractSums(min(rows, 2), f64x2.sub(p0, q2), f64x2.sub(p1, q3), p2, p3, y);
    subtractSums(min(rows, 2), f64x2.add(q0, p2), f64x2.add(q1, p3), q2, q3, y + next);
  } else {
    subtractSums(rows, p0, p1, p2, p3, y);
    if (two) subtractSums(rows, q0, q1, q2, q3, y + next);
  }
}

// @inline
function subtractSums(count: i32, s0: v128, s1: v128, s2: v128, s3: v128, y: usize): void {
  decrease(y, sumOfPair(s0));
  if (count > 1) decrease(y + 8, sumOfPair(s1));
  if (count > 2) decrease(y + 16, sumOfPair(s2));
  if (count > 3) decrease(y + 24, sumOfPair(s3));
}

/** y -= A x. For a real block, `lanes` counts real vectors. */
export function subtractProduct(
  rows: i32,
  columns: i32,
  a: usize,
  aRow: usize,
  aIm: usize,
  lanes: i32,
  x: usize,
  y: usize,
  pitch: usize,
): void {
  const step = aIm ? 2 : 4;
  for (let i = 0; i < rows; i += step, a += aRow * step, y += 8 * step) {
    for (let lane = 0; lane < lanes; lane += aIm ? 1 : 2) {
      const shift = pitch * lane;
      if (aIm) dotStreams(rows - i, columns, a, aRow, aIm, x + shift, y + shift, pitch * lanes, true, true);
      else if (lane + 1 < lanes) dotStreams(rows - i, columns, a, aRow, 0, x + shift, y + shift, pitch, false, true);
      else dotStreams(rows - i, columns, a, aRow, 0, x + shift, y + shift, 0, false, false);
    }
  }
}

/** y -= the streams at `a`, `a + d1`, `a + d2` and `a + d3`, times c0 to c3. */
// @inline
function combineStreams(
  a: usize,
  d1: usize,
  d2: usize,
  d3: usize,
  c0: v128,
  c1: v128,
  c2: v128,
  c3: v128,
  y: usize,
  yIm: usize,
  complex: bool,
  both: bool,
): void {
  const e0 = loadPair(a, both);
  const e1 = loadPair(a + d1, both);
  const e2 = loadPair(a + d2, both);
  const e3 = loadPair(a + d3, both);
  const first = mulSub<f64>(e1, c1, mulSub<f64>(e0, c0, loadPair(y, both)));
  if (complex) {
    storePair(y, mulAdd<f64>(e3, c3, mulAdd<f64>(e2, c2, first)), both);
    const cross = mulSub<f64>(e1, c3, mulSub<f64>(e0, c2, loadPair(y + yIm, both)));
    storePair(y + yIm, mulSub<f64>(e3, c1, mulSub<f64>(e2, c0, cross)), both);
  } else storePair(y, mulSub<f64>(e3, c3, mulSub<f64>(e2, c2, first)), both);
}

/** Subtracts from one lane of y up to four real or two complex rows, weighted by x. */
// @inline
function combineRows(
  rows: i32,
  columns: i32,
  a: usize,
  aRow: usize,
  aIm: usize,
  x: usize,
  y: usize,
  im: usize,
  complex: bool,
): void {
  const d1 = aRow * min(1, rows - 1);
  const d2 = complex ? aIm : aRow * min(2, rows - 1);
  const d3 = complex ? aIm + d1 : aRow * min(3, rows - 1);
  const c0 = v128.load64_splat(x);
  const c1 = rows > 1 ? v128.load64_splat(x + 8) : zero();
  const c2 = complex || rows > 2 ? v128.load64_splat(x + (complex ? im : 16)) : zero();
  const c3 = rows > (complex ? 1 : 3) ? v128.load64_splat(x + (complex ? im + 8 : 24)) : zero();
  for (const end = a + 8 * (columns & ~1); a < end; a += 16, y += 16)
    combineStreams(a, d1, d2, d3, c0, c1, c2, c3, y, im, complex, true);
  if (columns & 1) combineStreams(a, d1, d2, d3, c0, c1, c2, c3, y, im, complex, false);
}

/** y -= A^T x, without conjugation. For a real block, `lanes` counts real vectors. */
export function subtractTransposedProduct(
  rows: i32,
  columns: i32,
  a: usize,
  aRow: usize,
  aIm: usize,
  lanes: i32,
  x: usize,
  y: usize,
  pitch: usize,
): void {
  const step = aIm ? 2 : 4;
  for (let i = 0; i < rows; i += step, a += aRow * step, x += 8 * step) {
    for (let lane = 0; lane < lanes; lane++) {
      const shift = pitch * lane;
      if (aIm) combineRows(rows - i, columns, a, aRow, aIm, x + shift, y + shift, pitch * lanes, true);
      else combineRows(rows - i, columns, a, aRow, 0, x + shift, y + shift, 0, false);
    }
  }
}
