// Arithmetic on planar vectors (src/hmatrix/layout.ts). `plane` is the bytes of one part, and a scalar is a pair (re, im).
import { get } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, sumOfPair, zero } from "../../../runtime/kernels/lib/simd";

// @inline
export function planeOf(length: i32): usize {
  return (((length + 3) & ~3) << 3) as usize;
}

// @inline
export function bytesOf(plane: usize, complex: bool): usize {
  return complex ? 2 * plane : plane;
}

// @inline
export function pair(re: f64, im: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(re), 1, im);
}

// @inline
export function timesI(z: v128): v128 {
  return v128.xor(v128.shuffle<f64>(z, z, 1, 0), f64x2(-0.0, 0.0));
}

// @inline
export function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0.0, -0.0));
}

// @inline
export function times(a: v128, b: v128): v128 {
  return mulAdd<f64>(v128.shuffle<f64>(a, a, 1, 1), timesI(b), f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), b));
}

// @inline
export function entryOf(vector: usize, plane: usize, index: i32, complex: bool): v128 {
  const address = vector + ((index << 3) as usize);
  const re = v128.load64_zero(address);
  return complex ? v128.load64_lane(address + plane, re, 1) : re;
}

// @inline
export function setEntry(vector: usize, plane: usize, index: i32, complex: bool, value: v128): void {
  const address = vector + ((index << 3) as usize);
  v128.store64_lane(address, value, 0);
  if (complex) v128.store64_lane(address + plane, value, 1);
}

export function clear(start: usize, bytes: usize): void {
  for (let to = start; to < start + bytes; to += 16) v128.store(to, zero());
}

export function copy(to: usize, from: usize, bytes: usize): void {
  for (let offset: usize = 0; offset < bytes; offset += 16) v128.store(to + offset, v128.load(from + offset));
}

function addRealMultiples(out: usize, plane: usize, basis: usize, stride: usize, factors: usize, end: usize): void {
  for (let offset: usize = 0; offset < plane; offset += 32) {
    let low = v128.load(out + offset);
    let high = v128.load(out + offset, 16);
    for (let factor = factors, from = basis + offset; factor < end; factor += 16, from += stride) {
      const c = v128.load64_splat(factor);
      low = mulAdd<f64>(c, v128.load(from), low);
      high = mulAdd<f64>(c, v128.load(from, 16), high);
    }
    v128.store(out + offset, low);
    v128.store(out + offset, high, 16);
  }
}

function addComplexMultiples(out: usize, plane: usize, basis: usize, stride: usize, factors: usize, end: usize): void {
  for (let offset: usize = 0; offset < plane; offset += 32) {
    const to = out + offset;
    let re0 = v128.load(to);
    let re1 = v128.load(to, 16);
    let im0 = v128.load(to + plane);
    let im1 = v128.load(to + plane, 16);
    for (let factor = factors, from = basis + offset; factor < end; factor += 16, from += stride) {
      const a = v128.load64_splat(factor);
      const b = v128.load64_splat(factor, 8);
      const x0 = v128.load(from);
      const y0 = v128.load(from + plane);
      re0 = f64x2.add(re0, mulSub<f64>(b, y0, f64x2.mul(a, x0)));
      im0 = f64x2.add(im0, mulAdd<f64>(b, x0, f64x2.mul(a, y0)));
      const x1 = v128.load(from, 16);
      const y1 = v128.load(from + plane, 16);
      re1 = f64x2.add(re1, mulSub<f64>(b, y1, f64x2.mul(a, x1)));
      im1 = f64x2.add(im1, mulAdd<f64>(b, x1, f64x2.mul(a, y1)));
    }
    v128.store(to, re0);
    v128.store(to, re1, 16);
    v128.store(to + plane, im0);
    v128.store(to + plane, im1, 16);
  }
}

/** As many vectors as the processor follows ahead of a loop. */
const STREAMS = 6;

/** Adds to `out` the multiples `factors` of `count` vectors, which are `stride` bytes apart. */
export function addMultiples(
  out: usize,
  plane: usize,
  basis: usize,
  stride: usize,
  count: i32,
  factors: usize,
  complex: bool,
): void {
  for (let first = 0; first < count; first += STREAMS) {
    const end = factors + 16 * min(count, first + STREAMS);
    if (complex) addComplexMultiples(out, plane, basis + stride * first, stride, factors + 16 * first, end);
    else addRealMultiples(out, plane, basis + stride * first, stride, factors + 16 * first, end);
  }
}

/** The sum of the products of `bytes` of doubles, a multiple of 32. */
export function realDot(a: usize, b: usize, bytes: usize): f64 {
  let low = zero();
  let high = zero();
  for (let offset: usize = 0; offset < bytes; offset += 32) {
    low = mulAdd<f64>(v128.load(a + offset), v128.load(b + offset), low);
    high = mulAdd<f64>(v128.load(a + offset, 16), v128.load(b + offset, 16), high);
  }
  return sumOfPair(f64x2.add(low, high));
}

/** The sum of conj(a) b. */
export function innerProduct(a: usize, b: usize, plane: usize, complex: bool): v128 {
  if (!complex) return pair(realDot(a, b, plane), 0);
  let re = zero();
  let im = zero();
  for (let offset: usize = 0; offset < plane; offset += 16) {
    const x = v128.load(a + offset);
    const y = v128.load(a + offset + plane);
    const p = v128.load(b + offset);
    const q = v128.load(b + offset + plane);
    re = f64x2.add(re, mulAdd<f64>(y, q, f64x2.mul(x, p)));
    im = f64x2.add(im, mulSub<f64>(y, p, f64x2.mul(x, q)));
  }
  return pair(sumOfPair(re), sumOfPair(im));
}

export function scale(vector: usize, plane: usize, factor: v128, complex: bool): void {
  const a = v128.shuffle<f64>(factor, factor, 0, 0);
  const b = v128.shuffle<f64>(factor, factor, 1, 1);
  for (let to = vector; to < vector + plane; to += 16) {
    const x = v128.load(to);
    const y = complex ? v128.load(to + plane) : zero();
    v128.store(to, mulSub<f64>(b, y, f64x2.mul(a, x)));
    if (complex) v128.store(to + plane, mulAdd<f64>(b, x, f64x2.mul(a, y)));
  }
}

// @inline
function squaresAt(address: usize, plane: usize, complex: bool): v128 {
  const x = v128.load(address);
  const y = complex ? v128.load(address + plane) : zero();
  return mulAdd<f64>(x, x, f64x2.mul(y, y));
}

/** The first index of the entry of largest modulus. */
export function largestEntry(vector: usize, plane: usize, complex: bool): i32 {
  let best: f64 = 0;
  let bound = zero();
  let index = 0;
  for (let from = vector; from < vector + plane; from += 32) {
    const largest = f64x2.pmax(squaresAt(from, plane, complex), squaresAt(from + 16, plane, complex));
    if (!v128.any_true(f64x2.gt(largest, bound))) continue;
    for (let e = 0; e < 4; e++) {
      const x = get<f64>(from, e);
      const y = complex ? get<f64>(from + plane, e) : 0.0;
      if (x * x + y * y <= best) continue;
      best = x * x + y * y;
      index = (((from - vector) >> 3) as i32) + e;
    }
    bound = f64x2.splat(best);
  }
  return index;
}
