// Solves with a supernodal factor. Each supernode gathers its rows into contiguous vectors (see lib/thin.ts) and works
// there. Going forward it hands the rows of its boundary to its parent, so no two tasks ever write to one place.
import { at, get, type In, increase, type Out, type Scratch } from "../../runtime/kernels/lib/memory";
import {
  BOUNDARY_SIZE,
  BOUNDARY_START,
  CARRY_AT,
  FIRST_PIVOT,
  PANEL_AT,
  PIVOTS,
  PREVIOUS_SIBLING,
} from "../src/direct/layout";
import { clearDoubles, loadEntry, reciprocal, scaleEntries, subtractMultiple } from "./lib/entries";
import { entryAt, fieldOf, imBytes, lastChildOf, openTree, placeOf, rowBytes } from "./lib/front";
import { collectRow, spreadRow, subtractProduct, subtractTransposedProduct } from "./lib/thin";

/** Rows that the thin products take together. It divides the height of a strip. */
const GROUP = 4;

// @inline
function pitchOf(size: i32): usize {
  return 8 * ((size + 1) & ~1);
}

/** w = D^-1 L^-1 w on the pivots, and the matching change on the boundary. */
function forwardPanel(panel: usize, pivots: i32, size: i32, lanes: i32, w: usize): void {
  const pitch = pitchOf(size);
  for (let top = 0; top < pivots; top += GROUP) {
    const bottom = min(pivots, top + GROUP);
    const row = rowBytes(size, top);
    const im = imBytes(size, top);
    const wIm = im ? pitch * lanes : 0;
    const first = entryAt(panel, size, top, 0);
    for (let i = top, entries = first; i < bottom; i++, entries += row) {
      for (let j = i + 1; j < bottom; j++)
        subtractMultiple(lanes, loadEntry(at<f64>(entries, j), im), at<f64>(w, i), at<f64>(w, j), pitch, wIm);
    }
    const block = at<f64>(first, bottom);
    subtractTransposedProduct(
      bottom - top,
      size - bottom,
      block,
      row,
      im,
      lanes,
      at<f64>(w, top),
      at<f64>(w, bottom),
      pitch,
    );
    for (let i = top, entries = first; i < bottom; i++, entries += row)
      scaleEntries(lanes, reciprocal(loadEntry(at<f64>(entries, i), im)), at<f64>(w, i), pitch, wIm);
  }
}

/** w = L^-T w on the pivots, given w on the boundary. */
function backwardPanel(panel: usize, pivots: i32, size: i32, lanes: i32, w: usize): void {
  const pitch = pitchOf(size);
  for (let top = (pivots - 1) & -GROUP; top >= 0; top -= GROUP) {
    const bottom = min(pivots, top + GROUP);
    const row = rowBytes(size, top);
    const im = imBytes(size, top);
    const wIm = im ? pitch * lanes : 0;
    const first = entryAt(panel, size, top, 0);
    const block = at<f64>(first, bottom);
    subtractProduct(bottom - top, size - bottom, block, row, im, lanes, at<f64>(w, bottom), at<f64>(w, top), pitch);
    for (let i = bottom - 2; i >= top; i--) {
      const entries = first + row * (i - top);
      for (let j = i + 1; j < bottom; j++)
        subtractMultiple(lanes, loadEntry(at<f64>(entries, j), im), at<f64>(w, j), at<f64>(w, i), pitch, wIm);
    }
  }
}

/** x = D^-1 L^-1 b on the pivots of each task, a pair (from, to) of supernodes. */
export function forward(
  begin: i32,
  end: i32,
  records: In<i32>,
  complex: bool,
  tasks: In<i32>,
  piece: In<f64>,
  order: In<i32>,
  placeInParent: In<i32>,
  width: i32,
  b: In<f64>,
  x: Out<f64>,
  carries: Out<f64>,
  scratch: Scratch,
): void {
  openTree(records, complex);
  const stride = (8 * width) as usize;
  for (let task = begin; task < end; task++) {
    for (let s = get<i32>(tasks, 2 * task); s < get<i32>(tasks, 2 * task + 1); s++) {
      const pivots = fieldOf(s, PIVOTS);
      const size = pivots + fieldOf(s, BOUNDARY_SIZE);
      const pitch = pitchOf(size);
      const unknowns = at<i32>(order, fieldOf(s, FIRST_PIVOT));
      clearDoubles(scratch, ((pitch * width) >> 3) as i32);
      for (let i = 0; i < pivots; i++) spreadRow(b + stride * get<i32>(unknowns, i), width, at<f64>(scratch, i), pitch);
      for (let child = lastChildOf(s); child >= 0; child = fieldOf(child, PREVIOUS_SIBLING)) {
        const count = fieldOf(child, BOUNDARY_SIZE);
        const places = at<i32>(placeInParent, fieldOf(child, BOUNDARY_START));
        let carry = carries + stride * fieldOf(child, CARRY_AT);
        for (let c = 0, w = scratch; c < width; c++, w += pitch) {
          for (let i = 0; i < count; i++, carry += 8) increase<f64>(w, get<i32>(places, i), load<f64>(carry));
        }
      }
      forwardPanel(placeOf(s, PANEL_AT, piece), pivots, size, complex ? width >> 1 : width, scratch);
      for (let i = 0; i < pivots; i++)
        collectRow(at<f64>(scratch, i), pitch, width, x + stride * get<i32>(unknowns, i));
      let carry = carries + stride * fieldOf(s, CARRY_AT);
      for (let c = 0, w = scratch; c < width; c++, w += pitch) {
        for (let i = pivots; i < size; i++, carry += 8) store<f64>(carry, get<f64>(w, i));
      }
    }
  }
}

/** x = L^-T x on the pivots of each task, given x on their ancestors. */
export function backward(
  begin: i32,
  end: i32,
  records: In<i32>,
  complex: bool,
  tasks: In<i32>,
  piece: In<f64>,
  order: In<i32>,
  boundary: In<i32>,
  width: i32,
  x: Out<f64>,
  scratch: Scratch,
): void {
  openTree(records, complex);
  const stride = (8 * width) as usize;
  for (let task = begin; task < end; task++) {
    for (let s = get<i32>(tasks, 2 * task + 1) - 1; s >= get<i32>(tasks, 2 * task); s--) {
      const pivots = fieldOf(s, PIVOTS);
      const size = pivots + fieldOf(s, BOUNDARY_SIZE);
      const pitch = pitchOf(size);
      const unknowns = at<i32>(order, fieldOf(s, FIRST_PIVOT));
      const columns = at<i32>(boundary, fieldOf(s, BOUNDARY_START));
      for (let i = 0; i < size; i++) {
        const unknown = i < pivots ? get<i32>(unknowns, i) : get<i32>(order, get<i32>(columns, i - pivots));
        spreadRow(x + stride * unknown, width, at<f64>(scratch, i), pitch);
      }
      backwardPanel(placeOf(s, PANEL_AT, piece), pivots, size, complex ? width >> 1 : width, scratch);
      for (let i = 0; i < pivots; i++)
        collectRow(at<f64>(scratch, i), pitch, width, x + stride * get<i32>(unknowns, i));
    }
  }
}
