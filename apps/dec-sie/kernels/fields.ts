// Incident fields and material laws at many points. A complex vector field is six planes of `count` numbers: x, y and z
// real, and then imaginary. The points are three such planes.
import { lastCosine, sinCos } from "../../../packages/runtime/kernels/lib/elementary";
import { at, get, type In, increase, type Out, set } from "../../../packages/runtime/kernels/lib/memory";
import { loadPair, mulAdd, mulSub, storePair } from "../../../packages/runtime/kernels/lib/simd";

// @inline
function wavePair(i: i32, both: bool, count: i32, points: usize, wavevector: usize, field: usize, out: usize): void {
  let phase = f64x2.splat(0);
  for (let c = 0; c < 3; c++) {
    phase = mulAdd<f64>(f64x2.splat(get<f64>(wavevector, c)), loadPair(at<f64>(points, c * count + i), both), phase);
  }
  const sin = sinCos(phase);
  const cos = lastCosine();
  for (let c = 0; c < 3; c++) {
    const re = f64x2.splat(get<f64>(field, 2 * c));
    const im = f64x2.splat(get<f64>(field, 2 * c + 1));
    storePair(at<f64>(out, c * count + i), mulSub<f64>(im, sin, f64x2.mul(re, cos)), both);
    storePair(at<f64>(out, (c + 3) * count + i), mulAdd<f64>(im, cos, f64x2.mul(re, sin)), both);
  }
}

/** Writes field exp(i wavevector . x). */
export function planeWave(
  begin: i32,
  end: i32,
  count: i32,
  points: In<f64>,
  wavevector: In<f64>,
  field: In<f64>,
  out: Out<f64>,
): void {
  let i = begin;
  for (; i + 1 < end; i += 2) wavePair(i, true, count, points, wavevector, field, out);
  if (i < end) wavePair(i, false, count, points, wavevector, field, out);
}

/** Adds value G q + hessian grad grad G q + curl i grad G x q, with G = exp(i k r) / (4 pi r); at r = 0, nothing. */
export function addDipole(
  begin: i32,
  end: i32,
  count: i32,
  points: In<f64>,
  k: f64,
  position: In<f64>,
  q: In<f64>,
  value: f64,
  hessian: f64,
  curl: f64,
  out: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    const x = get<f64>(points, i) - get<f64>(position, 0);
    const y = get<f64>(points, count + i) - get<f64>(position, 1);
    const z = get<f64>(points, 2 * count + i) - get<f64>(position, 2);
    const square = x * x + y * y + z * z;
    if (square === 0) continue;
    const r = sqrt<f64>(square);
    const gIm = f64x2.extract_lane(sinCos(f64x2.splat(k * r)), 0) / (4 * Math.PI * r);
    const gRe = f64x2.extract_lane(lastCosine(), 0) / (4 * Math.PI * r);
    // grad G = s x, and grad grad G = s + t x x^T.
    const sRe = (-gRe - k * r * gIm) / square;
    const sIm = (-gIm + k * r * gRe) / square;
    const tRe = (hessian * (-3 * sRe - k * k * gRe)) / square;
    const tIm = (hessian * (-3 * sIm - k * k * gIm)) / square;
    const ownRe = value * gRe + hessian * sRe;
    const ownIm = value * gIm + hessian * sIm;
    const dotRe = x * get<f64>(q, 0) + y * get<f64>(q, 2) + z * get<f64>(q, 4);
    const dotIm = x * get<f64>(q, 1) + y * get<f64>(q, 3) + z * get<f64>(q, 5);
    for (let c = 0; c < 3; c++) {
      const own = c === 0 ? x : c === 1 ? y : z;
      const next = c === 0 ? y : c === 1 ? z : x;
      const last = c === 0 ? z : c === 1 ? x : y;
      const qNext = at<f64>(q, 2 * ((c + 1) % 3));
      const qLast = at<f64>(q, 2 * ((c + 2) % 3));
      const turnRe = -curl * (next * get<f64>(qLast, 1) - last * get<f64>(qNext, 1));
      const turnIm = curl * (next * get<f64>(qLast, 0) - last * get<f64>(qNext, 0));
      const qRe = get<f64>(q, 2 * c);
      const qIm = get<f64>(q, 2 * c + 1);
      const re = ownRe * qRe - ownIm * qIm + own * (tRe * dotRe - tIm * dotIm) + sRe * turnRe - sIm * turnIm;
      const im = ownRe * qIm + ownIm * qRe + own * (tRe * dotIm + tIm * dotRe) + sRe * turnIm + sIm * turnRe;
      increase<f64>(out, c * count + i, re);
      increase<f64>(out, (c + 3) * count + i, im);
    }
  }
}

/** Adds (re + i im) x to y. */
export function addScaled(begin: i32, end: i32, count: i32, re: f64, im: f64, x: In<f64>, y: Out<f64>): void {
  for (let c = 0; c < 3; c++) {
    for (let i = c * count + begin; i < c * count + end; i++) {
      const a = get<f64>(x, i);
      const b = get<f64>(x, i + 3 * count);
      increase<f64>(y, i, re * a - im * b);
      increase<f64>(y, i + 3 * count, re * b + im * a);
    }
  }
}

/** Where a symmetric tensor keeps an entry: the diagonal first, and then xy, xz, yz. */
// @inline
function entryOf(row: i32, column: i32): i32 {
  return row === column ? row : row + column + 2;
}

/**
 * P = (eps - 1) E. For each of its entries, 1 or 6, `eps` has `stride` real parts and as many imaginary ones. From
 * `first` on, each value serves `share` points; `begin` and `end` count these values.
 */
export function polarize(
  begin: i32,
  end: i32,
  count: i32,
  eps: In<f64>,
  entries: i32,
  stride: i32,
  first: i32,
  share: i32,
  E: In<f64>,
  P: Out<f64>,
): void {
  for (let row = 0; row < 3; row++) {
    for (let step = 0; step < (entries === 1 ? 1 : 3); step++) {
      const column = (row + step) % 3;
      const values = at<f64>(eps, (entries === 1 ? 0 : 2 * stride * entryOf(row, column)) + first);
      for (let v = begin; v < end; v++) {
        const re = get<f64>(values, v) - (step === 0 ? 1 : 0);
        const im = get<f64>(values, stride + v);
        for (let i = v * share; i < (v + 1) * share; i++) {
          const a = get<f64>(E, column * count + i);
          const b = get<f64>(E, (column + 3) * count + i);
          const to = row * count + i;
          set<f64>(P, to, (step === 0 ? 0 : get<f64>(P, to)) + re * a - im * b);
          set<f64>(P, to + 3 * count, (step === 0 ? 0 : get<f64>(P, to + 3 * count)) + re * b + im * a);
        }
      }
    }
  }
}

/** conj(E) . Im(eps) E at each point, with the arguments of `polarize`. */
export function dissipate(
  begin: i32,
  end: i32,
  count: i32,
  eps: In<f64>,
  entries: i32,
  stride: i32,
  first: i32,
  share: i32,
  E: In<f64>,
  out: Out<f64>,
): void {
  for (let v = begin; v < end; v++) {
    for (let i = v * share; i < (v + 1) * share; i++) {
      let sum = 0.0;
      for (let row = 0; row < 3; row++) {
        for (let step = 0; step < (entries === 1 ? 1 : 3); step++) {
          const column = (row + step) % 3;
          const loss = get<f64>(eps, (entries === 1 ? 0 : 2 * stride * entryOf(row, column)) + stride + first + v);
          const a = at<f64>(E, row * count + i);
          const b = at<f64>(E, column * count + i);
          sum += loss * (get<f64>(a, 0) * get<f64>(b, 0) + get<f64>(a, 3 * count) * get<f64>(b, 3 * count));
        }
      }
      set<f64>(out, i, sum);
    }
  }
}
