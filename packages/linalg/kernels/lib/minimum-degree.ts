// Minimum degree for the leaves of a dissection. A leaf is small enough to keep its elimination graph as rows of bits,
// so degrees are exact. They count the halo, the neighbours in separators, which are eliminated later.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { release, take } from "./graph";

/** The most vertices in a leaf. */
export const LEAF = 256;
/** Vertices of a leaf and its halo. Any further ones are ignored. */
const BITS = 1024;
const ROW_BYTES = BITS / 8;
const SLOT_BITS = 11;
const SLOTS = 1 << SLOT_BITS;

// @inline
function setBit(row: usize, bit: i32): void {
  set<u64>(row, bit >> 6, get<u64>(row, bit >> 6) | ((1 as u64) << (bit as u64)));
}

/** Fills the rows of bits, each with its own vertex included. Returns the number of words in use in a row. */
function readLeaf(
  rowStart: usize,
  columnIndex: usize,
  leaf: usize,
  position: usize,
  from: i32,
  size: i32,
  rows: usize,
): i32 {
  // Pairs (vertex of the halo, its bit), hashed.
  const table = take(2 * SLOTS);
  for (let k = 0; k < SLOTS; k++) set<i64>(table, k, -1);
  for (let k = 0; k < (size * ROW_BYTES) / 8; k++) set<u64>(rows, k, 0);
  let bits = size;
  for (let i = 0; i < size; i++) {
    const v = get<i32>(leaf, i);
    const row = rows + i * ROW_BYTES;
    setBit(row, i);
    for (let k = get<i32>(rowStart, v), end = get<i32>(rowStart, v + 1); k < end; k++) {
      const u = get<i32>(columnIndex, k);
      let bit = get<i32>(position, u) - from;
      if ((bit as u32) >= (size as u32)) {
        let slot = (u * 0x61c88647) >>> (32 - SLOT_BITS);
        while (get<i32>(table, 2 * slot) >= 0 && get<i32>(table, 2 * slot) !== u) slot = (slot + 1) & (SLOTS - 1);
        if (get<i32>(table, 2 * slot) < 0) {
          if (bits === BITS) continue;
          set<i32>(table, 2 * slot, u);
          set<i32>(table, 2 * slot + 1, bits++);
        }
        bit = get<i32>(table, 2 * slot + 1);
      }
      setBit(row, bit);
    }
  }
  release(table);
  return (bits + 63) >> 6;
}

/** Adds the bits of `source` to `row`, and returns how many it then has. */
// @inline
function unite(row: usize, source: usize, words: i32): i32 {
  let count: u64 = 0;
  for (let w = 0; w < words; w++) {
    const word = get<u64>(row, w) | get<u64>(source, w);
    set<u64>(row, w, word);
    count += popcnt(word);
  }
  return count as i32;
}

/** Reorders the vertices at the places `from` to `to`. It needs fewer than 13,000 integers of stack. */
export function orderLeaf(
  rowStart: usize,
  columnIndex: usize,
  order: usize,
  position: usize,
  from: i32,
  to: i32,
): void {
  const size = to - from;
  const leaf = take(size);
  // Each is (degree, vertex) in one integer, so that a plain minimum finds the next pivot.
  const keys = take(size + 4);
  const rows = take((size * ROW_BYTES) / 4);
  for (let i = 0; i < size; i++) set<i32>(leaf, i, get<i32>(order, from + i));
  const words = readLeaf(rowStart, columnIndex, leaf, position, from, size, rows);
  for (let i = 0; i < size; i++) set<i32>(keys, i, unite(rows + i * ROW_BYTES, rows + i * ROW_BYTES, words) * LEAF + i);
  v128.store(at<i32>(keys, size), i32x4.splat(i32.MAX_VALUE));

  for (let place = from; place < to; place++) {
    let least = v128.load(keys);
    for (let i = 4; i < size; i += 4) least = i32x4.min_s(least, v128.load(at<i32>(keys, i)));
    least = i32x4.min_s(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1));
    const pivot = min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1)) & (LEAF - 1);
    set<i32>(keys, pivot, i32.MAX_VALUE);
    set<i32>(order, place, get<i32>(leaf, pivot));
    set<i32>(position, get<i32>(leaf, pivot), place);

    const pivotRow = rows + pivot * ROW_BYTES;
    const others = ~((1 as u64) << (pivot as u64));
    set<u64>(pivotRow, pivot >> 6, get<u64>(pivotRow, pivot >> 6) & others);
    for (let w = 0; 64 * w < size; w++) {
      for (let word = get<u64>(pivotRow, w); word !== 0; word &= word - 1) {
        const i = 64 * w + (ctz(word) as i32);
        if (i >= size) break;
        const row = rows + i * ROW_BYTES;
        set<u64>(row, pivot >> 6, get<u64>(row, pivot >> 6) & others);
        set<i32>(keys, i, unite(row, pivotRow, words) * LEAF + i);
      }
    }
  }
  release(leaf);
}
