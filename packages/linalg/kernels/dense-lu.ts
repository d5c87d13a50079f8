// P A = L U in place, for a square row-major matrix whose imaginary parts, if any, follow all its real parts.
// The diagonal holds the reciprocals of the pivots.
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { loadEntry, magnitude, reciprocal, scaleEntries, storeEntry, subtractMultiple, times } from "./lib/entries";
import { multiplyBlocks } from "./lib/product";
import { subtractProduct, subtractTransposedProduct } from "./lib/thin";

/** Blocks this narrow are eliminated entry by entry. */
const NARROW = 4;

// The matrix of the current call.
let size = 0;
let base: usize = 0;
let row: usize = 0;
let im: usize = 0;

function open(n: i32, complex: bool, a: usize): void {
  size = n;
  base = a;
  row = 8 * n;
  im = complex ? row * n : 0;
}

// @inline
function entry(i: i32, j: i32): usize {
  return at<f64>(base + row * i, j);
}

// @inline
function middleOf(from: i32, to: i32): i32 {
  return from + ((((to - from) >> 1) + 3) & ~3);
}

/** Subtracts from a block what the pivots `from` to `to` contribute to it. */
function update(from: i32, to: i32, top: i32, bottom: i32, left: i32, right: i32, scratch: usize): void {
  const l = entry(top, from);
  const u = entry(from, left);
  const c = entry(top, left);
  multiplyBlocks(
    bottom - top,
    right - left,
    to - from,
    -1,
    l,
    row,
    8,
    im,
    u,
    row,
    im,
    c,
    row,
    im,
    true,
    false,
    scratch,
  );
}

/** Turns the rows `from` to `to` into rows of U, in the columns `left` to `right`. */
function solveRows(from: i32, to: i32, left: i32, right: i32, scratch: usize): void {
  if (to - from <= 2 * NARROW) {
    for (let i = from + 1; i < to; i++)
      subtractTransposedProduct(
        i - from,
        right - left,
        entry(from, left),
        row,
        im,
        1,
        entry(i, from),
        entry(i, left),
        im,
      );
    return;
  }
  const middle = middleOf(from, to);
  solveRows(from, middle, left, right, scratch);
  update(from, middle, middle, to, left, right, scratch);
  solveRows(middle, to, left, right, scratch);
}

function swapDoubles(p: usize, q: usize, count: i32): void {
  for (let k = 0; k < count; k++) {
    const kept = get<f64>(p, k);
    set<f64>(p, k, get<f64>(q, k));
    set<f64>(q, k, kept);
  }
}

/** Brings the largest entry of column j to the diagonal. False if rounding alone could have made it. */
function choosePivot(j: i32, order: usize): bool {
  let best = j;
  let largest: f64 = 0;
  for (let i = j; i < size; i++) {
    const candidate = magnitude(loadEntry(entry(i, j), im));
    if (candidate > largest) {
      best = i;
      largest = candidate;
    }
  }
  if (best !== j) {
    swapDoubles(entry(j, 0), entry(best, 0), size);
    if (im) swapDoubles(entry(j, 0) + im, entry(best, 0) + im, size);
    const kept = get<i32>(order, j);
    set<i32>(order, j, get<i32>(order, best));
    set<i32>(order, best, kept);
  }
  let cancelled: f64 = 0;
  for (let k = 0; k < j; k++)
    cancelled += magnitude(loadEntry(entry(j, k), im)) * magnitude(loadEntry(entry(k, j), im));
  return largest > (j + 1) * f64.EPSILON * cancelled && largest < Infinity && 1 / largest < Infinity;
}

/** Eliminates column j from the rows below, as far as column `to`. */
function eliminate(j: i32, to: i32): void {
  const inverse = reciprocal(loadEntry(entry(j, j), im));
  storeEntry(entry(j, j), im, inverse);
  const pivotRow = entry(j, j + 1);
  for (let i = j + 1; i < size; i++) {
    const l = entry(i, j);
    const multiplier = times(inverse, loadEntry(l, im));
    storeEntry(l, im, multiplier);
    subtractMultiple(to - j - 1, multiplier, pivotRow, l + 8, 8, im);
  }
}

function factorColumns(from: i32, to: i32, order: usize, scratch: usize): i32 {
  if (to - from <= NARROW) {
    for (let j = from; j < to; j++) {
      if (!choosePivot(j, order)) return j;
      eliminate(j, to);
    }
    return -1;
  }
  const middle = middleOf(from, to);
  const failed = factorColumns(from, middle, order, scratch);
  if (failed >= 0) return failed;
  solveRows(from, middle, middle, to, scratch);
  update(from, middle, middle, size, middle, to, scratch);
  return factorColumns(middle, to, order, scratch);
}

/** Factorises the columns `from` to `to`, exchanging whole rows. Returns the first column with no pivot, or -1. */
export function factorPanel(
  n: i32,
  complex: bool,
  a: Out<f64>,
  from: i32,
  to: i32,
  order: Out<i32>,
  scratch: Scratch,
): i32 {
  open(n, complex, a);
  return factorColumns(from, to, order, scratch);
}

/** Computes the rows `from` to `to` of U. The range counts columns from `to` on. */
export function solveRight(
  begin: i32,
  end: i32,
  n: i32,
  complex: bool,
  a: Out<f64>,
  from: i32,
  to: i32,
  scratch: Scratch,
): void {
  open(n, complex, a);
  solveRows(from, to, to + begin, to + end, scratch);
}

/** Applies the pivots `from` to `to` to the columns from `to` up to `right`. The range counts rows from `to` on. */
export function updateBelow(
  begin: i32,
  end: i32,
  n: i32,
  complex: bool,
  a: Out<f64>,
  from: i32,
  to: i32,
  right: i32,
  scratch: Scratch,
): void {
  open(n, complex, a);
  update(from, to, to + begin, to + end, to, right, scratch);
}

/** Solves L U w = w for contiguous vectors, four rows at a time. */
function substitute(lanes: i32, w: usize, pitch: usize): void {
  const wIm = im ? pitch * lanes : 0;
  for (let top = 0; top < size; top += 4) {
    const bottom = min(size, top + 4);
    subtractProduct(bottom - top, top, entry(top, 0), row, im, lanes, w, at<f64>(w, top), pitch);
    for (let i = top + 1; i < bottom; i++) {
      for (let j = top; j < i; j++)
        subtractMultiple(lanes, loadEntry(entry(i, j), im), at<f64>(w, j), at<f64>(w, i), pitch, wIm);
    }
  }
  for (let bottom = size; bottom > 0; bottom -= 4) {
    const top = max(0, bottom - 4);
    const known = at<f64>(w, bottom);
    subtractProduct(bottom - top, size - bottom, entry(top, bottom), row, im, lanes, known, at<f64>(w, top), pitch);
    for (let i = bottom - 1; i >= top; i--) {
      for (let j = i + 1; j < bottom; j++)
        subtractMultiple(lanes, loadEntry(entry(i, j), im), at<f64>(w, j), at<f64>(w, i), pitch, wIm);
      scaleEntries(lanes, loadEntry(entry(i, i), im), at<f64>(w, i), pitch, wIm);
    }
  }
}

/** Solves A y = x for the lanes `begin` to `end` out of `lanes`. For a real matrix these count real vectors. */
export function solve(
  begin: i32,
  end: i32,
  n: i32,
  complex: bool,
  a: In<f64>,
  order: In<i32>,
  lanes: i32,
  x: In<f64>,
  y: Out<f64>,
  scratch: Scratch,
): void {
  open(n, complex, a);
  const count = end - begin;
  const width = complex ? 2 * lanes : lanes;
  const columns = complex ? 2 * count : count;
  for (let c = 0; c < columns; c++) {
    const column = c < count ? begin + c : lanes + begin + c - count;
    for (let i = 0; i < n; i++) set<f64>(scratch + row * c, i, get<f64>(x, get<i32>(order, i) * width + column));
  }
  substitute(count, scratch, row);
  for (let c = 0; c < columns; c++) {
    const column = c < count ? begin + c : lanes + begin + c - count;
    for (let i = 0; i < n; i++) set<f64>(y, i * width + column, get<f64>(scratch + row * c, i));
  }
}
