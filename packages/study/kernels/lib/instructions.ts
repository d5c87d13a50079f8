// One instruction of the register machine, on the first `bytes` of its registers.
import {
  expOfModerate,
  LARGEST_ANGLE,
  lastCosine,
  MODERATE_EXPONENT,
  sinCos,
} from "../../../runtime/kernels/lib/elementary";
import { mulAdd } from "../../../runtime/kernels/lib/simd";
import { applyFunction } from "./functions";
import { GROUP, Opcode, UNIFORM } from "./machine";
import { splat, where } from "./pairs";

const GROUP_BYTES: usize = 8 * GROUP;

/** The address of the group at byte `i` of an operand. */
// @inline
export function groupAt(operand: usize, i: usize): usize {
  return (operand & ~(UNIFORM as usize)) + (i & ((operand & (UNIFORM as usize)) - 1));
}

/** With a constant opcode, this is one expression. */
// @inline
function applyInline(opcode: i32, a: v128, b: v128, c: v128): v128 {
  if (opcode === Opcode.mulAdd) return mulAdd<f64>(a, b, c);
  if (opcode === Opcode.squaredDistance) return mulAdd<f64>(f64x2.sub(a, b), f64x2.sub(a, b), c);
  if (opcode === Opcode.add) return f64x2.add(a, b);
  if (opcode === Opcode.sub) return f64x2.sub(a, b);
  if (opcode === Opcode.mul) return f64x2.mul(a, b);
  if (opcode === Opcode.div) return f64x2.div(a, b);
  if (opcode === Opcode.neg) return f64x2.neg(a);
  if (opcode === Opcode.abs) return f64x2.abs(a);
  if (opcode === Opcode.sqrt) return f64x2.sqrt(a);
  if (opcode === Opcode.min) return f64x2.min(a, b);
  if (opcode === Opcode.max) return f64x2.max(a, b);
  if (opcode === Opcode.less) return v128.and(f64x2.lt(a, b), splat(1));
  if (opcode === Opcode.lessEqual) return v128.and(f64x2.le(a, b), splat(1));
  if (opcode === Opcode.equal) return v128.and(f64x2.eq(a, b), splat(1));
  if (opcode === Opcode.notEqual) return v128.and(f64x2.ne(a, b), splat(1));
  return where(f64x2.ne(a, splat(0)), b, c);
}

// @inline
function arithmetic(opcode: i32, bytes: usize, out: usize, a: usize, b: usize, c: usize): void {
  for (let i: usize = 0; i < bytes; i += GROUP_BYTES) {
    const p = groupAt(a, i);
    const q = groupAt(b, i);
    const r = groupAt(c, i);
    v128.store(out + i, applyInline(opcode, v128.load(p), v128.load(q), v128.load(r)));
    v128.store(out + i, applyInline(opcode, v128.load(p, 16), v128.load(q, 16), v128.load(r, 16)), 16);
    v128.store(out + i, applyInline(opcode, v128.load(p, 32), v128.load(q, 32), v128.load(r, 32)), 32);
    v128.store(out + i, applyInline(opcode, v128.load(p, 48), v128.load(q, 48), v128.load(r, 48)), 48);
  }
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
    case Opcode.squaredDistance: arithmetic(Opcode.squaredDistance, bytes, out, a, b, c); break;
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
    case Opcode.exp: done = whileInRange(Opcode.exp, MODERATE_EXPONENT, bytes, out, a); break;
    case Opcode.sin: done = whileInRange(Opcode.sin, LARGEST_ANGLE, bytes, out, a); break;
    case Opcode.cos: done = whileInRange(Opcode.cos, LARGEST_ANGLE, bytes, out, a); break;
    default: done = 0;
  }
  if (done < bytes) general(opcode, done, bytes, out, a, b);
}
