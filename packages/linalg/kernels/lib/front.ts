// Reads the records of supernodes and finds entries in their fronts, as src/direct/layout.ts describes them.
import { get } from "../../../runtime/kernels/lib/memory";
import { PARENT, RECORD, STRIP } from "../../src/direct/layout";

let records: usize = 0;
/** Bytes in an entry. */
let unit: usize = 0;

export function openTree(tree: usize, complex: bool): void {
  records = tree;
  unit = complex ? 16 : 8;
}

// @inline
export function fieldOf(s: i32, field: i32): i32 {
  return get<i32>(records, RECORD * s + field);
}

/** The address that a field of s, counted in entries, stands for. */
// @inline
export function placeOf(s: i32, field: i32, base: usize): usize {
  return base + unit * fieldOf(s, field);
}

// @inline
export function lastChildOf(s: i32): i32 {
  return s > 0 && fieldOf(s - 1, PARENT) === s ? s - 1 : -1;
}

/** Bytes from row to row in the strip of row i, for a triangle of `columns`. */
// @inline
export function rowBytes(columns: i32, i: i32): usize {
  return unit * (columns - (i & -STRIP));
}

/** Bytes from a real part to its imaginary part in row i, or 0. */
// @inline
export function imBytes(columns: i32, i: i32): usize {
  return (unit - 8) * (columns - (i & -STRIP));
}

// @inline
export function entryAt(triangle: usize, columns: i32, i: i32, j: i32): usize {
  const top = i & -STRIP;
  const before = top * (columns - ((top - STRIP) >> 1)) + (i - top) * (columns - top);
  return triangle + unit * before + 8 * (j - top);
}
