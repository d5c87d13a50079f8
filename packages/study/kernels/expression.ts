// Runs a compiled expression on tiles of points and times.
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { zero } from "../../runtime/kernels/lib/simd";
import { execute, groupAt } from "./lib/instructions";
import { GROUP, INSTRUCTION_WORDS, Opcode, TILE } from "./lib/machine";
import { interpolate } from "./lib/signals";

// @inline
function fill(register: usize, from: i32, to: i32, value: f64): void {
  for (let i = from; i < to; i++) set<f64>(register, i, value);
}

/**
 * Runs the instructions from `first` to `last` on `length` values. Variable k is read from row k of `source`, whose
 * rows are `stride` apart; beyond its `rows` it is zero. A broadcast takes the entry `time` of its register.
 */
function runStage(
  first: usize,
  last: usize,
  registers: usize,
  length: i32,
  constants: usize,
  source: usize,
  stride: i32,
  rows: i32,
  time: i32,
): void {
  const padded = (length + GROUP - 1) & -GROUP;
  for (let word = first; word < last; word += 4 * INSTRUCTION_WORDS) {
    const opcode = get<i32>(word, 0);
    const out = registers + get<u32>(word, 1);
    const a = get<i32>(word, 2);
    if (opcode === Opcode.constant) fill(out, 0, GROUP, get<f64>(constants, a));
    else if (opcode === Opcode.broadcast) fill(out, 0, GROUP, get<f64>(registers + (a as usize), time));
    else if (opcode === Opcode.signal) {
      interpolate(at<f64>(constants, get<i32>(word, 3)), padded, out, registers + (a as usize));
    } else if (opcode !== Opcode.variable) {
      execute(
        opcode,
        8 * padded,
        out,
        registers + (a as usize),
        registers + get<u32>(word, 3),
        registers + get<u32>(word, 4),
      );
    } else if (a >= rows) fill(out, 0, padded, 0);
    else {
      const row = at<f64>(source, a * stride);
      for (let i = 0; i < length; i++) set<f64>(out, i, get<f64>(row, i));
      // Padding with a real value keeps the last group off the slow paths.
      fill(out, length, padded, get<f64>(row, length - 1));
    }
  }
}

/** Copies `length` values out of an operand, and returns whether all are finite: just then is each v - v zero. */
function storeValues(operand: usize, length: i32, out: usize): bool {
  let differences = zero();
  const bytes = (length as usize) * 8;
  let i: usize = 0;
  for (; i + 32 <= bytes; i += 32) {
    const p = v128.load(groupAt(operand, i));
    const q = v128.load(groupAt(operand, i), 16);
    v128.store(out + i, p);
    v128.store(out + i, q, 16);
    differences = v128.or(differences, v128.or(f64x2.sub(p, p), f64x2.sub(q, q)));
  }
  for (; i < bytes; i += 8) {
    const p = v128.load64_zero(groupAt(operand, i));
    v128.store64_lane(out + i, p, 0);
    differences = v128.or(differences, f64x2.sub(p, p));
  }
  return !v128.any_true(differences);
}

/** A task is `pointsPerTask` points at one tile of times. It sets its entry of `notFinite` if a value is not. */
export function evaluate(
  begin: i32,
  end: i32,
  code: In<i32>,
  spaceStart: i32,
  mixedStart: i32,
  codeEnd: i32,
  constants: In<f64>,
  result: u32,
  count: i32,
  dimension: i32,
  coordinates: In<f64>,
  timeCount: i32,
  times: In<f64>,
  pointsPerTask: i32,
  registers: Scratch,
  out: Out<f64>,
  notFinite: Out<u8>,
): void {
  const space = at<i32>(code, spaceStart);
  const mixed = at<i32>(code, mixedStart);
  const timeTiles = (timeCount + TILE - 1) / TILE;
  for (let task = begin; task < end; task++) {
    const firstTime = (task % timeTiles) * TILE;
    const timesHere = min(TILE, timeCount - firstTime);
    // With no stride, the times are every row.
    runStage(code, space, registers, timesHere, constants, at<f64>(times, firstTime), 0, i32.MAX_VALUE, 0);

    const firstPoint = (task / timeTiles) * pointsPerTask;
    for (let point = firstPoint; point < min(count, firstPoint + pointsPerTask); point += TILE) {
      const length = min(TILE, count - point);
      runStage(space, mixed, registers, length, constants, at<f64>(coordinates, point), count, dimension, 0);
      for (let time = 0; time < timesHere; time++) {
        runStage(mixed, at<i32>(code, codeEnd), registers, length, constants, 0, 0, 0, time);
        if (!storeValues(registers + result, length, at<f64>(out, (firstTime + time) * count + point)))
          set<u8>(notFinite, task, 1);
      }
    }
  }
}
