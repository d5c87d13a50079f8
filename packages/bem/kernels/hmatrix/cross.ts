// The steps of the cross approximation of one block. src/hmatrix/crosses.ts explains the method.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { sumOfPair, zero } from "../../../runtime/kernels/lib/simd";
import {
  BOUNDS,
  COLUMN,
  COLUMN_STEP,
  COLUMNS,
  DONE,
  FIRST_COLUMN,
  FIRST_ROW,
  FLOOR,
  FRESH,
  LENGTH,
  MIXED,
  PASSED,
  PIVOT_ROW,
  PLANE,
  PROBE,
  PROBES,
  RANK,
  RECORD,
  ROW,
  ROW_AFTER_PROBE,
  ROW_STEP,
  ROWS,
  SIZE,
  START,
  STATE,
  TARGET,
  TOLERANCE,
} from "../../src/hmatrix/layout";
import { addLine } from "./lines";
import { bytesOf, conjugate, entryOf, largestEntry, pair, planeOf, realDot, scale, setEntry } from "./planar";

const GOLDEN: f64 = 0.6180339887498949;

// How the blocks at hand are probed.
let mixing: bool = false;
let probesToPass: i32 = 0;

export function useProbes(mixes: bool, probes: i32): void {
  mixing = mixes;
  probesToPass = probes;
}

function commonDivisor(a: i32, b: i32): i32 {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** A step near the golden section of `count` that reaches every index. */
function scatteringStep(count: i32): i32 {
  let step = max(1, (GOLDEN * (count as f64)) as i32);
  while (commonDivisor(count, step) > 1) step++;
  return step;
}

/** Asks for a row, a column or a probe, to be put where the next cross belongs. */
function request(record: usize, state: i32, index: i32, complex: bool): void {
  const rows = get<i32>(record, ROWS);
  const columns = get<i32>(record, COLUMNS);
  const isRow = state === ROW || state === ROW_AFTER_PROBE;
  const length = isRow ? columns : state === COLUMN || mixing ? rows : max(rows, columns);
  const toV = bytesOf(planeOf(rows), complex);
  const offset = (toV + bytesOf(planeOf(columns), complex)) * get<i32>(record, RANK) + (isRow ? toV : 0);
  set<i32>(record, STATE, state);
  set<i32>(record, LENGTH, length);
  set<i32>(record, TARGET, get<i32>(record, START) + ((offset >> 3) as i32));
  set<i32>(record, PLANE, (planeOf(length) >> 3) as i32);
  set<i32>(record, ROW_STEP, isRow ? 0 : 1);
  set<i32>(record, COLUMN_STEP, isRow ? 1 : state === COLUMN ? 0 : mixing ? MIXED : scatteringStep(columns));
  if (state === PROBE) {
    set<i32>(record, PROBES, get<i32>(record, PROBES) + 1);
    index = ((0.41421356 * (get<i32>(record, PROBES) as f64) * (columns as f64)) as i32) % columns;
  }
  set<i32>(record, FIRST_ROW, isRow ? index : 0);
  set<i32>(record, FIRST_COLUMN, isRow ? 0 : index);
}

// @inline
function squareOf(z: v128): f64 {
  return sumOfPair(f64x2.mul(z, z));
}

function takeLine(record: usize, bounds: usize, data: usize, complex: bool, scratch: usize): void {
  const state = get<i32>(record, STATE);
  const rows = get<i32>(record, ROWS);
  const columns = get<i32>(record, COLUMNS);
  const rank = get<i32>(record, RANK);
  const length = get<i32>(record, LENGTH);
  const line = at<f64>(data, get<i32>(record, TARGET));
  const plane = planeOf(length);
  const u = at<f64>(data, get<i32>(record, START));
  const toV = bytesOf(planeOf(rows), complex);
  const stride = toV + bytesOf(planeOf(columns), complex);
  for (let e = length; e & 3; e++) setEntry(line, plane, e, complex, zero());
  if (state === PROBE)
    set<f64>(bounds, SIZE, max(get<f64>(bounds, SIZE), sqrt(realDot(line, line, bytesOf(plane, complex)) / length)));
  const limit = max(get<f64>(bounds, FLOOR), get<f64>(bounds, TOLERANCE) * get<f64>(bounds, SIZE));
  addLine(record, data, pair(-1, 0), u, stride, u + toV, stride, rank, complex, scratch);

  if (state === PROBE) {
    const found = realDot(line, line, bytesOf(plane, complex)) > limit * limit * length;
    const passed = found ? 0 : get<i32>(record, PASSED) + 1;
    set<i32>(record, PASSED, passed);
    // Scattered entries in the rows and columns of pivots say nothing.
    const telling = mixing
      ? 1.0
      : (((rows - rank) as f64) * ((columns - rank) as f64)) / ((rows as f64) * (columns as f64));
    if (found) request(record, ROW_AFTER_PROBE, largestEntry(line, plane, complex) % rows, complex);
    else if ((passed as f64) * max(telling, 0.03) < (probesToPass as f64) - 0.5) request(record, PROBE, 0, complex);
    else set<i32>(record, STATE, DONE);
  } else if (state === COLUMN) {
    set<i32>(record, RANK, rank + 1);
    const square = realDot(line, line, toV) * realDot(line + toV, line + toV, stride - toV);
    // The pivot's row is now exact, but its entry is still in the column.
    const row = get<i32>(record, PIVOT_ROW);
    const pivot = entryOf(line, plane, row, complex);
    setEntry(line, plane, row, complex, zero());
    const next = largestEntry(line, plane, complex);
    setEntry(line, plane, row, complex, pivot);
    if (rank + 1 === min(rows, columns)) set<i32>(record, STATE, DONE);
    else request(record, square > limit * limit * (rows as f64) * (columns as f64) ? ROW : PROBE, next, complex);
  } else {
    const column = largestEntry(line, plane, complex);
    const pivot = entryOf(line, plane, column, complex);
    if (squareOf(pivot) > (state === ROW ? limit * limit : 0)) {
      scale(line, plane, f64x2.div(conjugate(pivot), f64x2.splat(squareOf(pivot))), complex);
      set<i32>(record, PIVOT_ROW, get<i32>(record, FIRST_ROW));
      request(record, COLUMN, column, complex);
    } else if (state === ROW) request(record, PROBE, 0, complex);
    else set<i32>(record, STATE, DONE);
  }
}

/**
 * A block takes the line that it waited for, and returns true if it asks for another. It does nothing unless there is
 * `room` to finish one cross and start the next.
 */
export function step(
  block: i32,
  records: usize,
  bounds: usize,
  data: usize,
  complex: bool,
  room: i32,
  scratch: usize,
): bool {
  const record = at<i32>(records, RECORD * block);
  if (get<i32>(record, RANK) + 2 > room) return false;
  if (get<i32>(record, STATE) === FRESH) request(record, PROBE, 0, complex);
  else takeLine(record, at<f64>(bounds, BOUNDS * block), data, complex, scratch);
  return get<i32>(record, STATE) !== DONE;
}
