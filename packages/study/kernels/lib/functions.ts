// Every function of the language that has no loop of its own.

import { atan2, otherLeg, sinCosOfAny } from "../../../runtime/kernels/lib/angles";
import { lastCosine } from "../../../runtime/kernels/lib/elementary";
import { cbrt, log, log1p, pow, scaledLog } from "../../../runtime/kernels/lib/logarithms";
import { splat, upperHalf, where, withSignOf } from "../../../runtime/kernels/lib/pairs";
import { mulAdd, mulSub } from "../../../runtime/kernels/lib/simd";
import { acosh, asinh, atanh, cosh, expm1, sinh, tanh } from "./hyperbolic";
import { Opcode } from "./machine";

function hypot(a: v128, b: v128): v128 {
  const x = f64x2.abs(a);
  const y = f64x2.abs(b);
  // Scaling by a power of two is exact, and keeps the squares in range.
  const larger = f64x2.pmax(x, y);
  let scale = where(f64x2.gt(larger, splat(1e150)), splat(2.409919865102884e-181), splat(1));
  scale = where(f64x2.lt(larger, splat(1e-140)), splat(4.149515568880993e180), scale);
  const u = f64x2.mul(x, scale);
  const v = f64x2.mul(y, scale);
  const infinite = v128.or(f64x2.eq(x, splat(Infinity)), f64x2.eq(y, splat(Infinity)));
  return where(infinite, splat(Infinity), f64x2.div(f64x2.sqrt(mulAdd<f64>(u, u, f64x2.mul(v, v))), scale));
}

function mod(a: v128, b: v128): v128 {
  const quotient = f64x2.trunc(f64x2.div(a, b));
  const high = upperHalf(b);
  // This is exact for a quotient of 26 bits. If the division rounded up to it, the rest has the wrong sign for now.
  let rest = mulSub<f64>(quotient, f64x2.sub(b, high), mulSub<f64>(quotient, high, a));
  const exact = v128.and(f64x2.lt(f64x2.abs(quotient), splat(67108864)), f64x2.lt(f64x2.abs(b), splat(1e290)));
  if (!i64x2.all_true(exact)) {
    rest = splat(f64x2.extract_lane(a, 0) % f64x2.extract_lane(b, 0));
    rest = f64x2.replace_lane(rest, 1, f64x2.extract_lane(a, 1) % f64x2.extract_lane(b, 1));
  }
  const opposed = v128.and(f64x2.ne(rest, splat(0)), i64x2.shr_s(v128.xor(rest, b), 63));
  return f64x2.add(rest, v128.and(opposed, b));
}

function tan(x: v128): v128 {
  const sine = sinCosOfAny(x);
  return f64x2.div(sine, lastCosine());
}

function cos(x: v128): v128 {
  sinCosOfAny(x);
  return lastCosine();
}

export function applyFunction(opcode: i32, a: v128, b: v128): v128 {
  // biome-ignore format: a table
  switch (opcode) {
    case Opcode.sin: return sinCosOfAny(a);
    case Opcode.cos: return cos(a);
    case Opcode.tan: return tan(a);
    case Opcode.log: return log(a);
    case Opcode.log1p: return log1p(a);
    case Opcode.log2: return scaledLog(a, Math.LOG2E, 2.0355273740931033e-17);
    case Opcode.log10: return scaledLog(a, Math.LOG10E, 1.098319650216765e-17);
    case Opcode.expm1: return expm1(a);
    case Opcode.pow: return pow(a, b);
    case Opcode.cbrt: return cbrt(a);
    case Opcode.hypot: return hypot(a, b);
    case Opcode.asin: return atan2(a, otherLeg(a));
    case Opcode.acos: return atan2(otherLeg(a), a);
    case Opcode.atan: return atan2(a, splat(1));
    case Opcode.atan2: return atan2(a, b);
    case Opcode.sinh: return sinh(a);
    case Opcode.cosh: return cosh(a);
    case Opcode.tanh: return tanh(a);
    case Opcode.asinh: return asinh(a);
    case Opcode.acosh: return acosh(a);
    case Opcode.atanh: return atanh(a);
    case Opcode.sign: return where(f64x2.gt(f64x2.abs(a), splat(0)), withSignOf(splat(1), a), a);
    case Opcode.floor: return f64x2.floor(a);
    case Opcode.ceil: return f64x2.ceil(a);
    case Opcode.trunc: return f64x2.trunc(a);
    case Opcode.round: return f64x2.trunc(f64x2.add(a, withSignOf(splat(0.49999999999999994), a)));
    default: return mod(a, b);
  }
}
