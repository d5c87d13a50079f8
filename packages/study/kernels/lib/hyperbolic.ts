// Hyperbolic functions and their inverses, in forms that neither cancel near zero nor overflow early.
import { exp, expm1NearZero } from "../../../runtime/kernels/lib/elementary";
import { log, log1p } from "../../../runtime/kernels/lib/logarithms";
import { splat, where, withSignOf } from "../../../runtime/kernels/lib/pairs";
import { mulAdd } from "../../../runtime/kernels/lib/simd";

/** Beyond this, exp(-x) is lost beside exp(x). */
const ONE_SIDED: f64 = 20;
/** Beyond this, 1 is lost beside x^2. */
const HUGE: f64 = 1e9;

export function expm1(x: v128): v128 {
  return where(f64x2.lt(f64x2.abs(x), splat(Math.LN2 / 2)), expm1NearZero(x), f64x2.sub(exp(x), splat(1)));
}

function halfExp(x: v128): v128 {
  const root = exp(f64x2.mul(x, splat(0.5)));
  return f64x2.mul(f64x2.mul(root, splat(0.5)), root);
}

export function sinh(x: v128): v128 {
  const size = f64x2.abs(x);
  const e = expm1(size);
  const near = f64x2.mul(splat(0.5), f64x2.add(e, f64x2.div(e, f64x2.add(e, splat(1)))));
  return withSignOf(where(f64x2.gt(size, splat(ONE_SIDED)), halfExp(size), near), x);
}

export function cosh(x: v128): v128 {
  const half = halfExp(f64x2.abs(x));
  return f64x2.add(half, f64x2.div(splat(0.25), half));
}

export function tanh(x: v128): v128 {
  const e = expm1(f64x2.mul(splat(2), f64x2.pmin(f64x2.abs(x), splat(ONE_SIDED))));
  return withSignOf(f64x2.div(e, f64x2.add(e, splat(2))), x);
}

/** log(1 + excess), or log(2 x) if x is huge. */
function logOfSum(x: v128, excess: v128): v128 {
  return where(f64x2.gt(x, splat(HUGE)), f64x2.add(log(x), splat(Math.LN2)), log1p(excess));
}

export function asinh(x: v128): v128 {
  const size = f64x2.abs(x);
  const square = f64x2.mul(x, x);
  const rise = f64x2.div(square, f64x2.add(splat(1), f64x2.sqrt(f64x2.add(splat(1), square))));
  return withSignOf(logOfSum(size, f64x2.add(size, rise)), x);
}

export function acosh(x: v128): v128 {
  const above = f64x2.sub(x, splat(1));
  return logOfSum(x, mulAdd<f64>(f64x2.sqrt(above), f64x2.sqrt(f64x2.add(x, splat(1))), above));
}

export function atanh(x: v128): v128 {
  const size = f64x2.abs(x);
  const value = f64x2.mul(splat(0.5), log1p(f64x2.div(f64x2.add(size, size), f64x2.sub(splat(1), size))));
  return withSignOf(value, x);
}
