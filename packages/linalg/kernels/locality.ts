// Breadth-first renumbering. Each row is visited once, since on a scattered matrix every visit misses the cache.
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";

/** Longer rows are left as they come, for the caller to sort. */
const SHORT = 64;
const AHEAD = 32;

/** How many of `count` numbers, padded to a multiple of four, are below this one. It has no branch to mispredict. */
// @inline
function rank(list: usize, count: i32, value: i32): i32 {
  const limit = i32x4.splat(value);
  let below = i32x4.splat(0);
  for (let k = 0; k < count; k += 4) below = i32x4.sub(below, i32x4.lt_s(v128.load(at<i32>(list, k)), limit));
  below = i32x4.add(below, i32x4.shuffle(below, below, 2, 3, 0, 1));
  return i32x4.extract_lane(below, 0) + i32x4.extract_lane(below, 1);
}

/** Touches the rows that come next, so that their cache misses overlap. WebAssembly has no prefetch. */
function fetchAhead(first: i32, last: i32, order: usize, rowStart: usize, columnIndex: usize, values: usize): i32 {
  let sum = 0;
  for (let i = first; i < last; i++) {
    const from = get<i32>(rowStart, get<i32>(order, i));
    const to = max(from, get<i32>(rowStart, get<i32>(order, i) + 1) - 1);
    sum += get<i32>(columnIndex, from) + get<i32>(columnIndex, to);
    sum += load<i32>(at<f64>(values, from)) + load<i32>(at<f64>(values, (from + to) >>> 1));
    sum += load<i32>(at<f64>(values, to));
  }
  return sum;
}

/**
 * Writes the new rows `first` to `last`, numbering their neighbours on the way. On one thread, in order. `newOf` starts
 * as -1. `state` holds how many rows have a number, a row before which all have one, and whether any row was long.
 */
export function renumberRows(
  first: i32,
  last: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  state: Out<i32>,
  order: Out<i32>,
  newOf: Out<i32>,
  outStart: Out<i32>,
  outColumns: Out<i32>,
  outValues: Out<f64>,
  list: Scratch,
): void {
  let found = get<i32>(state, 0);
  let seed = get<i32>(state, 1);
  for (let i = first; i < last; i++) {
    if (i === found) {
      while (get<i32>(newOf, seed) >= 0) seed++;
      set<i32>(newOf, seed, found);
      set<i32>(order, found++, seed);
    }
    // The store keeps the loads from being optimised away.
    if (i % AHEAD === 0) set<i32>(list, 0, fetchAhead(i, min(found, i + AHEAD), order, rowStart, columnIndex, values));
    const from = get<i32>(rowStart, get<i32>(order, i));
    const count = get<i32>(rowStart, get<i32>(order, i) + 1) - from;
    const to = get<i32>(outStart, i);
    const columns = count <= SHORT ? list : at<i32>(outColumns, to);
    set<i32>(outStart, i + 1, to + count);
    for (let k = 0; k < count; k++) {
      const column = get<i32>(columnIndex, from + k);
      const known = get<i32>(newOf, column);
      const number = select<i32>(found, known, known < 0);
      set<i32>(order, found, column);
      found += i32(known < 0);
      set<i32>(newOf, column, number);
      set<i32>(columns, k, number);
    }
    if (count > SHORT) {
      set<i32>(state, 2, 1);
      for (let k = 0; k < count; k++) set<f64>(outValues, to + k, get<f64>(values, from + k));
      continue;
    }
    v128.store(at<i32>(list, count), i32x4.splat(i32.MAX_VALUE));
    for (let k = 0; k < count; k++) {
      const place = to + rank(list, count, get<i32>(list, k));
      set<i32>(outColumns, place, get<i32>(list, k));
      set<f64>(outValues, place, get<f64>(values, from + k));
    }
  }
  set<i32>(state, 0, found);
  set<i32>(state, 1, seed);
}

/** Row i of y is row `order[i]` of x; or with `back` the other way round. */
export function moveRows(begin: i32, end: i32, order: In<i32>, width: i32, back: bool, x: In<f64>, y: Out<f64>): void {
  for (let i = begin; i < end; i++) {
    const from = width * select<i32>(i, get<i32>(order, i), back);
    const to = width * select<i32>(get<i32>(order, i), i, back);
    for (let c = 0; c < width; c++) set<f64>(y, to + c, get<f64>(x, from + c));
  }
}
