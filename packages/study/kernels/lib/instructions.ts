// One instruction of the register machine, on the first `bytes` of its registers.
import {
  exp,
  expOfModerate,
  LARGEST_ANGLE,
  lastCosine,
  MODERATE_EXPONENT,
  sinCos,
} from "../../../runtime/kernels/lib/elementary";
import { splat, where } from "../../../runtime/kernels/lib/pairs";
import { mulAdd } from "../../../runtime/kernels/lib/simd";
import { applyFunction } from "./functions";
import { GROUP, Opcode, UNIFORM } from "./machine";

const GROUP_BYTES: usize = 8 * GROUP;

/** The address of the group at byte `i` of an operand. */
// @inline
export function groupAt(operand: usize, i: usize): usize {
  return (operand & ~(UNIFORM as usize)) + (i & ((operand & (UNIFORM as usize)) - 1));
}

/** With a constant opcode, this is one expression. It loads only what it needs, as the engine keeps an unused load. */
// @inline
function applyInline(opcode: i32, p: usize, q: usize, r: usize, offset: usize): v128 {
  const a = v128.load(p + offset);
  if (opcode === Opcode.neg) return f64x2.neg(a);
  if (opcode === Opcode.abs) return f64x2.abs(a);
  if (opcode === Opcode.sqrt) return f64x2.sqrt(a);
  if (opcode === Opcode.finite) return where(f64x2.eq(f64x2.sub(a, a), splat(0)), a, splat(1));
  const b = v128.load(q + offset);
  if (opcode === Opcode.add) return f64x2.add(a, b);
  if (opcode === Opcode.sub) return f64x2.sub(a, b);
  if (opcode === Opcode.mul) return f64x2.mul(a, b);
  if (opcode === Opcode.div) return f64x2.div(a, b);
  if (opcode === Opcode.squaredDifference) return f64x2.mul(f64x2.sub(a, b), f64x2.sub(a, b));
  if (opcode === Opcode.min) return f64x2.min(a, b);
  if (opcode === Opcode.max) return f64x2.max(a, b);
  if (opcode === Opcode.less) return v128.and(f64x2.lt(a, b), splat(1));
  if (opcode === Opcode.lessEqual) return v128.and(f64x2.le(a, b), splat(1));
  if (opcode === Opcode.equal) return v128.and(f64x2.eq(a, b), splat(1));
  if (opcode === Opcode.notEqual) return v128.and(f64x2.ne(a, b), splat(1));
  const c = v128.load(r + offset);
  if (opcode === Opcode.mulAdd) return mulAdd<f64>(a, b, c);
  if (opcode === Opcode.squaredDifferenceAdd) return mulAdd<f64>(f64x2.sub(a, b), f64x2.sub(a, b), c);
  return where(f64x2.ne(a, splat(0)), b, c);
}

// @inline
function arithmetic(opcode: i32, bytes: usize, out: usize, a: usize, b: usize, c: usize): void {
  let p = groupAt(a, 0);
  let q = groupAt(b, 0);
  let r = groupAt(c, 0);
  const pStep = groupAt(a, GROUP_BYTES) - p;
  const qStep = groupAt(b, GROUP_BYTES) - q;
  const rStep = groupAt(c, GROUP_BYTES) - r;
  for (let to = out, stop = out + bytes; to < stop; to += GROUP_BYTES) {
    v128.store(to, applyInline(opcode, p, q, r, 0));
    v128.store(to, applyInline(opcode, p, q, r, 16), 16);
    v128.store(to, applyInline(opcode, p, q, r, 32), 32);
    v128.store(to, applyInline(opcode, p, q, r, 48), 48);
    p += pStep;
    q += qStep;
    r += rStep;
  }
}

/** The tails of a narrow Gaussian leave the moderate range, so this case has a loop of its own too. */
function exponentials(begin: usize, bytes: usize, out: usize, a: usize): void {
  for (let i = begin; i < bytes; i += 16) v128.store(out + i, exp(v128.load(groupAt(a, i))));
}

function general(opcode: i32, begin: usize, bytes: usize, out: usize, a: usize, b: usize): void {
  for (let i = begin; i < bytes; i += 16) {
    v128.store(out + i, applyFunction(opcode, v128.load(groupAt(a, i)), v128.load(groupAt(b, i))));
  }
}

// @inline
function applyInRange(opcode: i32, x: v128): v128 {
  if (opcode === Opcode.exp) return expOfModerate(x);
  const sine = sinCos(x);
  return opcode === Opcode.sin ? sine : lastCosine();
}

/** Takes the short way while the arguments are within `limit`, and returns the byte at which one was not. */
// @inline
function whileInRange(opcode: i32, limit: f64, bytes: usize, out: usize, a: usize): usize {
  let i: usize = 0;
  for (; i < bytes; i += 32) {
    const p = v128.load(groupAt(a, i));
    const q = v128.load(groupAt(a, i), 16);
    if (!i64x2.all_true(v128.and(f64x2.le(f64x2.abs(p), splat(limit)), f64x2.le(f64x2.abs(q), splat(limit))))) break;
    v128.store(out + i, applyInRange(opcode, p));
    v128.store(out + i, applyInRange(opcode, q), 16);
  }
  return i;
}

export function execute(opcode: i32, bytes: usize, out: usize, a: usize, b: usize, c: usize): void {
  let done = bytes;
  // biome-ignore format: a table
  switch (opcode) {
    case Opcode.mulAdd: arithmetic(Opcode.mulAdd, bytes, out, a, b, c); break;
    case Opcode.squaredDifference: arithmetic(Opcode.squaredDifference, bytes, out, a, b, c); break;
    case Opcode.squaredDifferenceAdd: arithmetic(Opcode.squaredDifferenceAdd, bytes, out, a, b, c); break;
    case Opcode.add: arithmetic(Opcode.add, bytes, out, a, b, c); break;
    case Opcode.sub: arithmetic(Opcode.sub, bytes, out, a, b, c); break;
    case Opcode.mul: arithmetic(Opcode.mul, bytes, out, a, b, c); break;
    case Opcode.div: arithmetic(Opcode.div, bytes, out, a, b, c); break;
    case Opcode.neg: arithmetic(Opcode.neg, bytes, out, a, b, c); break;
    case Opcode.abs: arithmetic(Opcode.abs, bytes, out, a, b, c); break;
    case Opcode.sqrt: arithmetic(Opcode.sqrt, bytes, out, a, b, c); break;
    case Opcode.min: arithmetic(Opcode.min, bytes, out, a, b, c); break;
    case Opcode.max: arithmetic(Opcode.max, bytes, out, a, b, c); break;
    case Opcode.less: arithmetic(Opcode.less, bytes, out, a, b, c); break;
    case Opcode.lessEqual: arithmetic(Opcode.lessEqual, bytes, out, a, b, c); break;
    case Opcode.equal: arithmetic(Opcode.equal, bytes, out, a, b, c); break;
    case Opcode.notEqual: arithmetic(Opcode.notEqual, bytes, out, a, b, c); break;
    case Opcode.select: arithmetic(Opcode.select, bytes, out, a, b, c); break;
    case Opcode.finite: arithmetic(Opcode.finite, bytes, out, a, b, c); break;
    case Opcode.exp: exponentials(whileInRange(Opcode.exp, MODERATE_EXPONENT, bytes, out, a), bytes, out, a); break;
    case Opcode.sin: done = whileInRange(Opcode.sin, LARGEST_ANGLE, bytes, out, a); break;
    case Opcode.cos: done = whileInRange(Opcode.cos, LARGEST_ANGLE, bytes, out, a); break;
    default: done = 0;
  }
  if (done < bytes) general(opcode, done, bytes, out, a, b);
}
