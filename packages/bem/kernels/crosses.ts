// Adaptive cross approximation of many blocks in step, their recompression, and their final form.
import { at, type Float, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { zero } from "../../runtime/kernels/lib/simd";
import { BOUNDS, COLUMNS, FLOOR, FULL, RANK, RECORD, ROWS, START, TOLERANCE } from "../src/hmatrix/layout";
import { step, useProbes } from "./hmatrix/cross";
import { addMultiples, bytesOf, clear, entryOf, planeOf } from "./hmatrix/planar";
import { truncate } from "./hmatrix/truncate";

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
  room: i32,
  scratch: Scratch,
): void {
  useProbes(mixes, probes);
  for (let a = begin; a < end; a++) step(get<i32>(active, a), records, bounds, data, complex, room, scratch);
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
