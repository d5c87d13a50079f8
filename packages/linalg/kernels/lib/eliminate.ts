// Dense L D L^T on the panel of a front: its first rows, out of `size`. A finished row holds its pivot on the diagonal
// and a row of L^T after it.
import { PRODUCT_SCRATCH } from "../../src/dense/blocking";
import { STRIP } from "../../src/direct/layout";
import { loadEntry, magnitude, reciprocal, scaleEntries, storeEntry, times } from "./entries";
import { entryAt, imBytes, rowBytes } from "./front";
import { multiplyBlocks } from "./product";
import { subtractTransposedProduct } from "./thin";

/** This few rows are eliminated one by one. */
const FEW = 8;

/**
 * Subtracts from a block of the front what the finished rows `from` to `to`, all of one strip, contribute to it.
 * The block has its corner at (top, left) and the address `c`, and lies in one strip too.
 */
function subtractRows(
  panel: usize,
  size: i32,
  from: i32,
  to: i32,
  top: i32,
  rows: i32,
  left: i32,
  columns: i32,
  c: usize,
  cRow: usize,
  cIm: usize,
  scratch: usize,
): void {
  const row = rowBytes(size, from);
  const im = imBytes(size, from);
  // D L^T, with an even number of columns; the entry after an odd last one is never used.
  const scaled = scratch + PRODUCT_SCRATCH;
  const length = (8 * ((rows + 1) & ~1)) as usize;
  const scaledIm = im ? length : 0;
  const scaledRow = length + scaledIm;
  for (let k = from, out = scaled; k < to; k++, out += scaledRow) {
    const pivot = entryAt(panel, size, k, k);
    const source = pivot + 8 * (top - k);
    const dRe = v128.load64_splat(pivot);
    const dIm = v128.load64_splat(pivot + im);
    for (let j: usize = 0; j < length; j += 16) {
      const re = v128.load(source + j);
      if (im) {
        const imaginary = v128.load(source + im + j);
        v128.store(out + j, f64x2.sub(f64x2.mul(dRe, re), f64x2.mul(dIm, imaginary)));
        v128.store(out + length + j, f64x2.add(f64x2.mul(dRe, imaginary), f64x2.mul(dIm, re)));
      } else v128.store(out + j, f64x2.mul(dRe, re));
    }
  }
  const b = entryAt(panel, size, from, left);
  const upper = top === left;
  multiplyBlocks(
    rows,
    columns,
    to - from,
    -1,
    scaled,
    8,
    scaledRow,
    scaledIm,
    b,
    row,
    im,
    c,
    cRow,
    cIm,
    true,
    upper,
    scratch,
  );
}

/**
 * Applies the first `finished` rows of the panel to a block of `target`: the panel itself, or the update. That is a
 * triangle whose first row and column is number `origin` of the front; `top`, `left` and `right` count within it.
 */
export function updateBlock(
  panel: usize,
  size: i32,
  finished: i32,
  target: usize,
  origin: i32,
  top: i32,
  rows: i32,
  left: i32,
  right: i32,
  scratch: usize,
): void {
  const c = entryAt(target, size - origin, top, left);
  const cRow = rowBytes(size - origin, top);
  const cIm = imBytes(size - origin, top);
  for (let from = 0; from < finished; from += STRIP) {
    const to = min(finished, from + STRIP);
    subtractRows(panel, size, from, to, origin + top, rows, origin + left, right - left, c, cRow, cIm, scratch);
  }
}

/**
 * Finishes the rows `from` to `to` of one strip in the columns `left` to `right`. Those either begin with the diagonal
 * block, or lie beyond it, and then it must be finished already.
 */
export function finishRows(panel: usize, size: i32, from: i32, to: i32, left: i32, right: i32, scratch: usize): void {
  const row = rowBytes(size, from);
  const im = imBytes(size, from);
  if (to - from > FEW) {
    const middle = from + ((((to - from) >> 1) + 3) & ~3);
    const first = max(left, middle);
    finishRows(panel, size, from, middle, left, right, scratch);
    const c = entryAt(panel, size, middle, first);
    subtractRows(panel, size, from, middle, middle, to - middle, first, right - first, c, row, im, scratch);
    finishRows(panel, size, middle, to, left, right, scratch);
    return;
  }
  for (let i = from; i < to; i++) {
    for (let k = from; k < i; k++) {
      const pivot = entryAt(panel, size, k, k);
      storeEntry(scratch + 8 * (k - from), im, times(loadEntry(pivot, im), loadEntry(pivot + 8 * (i - k), im)));
    }
    const first = max(left, i);
    const above = entryAt(panel, size, from, first);
    subtractTransposedProduct(i - from, right - first, above, row, im, 1, scratch, entryAt(panel, size, i, first), im);
    const beyond = max(left, i + 1);
    const inverse = reciprocal(loadEntry(entryAt(panel, size, i, i), im));
    scaleEntries(right - beyond, inverse, entryAt(panel, size, i, beyond), 8, im);
  }
}

/** The first of the rows `from` to `to` whose pivot cannot be divided by, or -1. */
export function firstBadPivot(panel: usize, size: i32, from: i32, to: i32): i32 {
  for (let i = from; i < to; i++) {
    const pivot = magnitude(loadEntry(entryAt(panel, size, i, i), imBytes(size, i)));
    if (!(pivot < Infinity && 1 / pivot < Infinity)) return i;
  }
  return -1;
}
