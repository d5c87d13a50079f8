// A batch is a list of columns, each of which holds one quantity at all points. `at` addresses two points of the first.
import { mulAdd } from "../../../runtime/kernels/lib/simd";
import { COLUMN } from "../../src/layout";

// @inline
export function column(at: usize, index: i32): usize {
  return at + ((index * COLUMN) as usize);
}

// @inline
export function read(at: usize, index: i32): v128 {
  return v128.load(column(at, index));
}

// @inline
export function write(at: usize, index: i32, value: v128): void {
  v128.store(column(at, index), value);
}

/** Writes a complex number to one point of two columns. */
// @inline
export function writeComplex(at: usize, index: i32, value: v128): void {
  v128.store64_lane(column(at, index), value, 0);
  v128.store64_lane(column(at, index + 1), value, 1);
}

/** One double of an array in both lanes. */
// @inline
export function splat(array: usize, index: i32): v128 {
  return v128.load64_splat(array + ((index << 3) as usize));
}

/** The product of (x, y, z) with the vector in the three columns from `index`. */
// @inline
export function dot(x: v128, y: v128, z: v128, at: usize, index: i32): v128 {
  return mulAdd<f64>(x, read(at, index), mulAdd<f64>(y, read(at, index + 1), f64x2.mul(z, read(at, index + 2))));
}

// @inline
export function square(x: v128, y: v128, z: v128): v128 {
  return mulAdd<f64>(x, x, mulAdd<f64>(y, y, f64x2.mul(z, z)));
}

/** a b - c d */
// @inline
export function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, b), f64x2.mul(c, d));
}

// @inline
export function accumulate(address: usize, value: v128): void {
  v128.store(address, f64x2.add(v128.load(address), value));
}

/** A complex number, from its real and imaginary parts as sums over two lanes. */
// @inline
export function total(re: v128, im: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(re, im, 0, 2), v128.shuffle<f64>(re, im, 1, 3));
}
