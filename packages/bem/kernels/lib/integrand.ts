// The integrands of all four operators, at a batch of pairs of points on two panels.
import { at, get } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import { CURLS, NORMAL } from "../../src/layout";
import { column, dot, read, splat, square, write, writeComplex } from "./batch";
import { G, GREEN_COLUMNS, green, H, SQUARE, timesWavenumberSquared, WEIGHT } from "./green";
import { AREA, AREA_NORMAL, POSITION, sampleColumns } from "./surface";
import { advance, playedGradient, playedValue, playing, record, recording } from "./tape";

// An entry is four complex numbers, at these bytes.
export const SINGLE: usize = 0;
export const DOUBLE: usize = 16;
export const ADJOINT: usize = 32;
export const HYPER: usize = 48;

// After the columns of `green` come the kernels of V, K and K', and then the samples of the two panels.
export const KERNELS = GREEN_COLUMNS;
const SAMPLES = KERNELS + 6;

// @inline
export function testSample(batch: usize): usize {
  return column(batch, SAMPLES);
}

// @inline
export function trialSample(batch: usize): usize {
  return column(batch, SAMPLES + sampleColumns());
}

// @inline
export function batchEnd(batch: usize): usize {
  return column(batch, SAMPLES + 2 * sampleColumns());
}

// @inline
function writeScaled(batch: usize, to: i32, from: i32, factor: v128): void {
  write(batch, to, f64x2.mul(read(batch, from), factor));
  write(batch, to + 1, f64x2.mul(read(batch, from + 1), factor));
}

function evaluateKernels(batch: usize, count: i32): void {
  const shift = trialSample(batch) - batch;
  for (let to = batch; to < at<f64>(batch, count); to += 16) {
    const x = testSample(to);
    const y = to + shift;
    const dx = f64x2.sub(read(x, POSITION), read(y, POSITION));
    const dy = f64x2.sub(read(x, POSITION + 1), read(y, POSITION + 1));
    const dz = f64x2.sub(read(x, POSITION + 2), read(y, POSITION + 2));
    write(to, SQUARE, square(dx, dy, dz));
    write(to, KERNELS + 2, f64x2.mul(dot(dx, dy, dz, y, AREA_NORMAL), read(x, AREA)));
    write(to, KERNELS + 4, f64x2.mul(dot(dx, dy, dz, x, AREA_NORMAL), f64x2.neg(read(y, AREA))));
  }
  green(batch, count);
  for (let to = batch; to < at<f64>(batch, count); to += 16) {
    writeScaled(to, KERNELS, G, f64x2.mul(read(testSample(to), AREA), read(to + shift, AREA)));
    const double = read(to, KERNELS + 2);
    const adjoint = read(to, KERNELS + 4);
    writeScaled(to, KERNELS + 2, H, double);
    writeScaled(to, KERNELS + 4, H, adjoint);
  }
}

function recordPoints(batch: usize, count: i32): void {
  const x = column(testSample(batch), POSITION);
  const y = column(trialSample(batch), POSITION);
  for (let q = 0; q < count; q++) {
    for (let c = 0; c < 3; c++) record(c, get<f64>(column(x, c), q), get<f64>(column(y, c), q));
    advance();
  }
}

/** The derivative of the G on the tape along the normal of a sample, times its Jacobian. */
// @inline
function playedSlope(inX: bool, point: usize): v128 {
  let sum = zero();
  for (let c = 0; c < 3; c++) sum = mulAdd<f64>(playedGradient(inX, c), splat(column(point, AREA_NORMAL + c), 0), sum);
  return sum;
}

/** `evaluateKernels` for a supplied Green's function. */
function playKernels(batch: usize, count: i32): void {
  for (let to = batch; to < at<f64>(batch, count); to += 8) {
    const x = testSample(to);
    const y = trialSample(to);
    const weight = splat(column(to, WEIGHT), 0);
    const testWeight = f64x2.mul(weight, splat(column(x, AREA), 0));
    const trialArea = splat(column(y, AREA), 0);
    writeComplex(to, G, f64x2.mul(playedValue(), weight));
    writeComplex(to, KERNELS, f64x2.mul(playedValue(), f64x2.mul(testWeight, trialArea)));
    writeComplex(to, KERNELS + 2, f64x2.mul(playedSlope(false, y), testWeight));
    writeComplex(to, KERNELS + 4, f64x2.mul(playedSlope(true, x), f64x2.mul(weight, trialArea)));
    advance();
  }
  for (let c = G; c < SAMPLES; c += 2) writeComplex(at<f64>(batch, count), c, zero());
}

/** Fills the kernels of a batch from its samples and weights. Returns false if its points were only recorded. */
export function fillKernels(batch: usize, count: i32): bool {
  if (recording) recordPoints(batch, count);
  else if (playing) playKernels(batch, count);
  else evaluateKernels(batch, count);
  return !recording;
}

// @inline
function dotOf(p: usize, i: i32, q: usize, j: i32): f64 {
  return (
    get<f64>(p, i) * get<f64>(q, j) + get<f64>(p, i + 1) * get<f64>(q, j + 1) + get<f64>(p, i + 2) * get<f64>(q, j + 2)
  );
}

/** n_x . n_y for two flat panels. */
// @inline
export function alignment(test: usize, trial: usize): v128 {
  return f64x2.splat(dotOf(test, NORMAL, trial, NORMAL));
}

/** Entry (i, j) of W for two flat panels, from that of V and from `integral`, which is that of G over both. */
// @inline
export function flatHypersingular(
  test: usize,
  i: i32,
  trial: usize,
  j: i32,
  aligned: v128,
  single: v128,
  integral: v128,
): v128 {
  return mulSub<f64>(
    aligned,
    timesWavenumberSquared(single),
    f64x2.mul(f64x2.splat(dotOf(test, CURLS + 3 * i, trial, CURLS + 3 * j)), integral),
  );
}
