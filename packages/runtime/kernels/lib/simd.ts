// Arithmetic on vectors of two doubles (T = f64) or four singles (T = f32).

/** a b + c */
// @inline
export function mulAdd<T>(a: v128, b: v128, c: v128): v128 {
  return v128.add<T>(c, v128.mul<T>(a, b));
}

/** c - a b */
// @inline
export function mulSub<T>(a: v128, b: v128, c: v128): v128 {
  return v128.sub<T>(c, v128.mul<T>(a, b));
}

// @inline
export function zero(): v128 {
  return i32x4.splat(0);
}

// @inline
export function sumOfPair(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Two doubles, or one and a zero. With a constant `both`, one inlined loop body serves pairs and an odd last column. */
// @inline
export function loadPair(address: usize, both: bool): v128 {
  return both ? v128.load(address) : v128.load64_zero(address);
}

// @inline
export function storePair(address: usize, pair: v128, both: bool): void {
  if (both) v128.store(address, pair);
  else v128.store64_lane(address, pair, 0);
}
