// Symmetric systems whose graph consists of paths and cycles. Arrays other than vectors are in the order of the lines.
import { at, get, type In, type Out, set } from "../../runtime/kernels/lib/memory";
import { loadPair, mulSub, storePair } from "../../runtime/kernels/lib/simd";

/**
 * L D L^T, in place. `lower` comes with each unknown's coupling to the one before, which for the first of a cycle is
 * the last; `pivots` comes with the diagonal and leaves with 1 / D. The last row of a cycle's L goes to `border`.
 */
export function factorLines(
  begin: i32,
  end: i32,
  lineStart: In<i32>,
  firstCycle: i32,
  lower: Out<f64>,
  border: Out<f64>,
  pivots: Out<f64>,
): void {
  for (let line = begin; line < end; line++) {
    const first = get<i32>(lineStart, line);
    const last = get<i32>(lineStart, line + 1) - 1;
    const closed = line >= firstCycle;
    let fill = get<f64>(lower, first);
    for (let i = first; i < last; i++) {
      const inverse = 1 / get<f64>(pivots, i);
      let coupling = get<f64>(lower, i + 1);
      if (closed) {
        if (i + 1 === last) {
          fill += coupling;
          coupling = 0;
        }
        set<f64>(border, i, fill * inverse);
        set<f64>(pivots, last, get<f64>(pivots, last) - fill * inverse * fill);
        // The fill decays along the cycle, and subnormal numbers are slow.
        fill = abs(fill * inverse) < 1e-30 ? 0 : -coupling * inverse * fill;
      }
      set<f64>(pivots, i, inverse);
      set<f64>(lower, i + 1, coupling * inverse);
      set<f64>(pivots, i + 1, get<f64>(pivots, i + 1) - coupling * inverse * coupling);
    }
    set<f64>(pivots, last, 1 / get<f64>(pivots, last));
  }
}

// @inline
function spread(array: usize, index: i32): v128 {
  return v128.load64_splat(at<f64>(array, index));
}

/** One line, for one or two neighbouring lanes of rows that are `stride` bytes apart. */
// @inline
function substitute(
  first: i32,
  last: i32,
  order: usize,
  lower: usize,
  border: usize,
  pivots: usize,
  stride: usize,
  r: usize,
  x: usize,
  closed: bool,
  both: bool,
): void {
  let value = f64x2.splat(0);
  let tail = value;
  for (let i = first; i < last; i++) {
    const row = stride * get<i32>(order, i);
    value = mulSub<f64>(spread(lower, i), value, loadPair(r + row, both));
    if (closed) tail = mulSub<f64>(spread(border, i), value, tail);
    storePair(x + row, f64x2.mul(spread(pivots, i), value), both);
  }
  const lastRow = stride * get<i32>(order, last);
  value = mulSub<f64>(spread(lower, last), value, f64x2.add(tail, loadPair(r + lastRow, both)));
  value = tail = f64x2.mul(spread(pivots, last), value);
  storePair(x + lastRow, value, both);
  for (let i = last - 1; i >= first; i--) {
    const place = x + stride * get<i32>(order, i);
    const own = closed ? mulSub<f64>(spread(border, i), tail, loadPair(place, both)) : loadPair(place, both);
    value = mulSub<f64>(spread(lower, i + 1), value, own);
    storePair(place, value, both);
  }
}

export function solveLines(
  begin: i32,
  end: i32,
  lineStart: In<i32>,
  firstCycle: i32,
  order: In<i32>,
  lower: In<f64>,
  border: In<f64>,
  pivots: In<f64>,
  width: i32,
  r: In<f64>,
  x: Out<f64>,
): void {
  const stride: usize = 8 * width;
  for (let line = begin; line < end; line++) {
    const first = get<i32>(lineStart, line);
    const last = get<i32>(lineStart, line + 1) - 1;
    for (let lane = 0; lane < width; lane += 2) {
      const from = at<f64>(r, lane);
      const to = at<f64>(x, lane);
      const both = lane + 1 < width;
      if (line >= firstCycle) substitute(first, last, order, lower, border, pivots, stride, from, to, true, both);
      else if (both) substitute(first, last, order, lower, border, pivots, stride, from, to, false, true);
      else substitute(first, last, order, lower, border, pivots, stride, from, to, false, false);
    }
  }
}
