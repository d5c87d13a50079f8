// Operations that make a new sparse matrix. Each counts the entries of its rows in one pass and fills them in another.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";

/** Rows `rows` of a matrix, and the columns whose `renumber` is not negative. Counts go to `outStart[row + 1]`. */
export function countSelection(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  rows: In<i32>,
  renumber: In<i32>,
  outStart: Out<i32>,
): void {
  for (let i = begin; i < end; i++) {
    const row = get<i32>(rows, i);
    let count = 0;
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      count += i32(get<i32>(renumber, get<i32>(columnIndex, k)) >= 0);
    }
    set<i32>(outStart, i + 1, count);
  }
}

/** Fills the columns of a selection, and the place in the old matrix of each entry. */
export function fillSelection(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  rows: In<i32>,
  renumber: In<i32>,
  outStart: In<i32>,
  outColumns: Out<i32>,
  origins: Out<i32>,
): void {
  for (let i = begin; i < end; i++) {
    const row = get<i32>(rows, i);
    let next = get<i32>(outStart, i);
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      const column = get<i32>(renumber, get<i32>(columnIndex, k));
      if (column < 0) continue;
      set<i32>(outColumns, next, column);
      set<i32>(origins, next++, k);
    }
  }
}

export function gather(begin: i32, end: i32, origins: In<i32>, values: In<f64>, out: Out<f64>): void {
  for (let k = begin; k < end; k++) set<f64>(out, k, get<f64>(values, get<i32>(origins, k)));
}

export function countColumns(begin: i32, end: i32, columnIndex: In<i32>, outStart: Out<i32>): void {
  for (let k = begin; k < end; k++) increase<i32>(outStart, get<i32>(columnIndex, k) + 1, 1);
}

/** Must run over all rows in order. `next` starts as the row starts of the transpose. */
export function fillTranspose(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  next: Out<i32>,
  outColumns: Out<i32>,
  origins: Out<i32>,
): void {
  for (let row = begin; row < end; row++) {
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      const column = get<i32>(columnIndex, k);
      const place = get<i32>(next, column);
      set<i32>(next, column, place + 1);
      set<i32>(outColumns, place, row);
      set<i32>(origins, place, k);
    }
  }
}

/** Shell sort: rows are short, but a few may not be. */
function sort(array: usize, count: i32): void {
  let gap = 1;
  while (gap < count / 9) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = gap; i < count; i++) {
      const value = get<i32>(array, i);
      let j = i;
      for (; j >= gap && get<i32>(array, j - gap) > value; j -= gap) set<i32>(array, j, get<i32>(array, j - gap));
      set<i32>(array, j, value);
    }
  }
}

/**
 * The pattern of A B: the counts, or with `fill` the columns. `work` has two numbers for each column of B: a list of
 * the row's columns, and each one's place in that list, which needs no clearing (Briggs and Torczon, 1993).
 */
export function productPattern(
  begin: i32,
  end: i32,
  aStart: In<i32>,
  aColumns: In<i32>,
  bStart: In<i32>,
  bColumns: In<i32>,
  columns: i32,
  fill: bool,
  outStart: Out<i32>,
  outColumns: Out<i32>,
  work: Scratch,
): void {
  const places = at<i32>(work, columns);
  for (let row = begin; row < end; row++) {
    const list = fill ? at<i32>(outColumns, get<i32>(outStart, row)) : work;
    let count = 0;
    for (let k = get<i32>(aStart, row), last = get<i32>(aStart, row + 1); k < last; k++) {
      const middle = get<i32>(aColumns, k);
      for (let l = get<i32>(bStart, middle), stop = get<i32>(bStart, middle + 1); l < stop; l++) {
        const column = get<i32>(bColumns, l);
        const place = get<i32>(places, column);
        if ((place as u32) < (count as u32) && get<i32>(list, place) === column) continue;
        set<i32>(places, column, count);
        set<i32>(list, count++, column);
      }
    }
    if (fill) sort(list, count);
    else set<i32>(outStart, row + 1, count);
  }
}

/** out += factor A B, on a pattern that has all the entries. `places` has a number for each column of B. */
export function productValues(
  begin: i32,
  end: i32,
  aStart: In<i32>,
  aColumns: In<i32>,
  a: In<f64>,
  bStart: In<i32>,
  bColumns: In<i32>,
  b: In<f64>,
  factor: f64,
  outStart: In<i32>,
  outColumns: In<i32>,
  out: Out<f64>,
  places: Scratch,
): void {
  for (let row = begin; row < end; row++) {
    for (let k = get<i32>(outStart, row), last = get<i32>(outStart, row + 1); k < last; k++)
      set<i32>(places, get<i32>(outColumns, k), k);
    for (let k = get<i32>(aStart, row), last = get<i32>(aStart, row + 1); k < last; k++) {
      const middle = get<i32>(aColumns, k);
      const weight = factor * get<f64>(a, k);
      for (let l = get<i32>(bStart, middle), stop = get<i32>(bStart, middle + 1); l < stop; l++) {
        increase<f64>(out, get<i32>(places, get<i32>(bColumns, l)), weight * get<f64>(b, l));
      }
    }
  }
}

/** The union of two patterns: the counts, or with `fill` the columns. */
export function unionPattern(
  begin: i32,
  end: i32,
  aStart: In<i32>,
  aColumns: In<i32>,
  bStart: In<i32>,
  bColumns: In<i32>,
  fill: bool,
  outStart: Out<i32>,
  outColumns: Out<i32>,
): void {
  for (let row = begin; row < end; row++) {
    const aEnd = get<i32>(aStart, row + 1);
    const bEnd = get<i32>(bStart, row + 1);
    let count = 0;
    for (let k = get<i32>(aStart, row), l = get<i32>(bStart, row); k < aEnd || l < bEnd; count++) {
      const p = k < aEnd ? get<i32>(aColumns, k) : i32.MAX_VALUE;
      const q = l < bEnd ? get<i32>(bColumns, l) : i32.MAX_VALUE;
      if (fill) set<i32>(outColumns, get<i32>(outStart, row) + count, min(p, q));
      k += i32(p <= q);
      l += i32(q <= p);
    }
    if (!fill) set<i32>(outStart, row + 1, count);
  }
}

/** out += factor A, on a pattern that has all the entries of A. */
export function addValues(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  factor: f64,
  outStart: In<i32>,
  outColumns: In<i32>,
  out: Out<f64>,
): void {
  for (let row = begin; row < end; row++) {
    let place = get<i32>(outStart, row);
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      while (get<i32>(outColumns, place) !== get<i32>(columnIndex, k)) place++;
      increase<f64>(out, place, factor * get<f64>(values, k));
    }
  }
}

/** Marks, in a square table, the blocks of 2^shift rows that each block refers to. A chunk must be one block. */
export function markNeighbours(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  shift: i32,
  blocks: i32,
  table: Out<u8>,
): void {
  const row = table + (begin >> shift) * blocks;
  for (let k = get<i32>(rowStart, begin), last = get<i32>(rowStart, end); k < last; k++) {
    const block = get<i32>(columnIndex, k) >> shift;
    if (get<u8>(row, block) === 0) set<u8>(row, block, 1);
  }
}
