// What is checked of a matrix before it is trusted. Rows come in order, on one thread.
import { get, type In, type Out, set } from "../../runtime/kernels/lib/memory";

// The facts about a row, as bits.
const POSITIVE_COUPLING: u8 = 1;
const NEGATIVE_SUM: u8 = 2;
const POSITIVE_SUM: u8 = 4;

/** Notes the facts about each row, up to the relative error `rounding`. Returns them all together. */
export function classifyRows(
  firstRow: i32,
  lastRow: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  rounding: f64,
  facts: Out<u8>,
): i32 {
  let all = 0;
  for (let row = firstRow; row < lastRow; row++) {
    let sum: f64 = 0;
    let sizes: f64 = 0;
    let positive: f64 = 0;
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      const value = get<f64>(values, k);
      sum += value;
      sizes += abs(value);
      if (get<i32>(columnIndex, k) !== row) positive += abs(value) + value;
    }
    const noise = rounding * sizes;
    const fact =
      (positive > noise ? POSITIVE_COUPLING : 0) | (sum < -noise ? NEGATIVE_SUM : 0) | (sum > noise ? POSITIVE_SUM : 0);
    set<u8>(facts, row, fact as u8);
    all |= fact;
  }
  return all;
}

/**
 * Returns the first entry that differs from its mirror image by more than `asymmetry`, or is too large for a
 * semidefinite matrix, or is not a number; or -1. `roots` are those of the diagonal. `next` starts as the row starts.
 * An entry that is not stored is zero.
 */
export function findFault(
  firstRow: i32,
  lastRow: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  roots: In<f64>,
  asymmetry: f64,
  next: Out<i32>,
): i32 {
  for (let row = firstRow; row < lastRow; row++) {
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      const column = get<i32>(columnIndex, k);
      const stop = get<i32>(rowStart, column + 1);
      let mirror = get<i32>(next, column);
      while (mirror < stop && get<i32>(columnIndex, mirror) < row) mirror++;
      const found = mirror < stop && get<i32>(columnIndex, mirror) === row;
      set<i32>(next, column, mirror + i32(found));
      const value = get<f64>(values, k);
      const scale = get<f64>(roots, row) * get<f64>(roots, column);
      const gap = abs(value - (found ? get<f64>(values, mirror) : 0));
      if (!(gap <= asymmetry * scale && abs(value) <= (1 + asymmetry) * scale)) return k;
    }
  }
  return -1;
}

/**
 * Over the rows that nearly annihilate constants, the sum of the largest positive times the largest negative coupling,
 * each relative to the diagonal.
 */
export function sumCancellation(
  firstRow: i32,
  lastRow: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
): f64 {
  let total: f64 = 0;
  for (let row = firstRow; row < lastRow; row++) {
    let sum: f64 = 0;
    let diagonal: f64 = 0;
    let extremes = f64x2.splat(0);
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      const value = get<f64>(values, k);
      sum += value;
      if (get<i32>(columnIndex, k) === row) diagonal = value;
      else extremes = f64x2.pmax(extremes, f64x2.replace_lane(f64x2.splat(value), 1, -value));
    }
    if (sum < 0.05 * diagonal)
      total += (f64x2.extract_lane(extremes, 0) / diagonal) * (f64x2.extract_lane(extremes, 1) / diagonal);
  }
  return total;
}
