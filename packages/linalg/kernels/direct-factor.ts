// The multifrontal factorisation. One thread takes a whole branch of the tree; for a front of the trunk, the same
// steps are kernels of their own, which the threads share.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import {
  BOUNDARY_SIZE,
  BOUNDARY_START,
  FIRST_PIVOT,
  FRONT_SCRATCH,
  PANEL_AT,
  PARENT,
  PIVOTS,
  PREVIOUS_SIBLING,
  STRIP,
  TILE,
  UPDATE_AT,
} from "../src/direct/layout";
import { finishRows, firstBadPivot, updateBlock } from "./lib/eliminate";
import { clearDoubles } from "./lib/entries";
import { entryAt, fieldOf, imBytes, lastChildOf, openTree, placeOf, rowBytes } from "./lib/front";

// @inline
function sizeOf(s: i32): i32 {
  return fieldOf(s, PIVOTS) + fieldOf(s, BOUNDARY_SIZE);
}

/** The index of `value` in an ascending list that has it. */
// @inline
function search(list: usize, length: i32, value: i32): i32 {
  let low = 0;
  for (; length > 1; length -= length >> 1) {
    const middle = low + (length >> 1);
    low = select<i32>(middle, low, get<i32>(list, middle) <= value);
  }
  return low;
}

/** Starts the rows `begin` to `end` of the front of s with the entries of the matrix. */
export function assembleRows(
  begin: i32,
  end: i32,
  records: In<i32>,
  complex: bool,
  s: i32,
  panel: Out<f64>,
  update: Out<f64>,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  imaginary: In<f64>,
  order: In<i32>,
  position: In<i32>,
  boundary: In<i32>,
): void {
  openTree(records, complex);
  const first = fieldOf(s, FIRST_PIVOT);
  const pivots = fieldOf(s, PIVOTS);
  const rest = fieldOf(s, BOUNDARY_SIZE);
  const size = pivots + rest;
  const list = at<i32>(boundary, fieldOf(s, BOUNDARY_START));
  for (let i = max(0, begin - pivots); i < end - pivots; i++)
    clearDoubles(entryAt(update, rest, i, i & -STRIP), (rowBytes(rest, i) >> 3) as i32);
  for (let i = begin; i < min(end, pivots); i++) {
    clearDoubles(entryAt(panel, size, i, i & -STRIP), (rowBytes(size, i) >> 3) as i32);
    const row = entryAt(panel, size, i, 0);
    const unknown = get<i32>(order, first + i);
    for (let k = get<i32>(rowStart, unknown), last = get<i32>(rowStart, unknown + 1); k < last; k++) {
      const column = get<i32>(position, get<i32>(columnIndex, k));
      if (column < first + i) continue;
      const j = column < first + pivots ? column - first : pivots + search(list, rest, column);
      set<f64>(row, j, get<f64>(values, k));
      if (complex) set<f64>(row + imBytes(size, i), j, get<f64>(imaginary, k));
    }
  }
}

/** Adds to the rows `begin` to `end` of the front of s the updates of child `to - 1` and its siblings from `from` on. */
export function addUpdates(
  begin: i32,
  end: i32,
  records: In<i32>,
  complex: bool,
  s: i32,
  panel: Out<f64>,
  update: Out<f64>,
  placeInParent: In<i32>,
  from: i32,
  to: i32,
  updates: In<f64>,
): void {
  openTree(records, complex);
  const pivots = fieldOf(s, PIVOTS);
  const rest = fieldOf(s, BOUNDARY_SIZE);
  for (let child = to - 1; child >= from; child = fieldOf(child, PREVIOUS_SIBLING)) {
    const count = fieldOf(child, BOUNDARY_SIZE);
    const places = at<i32>(placeInParent, fieldOf(child, BOUNDARY_START));
    const triangle = placeOf(child, UPDATE_AT, updates);
    for (let i = 0; i < count && get<i32>(places, i) < end; i++) {
      const row = get<i32>(places, i);
      if (row < begin) continue;
      const source = entryAt(triangle, count, i, 0);
      const target =
        row < pivots ? entryAt(panel, pivots + rest, row, 0) : entryAt(update, rest, row - pivots, -pivots);
      for (let j = i; j < count; j++) increase<f64>(target, get<i32>(places, j), get<f64>(source, j));
      if (!complex) continue;
      const sourceIm = source + imBytes(count, i);
      const targetIm = target + (row < pivots ? imBytes(pivots + rest, row) : imBytes(rest, row - pivots));
      for (let j = i; j < count; j++) increase<f64>(targetIm, get<i32>(places, j), get<f64>(sourceIm, j));
    }
  }
}

/** Applies the strips above to the strip at row `top`. The range counts columns from `top` on. */
export function updateStrip(
  begin: i32,
  end: i32,
  records: In<i32>,
  complex: bool,
  s: i32,
  panel: Out<f64>,
  top: i32,
  scratch: Scratch,
): void {
  openTree(records, complex);
  const rows = min(STRIP, fieldOf(s, PIVOTS) - top);
  updateBlock(panel, sizeOf(s), top, panel, 0, top, rows, top + begin, top + end, scratch);
}

/** Factorises the diagonal block of the strip at row `top`. Returns the column of its first bad pivot, or -1. */
export function factorDiagonal(
  records: In<i32>,
  complex: bool,
  s: i32,
  panel: Out<f64>,
  top: i32,
  scratch: Scratch,
): i32 {
  openTree(records, complex);
  const bottom = min(top + STRIP, fieldOf(s, PIVOTS));
  finishRows(panel, sizeOf(s), top, bottom, top, bottom, scratch);
  const bad = firstBadPivot(panel, sizeOf(s), top, bottom);
  return bad < 0 ? -1 : fieldOf(s, FIRST_PIVOT) + bad;
}

/** Finishes the strip at row `top`. The range counts the columns after its diagonal block. */
export function finishStrip(
  begin: i32,
  end: i32,
  records: In<i32>,
  complex: bool,
  s: i32,
  panel: Out<f64>,
  top: i32,
  scratch: Scratch,
): void {
  openTree(records, complex);
  const bottom = min(top + STRIP, fieldOf(s, PIVOTS));
  finishRows(panel, sizeOf(s), top, bottom, bottom + begin, bottom + end, scratch);
}

/** Applies the finished panel to the update. The range counts tiles, as many for each strip as the first has. */
export function updateBoundary(
  begin: i32,
  end: i32,
  records: In<i32>,
  complex: bool,
  s: i32,
  panel: In<f64>,
  update: Out<f64>,
  scratch: Scratch,
): void {
  openTree(records, complex);
  const pivots = fieldOf(s, PIVOTS);
  const rest = fieldOf(s, BOUNDARY_SIZE);
  const across = (rest + TILE - 1) / TILE;
  for (let tile = begin; tile < end; tile++) {
    const top = (tile / across) * STRIP;
    const left = top + (tile % across) * TILE;
    const rows = min(STRIP, rest - top);
    if (left < rest)
      updateBlock(panel, pivots + rest, pivots, update, pivots, top, rows, left, min(rest, left + TILE), scratch);
  }
}

/** Eliminates the pivots of an assembled front on one thread. Returns the column of the first bad pivot, or -1. */
function eliminate(s: i32, panel: usize, update: usize, scratch: usize): i32 {
  const pivots = fieldOf(s, PIVOTS);
  const rest = fieldOf(s, BOUNDARY_SIZE);
  const size = pivots + rest;
  for (let top = 0; top < pivots; top += STRIP) {
    const bottom = min(pivots, top + STRIP);
    updateBlock(panel, size, top, panel, 0, top, bottom - top, top, size, scratch);
    finishRows(panel, size, top, bottom, top, size, scratch);
  }
  for (let top = 0; top < rest; top += STRIP)
    updateBlock(panel, size, pivots, update, pivots, top, min(STRIP, rest - top), top, rest, scratch);
  const bad = firstBadPivot(panel, size, 0, pivots);
  return bad < 0 ? -1 : fieldOf(s, FIRST_PIVOT) + bad;
}

/** Factorises each task, a pair (from, to) of supernodes. A task stops at a bad pivot, and notes its column. */
export function factorBranches(
  begin: i32,
  end: i32,
  records: In<i32>,
  complex: bool,
  tasks: In<i32>,
  piece: Out<f64>,
  outputStart: In<i32>,
  updates: Out<f64>,
  failed: Out<i32>,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  imaginary: In<f64>,
  order: In<i32>,
  position: In<i32>,
  boundary: In<i32>,
  placeInParent: In<i32>,
  scratch: Scratch,
): void {
  openTree(records, complex);
  const stack = scratch + FRONT_SCRATCH;
  for (let task = begin; task < end; task++) {
    const to = get<i32>(tasks, 2 * task + 1);
    const output = at<f64>(updates, get<i32>(outputStart, task));
    for (let s = get<i32>(tasks, 2 * task); s < to; s++) {
      const size = sizeOf(s);
      const panel = placeOf(s, PANEL_AT, piece);
      const isRoot = fieldOf(s, PARENT) < 0 || fieldOf(s, PARENT) >= to;
      const update = placeOf(s, UPDATE_AT, isRoot ? output : stack);
      assembleRows(
        0,
        size,
        records,
        complex,
        s,
        panel,
        update,
        rowStart,
        columnIndex,
        values,
        imaginary,
        order,
        position,
        boundary,
      );
      addUpdates(0, size, records, complex, s, panel, update, placeInParent, 0, lastChildOf(s) + 1, stack);
      const bad = eliminate(s, panel, update, scratch);
      if (bad < 0) continue;
      set<i32>(failed, task, bad);
      break;
    }
  }
}
