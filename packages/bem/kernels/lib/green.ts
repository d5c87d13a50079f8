// The Green's function G = exp(i k r) / (4 pi r), and H such that its gradient in y is H (x - y). k may be complex.
import { expOfModerate, lastCosine, sinCos } from "../../../runtime/kernels/lib/elementary";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import { read, write } from "./batch";

// Columns. Each real part is followed by its imaginary part.
export const SQUARE = 0;
export const WEIGHT = 1;
export const G = 2;
export const H = 4;
export const GREEN_COLUMNS = 6;

/** Damping stops at exp(-this), so that no later product is subnormal, which is slow. */
const MOST_DAMPING: f64 = 300.0;

/** The real and the imaginary part of k. */
export let oscillation: f64 = 0;
export let damping: f64 = 0;
let squareRe: v128 = i32x4.splat(0);
let squareIm: v128 = i32x4.splat(0);

export function useWavenumber(re: f64, im: f64): void {
  oscillation = re;
  damping = im;
  squareRe = f64x2.splat(re * re - im * im);
  squareIm = f64x2.replace_lane(f64x2.splat(2.0 * re * im), 0, -2.0 * re * im);
}

/** k^2 z, for a complex number as one pair. */
// @inline
export function timesWavenumberSquared(z: v128): v128 {
  return mulAdd<f64>(squareIm, v128.shuffle<f64>(z, z, 1, 0), f64x2.mul(squareRe, z));
}

// @inline
function fill(batch: usize, count: i32, oscillates: bool, damped: bool): void {
  const k = f64x2.splat(oscillation);
  const kappa = f64x2.splat(damping);
  const end = batch + ((8 * count) as usize);
  for (let at = batch; at < end; at += 16) {
    const r = f64x2.sqrt(read(at, SQUARE));
    const inverse = v128.and(f64x2.div(f64x2.splat(1.0), r), f64x2.gt(r, zero()));
    const phase = f64x2.mul(k, r);
    const loss = f64x2.mul(kappa, r);
    let re = f64x2.mul(f64x2.mul(read(at, WEIGHT), f64x2.splat(0.25 / Math.PI)), inverse);
    let im = zero();
    if (damped) re = f64x2.mul(re, expOfModerate(f64x2.neg(f64x2.pmin(loss, f64x2.splat(MOST_DAMPING)))));
    if (oscillates) {
      im = f64x2.mul(sinCos(phase), re);
      re = f64x2.mul(lastCosine(), re);
    }
    const slopeRe = damped ? mulAdd<f64>(loss, re, re) : re;
    const slopeIm = damped ? mulAdd<f64>(loss, im, im) : im;
    const decay = f64x2.mul(inverse, inverse);
    write(at, G, re);
    write(at, G + 1, im);
    write(at, H, f64x2.mul(oscillates ? mulAdd<f64>(phase, im, slopeRe) : slopeRe, decay));
    write(at, H + 1, oscillates ? f64x2.mul(mulSub<f64>(phase, re, slopeIm), decay) : im);
  }
}

/** Fills G and H, times the weights, from the squares of the distances. Both are zero where the points coincide. */
export function green(batch: usize, count: i32): void {
  if (damping === 0) {
    if (oscillation === 0) fill(batch, count, false, false);
    else fill(batch, count, true, false);
  } else if (oscillation === 0) fill(batch, count, false, true);
  else fill(batch, count, true, true);
}
