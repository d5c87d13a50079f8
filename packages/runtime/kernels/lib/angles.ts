// Circular functions of any argument, and their inverses.
import { horner, LARGEST_ANGLE, quarterTurns, restOfAngle, sinCos, sinCosOfTurns } from "./elementary";
import { splat, where, withSignOf } from "./pairs";
import { mulAdd } from "./simd";

/** Word `index` of the binary fraction 2/pi, in 32 bits. A switch, since a kernel can have no table. */
function twoOverPiWord(index: i32): u32 {
  // biome-ignore format: a table
  switch (index) {
    case 0: return 0xa2f9836e; case 1: return 0x4e441529; case 2: return 0xfc2757d1; case 3: return 0xf534ddc0;
    case 4: return 0xdb629599; case 5: return 0x3c439041; case 6: return 0xfe5163ab; case 7: return 0xdebbc561;
    case 8: return 0xb7246e3a; case 9: return 0x424dd2e0; case 10: return 0x06492eea; case 11: return 0x09d1921c;
    case 12: return 0xfe1deb1c; case 13: return 0xb129a73e; case 14: return 0xe88235f5; case 15: return 0x2ebb4484;
    case 16: return 0xe99c7026; case 17: return 0xb45f7e41; case 18: return 0x3991d639; case 19: return 0x835339f4;
    case 20: return 0x9c845f8b; case 21: return 0xbdf9283b; case 22: return 0x1ff897ff; case 23: return 0xde05980f;
    case 24: return 0xef2f118b; case 25: return 0x5a0a6d1f; case 26: return 0x6d367ecf; case 27: return 0x27cb09b7;
    case 28: return 0x4f463f66; case 29: return 0x9e5fea2d; case 30: return 0x7527bac7; case 31: return 0xebe5f17b;
    case 32: return 0x3d0739f7; case 33: return 0x8a5292ea; case 34: return 0x6bfb5fb1; case 35: return 0x1f8d5d08;
    default: return 0;
  }
}

/** The 32 bits of 2/pi that follow its first `skipped`. */
function twoOverPiBits(skipped: i32): u64 {
  const index = skipped >> 5;
  const both = ((twoOverPiWord(index) as u64) << 32) | (twoOverPiWord(index + 1) as u64);
  return (both << ((skipped & 31) as u64)) >> 32;
}

/**
 * Payne and Hanek's reduction: x 2/pi modulo 4 in fixed point, from only those bits of 2/pi that matter.
 * Returns the number of quarter turns, as an integer, and the rest of the angle.
 */
function reduceExactly(x: f64): v128 {
  const bits = reinterpret<u64>(abs<f64>(x));
  const skipped = ((bits >> 52) as i32) - 1077;
  const mask = ((1 as u64) << 32) - 1;
  const lowDigit = bits & mask;
  const highDigit = ((bits >> 32) & 0xfffff) | 0x100000;

  // Long multiplication from the least digit up. The top four digits stay, in `high` and `low`.
  let high: u64 = 0;
  let low: u64 = 0;
  let carry: u64 = 0;
  for (let digit = 5; digit >= 0; digit--) {
    const factor = twoOverPiBits(skipped + 32 * digit);
    const partial = lowDigit * factor + (carry & mask);
    carry = (carry >> 32) + (partial >> 32) + highDigit * factor;
    low = (low >> 32) | (high << 32);
    high = (high >> 32) | (partial << 32);
  }
  const turns = ((high + ((1 as u64) << 61)) >> 62) as i64;
  const leading = (high as i64) - (turns << 62);
  const unit = 1.0 / (((1 as u64) << 32) as f64);
  const fraction =
    ((leading as f64) + ((low >> 32) as f64) * unit + ((low & mask) as f64) * unit * unit) * 4 * unit * unit;
  // x - x makes the rest of an infinite angle NaN.
  const rest = fraction * (Math.PI / 2) + (x - x);
  return i64x2.replace_lane(splat(x < 0 ? -rest : rest), 0, x < 0 ? -turns : turns);
}

// @inline
export function isLargeAngle(x: v128): v128 {
  return f64x2.gt(f64x2.abs(x), splat(LARGEST_ANGLE));
}

/** As `sinCos`, for angles of any size. */
export function sinCosOfAny(x: v128): v128 {
  const large = isLargeAngle(x);
  if (!v128.any_true(large)) return sinCos(x);
  const first = reduceExactly(f64x2.extract_lane(x, 0));
  const second = reduceExactly(f64x2.extract_lane(x, 1));
  const turns = where(large, v128.shuffle<i64>(first, second, 0, 2), quarterTurns(x));
  return sinCosOfTurns(turns, where(large, v128.shuffle<f64>(first, second, 1, 3), restOfAngle(x, quarterTurns(x))));
}

export function atan2(y: v128, x: v128): v128 {
  const rise = f64x2.abs(y);
  const run = f64x2.abs(x);
  // The slope within the first octant. 0/0 counts as 0, and infinity over infinity as 1.
  let slope = f64x2.div(f64x2.min(rise, run), f64x2.max(rise, run));
  slope = where(f64x2.eq(rise, run), v128.and(f64x2.ne(run, splat(0)), splat(1)), slope);
  const turned = f64x2.gt(slope, splat(Math.SQRT2 - 1));
  const r = where(turned, f64x2.div(f64x2.sub(slope, splat(1)), f64x2.add(slope, splat(1))), slope);

  // The Taylor series, economised with Chebyshev polynomials.
  const z = f64x2.mul(r, r);
  let sum = horner(horner(splat(-0.019200190093082433), z, 0.039251789809503355), z, -0.05086189029096897);
  sum = horner(horner(horner(sum, z, 0.058582992548110675), z, -0.06664529928267222), z, 0.07692184597340589);
  sum = horner(horner(horner(sum, z, -0.09090904643318888), z, 0.11111111016993042), z, -0.14285714284690054);
  sum = horner(horner(sum, z, 0.19999999999995643), z, -0.3333333333333333);

  let angle = f64x2.add(mulAdd<f64>(sum, f64x2.mul(z, r), r), v128.and(turned, splat(Math.PI / 4)));
  angle = where(f64x2.gt(rise, run), f64x2.sub(splat(Math.PI / 2), angle), angle);
  angle = where(i64x2.shr_s(x, 63), f64x2.sub(splat(Math.PI), angle), angle);
  return withSignOf(angle, y);
}

/** sqrt(1 - x^2), in a form that is accurate near 1. */
export function otherLeg(x: v128): v128 {
  return f64x2.sqrt(f64x2.mul(f64x2.sub(splat(1), x), f64x2.add(splat(1), x)));
}
