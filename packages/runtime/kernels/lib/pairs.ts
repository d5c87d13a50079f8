// Short names for operations on a pair of doubles.

// @inline
export function splat(value: f64): v128 {
  return f64x2.splat(value);
}

/** `a` in the lanes where `mask` is set, and `b` in the others. */
// @inline
export function where(mask: v128, a: v128, b: v128): v128 {
  return v128.bitselect(a, b, mask);
}

// @inline
export function withSignOf(magnitude: v128, sign: v128): v128 {
  return v128.bitselect(sign, magnitude, splat(-0.0));
}

/** The first 26 bits, so that the product of two such numbers is exact. */
// @inline
export function upperHalf(a: v128): v128 {
  return v128.and(a, i64x2.splat(-(1 << 27)));
}

/** a b minus `product`, its rounded value. */
// @inline
export function productError(a: v128, b: v128, product: v128): v128 {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = f64x2.sub(a, aHigh);
  const bLow = f64x2.sub(b, bHigh);
  const first = f64x2.add(f64x2.sub(f64x2.mul(aHigh, bHigh), product), f64x2.mul(aHigh, bLow));
  return f64x2.add(f64x2.add(first, f64x2.mul(aLow, bHigh)), f64x2.mul(aLow, bLow));
}

/** a + b minus `sum`, its rounded value, if a is zero or at least as large as b. */
// @inline
export function sumError(a: v128, b: v128, sum: v128): v128 {
  return f64x2.add(f64x2.sub(a, sum), b);
}
