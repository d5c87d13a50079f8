// Cells are processed two at a time, one in each SIMD lane. These are arrays of such pairs.
import { at } from "../../../runtime/kernels/lib/memory";

// @inline
export function pair(array: usize, index: i32): v128 {
  return v128.load(array + ((index as usize) << 4));
}

// @inline
export function setPair(array: usize, index: i32, value: v128): void {
  v128.store(array + ((index as usize) << 4), value);
}

// @inline
export function skipPairs(array: usize, count: i32): usize {
  return array + ((count as usize) << 4);
}

/** One double in both lanes. */
// @inline
export function both(array: usize, index: i32): v128 {
  return v128.load64_splat(at<f64>(array, index));
}

/** The doubles at two addresses. */
// @inline
export function gather(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

// @inline
export function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.mul(ax, bx), f64x2.mul(ay, by)), f64x2.mul(az, bz));
}

/** a d - b c */
// @inline
export function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, d), f64x2.mul(b, c));
}
