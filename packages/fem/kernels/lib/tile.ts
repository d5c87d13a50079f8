// A tile has a row for each point and component, and in it an even number of columns, which are the SIMD lanes.
// Planar data is [column][component][point]. It is transposed a few cache lines of each plane at a time, because
// planes that lie a power of two apart compete for one place in the cache.
import { at } from "../../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../../runtime/kernels/lib/simd";
import { both, gather, pair, setPair, skipPairs } from "./pairs";

// @inline
export function pairsOf(width: i32): i32 {
  return (width + 1) >> 1;
}

/** Sets `out` to, or adds to it, the sum of `count` rows of `pairs` pairs, times factors `step` doubles apart. */
// @inline
export function combine(out: usize, factors: usize, step: i32, rows: usize, count: i32, pairs: i32, add: bool): void {
  let c = 0;
  for (; c + 4 <= pairs; c += 4) {
    const target = skipPairs(out, c);
    let s0 = add ? pair(target, 0) : zero();
    let s1 = add ? pair(target, 1) : zero();
    let s2 = add ? pair(target, 2) : zero();
    let s3 = add ? pair(target, 3) : zero();
    for (let k = 0, row = skipPairs(rows, c); k < count; k++, row = skipPairs(row, pairs)) {
      const factor = both(factors, k * step);
      s0 = mulAdd<f64>(factor, v128.load(row), s0);
      s1 = mulAdd<f64>(factor, v128.load(row, 16), s1);
      s2 = mulAdd<f64>(factor, v128.load(row, 32), s2);
      s3 = mulAdd<f64>(factor, v128.load(row, 48), s3);
    }
    v128.store(target, s0);
    v128.store(target, s1, 16);
    v128.store(target, s2, 32);
    v128.store(target, s3, 48);
  }
  for (; c < pairs; c++) {
    let sum = add ? pair(out, c) : zero();
    for (let k = 0; k < count; k++) sum = mulAdd<f64>(both(factors, k * step), pair(rows, k * pairs + c), sum);
    setPair(out, c, sum);
  }
}

/** Copies between a tile and `points` points of planes that are `plane` long, two by two. */
// @inline
export function transpose(
  tile: usize,
  data: usize,
  plane: i32,
  points: i32,
  components: i32,
  width: i32,
  toTile: bool,
): void {
  const step = (16 * components * pairsOf(width)) as usize;
  for (let column = 0; column < width; column += 2) {
    for (let c = 0; c < components; c++) {
      // An odd last column stands in for its missing neighbour, and is written last.
      const left = at<f64>(data, (column * components + c) * plane);
      const right = at<f64>(data, (min(column + 1, width - 1) * components + c) * plane);
      let row = at<f64>(skipPairs(tile, c * pairsOf(width)), column);
      let p = 0;
      for (; p + 2 <= points; p += 2, row += 2 * step) {
        const a = v128.load(toTile ? at<f64>(left, p) : row);
        const b = v128.load(toTile ? at<f64>(right, p) : row + step);
        v128.store(toTile ? row + step : at<f64>(right, p), v128.shuffle<f64>(a, b, 1, 3));
        v128.store(toTile ? row : at<f64>(left, p), v128.shuffle<f64>(a, b, 0, 2));
      }
      if (p === points) continue;
      if (toTile) v128.store(row, gather(at<f64>(left, p), at<f64>(right, p)));
      else {
        store<f64>(at<f64>(right, p), load<f64>(row, 8));
        store<f64>(at<f64>(left, p), load<f64>(row));
      }
    }
  }
}
