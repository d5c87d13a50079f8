// The energy of a grid of cells with `b` unknowns each, as a sum over superelements: the 2 by 2 cells around each inner
// vertex. On the finest level they are put together from face matrices; on the others they are stored.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { addMultiple } from "./small";

/** The sides of a cell in the table of faces. Each entry is twice the face, plus 1 if the cell is its second. */
export const SOUTH = 0;
export const EAST = 1;
export const NORTH = 2;
export const WEST = 3;

let nx = 0;
let ny = 0;
let b = 0;
let matrices: usize = 0;
let faces: usize = 0;
/** The target: a matrix of `rows` by `width`, and where in it each of the 3 by 3 cells from (i0, j0) begins. */
let target: usize = 0;
let rows = 0;
let width = 0;
let places: usize = 0;
let i0 = 0;
let j0 = 0;

/** `faceTable` is 0 where the matrices are superelements. `placeTable` is room for nine whole numbers. */
export function useGrid(columns: i32, lines: i32, size: i32, values: usize, faceTable: usize, placeTable: usize): void {
  nx = columns;
  ny = lines;
  b = size;
  matrices = values;
  faces = faceTable;
  places = placeTable;
}

/** Says where the additions go. Cells placed at or beyond `rowCount` get columns only. */
export function useTarget(matrix: usize, rowCount: i32, columnCount: i32, firstColumn: i32, firstLine: i32): void {
  target = matrix;
  rows = rowCount;
  width = columnCount;
  i0 = firstColumn;
  j0 = firstLine;
}

export function place(i: i32, j: i32, first: i32): void {
  set<i32>(places, i - i0 + 3 * (j - j0), first);
}

// @inline
function placeOf(i: i32, j: i32): i32 {
  return get<i32>(places, i - i0 + 3 * (j - j0));
}

function addBlock(weight: f64, block: usize, stride: i32, row: i32, column: i32): void {
  if (row >= rows) return;
  for (let k = 0; k < b; k++)
    addMultiple(b, weight, at<f64>(block, k * stride), at<f64>(target, (row + k) * width + column));
}

export function addFace(i: i32, j: i32, side: i32, weight: f64): void {
  const entry = get<i32>(faces, 4 * (i + nx * j) + side);
  const matrix = at<f64>(matrices, (entry >> 1) * 4 * b * b);
  const own = (entry & 1) * b;
  const other = b - own;
  const here = placeOf(i, j);
  addBlock(weight, at<f64>(matrix, own * 2 * b + own), 2 * b, here, here);
  if (isOuter(i, j, side)) return;
  const there = placeOf(side & 1 ? i + 2 - side : i, side & 1 ? j : j + side - 1);
  addBlock(weight, at<f64>(matrix, own * 2 * b + other), 2 * b, here, there);
  addBlock(weight, at<f64>(matrix, other * 2 * b + own), 2 * b, there, here);
  addBlock(weight, at<f64>(matrix, other * 2 * b + other), 2 * b, there, there);
}

// @inline
function isOuter(i: i32, j: i32, side: i32): bool {
  return side === SOUTH ? j === 0 : side === EAST ? i === nx - 1 : side === NORTH ? j === ny - 1 : i === 0;
}

export function addOuterFaces(i: i32, j: i32, weight: f64): void {
  for (let side = 0; side < 4; side++) if (isOuter(i, j, side)) addFace(i, j, side, weight);
}

/** One over the number of superelements along an axis that hold the cell. */
// @inline
function share(index: i32, count: i32): f64 {
  return index === 0 || index === count - 1 ? 1 : 0.5;
}

/** Adds the superelement whose first cell is (i, j). */
export function addSuperelement(i: i32, j: i32): void {
  for (let p = 0; p < 4; p++) {
    const x = i + (p & 1);
    const y = j + (p >> 1);
    if (faces) {
      if (x === i) addFace(x, y, EAST, share(y, ny));
      if (y === j) addFace(x, y, NORTH, share(x, nx));
      addOuterFaces(x, y, share(x, nx) * share(y, ny));
      continue;
    }
    const blockRow = at<f64>(matrices, (4 * (i + (nx - 1) * j) + p) * 4 * b * b);
    for (let q = 0; q < 4; q++)
      addBlock(1, at<f64>(blockRow, q * b), 4 * b, placeOf(x, y), placeOf(i + (q & 1), j + (q >> 1)));
  }
}
