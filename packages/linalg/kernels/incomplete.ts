// Incomplete LU on the matrix's own pattern. Rows depend on earlier ones, so each kernel takes a run of them in order.
import { at, get, type In, increase, type Out, set } from "../../runtime/kernels/lib/memory";
import { loadPair, mulSub, storePair } from "../../runtime/kernels/lib/simd";

/**
 * Overwrites the rows with L, the inverse pivot and U, after enlarging the diagonal by `boost`. `places` is -1 before
 * and after. Returns the first row whose pivot is not above `least` times its diagonal entry, or -1.
 */
export function factorRows(
  firstRow: i32,
  lastRow: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  boost: f64,
  least: f64,
  places: Out<i32>,
  diagonalAt: Out<i32>,
  values: Out<f64>,
): i32 {
  for (let row = firstRow; row < lastRow; row++) {
    const first = get<i32>(rowStart, row);
    const last = get<i32>(rowStart, row + 1);
    for (let k = first; k < last; k++) set<i32>(places, get<i32>(columnIndex, k), k);
    const middle = get<i32>(places, row);
    if (middle < 0) return row;
    const diagonal = boost * get<f64>(values, middle);
    set<f64>(values, middle, diagonal);
    for (let k = first; k < middle; k++) {
      const earlier = get<i32>(columnIndex, k);
      const pivotAt = get<i32>(diagonalAt, earlier);
      const multiplier = get<f64>(values, k) * get<f64>(values, pivotAt);
      set<f64>(values, k, multiplier);
      for (let l = pivotAt + 1, stop = get<i32>(rowStart, earlier + 1); l < stop; l++) {
        const place = get<i32>(places, get<i32>(columnIndex, l));
        if (place >= 0) increase<f64>(values, place, -multiplier * get<f64>(values, l));
      }
    }
    for (let k = first; k < last; k++) set<i32>(places, get<i32>(columnIndex, k), -1);
    const pivot = get<f64>(values, middle);
    if (!(pivot / diagonal > least)) return row;
    set<i32>(diagonalAt, row, middle);
    set<f64>(values, middle, 1 / pivot);
  }
  return -1;
}

// @inline
function substituteRow(
  first: i32,
  last: i32,
  columnIndex: usize,
  values: usize,
  stride: usize,
  factor: f64,
  rhs: usize,
  x: usize,
  out: usize,
  both: bool,
): void {
  let sum = loadPair(rhs, both);
  for (let k = first; k < last; k++) {
    const known = loadPair(x + (get<i32>(columnIndex, k) as usize) * stride, both);
    sum = mulSub<f64>(v128.load64_splat(at<f64>(values, k)), known, sum);
  }
  storePair(out, f64x2.mul(sum, f64x2.splat(factor)), both);
}

/** x = L^-1 rhs on these rows, or `backward`, x = U^-1 rhs, for `width` real columns. */
export function substitute(
  firstRow: i32,
  lastRow: i32,
  backward: bool,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  diagonalAt: In<i32>,
  values: In<f64>,
  width: i32,
  rhs: In<f64>,
  x: Out<f64>,
): void {
  const stride = (8 * width) as usize;
  for (let i = firstRow; i < lastRow; i++) {
    const row = backward ? firstRow + lastRow - 1 - i : i;
    const middle = get<i32>(diagonalAt, row);
    const first = backward ? middle + 1 : get<i32>(rowStart, row);
    const last = backward ? get<i32>(rowStart, row + 1) : middle;
    const factor = backward ? get<f64>(values, middle) : 1;
    const place = (row as usize) * stride;
    let c: usize = 0;
    for (; c + 8 < stride; c += 16)
      substituteRow(first, last, columnIndex, values, stride, factor, rhs + place + c, x + c, x + place + c, true);
    if (c < stride)
      substituteRow(first, last, columnIndex, values, stride, factor, rhs + place + c, x + c, x + place + c, false);
  }
}
