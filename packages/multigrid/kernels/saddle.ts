// Gauss-Seidel for [[U, conj(D)], [D, -L]] with D = A + z B, which solves for both fields of a node at once.
// A vector has the `rows` rows of the first field and then those of the second.
import { at, get, type In, type Out } from "../../runtime/kernels/lib/memory";
import { loadPair, mulAdd, mulSub, storePair, zero } from "../../runtime/kernels/lib/simd";

// What a pass does. Any other is a forward sweep.
const BACKWARD = 1;
const RESIDUAL = 2;

// @inline
function splat(values: usize, k: i32): v128 {
  return v128.load64_splat(at<f64>(values, k));
}

/** One row, for the one or two lanes at which z and the vectors point. */
// @inline
function passOverRow(
  solves: bool,
  row: i32,
  rowStart: usize,
  columnIndex: usize,
  a: usize,
  b: usize,
  upper: usize,
  lower: usize,
  half: usize,
  second: usize,
  z: usize,
  rhs: usize,
  x: usize,
  out: usize,
  both: bool,
): void {
  const place = (row as usize) * 2 * half;
  let topRe = loadPair(rhs + place, both);
  let topIm = loadPair(rhs + place + half, both);
  let bottomRe = loadPair(rhs + place + second, both);
  let bottomIm = loadPair(rhs + place + second + half, both);
  let byRe = zero();
  let byIm = zero();
  let bqRe = zero();
  let bqIm = zero();
  let middle = 0;
  for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
    const column = get<i32>(columnIndex, k);
    middle = select<i32>(k, middle, column === row);
    const source = x + (column as usize) * 2 * half;
    const yr = loadPair(source, both);
    const yi = loadPair(source + half, both);
    const qr = loadPair(source + second, both);
    const qi = loadPair(source + second + half, both);
    let value = splat(a, k);
    topRe = mulSub<f64>(value, qr, topRe);
    topIm = mulSub<f64>(value, qi, topIm);
    bottomRe = mulSub<f64>(value, yr, bottomRe);
    bottomIm = mulSub<f64>(value, yi, bottomIm);
    value = splat(b, k);
    byRe = mulAdd<f64>(value, yr, byRe);
    byIm = mulAdd<f64>(value, yi, byIm);
    bqRe = mulAdd<f64>(value, qr, bqRe);
    bqIm = mulAdd<f64>(value, qi, bqIm);
    value = splat(upper, k);
    topRe = mulSub<f64>(value, yr, topRe);
    topIm = mulSub<f64>(value, yi, topIm);
    value = splat(lower, k);
    bottomRe = mulAdd<f64>(value, qr, bottomRe);
    bottomIm = mulAdd<f64>(value, qi, bottomIm);
  }
  const zr = loadPair(z, both);
  const zi = loadPair(z + half, both);
  let firstRe = mulSub<f64>(zi, bqIm, mulSub<f64>(zr, bqRe, topRe));
  let firstIm = mulAdd<f64>(zi, bqRe, mulSub<f64>(zr, bqIm, topIm));
  let secondRe = mulAdd<f64>(zi, byIm, mulSub<f64>(zr, byRe, bottomRe));
  let secondIm = mulSub<f64>(zi, byRe, mulSub<f64>(zr, byIm, bottomIm));
  if (solves) {
    const u = splat(upper, middle);
    const l = splat(lower, middle);
    const dr = mulAdd<f64>(zr, splat(b, middle), splat(a, middle));
    const di = f64x2.mul(zi, splat(b, middle));
    const inverse = f64x2.div(f64x2.splat(1), mulAdd<f64>(dr, dr, mulAdd<f64>(di, di, f64x2.mul(u, l))));
    const yr = mulAdd<f64>(l, firstRe, mulAdd<f64>(di, secondIm, f64x2.mul(dr, secondRe)));
    const yi = mulAdd<f64>(l, firstIm, mulSub<f64>(di, secondRe, f64x2.mul(dr, secondIm)));
    const qr = mulSub<f64>(u, secondRe, mulSub<f64>(di, firstIm, f64x2.mul(dr, firstRe)));
    const qi = mulSub<f64>(u, secondIm, mulAdd<f64>(di, firstRe, f64x2.mul(dr, firstIm)));
    firstRe = mulAdd<f64>(inverse, yr, loadPair(x + place, both));
    firstIm = mulAdd<f64>(inverse, yi, loadPair(x + place + half, both));
    secondRe = mulAdd<f64>(inverse, qr, loadPair(x + place + second, both));
    secondIm = mulAdd<f64>(inverse, qi, loadPair(x + place + second + half, both));
  }
  storePair(out + place, firstRe, both);
  storePair(out + place + half, firstIm, both);
  storePair(out + place + second, secondRe, both);
  storePair(out + place + second + half, secondIm, both);
}

/** A sweep, for which `out` is x, or a residual, on the blocks of rows listed in `blocks`. */
export function smoothSaddle(
  begin: i32,
  end: i32,
  blocks: In<i32>,
  blockRows: i32,
  rows: i32,
  pass: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  a: In<f64>,
  b: In<f64>,
  upper: In<f64>,
  lower: In<f64>,
  lanes: i32,
  z: In<f64>,
  rhs: In<f64>,
  x: In<f64>,
  out: Out<f64>,
): void {
  const half = (8 * lanes) as usize;
  const second = (rows as usize) * 2 * half;
  const solves = pass !== RESIDUAL;
  for (let block = begin; block < end; block++) {
    const first = get<i32>(blocks, block) * blockRows;
    const last = min(rows, first + blockRows);
    for (let i = first; i < last; i++) {
      const row = pass === BACKWARD ? first + last - 1 - i : i;
      let c: usize = 0;
      for (; c + 8 < half; c += 16) {
        passOverRow(
          solves,
          row,
          rowStart,
          columnIndex,
          a,
          b,
          upper,
          lower,
          half,
          second,
          z + c,
          rhs + c,
          x + c,
          out + c,
          true,
        );
      }
      if (c < half) {
        passOverRow(
          solves,
          row,
          rowStart,
          columnIndex,
          a,
          b,
          upper,
          lower,
          half,
          second,
          z + c,
          rhs + c,
          x + c,
          out + c,
          false,
        );
      }
    }
  }
}
