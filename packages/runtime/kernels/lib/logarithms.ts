// Logarithms and powers.
import { exp, horner, LN2_HIGH, LN2_LOW } from "./elementary";
import { productError, splat, sumError, where, withSignOf } from "./pairs";
import { mulAdd, mulSub } from "./simd";

let tail: v128 = i32x4.splat(0);

// @inline
function isPositiveAndFinite(x: v128): v128 {
  return v128.and(f64x2.gt(x, splat(0)), f64x2.lt(x, splat(Infinity)));
}

/** The logarithm of zero, of infinity, of a negative number or of NaN. */
// @inline
function specialLog(x: v128): v128 {
  return where(f64x2.eq(x, splat(0)), splat(-Infinity), f64x2.sqrt(x));
}

/** Returns log x, and leaves what rounding took from it in `tail`. A power magnifies that up to 700 times. */
function logInTwoParts(x: v128): v128 {
  // x = 2^k m, with m from sqrt(1/2) to sqrt(2). A subnormal x is scaled up first.
  const tiny = f64x2.lt(x, splat(1e-300));
  const normal = where(tiny, f64x2.mul(x, splat(18014398509481984.0)), x);
  const exponent = i64x2.shr_s(i64x2.sub(normal, splat(Math.SQRT1_2)), 52);
  const m = i64x2.sub(normal, i64x2.shl(exponent, 52));
  const k = f64x2.sub(
    f64x2.convert_low_i32x4_s(v128.shuffle<i32>(exponent, exponent, 0, 2, 0, 2)),
    v128.and(tiny, splat(54)),
  );

  // log m = 2 atanh s, with s = f / (2 + f) carried in two parts.
  const f = f64x2.sub(m, splat(1));
  const divisor = f64x2.add(splat(2), f);
  const s = f64x2.div(f, divisor);
  const product = f64x2.mul(s, divisor);
  const shortfall = f64x2.sub(f64x2.sub(f, product), productError(s, divisor, product));
  const sLow = f64x2.div(mulSub<f64>(s, sumError(splat(2), f, divisor), shortfall), divisor);
  const z = f64x2.mul(s, s);
  let series = horner(horner(splat(0.1461998992141016), z, 0.15331430055741951), z, 0.18182898079840507);
  series = horner(horner(series, z, 0.2222221100883431), z, 0.2857142862677037);
  series = horner(horner(series, z, 0.39999999999897684), z, 0.666666666666667);

  const whole = f64x2.mul(k, splat(LN2_HIGH));
  const twice = f64x2.add(s, s);
  const leading = f64x2.add(whole, twice);
  let rest = mulAdd<f64>(k, splat(LN2_LOW), sumError(whole, twice, leading));
  rest = mulAdd<f64>(series, f64x2.mul(z, s), mulAdd<f64>(sLow, horner(splat(2), z, 2), rest));
  const sum = f64x2.add(leading, rest);
  tail = sumError(leading, rest, sum);
  const regular = isPositiveAndFinite(x);
  return i64x2.all_true(regular) ? sum : where(regular, sum, specialLog(x));
}

// @inline
export function log(x: v128): v128 {
  return logInTwoParts(x);
}

/** log(x) (high + low), rounded once, so that a whole power of the base gives a whole number. */
export function scaledLog(x: v128, high: f64, low: f64): v128 {
  const natural = logInTwoParts(x);
  const product = f64x2.mul(natural, splat(high));
  const error = mulAdd<f64>(
    tail,
    splat(high),
    mulAdd<f64>(natural, splat(low), productError(natural, splat(high), product)),
  );
  return f64x2.add(product, v128.and(isPositiveAndFinite(x), error));
}

export function log1p(x: v128): v128 {
  const sum = f64x2.add(splat(1), x);
  const lost = f64x2.div(f64x2.sub(x, f64x2.sub(sum, splat(1))), sum);
  return f64x2.add(log(sum), v128.and(isPositiveAndFinite(sum), lost));
}

// @inline
function isWhole(x: v128): v128 {
  return f64x2.eq(f64x2.trunc(x), x);
}

export function pow(x: v128, y: v128): v128 {
  const logarithm = logInTwoParts(f64x2.abs(x));
  const exponent = f64x2.mul(y, logarithm);
  const lost = mulAdd<f64>(y, tail, productError(y, logarithm, exponent));
  const inRange = f64x2.lt(f64x2.abs(exponent), splat(750));
  let power = f64x2.mul(exp(exponent), f64x2.add(splat(1), v128.and(inRange, lost)));

  const odd = v128.andnot(isWhole(y), isWhole(f64x2.mul(y, splat(0.5))));
  power = where(odd, withSignOf(power, x), power);
  power = where(v128.andnot(isPositiveAndFinite(f64x2.neg(x)), isWhole(y)), splat(NaN), power);
  return where(f64x2.eq(y, splat(0)), splat(1), power);
}

export function cbrt(x: v128): v128 {
  const size = f64x2.abs(x);
  const guess = exp(f64x2.div(log(size), splat(3)));
  // One step of Newton's method.
  const step = f64x2.div(f64x2.sub(guess, f64x2.div(size, f64x2.mul(guess, guess))), splat(3));
  return withSignOf(f64x2.sub(guess, v128.and(isPositiveAndFinite(size), step)), x);
}
