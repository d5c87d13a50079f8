// A task owns a range of rows and visits, in order, the cells that touch them. So no two tasks write to one place,
// and each sum is taken in the order of the cells, however the rows are divided.
import { at, get } from "../../../runtime/kernels/lib/memory";

/** Cells come in runs of this length, and `spans` has the least and the greatest dof of each run. */
export const RUN: i32 = 64;

// @inline
export function owns(begin: i32, end: i32, row: i32): bool {
  return ((row - begin) as u32) < ((end - begin) as u32);
}

// @inline
export function meetsRun(begin: i32, end: i32, spans: usize, run: i32): bool {
  return get<i32>(spans, 2 * run) < end && get<i32>(spans, 2 * run + 1) >= begin;
}

/** Four integers, of which only the first `count` need exist. */
// @inline
export function loadFour(list: usize, count: i32): v128 {
  if (count >= 4) return v128.load(list);
  const two = count >= 2 ? v128.load64_zero(list) : v128.load32_zero(list);
  return count === 3 ? v128.load32_lane(list + 8, two, 2) : two;
}

// @inline
function tally(counts: v128, entry: usize, keys: v128): v128 {
  return i32x4.sub(counts, i32x4.gt_s(keys, v128.load32_splat(entry)));
}

/** For four keys, how many entries of the list are smaller: their places in it once sorted. No branch to mispredict. */
// @inline
export function ranks(list: usize, length: i32, keys: v128): v128 {
  const end = at<i32>(list, length);
  let counts = i32x4.splat(0);
  let p = list;
  for (; p + 16 <= end; p += 16) {
    counts = tally(tally(tally(tally(counts, p, keys), p + 4, keys), p + 8, keys), p + 12, keys);
  }
  if (length & 2) counts = tally(tally(counts, p, keys), p + 4, keys);
  if (length & 1) counts = tally(counts, end - 4, keys);
  return counts;
}
