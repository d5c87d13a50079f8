// The line of entries that a block waits for (src/hmatrix/layout.ts), and its values in a sum of crosses.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../../runtime/kernels/lib/simd";
import {
  COLUMN_STEP,
  COLUMNS,
  FIRST_COLUMN,
  FIRST_ROW,
  LENGTH,
  MIXED,
  PLANE,
  ROW_STEP,
  ROWS,
  TARGET,
} from "../../src/hmatrix/layout";
import { addMultiples, entryOf, pair, planeOf, realDot, setEntry, times, timesI } from "./planar";

/** The next row or column of a line. A step is at most `count`. */
// @inline
export function onward(index: i32, step: i32, count: i32): i32 {
  return select<i32>(index + step - count, index + step, index + step >= count);
}

/** Pseudo-random factors whose squares add up to about 1, as a planar vector. */
function drawMix(mix: usize, count: i32, seed: i32): void {
  const unit = sqrt(3.0 / (count as f64)) / 2147483648.0;
  let state = (seed + 1) * 0x2545f491;
  for (let j = 0; j < count; j++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    set<f64>(mix, j, unit * (state as f64));
  }
  for (let j = count; j & 3; j++) set<f64>(mix, j, 0);
}

/** Adds `factor` times the line of the sum of `rank` crosses u v^T. The factors of the next cross lie a stride further on. */
export function addLine(
  record: usize,
  data: usize,
  factor: v128,
  u: usize,
  uStride: usize,
  v: usize,
  vStride: usize,
  rank: i32,
  complex: bool,
  scratch: usize,
): void {
  const rows = get<i32>(record, ROWS);
  const columns = get<i32>(record, COLUMNS);
  const uPlane = planeOf(rows);
  const vPlane = planeOf(columns);
  const line = at<f64>(data, get<i32>(record, TARGET));
  const rowStep = get<i32>(record, ROW_STEP);
  const columnStep = get<i32>(record, COLUMN_STEP);
  let i = get<i32>(record, FIRST_ROW);
  let j = get<i32>(record, FIRST_COLUMN);
  if (rowStep === 0) {
    for (let l = 0; l < rank; l++)
      v128.store(at<v128>(scratch, l), times(factor, entryOf(u + uStride * l, uPlane, i, complex)));
    addMultiples(line, vPlane, v, vStride, rank, scratch, complex);
  } else if (columnStep === 0) {
    for (let l = 0; l < rank; l++)
      v128.store(at<v128>(scratch, l), times(factor, entryOf(v + vStride * l, vPlane, j, complex)));
    addMultiples(line, uPlane, u, uStride, rank, scratch, complex);
  } else if (columnStep === MIXED) {
    const mix = at<v128>(scratch, rank);
    drawMix(mix, columns, j);
    for (let l = 0, q = v; l < rank; l++, q += vStride) {
      const sum = pair(realDot(q, mix, vPlane), complex ? realDot(q + vPlane, mix, vPlane) : 0);
      v128.store(at<v128>(scratch, l), times(factor, sum));
    }
    addMultiples(line, uPlane, u, uStride, rank, scratch, complex);
  } else {
    const plane = (get<i32>(record, PLANE) << 3) as usize;
    for (let e = 0; e < get<i32>(record, LENGTH); e++) {
      let byReal = zero();
      let byImaginary = zero();
      for (let l = 0, p = at<f64>(u, i), q = at<f64>(v, j); l < rank; l++, p += uStride, q += vStride) {
        const value = entryOf(q, vPlane, 0, complex);
        byReal = mulAdd<f64>(v128.load64_splat(p), value, byReal);
        if (complex) byImaginary = mulAdd<f64>(v128.load64_splat(p + uPlane), value, byImaginary);
      }
      const sum = times(factor, f64x2.add(byReal, timesI(byImaginary)));
      setEntry(line, plane, e, complex, f64x2.add(sum, entryOf(line, plane, e, complex)));
      i = onward(i, rowStep, rows);
      j = onward(j, columnStep, columns);
    }
  }
}
