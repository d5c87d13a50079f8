// Operations on interleaved vectors. Coefficients and sums have the layout of one row.
import { at, get, type In, type Out, set } from "../../runtime/kernels/lib/memory";
import { loadPair, mulAdd, mulSub, storePair, zero } from "../../runtime/kernels/lib/simd";

/** Pairs of lanes take turns on this many bytes of each array, which stay in the first-level cache meanwhile. */
const TILE_BYTES = 2048;

// @inline
function tileRows(width: i32): i32 {
  return max(8, TILE_BYTES / (8 * width));
}

// @inline
function combineReal(rows: i32, stride: usize, a: usize, x: usize, b: usize, y: usize, out: usize, both: bool): void {
  const alpha = loadPair(a, both);
  const beta = loadPair(b, both);
  for (let i: usize = 0, stop = (rows as usize) * stride; i < stop; i += stride) {
    storePair(out + i, mulAdd<f64>(alpha, loadPair(x + i, both), f64x2.mul(beta, loadPair(y + i, both))), both);
  }
}

// @inline
function combineComplex(
  rows: i32,
  stride: usize,
  a: usize,
  x: usize,
  b: usize,
  y: usize,
  out: usize,
  both: bool,
): void {
  const half = stride >> 1;
  const ar = loadPair(a, both);
  const ai = loadPair(a + half, both);
  const br = loadPair(b, both);
  const bi = loadPair(b + half, both);
  for (let i: usize = 0, stop = (rows as usize) * stride; i < stop; i += stride) {
    const xr = loadPair(x + i, both);
    const xi = loadPair(x + i + half, both);
    const yr = loadPair(y + i, both);
    const yi = loadPair(y + i + half, both);
    storePair(out + i, f64x2.add(mulSub<f64>(ai, xi, f64x2.mul(ar, xr)), mulSub<f64>(bi, yi, f64x2.mul(br, yr))), both);
    storePair(
      out + i + half,
      f64x2.add(mulAdd<f64>(ai, xr, f64x2.mul(ar, xi)), mulAdd<f64>(bi, yr, f64x2.mul(br, yi))),
      both,
    );
  }
}

/** out = a x + b y */
export function combine(
  begin: i32,
  end: i32,
  lanes: i32,
  complex: bool,
  a: In<f64>,
  x: In<f64>,
  b: In<f64>,
  y: In<f64>,
  out: Out<f64>,
): void {
  const width = complex ? 2 * lanes : lanes;
  const stride = (8 * width) as usize;
  const tile = tileRows(width);
  for (let row = begin; row < end; row += tile) {
    const rows = min(tile, end - row);
    for (let lane = 0; lane < lanes; lane += 2) {
      const c = (8 * lane) as usize;
      const i = (row as usize) * stride + c;
      if (complex) {
        if (lane + 1 < lanes) combineComplex(rows, stride, a + c, x + i, b + c, y + i, out + i, true);
        else combineComplex(rows, stride, a + c, x + i, b + c, y + i, out + i, false);
      } else if (lane + 1 < lanes) combineReal(rows, stride, a + c, x + i, b + c, y + i, out + i, true);
      else combineReal(rows, stride, a + c, x + i, b + c, y + i, out + i, false);
    }
  }
}

// @inline
function addPair(address: usize, pair: v128, both: bool): void {
  storePair(address, f64x2.add(loadPair(address, both), pair), both);
}

// @inline
function dotReal(rows: i32, stride: usize, x: usize, y: usize, sums: usize, both: bool): void {
  let sum = zero();
  for (let i: usize = 0, stop = (rows as usize) * stride; i < stop; i += stride) {
    sum = mulAdd<f64>(loadPair(x + i, both), loadPair(y + i, both), sum);
  }
  addPair(sums, sum, both);
}

// @inline
function dotComplex(rows: i32, stride: usize, x: usize, y: usize, sums: usize, both: bool): void {
  const half = stride >> 1;
  let rr = zero();
  let ri = zero();
  let ir = zero();
  let ii = zero();
  for (let i: usize = 0, stop = (rows as usize) * stride; i < stop; i += stride) {
    const xr = loadPair(x + i, both);
    const xi = loadPair(x + i + half, both);
    const yr = loadPair(y + i, both);
    const yi = loadPair(y + i + half, both);
    rr = mulAdd<f64>(xr, yr, rr);
    ri = mulAdd<f64>(xr, yi, ri);
    ir = mulAdd<f64>(xi, yr, ir);
    ii = mulAdd<f64>(xi, yi, ii);
  }
  addPair(sums, f64x2.add(rr, ii), both);
  addPair(sums + half, f64x2.sub(ri, ir), both);
  addPair(sums + stride, f64x2.sub(rr, ii), both);
  addPair(sums + stride + half, f64x2.add(ri, ir), both);
}

/** Each chunk's share of x^H y and, if complex, of x^T y after it. The shares lie `pitch` apart in `partials`. */
export function dots(
  begin: i32,
  end: i32,
  grain: i32,
  pitch: i32,
  lanes: i32,
  complex: bool,
  x: In<f64>,
  y: In<f64>,
  partials: Out<f64>,
): void {
  const width = complex ? 2 * lanes : lanes;
  const stride = (8 * width) as usize;
  const tile = tileRows(width);
  for (let row = begin; row < end; row += tile) {
    const rows = min(tile, end - row);
    for (let lane = 0; lane < lanes; lane += 2) {
      const i = (row as usize) * stride + 8 * lane;
      const sums = at<f64>(partials, (begin / grain) * pitch + lane);
      if (complex) {
        if (lane + 1 < lanes) dotComplex(rows, stride, x + i, y + i, sums, true);
        else dotComplex(rows, stride, x + i, y + i, sums, false);
      } else if (lane + 1 < lanes) dotReal(rows, stride, x + i, y + i, sums, true);
      else dotReal(rows, stride, x + i, y + i, sums, false);
    }
  }
}

/** out = diag(weights) x */
export function scaleRows(begin: i32, end: i32, width: i32, weights: In<f64>, x: In<f64>, out: Out<f64>): void {
  for (let row = begin; row < end; row++) {
    const weight = v128.load64_splat(at<f64>(weights, row));
    const stop = (row + 1) * width;
    let i = row * width;
    for (; i + 1 < stop; i += 2) v128.store(at<f64>(out, i), f64x2.mul(weight, v128.load(at<f64>(x, i))));
    if (i < stop) set<f64>(out, i, get<f64>(weights, row) * get<f64>(x, i));
  }
}

/** Column c of `out` becomes `factors[c]` times column `sources[c]` of x: zero if that is -1, unchanged if -2. */
export function pickColumns(
  begin: i32,
  end: i32,
  xWidth: i32,
  outWidth: i32,
  sources: In<i32>,
  factors: In<f64>,
  x: In<f64>,
  out: Out<f64>,
): void {
  const tile = tileRows(max(xWidth, outWidth));
  for (let first = begin; first < end; first += tile) {
    const last = min(end, first + tile);
    for (let column = 0; column < outWidth; column++) {
      const source = get<i32>(sources, column);
      const factor = get<f64>(factors, column);
      if (source === -2) continue;
      for (let row = first; row < last; row++) {
        set<f64>(out, row * outWidth + column, source < 0 ? 0 : factor * get<f64>(x, row * xWidth + source));
      }
    }
  }
}

export function copy(begin: i32, end: i32, x: In<f64>, out: Out<f64>): void {
  for (let i = begin; i + 1 < end; i += 2) v128.store(at<f64>(out, i), v128.load(at<f64>(x, i)));
  set<f64>(out, end - 1, get<f64>(x, end - 1));
}

export function clear(begin: i32, end: i32, out: Out<f64>): void {
  memory.fill(at<f64>(out, begin), 0, ((end - begin) as usize) << 3);
}
