// The integrands of panels of any degree, summed over all pairs of some points on one panel and some on the other.
// Summing over one list first takes the square of the number of functions out of the innermost loop.
import { at } from "../../../runtime/kernels/lib/memory";
import { loadPair, mulAdd, zero } from "../../../runtime/kernels/lib/simd";
import { BATCH, COLUMN, ENTRY } from "../../src/layout";
import { column, splat } from "./batch";
import { G, timesWavenumberSquared, WEIGHT } from "./green";
import { ADJOINT, DOUBLE, fillKernels, HYPER, KERNELS, SINGLE, testSample, trialSample } from "./integrand";
import { AREA_NORMAL, BASIS, POSITION, size } from "./surface";

/** For each pair of points: the kernels of V, K and K', G, and -k^2 G n_x . n_y. */
const PAIR = 80;
/** The columns that those take for a batch. */
export const PAIR_COLUMNS = 10;

// @inline
function complexAt(point: usize, index: i32): v128 {
  return v128.load64_lane(column(point, index + 1), v128.load64_zero(column(point, index)), 1);
}

/** Lists the kernels of a batch pair by pair. */
function listKernels(batch: usize, count: i32, pairs: usize): void {
  for (let from = batch; from < at<f64>(batch, count); from += 8, pairs += PAIR) {
    let normals: f64 = 0;
    for (let c = AREA_NORMAL; c < AREA_NORMAL + 3; c++)
      normals -= load<f64>(column(testSample(from), c)) * load<f64>(column(trialSample(from), c));
    v128.store(pairs, complexAt(from, KERNELS));
    v128.store(pairs, complexAt(from, KERNELS + 2), 16);
    v128.store(pairs, complexAt(from, KERNELS + 4), 32);
    v128.store(pairs, complexAt(from, G), 48);
    v128.store(pairs, timesWavenumberSquared(f64x2.mul(complexAt(from, G), f64x2.splat(normals))), 64);
  }
}

/**
 * Adds the pairs of the point at `outer` with `count` points from `inner` on. The strides are the bytes between the
 * entries of two functions of either side. W is in the form of Maue (1949), G (curl u . curl v - k^2 n_x . n_y u v).
 */
function addRow(
  pairs: usize,
  outer: usize,
  inner: usize,
  count: i32,
  local: usize,
  outerStride: usize,
  innerStride: usize,
): void {
  for (let j = 0; j < size; j++) {
    let single = zero();
    let double = zero();
    let adjoint = zero();
    let wave = zero();
    let curl0 = zero();
    let curl1 = zero();
    let curl2 = zero();
    for (let p = pairs, v = column(inner, BASIS + 4 * j); p < pairs + PAIR * count; p += PAIR, v += 8) {
      const value = v128.load64_splat(v);
      single = mulAdd<f64>(value, v128.load(p), single);
      double = mulAdd<f64>(value, v128.load(p, 16), double);
      adjoint = mulAdd<f64>(value, v128.load(p, 32), adjoint);
      wave = mulAdd<f64>(value, v128.load(p, 64), wave);
      const g = v128.load(p, 48);
      curl0 = mulAdd<f64>(v128.load64_splat(v, COLUMN), g, curl0);
      curl1 = mulAdd<f64>(v128.load64_splat(v, 2 * COLUMN), g, curl1);
      curl2 = mulAdd<f64>(v128.load64_splat(v, 3 * COLUMN), g, curl2);
    }
    const end = column(outer, BASIS + 4 * size);
    for (
      let u = column(outer, BASIS), entry = local + innerStride * j;
      u < end;
      u += 4 * COLUMN, entry += outerStride
    ) {
      const value = v128.load64_splat(u);
      v128.store(entry, mulAdd<f64>(value, single, v128.load(entry, SINGLE)), SINGLE);
      v128.store(entry, mulAdd<f64>(value, double, v128.load(entry, DOUBLE)), DOUBLE);
      v128.store(entry, mulAdd<f64>(value, adjoint, v128.load(entry, ADJOINT)), ADJOINT);
      const first = mulAdd<f64>(v128.load64_splat(u, COLUMN), curl0, f64x2.mul(value, wave));
      const second = mulAdd<f64>(
        v128.load64_splat(u, 2 * COLUMN),
        curl1,
        f64x2.mul(v128.load64_splat(u, 3 * COLUMN), curl2),
      );
      v128.store(entry, f64x2.add(f64x2.add(first, second), v128.load(entry, HYPER)), HYPER);
    }
  }
}

/**
 * Adds `groups` groups of pairs to the entries `local`. A group pairs the next `testCount` points of the sample `x` with
 * the next `trialCount` points of `y`. The column before each sample holds the weights of its points.
 */
export function addProducts(
  x: usize,
  testCount: i32,
  y: usize,
  trialCount: i32,
  groups: i32,
  batch: usize,
  pairs: usize,
  local: usize,
): void {
  const byTest = testCount <= trialCount;
  const outer = byTest ? x : y;
  const inner = byTest ? y : x;
  const outerCount = min(testCount, trialCount);
  const count = max(testCount, trialCount);
  const outerCopy = byTest ? testSample(batch) : trialSample(batch);
  const innerCopy = byTest ? trialSample(batch) : testSample(batch);
  const row = (ENTRY * size) as usize;
  for (let first = 0; first < groups * outerCount; first += BATCH / count) {
    const last = min(groups * outerCount, first + BATCH / count);
    // An odd count spills one copy into the next row, which then overwrites it, or into the spare lane.
    for (let o = first; o < last; o++) {
      const to = (8 * (o - first) * count) as usize;
      const from = at<f64>(inner, (o / outerCount) * count);
      const weight = splat(column(outer, -1), o);
      for (let q: usize = 0; q < ((8 * count) as usize); q += 16) {
        const both = q + 8 < ((8 * count) as usize);
        v128.store(column(batch, WEIGHT) + to + q, f64x2.mul(weight, loadPair(column(from, -1) + q, both)));
        for (let c = POSITION; c < BASIS; c++) {
          v128.store(column(outerCopy, c) + to + q, splat(column(outer, c), o));
          v128.store(column(innerCopy, c) + to + q, loadPair(column(from, c) + q, both));
        }
      }
    }
    if (!fillKernels(batch, (last - first) * count)) continue;
    listKernels(batch, (last - first) * count, pairs);
    for (let o = first; o < last; o++) {
      const own = pairs + PAIR * (o - first) * count;
      addRow(
        own,
        at<f64>(outer, o),
        at<f64>(inner, (o / outerCount) * count),
        count,
        local,
        byTest ? row : ENTRY,
        byTest ? ENTRY : row,
      );
    }
  }
}
