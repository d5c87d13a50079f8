// The integrands of all four operators, summed over a batch of pairs of points on two panels.
import { at, get } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import { CURLS, ENTRY, NORMAL } from "../../src/layout";
import { accumulate, column, dot, read, splat, square, total, write, writeComplex } from "./batch";
import { G, GREEN_COLUMNS, green, H, SQUARE, timesWavenumberSquared, WEIGHT } from "./green";
import { AREA, AREA_NORMAL, BASIS, POSITION, sample, sampleColumns, sampleFlat, size } from "./surface";
import { advance, playedGradient, playedValue, playing, record, recording } from "./tape";

// An entry is four complex numbers, at these bytes.
export const SINGLE: usize = 0;
export const DOUBLE: usize = 16;
export const ADJOINT: usize = 32;
export const HYPER: usize = 48;

// After the columns of `green` come the kernels of V, K and K', and then the samples of the two panels.
const KERNELS = GREEN_COLUMNS;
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

/** Adds V, K and K' of the basis functions in the columns at `u` and `v` to an entry. */
// @inline
function addLayers(batch: usize, count: i32, u: usize, v: usize, entry: usize): void {
  let singleRe = zero();
  let singleIm = zero();
  let doubleRe = zero();
  let doubleIm = zero();
  let adjointRe = zero();
  let adjointIm = zero();
  for (let q: usize = 0; q < ((8 * count) as usize); q += 16) {
    const product = f64x2.mul(v128.load(u + q), v128.load(v + q));
    const from = batch + q;
    singleRe = mulAdd<f64>(product, read(from, KERNELS), singleRe);
    singleIm = mulAdd<f64>(product, read(from, KERNELS + 1), singleIm);
    doubleRe = mulAdd<f64>(product, read(from, KERNELS + 2), doubleRe);
    doubleIm = mulAdd<f64>(product, read(from, KERNELS + 3), doubleIm);
    adjointRe = mulAdd<f64>(product, read(from, KERNELS + 4), adjointRe);
    adjointIm = mulAdd<f64>(product, read(from, KERNELS + 5), adjointIm);
  }
  accumulate(entry + SINGLE, total(singleRe, singleIm));
  accumulate(entry + DOUBLE, total(doubleRe, doubleIm));
  accumulate(entry + ADJOINT, total(adjointRe, adjointIm));
}

/** Adds W in the form of Maue (1949), G (curl u . curl v - k^2 n_x . n_y u v), to an entry. */
function addHypersingular(batch: usize, count: i32, u: usize, v: usize, entry: usize): void {
  let re = zero();
  let im = zero();
  let waveRe = zero();
  let waveIm = zero();
  for (let q: usize = 0; q < ((8 * count) as usize); q += 16) {
    const n = column(testSample(batch + q), AREA_NORMAL);
    const normals = dot(read(n, 0), read(n, 1), read(n, 2), trialSample(batch + q), AREA_NORMAL);
    const curls = dot(read(u + q, 1), read(u + q, 2), read(u + q, 3), v + q, 1);
    const values = f64x2.mul(normals, f64x2.mul(read(u + q, 0), read(v + q, 0)));
    re = mulAdd<f64>(curls, read(batch + q, G), re);
    im = mulAdd<f64>(curls, read(batch + q, G + 1), im);
    waveRe = mulAdd<f64>(values, read(batch + q, G), waveRe);
    waveIm = mulAdd<f64>(values, read(batch + q, G + 1), waveIm);
  }
  accumulate(entry + HYPER, f64x2.sub(total(re, im), timesWavenumberSquared(total(waveRe, waveIm))));
}

/**
 * Adds to the entries `local`, row by row, the sums over a batch whose weights and reference coordinates are filled.
 * For hat functions on flat panels W is left to `flatHypersingular`.
 */
export function integrateBatch(test: usize, trial: usize, flat: bool, batch: usize, count: i32, local: usize): void {
  if (flat) {
    sampleFlat(test, testSample(batch), count);
    sampleFlat(trial, trialSample(batch), count);
  } else {
    sample(test, testSample(batch), count);
    sample(trial, trialSample(batch), count, true);
  }
  if (recording) {
    recordPoints(batch, count);
    return;
  }
  if (playing) playKernels(batch, count);
  else evaluateKernels(batch, count);
  for (let i = 0; i < size; i++) {
    const u = column(testSample(batch), BASIS + 4 * i);
    for (let j = 0; j < size; j++) {
      const v = column(trialSample(batch), BASIS + 4 * j);
      const entry = local + (((i * size + j) * ENTRY) as usize);
      addLayers(batch, count, u, v, entry);
      if (!flat) addHypersingular(batch, count, u, v, entry);
    }
  }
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
