// Adaptive cross approximation of many blocks in step, their recompression, and their final form. src/hmatrix/crosses.ts
// explains the method.
import { at, type Float, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { sumOfPair, zero } from "../../runtime/kernels/lib/simd";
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
  FULL,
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
} from "../src/hmatrix/layout";
import { addLine } from "./hmatrix/lines";
import {
  addMultiples,
  bytesOf,
  clear,
  conjugate,
  entryOf,
  largestEntry,
  pair,
  planeOf,
  realDot,
  scale,
  setEntry,
} from "./hmatrix/planar";
import { truncate } from "./hmatrix/truncate";

const GOLDEN: f64 = 0.6180339887498949;

// How the blocks at hand are probed.
let mixing: bool = false;
let probesToPass: i32 = 0;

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

/** Each of the `active` blocks takes the line that it waited for, and asks for the next or is done. */
export function advance(
  begin: i32,
  end: i32,
  active: In<i32>,
  records: Out<i32>,
  bounds: Out<f64>,
  data: Out<f64>,
  complex: bool,
  mixes: bool,
  probes: i32,
  scratch: Scratch,
): void {
  mixing = mixes;
  probesToPass = probes;
  for (let a = begin; a < end; a++) {
    const block = get<i32>(active, a);
    const record = at<i32>(records, RECORD * block);
    if (get<i32>(record, STATE) === FRESH) request(record, PROBE, 0, complex);
    else takeLine(record, at<f64>(bounds, BOUNDS * block), data, complex, scratch);
  }
}

export function recompress(
  begin: i32,
  end: i32,
  records: Out<i32>,
  bounds: In<f64>,
  data: Out<f64>,
  complex: bool,
  scratch: Scratch,
): void {
  for (let block = begin; block < end; block++) {
    const record = at<i32>(records, RECORD * block);
    const rows = get<i32>(record, ROWS);
    const columns = get<i32>(record, COLUMNS);
    const tolerance = get<f64>(bounds, BOUNDS * block + TOLERANCE);
    const floor = get<f64>(bounds, BOUNDS * block + FLOOR) * sqrt((rows as f64) * (columns as f64));
    const crosses = at<f64>(data, get<i32>(record, START));
    const rank = get<i32>(record, RANK);
    set<i32>(
      record,
      RANK,
      truncate(crosses, planeOf(rows), planeOf(columns), rank, complex, tolerance, floor, scratch),
    );
  }
}

function largestPart(vectors: usize, bytes: usize, stride: usize, count: i32): f64 {
  let largest = zero();
  for (let l = 0; l < count; l++, vectors += stride)
    for (let from = vectors; from < vectors + bytes; from += 16)
      largest = f64x2.pmax(largest, f64x2.abs(v128.load(from)));
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** Writes planar vectors times a factor without their padding, and returns the end. */
function put(
  to: usize,
  single: bool,
  from: usize,
  length: i32,
  stride: usize,
  count: i32,
  parts: i32,
  factor: f64,
): usize {
  for (let l = 0; l < count; l++) {
    for (let part = 0; part < parts; part++) {
      const values = from + stride * l + planeOf(length) * part;
      if (single) for (let e = 0; e < length; e++) set<f32>(to, e, (factor * get<f64>(values, e)) as f32);
      else for (let e = 0; e < length; e++) set<f64>(to, e, factor * get<f64>(values, e));
      to += length << (single ? 2 : 3);
    }
  }
  return to;
}

/**
 * Stores the `chosen` blocks from `offsets` on: all u and then all v, or the columns if `ranks` says `FULL`. Each is
 * divided by its entry of `scales`, which keeps single precision within its range in any unit.
 */
export function pack(
  begin: i32,
  end: i32,
  chosen: In<i32>,
  ranks: In<i32>,
  offsets: In<i32>,
  records: In<i32>,
  data: In<f64>,
  complex: bool,
  single: bool,
  stored: Out<Float>,
  scales: Out<f64>,
  scratch: Scratch,
): void {
  const parts = complex ? 2 : 1;
  for (let c = begin; c < end; c++) {
    const record = at<i32>(records, RECORD * get<i32>(chosen, c));
    const rows = get<i32>(record, ROWS);
    const columns = get<i32>(record, COLUMNS);
    const rank = get<i32>(record, RANK);
    const full = get<i32>(ranks, c) === FULL;
    const toV = bytesOf(planeOf(rows), complex);
    const stride = toV + bytesOf(planeOf(columns), complex);
    let u = at<f64>(data, get<i32>(record, START));
    if (full && rank !== FULL) {
      const block = at<v128>(scratch, rank);
      clear(block, toV * columns);
      for (let j = 0; j < columns; j++) {
        for (let l = 0; l < rank; l++)
          v128.store(at<v128>(scratch, l), entryOf(u + stride * l + toV, planeOf(columns), j, complex));
        addMultiples(block + toV * j, planeOf(rows), u, stride, rank, scratch, complex);
      }
      u = block;
    }
    const largest = largestPart(u, toV, full ? toV : stride, full ? columns : rank);
    const unit = largest > 1e-300 ? largest : 1.0;
    set<f64>(scales, c, unit);
    const start = stored + ((get<i32>(offsets, c) as usize) << (single ? 2 : 3));
    const rest = put(start, single, u, rows, full ? toV : stride, full ? columns : rank, parts, 1.0 / unit);
    if (!full) put(rest, single, u + toV, columns, stride, rank, parts, 1.0);
  }
}
