// The Green's function G = exp(i k r) / (4 pi r), and H such that its gradient in y is H (x - y). k may be complex.
import {
  cosNearZero,
  expOfModerate,
  lastCosine,
  quarterTurns,
  restOfAngle,
  sinCosOfTurns,
  sinNearZero,
} from "../../../runtime/kernels/lib/elementary";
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

// The work is done in short passes, which the processor overlaps from one pair of points to the next far better than
// one long chain. In between, the columns of G and H hold the modulus of G, its phase, r and 1 / r^2.
const MODULUS = G;
const PHASE = G + 1;
const RANGE = H;
const DECAY = H + 1;

/** Just below pi / 4. Up to here an angle is its own rest, so skipping the reduction changes no bit. */
const SMALL_ANGLE: f64 = 0.78;

/** Returns the largest distance. */
// @inline
function fillRanges(at: usize, end: usize, isStatic: bool): f64 {
  let largest = zero();
  do {
    const r = f64x2.sqrt(read(at, SQUARE));
    const inverse = v128.and(f64x2.div(f64x2.splat(1.0), r), f64x2.gt(r, zero()));
    const modulus = f64x2.mul(f64x2.mul(read(at, WEIGHT), f64x2.splat(0.25 / Math.PI)), inverse);
    const decay = f64x2.mul(inverse, inverse);
    largest = f64x2.pmax(largest, r);
    write(at, MODULUS, modulus);
    write(at, RANGE, isStatic ? f64x2.mul(modulus, decay) : r);
    write(at, DECAY, isStatic ? zero() : decay);
    if (isStatic) write(at, G + 1, zero());
    at += 16;
  } while (at < end);
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

function damp(at: usize, end: usize): void {
  const kappa = f64x2.splat(damping);
  do {
    const loss = f64x2.pmin(f64x2.mul(kappa, read(at, RANGE)), f64x2.splat(MOST_DAMPING));
    write(at, MODULUS, f64x2.mul(read(at, MODULUS), expOfModerate(f64x2.neg(loss))));
    at += 16;
  } while (at < end);
}

/** Takes whole quarter turns from the phases. */
function reduce(at: usize, end: usize): void {
  const k = f64x2.splat(oscillation);
  do {
    const phase = f64x2.mul(k, read(at, RANGE));
    write(at, PHASE, restOfAngle(phase, quarterTurns(phase)));
    at += 16;
  } while (at < end);
}

// @inline
function turn(at: usize, end: usize, small: bool): void {
  const k = f64x2.splat(oscillation);
  do {
    const phase = f64x2.mul(k, read(at, RANGE));
    const rest = small ? phase : read(at, PHASE);
    const sine = small ? sinNearZero(rest) : sinCosOfTurns(quarterTurns(phase), rest);
    const modulus = read(at, MODULUS);
    write(at, G, f64x2.mul(small ? cosNearZero(rest) : lastCosine(), modulus));
    write(at, G + 1, f64x2.mul(sine, modulus));
    at += 16;
  } while (at < end);
}

function turnSlightly(at: usize, end: usize): void {
  turn(at, end, true);
}

function turnFully(at: usize, end: usize): void {
  reduce(at, end);
  turn(at, end, false);
}

/** H = G (1 - i k r) / r^2 */
// @inline
function fillSlopes(at: usize, end: usize, damped: bool): void {
  const k = f64x2.splat(oscillation);
  const kappa = f64x2.splat(damping);
  do {
    const r = read(at, RANGE);
    const decay = read(at, DECAY);
    const along = damped ? mulAdd<f64>(f64x2.mul(kappa, r), decay, decay) : decay;
    const across = f64x2.mul(f64x2.mul(k, r), decay);
    const re = read(at, G);
    const im = read(at, G + 1);
    write(at, H, mulAdd<f64>(across, im, f64x2.mul(along, re)));
    write(at, H + 1, mulSub<f64>(across, re, f64x2.mul(along, im)));
    at += 16;
  } while (at < end);
}

/**
 * Fills G and, with `slopes`, H, times the weights, from the squares of the distances. Both are zero where the points
 * coincide.
 */
export function green(batch: usize, count: i32, slopes: bool = true): void {
  const end = batch + ((8 * count) as usize);
  if (oscillation === 0 && damping === 0) {
    fillRanges(batch, end, true);
    return;
  }
  const longest = fillRanges(batch, end, false);
  if (damping > 0) damp(batch, end);
  if (oscillation === 0) for (let at = batch; at < end; at += 16) write(at, G + 1, zero());
  else if (oscillation * longest <= SMALL_ANGLE) turnSlightly(batch, end);
  else turnFully(batch, end);
  if (!slopes) return;
  if (damping > 0) fillSlopes(batch, end, true);
  else fillSlopes(batch, end, false);
}
