// Which dofs share a cell.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { loadFour, meetsRun, owns, RUN, ranks } from "./lib/rows";

/** The least and the greatest index in each run of cells. */
export function findSpans(begin: i32, end: i32, indices: In<i32>, perCell: i32, cells: i32, spans: Out<i32>): void {
  for (let run = begin; run < end; run++) {
    const last = min(cells, (run + 1) * RUN) * perCell;
    let low = i32x4.splat(i32.MAX_VALUE);
    let high = i32x4.splat(i32.MIN_VALUE);
    for (let k = run * RUN * perCell; k < last; ) {
      const whole = k + 4 <= last;
      const four = whole ? v128.load(at<i32>(indices, k)) : v128.load32_splat(at<i32>(indices, k));
      low = i32x4.min_s(low, four);
      high = i32x4.max_s(high, four);
      k += whole ? 4 : 1;
    }
    low = i32x4.min_s(low, v128.shuffle<i32>(low, low, 2, 3, 0, 1));
    high = i32x4.max_s(high, v128.shuffle<i32>(high, high, 2, 3, 0, 1));
    set<i32>(spans, 2 * run, min(i32x4.extract_lane(low, 0), i32x4.extract_lane(low, 1)));
    set<i32>(spans, 2 * run + 1, max(i32x4.extract_lane(high, 0), i32x4.extract_lane(high, 1)));
  }
}

/** Counts each cell at its owned dofs, and, unless `list` is 0, enters it at the place so counted. */
function visitCells(begin: i32, end: i32, from: i32, to: i32, cellDofs: usize, n: i32, next: usize, list: usize): void {
  for (let cell = from; cell < to; cell++) {
    for (let k = cell * n, last = k + n; k < last; k++) {
      const row = get<i32>(cellDofs, k);
      if (!owns(begin, end, row)) continue;
      if (list) set<i32>(list, get<i32>(next, row), cell);
      increase<i32>(next, row, 1);
    }
  }
}

function visitRuns(
  begin: i32,
  end: i32,
  cellDofs: usize,
  n: i32,
  cells: i32,
  spans: usize,
  next: usize,
  list: usize,
): void {
  for (let run = 0; run * RUN < cells; run++) {
    if (!meetsRun(begin, end, spans, run)) continue;
    visitCells(begin, end, run * RUN, min(cells, (run + 1) * RUN), cellDofs, n, next, list);
  }
}

/** Sets `counts[row]` to the number of cells that the dof belongs to. */
export function countCells(
  begin: i32,
  end: i32,
  cellDofs: In<i32>,
  n: i32,
  cells: i32,
  spans: In<i32>,
  counts: Out<i32>,
): void {
  for (let row = begin; row < end; row++) set<i32>(counts, row, 0);
  visitRuns(begin, end, cellDofs, n, cells, spans, counts, 0);
}

/** Turns counts, stored from index 1 on, into starts, with `spare` more places for each row. Returns the total. */
export function accumulate(start: Out<i32>, rows: i32, spare: i32): f64 {
  let total: i64 = 0;
  set<i32>(start, 0, 0);
  for (let row = 1; row <= rows; row++) {
    total += (get<i32>(start, row) + spare) as i64;
    set<i32>(start, row, total as i32);
  }
  return total as f64;
}

/**
 * Counts the distinct dofs of the cells in a slot, and writes them, sorted, to `out` if they fit in its `room`.
 * A dof is known if it carries the row's number as its mark.
 */
function findColumns(
  row: i32,
  around: usize,
  count: i32,
  cellDofs: usize,
  n: i32,
  marks: usize,
  found: usize,
  out: usize,
  room: i32,
): i32 {
  let length = 0;
  for (let c = 0; c < count; c++) {
    const dofs = at<i32>(cellDofs, n * get<i32>(around, c));
    for (let j = 0; j < n; j++) {
      const dof = get<i32>(dofs, j);
      set<i32>(found, length, dof);
      length += (get<i32>(marks, dof) !== row) as i32;
      set<i32>(marks, dof, row);
    }
  }
  if (length <= room) sortInto(out, found, length);
  return length;
}

// @inline
function sortInto(out: usize, list: usize, length: i32): void {
  for (let k = 0; k < length; k += 4) {
    const places = ranks(list, length, loadFour(at<i32>(list, k), length - k));
    set<i32>(out, i32x4.extract_lane(places, 0), get<i32>(list, k));
    if (k + 1 < length) set<i32>(out, i32x4.extract_lane(places, 1), get<i32>(list, k + 1));
    if (k + 2 < length) set<i32>(out, i32x4.extract_lane(places, 2), get<i32>(list, k + 2));
    if (k + 3 < length) set<i32>(out, i32x4.extract_lane(places, 3), get<i32>(list, k + 3));
  }
}

function clearMarks(marks: usize, size: i32): void {
  for (let dof = 0; dof < size; dof += 4) v128.store(at<i32>(marks, dof), i32x4.splat(-1));
}

/**
 * Lists the cells of each row in its slot, and counts its columns. Where the columns fit in the slot, as they do for
 * the vertices of a manifold, they replace the cells and need not be found again. A slot has n spare places.
 */
export function countColumns(
  begin: i32,
  end: i32,
  cellDofs: In<i32>,
  n: i32,
  cells: i32,
  spans: In<i32>,
  size: i32,
  slotStart: In<i32>,
  slots: Out<i32>,
  counts: Out<i32>,
  marks: Scratch,
  found: Scratch,
): void {
  for (let row = begin; row < end; row++) set<i32>(counts, row, get<i32>(slotStart, row));
  visitRuns(begin, end, cellDofs, n, cells, spans, counts, slots);
  clearMarks(marks, size);
  for (let row = begin; row < end; row++) {
    const slot = at<i32>(slots, get<i32>(slotStart, row));
    const room = get<i32>(slotStart, row + 1) - get<i32>(slotStart, row);
    set<i32>(counts, row, findColumns(row, slot, room - n, cellDofs, n, marks, found, slot, room));
  }
}

function copyIndices(out: usize, list: usize, length: i32): void {
  for (let k = 0; k < length; k++) set<i32>(out, k, get<i32>(list, k));
}

export function fillColumns(
  begin: i32,
  end: i32,
  cellDofs: In<i32>,
  n: i32,
  size: i32,
  slotStart: In<i32>,
  slots: In<i32>,
  rowStart: In<i32>,
  columnIndex: Out<i32>,
  marks: Scratch,
  found: Scratch,
): void {
  clearMarks(marks, size);
  for (let row = begin; row < end; row++) {
    const slot = at<i32>(slots, get<i32>(slotStart, row));
    const room = get<i32>(slotStart, row + 1) - get<i32>(slotStart, row);
    const out = at<i32>(columnIndex, get<i32>(rowStart, row));
    const length = get<i32>(rowStart, row + 1) - get<i32>(rowStart, row);
    if (length <= room) copyIndices(out, slot, length);
    else findColumns(row, slot, room - n, cellDofs, n, marks, found, out, length);
  }
}
