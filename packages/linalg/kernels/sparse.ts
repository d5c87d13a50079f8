// Products of compressed sparse rows with interleaved vectors.
import { at, get, type In, type Out, set } from "../../runtime/kernels/lib/memory";
import { loadPair, mulAdd, mulSub, storePair, zero } from "../../runtime/kernels/lib/simd";

// @inline
function finish(y: usize, sum: v128, factor: v128, accumulate: bool, both: bool): void {
  storePair(y, accumulate ? mulAdd<f64>(factor, sum, loadPair(y, both)) : f64x2.mul(factor, sum), both);
}

/** y = factor A x, or y += factor A x, for a real matrix and `width` real columns. */
export function multiply(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  width: i32,
  factor: f64,
  accumulate: bool,
  x: In<f64>,
  y: Out<f64>,
): void {
  const stride = (8 * width) as usize;
  const scale = f64x2.splat(factor);
  for (let row = begin; row < end; row++) {
    const first = get<i32>(rowStart, row);
    const last = get<i32>(rowStart, row + 1);
    const out = y + (row as usize) * stride;
    let c: usize = 0;
    for (; c + 64 <= stride; c += 64) {
      let s0 = zero();
      let s1 = zero();
      let s2 = zero();
      let s3 = zero();
      for (let k = first; k < last; k++) {
        const a = v128.load64_splat(at<f64>(values, k));
        const source = x + c + (get<i32>(columnIndex, k) as usize) * stride;
        s0 = mulAdd<f64>(a, v128.load(source), s0);
        s1 = mulAdd<f64>(a, v128.load(source, 16), s1);
        s2 = mulAdd<f64>(a, v128.load(source, 32), s2);
        s3 = mulAdd<f64>(a, v128.load(source, 48), s3);
      }
      finish(out + c, s0, scale, accumulate, true);
      finish(out + c + 16, s1, scale, accumulate, true);
      finish(out + c + 32, s2, scale, accumulate, true);
      finish(out + c + 48, s3, scale, accumulate, true);
    }
    for (; c + 16 <= stride; c += 16) {
      let sum = zero();
      for (let k = first; k < last; k++) {
        sum = mulAdd<f64>(
          v128.load64_splat(at<f64>(values, k)),
          v128.load(x + c + (get<i32>(columnIndex, k) as usize) * stride),
          sum,
        );
      }
      finish(out + c, sum, scale, accumulate, true);
    }
    if (c < stride) {
      let sum: f64 = 0;
      for (let k = first; k < last; k++)
        sum += get<f64>(values, k) * load<f64>(x + c + (get<i32>(columnIndex, k) as usize) * stride);
      finish(out + c, f64x2.splat(sum), scale, accumulate, false);
    }
  }
}

/** One row of (A + z B) x for a pair of lanes, or, if not complex, for a pair of real columns. */
// @inline
function pencilRow(
  first: i32,
  last: i32,
  columnIndex: usize,
  a: usize,
  b: usize,
  stride: usize,
  z: usize,
  scale: v128,
  accumulate: bool,
  x: usize,
  out: usize,
  complex: bool,
  both: bool,
): void {
  const half = stride >> 1;
  let ar = zero();
  let ai = zero();
  let br = zero();
  let bi = zero();
  for (let k = first; k < last; k++) {
    const source = x + (get<i32>(columnIndex, k) as usize) * stride;
    const aValue = v128.load64_splat(at<f64>(a, k));
    const bValue = v128.load64_splat(at<f64>(b, k));
    const xr = loadPair(source, both);
    ar = mulAdd<f64>(aValue, xr, ar);
    br = mulAdd<f64>(bValue, xr, br);
    if (complex) {
      const xi = loadPair(source + half, both);
      ai = mulAdd<f64>(aValue, xi, ai);
      bi = mulAdd<f64>(bValue, xi, bi);
    }
  }
  const zr = loadPair(z, both);
  if (complex) {
    const zi = loadPair(z + half, both);
    finish(out, mulSub<f64>(zi, bi, mulAdd<f64>(zr, br, ar)), scale, accumulate, both);
    finish(out + half, mulAdd<f64>(zi, br, mulAdd<f64>(zr, bi, ai)), scale, accumulate, both);
  } else finish(out, mulAdd<f64>(zr, br, ar), scale, accumulate, both);
}

/** y = factor (A + z B) x, or y += that, for real A and B on one pattern and a z for each lane. */
export function multiplyPencil(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  a: In<f64>,
  b: In<f64>,
  lanes: i32,
  complex: bool,
  z: In<f64>,
  factor: f64,
  accumulate: bool,
  x: In<f64>,
  y: Out<f64>,
): void {
  const stride = ((complex ? 16 : 8) * lanes) as usize;
  const scale = f64x2.splat(factor);
  for (let row = begin; row < end; row++) {
    const first = get<i32>(rowStart, row);
    const last = get<i32>(rowStart, row + 1);
    for (let lane = 0; lane < lanes; lane += 2) {
      const c = (8 * lane) as usize;
      const out = y + (row as usize) * stride + c;
      if (complex) {
        if (lane + 1 < lanes)
          pencilRow(first, last, columnIndex, a, b, stride, z + c, scale, accumulate, x + c, out, true, true);
        else pencilRow(first, last, columnIndex, a, b, stride, z + c, scale, accumulate, x + c, out, true, false);
      } else if (lane + 1 < lanes)
        pencilRow(first, last, columnIndex, a, b, stride, z + c, scale, accumulate, x + c, out, false, true);
      else pencilRow(first, last, columnIndex, a, b, stride, z + c, scale, accumulate, x + c, out, false, false);
    }
  }
}

export function diagonal(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  out: Out<f64>,
): void {
  for (let row = begin; row < end; row++) {
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      if (get<i32>(columnIndex, k) === row) set<f64>(out, row, get<f64>(values, k));
    }
  }
}

/** Sets `fault[0]` to 1 if a row's columns do not ascend within 0 to `columns`. */
export function checkRows(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  entries: i32,
  columns: i32,
  fault: Out<i32>,
): void {
  for (let row = begin; row < end; row++) {
    const first = get<i32>(rowStart, row);
    const last = get<i32>(rowStart, row + 1);
    let good = first >= 0 && first <= last && last <= entries;
    for (let k = first, previous = -1; good && k < last; k++) {
      const column = get<i32>(columnIndex, k);
      good = column > previous && column < columns;
      previous = column;
    }
    if (!good) set<i32>(fault, 0, 1);
  }
}
