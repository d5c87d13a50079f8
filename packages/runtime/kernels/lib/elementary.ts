// Sine, cosine and exponential of two doubles at once, to about two units in the last place, without tables.
import { mulAdd, mulSub } from "./simd";

/** Adding this rounds a number below 2^51 to an integer, and leaves that integer in the low bits of the sum. */
export const ROUNDER: f64 = 6755399441055744.0;
/** Up to here `sinCos` is fully accurate. Beyond, up to 1e15, its error is that of rounding the angle. */
export const LARGEST_ANGLE: f64 = 1.6e6;
/** Up to here, in magnitude, `expOfModerate` is valid. */
export const MODERATE_EXPONENT: f64 = 708.0;
/** ln 2 in two parts. The first is short, so its product with an exponent is exact. */
export const LN2_HIGH: f64 = 0.6931471805601177;
export const LN2_LOW: f64 = -1.7239444525614835e-13;

/** One step of Horner's rule: sum z + coefficient. */
// @inline
export function horner(sum: v128, z: v128, coefficient: f64): v128 {
  return mulAdd<f64>(sum, z, f64x2.splat(coefficient));
}

let cosine: v128 = i32x4.splat(0);

/** The integer k nearest to x / (pi/2), plus `ROUNDER`. */
// @inline
export function quarterTurns(x: v128): v128 {
  return mulAdd<f64>(x, f64x2.splat(2.0 / Math.PI), f64x2.splat(ROUNDER));
}

/** x - k pi/2, with pi/2 in three parts, of which the first two have 33 bits. */
// @inline
export function restOfAngle(x: v128, turns: v128): v128 {
  const k = f64x2.sub(turns, f64x2.splat(ROUNDER));
  const rest = mulSub<f64>(k, f64x2.splat(6.077100506303966e-11), mulSub<f64>(k, f64x2.splat(1.5707963267341256), x));
  return mulSub<f64>(k, f64x2.splat(2.0222662487959506e-21), rest);
}

/** Returns sin x, and keeps cos x for `lastCosine`: `const im = sinCos(x); const re = lastCosine();` */
// @inline
export function sinCos(x: v128): v128 {
  const turns = quarterTurns(x);
  return sinCosOfTurns(turns, restOfAngle(x, turns));
}

/** The cosine of the angle that `sinCos` was last given on this thread. */
// @inline
export function lastCosine(): v128 {
  return cosine;
}

/** sin x for |x| <= pi/4. This and the cosine are Taylor series, economised with Chebyshev polynomials. */
// @inline
export function sinNearZero(x: v128): v128 {
  const z = f64x2.mul(x, x);
  let s = horner(f64x2.splat(1.5918101877910613e-10), z, -2.5051131474663988e-8);
  s = horner(horner(s, z, 2.7557316100836803e-6), z, -0.00019841269836755419);
  s = horner(horner(s, z, 0.008333333333330946), z, -0.16666666666666666);
  return mulAdd<f64>(s, f64x2.mul(z, x), x);
}

// @inline
export function cosNearZero(x: v128): v128 {
  const z = f64x2.mul(x, x);
  let c = horner(f64x2.splat(-1.1382614811253895e-11), z, 2.0876146029590015e-9);
  c = horner(horner(c, z, -2.755731727061801e-7), z, 2.480158729876363e-5);
  c = horner(horner(c, z, -0.0013888888888887395), z, 0.041666666666666664);
  return horner(horner(c, z, -0.5), z, 1.0);
}

/** `sinCos` of k pi/2 + rest, with |rest| <= pi/4 and k in the two lowest bits of each lane of `turns`. */
// @inline
export function sinCosOfTurns(turns: v128, rest: v128): v128 {
  const s = sinNearZero(rest);
  const c = cosNearZero(rest);

  // An odd k swaps the two. The sine changes sign with the second bit of k, and the cosine with that of k + 1.
  const one = i64x2.splat(1);
  const sign = f64x2.splat(-0.0);
  const swap = v128.and(v128.xor(s, c), i64x2.neg(v128.and(turns, one)));
  cosine = v128.xor(v128.xor(c, swap), v128.and(i64x2.shl(i64x2.add(turns, one), 62), sign));
  return v128.xor(v128.xor(s, swap), v128.and(i64x2.shl(turns, 62), sign));
}

/** exp(r) - 1 for |r| <= ln(2)/2, by the Pade approximant of degree 6 over 6. */
// @inline
export function expm1NearZero(r: v128): v128 {
  const z = f64x2.mul(r, r);
  const even = horner(horner(f64x2.add(z, f64x2.splat(840.0)), z, 75600.0), z, 665280.0);
  const odd = f64x2.mul(r, horner(horner(f64x2.splat(42.0), z, 10080.0), z, 332640.0));
  return f64x2.div(f64x2.add(odd, odd), f64x2.sub(even, odd));
}

/** The integer k nearest to x / ln 2, plus `ROUNDER`. */
// @inline
function doublings(x: v128): v128 {
  return mulAdd<f64>(x, f64x2.splat(Math.LOG2E), f64x2.splat(ROUNDER));
}

/** exp(x) / 2^k */
// @inline
function significand(x: v128, rounded: v128): v128 {
  const k = f64x2.sub(rounded, f64x2.splat(ROUNDER));
  const r = mulSub<f64>(k, f64x2.splat(LN2_LOW), mulSub<f64>(k, f64x2.splat(LN2_HIGH), x));
  return f64x2.add(expm1NearZero(r), f64x2.splat(1.0));
}

/** exp x for |x| <= `MODERATE_EXPONENT`. Anything else, NaN included, gives nonsense. */
// @inline
export function expOfModerate(x: v128): v128 {
  const k = doublings(x);
  return i64x2.add(significand(x, k), i64x2.shl(k, 52));
}

/** exp x for every x, with gradual underflow, infinities and NaN. */
// @inline
export function exp(x: v128): v128 {
  const clamped = f64x2.pmin(f64x2.pmax(x, f64x2.splat(-750.0)), f64x2.splat(750.0));
  const k = doublings(clamped);
  // 2^k itself may be out of range, so it is applied as two factors.
  const half = i64x2.shr_u(k, 1);
  const first = i64x2.add(f64x2.splat(1.0), i64x2.shl(half, 52));
  const second = i64x2.add(f64x2.splat(1.0), i64x2.shl(i64x2.sub(k, half), 52));
  return f64x2.mul(f64x2.mul(significand(clamped, k), first), second);
}
