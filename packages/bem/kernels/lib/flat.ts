// The cones of hat functions on flat panels, for a built-in Green's function. There x - y = rho (a - b) does not depend
// on the point of the shared face, so its mean and the covariance of the hat functions stand for all of that face. The
// sums are taken against 1, xi and eta, over one list of points first, and turned into hat functions once for a pair.
import { at, get } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import { BATCH, COLUMN, CORNERS, ENTRY, JACOBIAN, NORMAL } from "../../src/layout";
import { accumulate, column, read, splat, square, write } from "./batch";
import { G, GREEN_COLUMNS, green, H, SQUARE, timesWavenumberSquared, WEIGHT } from "./green";
import { ADJOINT, alignment, DOUBLE, flatHypersingular, HYPER, SINGLE } from "./integrand";
import { pointOf, shareOf } from "./piece";

// The columns of a list of points, after their three coordinates. The height is that above the other panel's plane.
const SHARE = 3;
const XI = 4;
const HEIGHT = 6;
const LIST = 7;

// Bytes into the sums: [test term][trial term] like the entries of a pair, and then the kernels times (1 - rho)^2.
const ROW: usize = 3 * ENTRY;
const ALONG_FACE: usize = 3 * ROW;

let batch: usize = 0;
let sums: usize = 0;
let radial: usize = 0;
let radialEnd: usize = 0;

// The pair at hand.
let test: usize = 0;
let trial: usize = 0;
let shared: i32 = 0;
let testCorners: i32 = 0;
let trialCorners: i32 = 0;
let nearest: f64 = 0;

/** Gauss's rule for rho runs from `rule` to `ruleEnd`. */
export function useFlatCones(rule: usize, ruleEnd: usize, scratch: usize): void {
  radial = rule;
  radialEnd = ruleEnd;
  batch = scratch;
  sums = column(scratch, GREEN_COLUMNS + 2 * LIST);
}

/**
 * The panels share `count` corners, which are listed in two bits each. With a distance `least` above 0, G is without the
 * terms that closed-form.ts integrates, and points that are closer count as that far apart.
 */
export function beginFlat(x: usize, y: usize, count: i32, xCorners: i32, yCorners: i32, least: f64): void {
  test = x;
  trial = y;
  shared = count;
  testCorners = xCorners;
  trialCorners = yCorners;
  nearest = least;
  for (let to = sums; to < sums + ALONG_FACE + ENTRY; to += 16) v128.store(to, zero());
}

/** The reference coordinates of the middle of the shared face. */
// @inline
function middleOf(corners: i32): v128 {
  let sum = zero();
  for (let s = 0; s < shared; s++, corners >>= 2)
    sum = f64x2.add(sum, (corners & 3) === 1 ? f64x2(1.0, 0.0) : (corners & 3) === 2 ? f64x2(0.0, 1.0) : zero());
  return f64x2.div(sum, f64x2.splat(max(shared, 1) as f64));
}

/** Lists the points of a rule on one simplex of a piece, and repeats the last in the spare lane. */
function place(panel: usize, other: usize, piece: usize, simplex: i32, rule: usize, count: i32, list: usize): void {
  const share = f64x2.splat(shareOf(piece, simplex) * get<f64>(panel, JACOBIAN));
  for (let q = 0; q < count; q += 2, list += 16) {
    const first = rule + 32 * q;
    const second = q + 1 < count ? first + 32 : first;
    const p0 = pointOf(piece, simplex, first);
    const p1 = pointOf(piece, simplex, second);
    const xi = v128.shuffle<f64>(p0, p1, 0, 2);
    const eta = v128.shuffle<f64>(p0, p1, 1, 3);
    let height = zero();
    for (let c = 0; c < 3; c++) {
      const origin = splat(panel, CORNERS + c);
      const along = mulAdd<f64>(xi, f64x2.sub(splat(panel, CORNERS + 3 + c), origin), origin);
      const x = mulAdd<f64>(eta, f64x2.sub(splat(panel, CORNERS + 6 + c), origin), along);
      write(list, c, x);
      height = mulAdd<f64>(f64x2.sub(x, splat(other, CORNERS + c)), splat(other, NORMAL + c), height);
    }
    write(list, SHARE, f64x2.mul(share, v128.load64_lane(second + 24, splat(first, 3), 1)));
    write(list, XI, xi);
    write(list, XI + 1, eta);
    write(list, HEIGHT, height);
  }
}

/** Takes (1 / r - k^2 r / 2) / (4 pi) from G, and its like from H. */
function removeLeadingTerms(count: i32): void {
  const half = timesWavenumberSquared(f64x2(0.5, 0.0));
  const re = v128.shuffle<f64>(half, half, 0, 0);
  const im = v128.shuffle<f64>(half, half, 1, 1);
  for (let to = batch; to < at<f64>(batch, count); to += 16) {
    const r2 = read(to, SQUARE);
    const first = f64x2.div(f64x2.mul(read(to, WEIGHT), f64x2.splat(0.25 / Math.PI)), f64x2.sqrt(r2));
    write(to, G, mulAdd<f64>(re, f64x2.mul(first, r2), f64x2.sub(read(to, G), first)));
    write(to, G + 1, mulAdd<f64>(im, f64x2.mul(first, r2), read(to, G + 1)));
    write(to, H, mulSub<f64>(re, first, f64x2.sub(read(to, H), f64x2.div(first, r2))));
    write(to, H + 1, mulSub<f64>(im, first, read(to, H + 1)));
  }
}

/** Fills the squared distances and the weights between one point and a list. */
// @inline
function placeRow(point: usize, list: usize, count: i32, rho: f64, weight: f64, to: usize): void {
  const x = v128.load64_splat(point);
  const y = v128.load64_splat(point, COLUMN);
  const z = v128.load64_splat(point, 2 * COLUMN);
  const share = f64x2.splat(weight * load<f64>(point, SHARE * COLUMN));
  const shrink = f64x2.splat(rho * rho);
  const least = f64x2.splat(nearest * nearest);
  for (const end = at<f64>(list, count); list < end; list += 16, to += 16) {
    const r2 = square(f64x2.sub(x, read(list, 0)), f64x2.sub(y, read(list, 1)), f64x2.sub(z, read(list, 2)));
    write(to, SQUARE, f64x2.pmax(f64x2.mul(shrink, r2), least));
    write(to, WEIGHT, f64x2.mul(share, read(list, SHARE)));
  }
}

// @inline
function addOuter(to: usize, stride: usize, value: v128, xi: v128, eta: v128): void {
  accumulate(to, value);
  accumulate(to + stride, f64x2.mul(xi, value));
  accumulate(to + 2 * stride, f64x2.mul(eta, value));
}

/** Adds the sums of one kernel against 1, xi and eta of the list, which lie at the base of the cone. */
// @inline
function addMoments(
  part: usize,
  byTest: bool,
  plain: v128,
  byXi: v128,
  byEta: v128,
  rho: f64,
  outer: v128,
  apex: v128,
): void {
  const outerStride = byTest ? ROW : (ENTRY as usize);
  const innerStride = byTest ? (ENTRY as usize) : ROW;
  const xi = v128.shuffle<f64>(outer, outer, 0, 0);
  const eta = v128.shuffle<f64>(outer, outer, 1, 1);
  const to = sums + part;
  if (shared > 0) {
    byXi = mulAdd<f64>(v128.shuffle<f64>(apex, apex, 0, 0), plain, f64x2.mul(f64x2.splat(rho), byXi));
    byEta = mulAdd<f64>(v128.shuffle<f64>(apex, apex, 1, 1), plain, f64x2.mul(f64x2.splat(rho), byEta));
    accumulate(to + ALONG_FACE, f64x2.mul(f64x2.splat((1.0 - rho) * (1.0 - rho)), plain));
  }
  addOuter(to, outerStride, plain, xi, eta);
  addOuter(to + innerStride, outerStride, byXi, xi, eta);
  addOuter(to + 2 * innerStride, outerStride, byEta, xi, eta);
}

/** Adds the kernels between one point and a list. `outer` is where the point lies at this rho. */
// @inline
function addRow(
  from: usize,
  point: usize,
  list: usize,
  count: i32,
  byTest: bool,
  rho: f64,
  outer: v128,
  apex: v128,
): void {
  let g0 = zero();
  let g1 = zero();
  let g2 = zero();
  let h0 = zero();
  let h1 = zero();
  let h2 = zero();
  let k0 = zero();
  let k1 = zero();
  let k2 = zero();
  for (const end = at<f64>(list, count); list < end; list += 8, from += 8) {
    const xi = v128.load64_splat(list, XI * COLUMN);
    const eta = v128.load64_splat(list, (XI + 1) * COLUMN);
    const g = v128.load64_lane(from, v128.load64_zero(from, G * COLUMN), 1, (G + 1) * COLUMN);
    g0 = f64x2.add(g0, g);
    g1 = mulAdd<f64>(xi, g, g1);
    g2 = mulAdd<f64>(eta, g, g2);
    const h = v128.load64_lane(from, v128.load64_zero(from, H * COLUMN), 1, (H + 1) * COLUMN);
    h0 = f64x2.add(h0, h);
    h1 = mulAdd<f64>(xi, h, h1);
    h2 = mulAdd<f64>(eta, h, h2);
    const k = f64x2.mul(h, v128.load64_splat(list, HEIGHT * COLUMN));
    k0 = f64x2.add(k0, k);
    k1 = mulAdd<f64>(xi, k, k1);
    k2 = mulAdd<f64>(eta, k, k2);
  }
  const own = f64x2.splat(rho * load<f64>(point, HEIGHT * COLUMN));
  const r = f64x2.splat(rho);
  addMoments(SINGLE, byTest, g0, g1, g2, rho, outer, apex);
  addMoments(
    byTest ? DOUBLE : ADJOINT,
    byTest,
    f64x2.mul(own, h0),
    f64x2.mul(own, h1),
    f64x2.mul(own, h2),
    rho,
    outer,
    apex,
  );
  addMoments(byTest ? ADJOINT : DOUBLE, byTest, f64x2.mul(r, k0), f64x2.mul(r, k1), f64x2.mul(r, k2), rho, outer, apex);
}

/** The Jacobian of the cone times the measure of the shared face. */
// @inline
function coneFactor(rho: f64): f64 {
  const rest = 1.0 - rho;
  return rho * (shared === 1 ? rho * rho : shared === 2 ? rho * rest : 0.5 * rest * rest);
}

/** Adds the cone over one simplex of each of two pieces. A rule has four doubles for each of its points. */
export function addFlatCone(
  a: usize,
  simplexA: i32,
  ruleA: usize,
  countA: i32,
  b: usize,
  simplexB: i32,
  ruleB: usize,
  countB: i32,
): void {
  const byTest = countA <= countB;
  const points = column(batch, GREEN_COLUMNS);
  const list = column(points, LIST);
  place(test, trial, a, simplexA, ruleA, countA, byTest ? points : list);
  place(trial, test, b, simplexB, ruleB, countB, byTest ? list : points);
  const pointsEnd = at<f64>(points, min(countA, countB));
  const count = max(countA, countB);
  const outerMiddle = middleOf(byTest ? testCorners : trialCorners);
  const innerMiddle = middleOf(byTest ? trialCorners : testCorners);
  // A row of the batch is one outer point at one rho.
  const end = shared > 0 ? radialEnd : radial + 32;
  let step = radial;
  let point = points;
  while (step < end) {
    let filled = 0;
    for (let s = step, p = point; s < end && filled + count <= BATCH; filled += count) {
      const rho = shared > 0 ? load<f64>(s) : 1.0;
      placeRow(p, list, count, rho, shared > 0 ? get<f64>(s, 3) * coneFactor(rho) : 1.0, at<f64>(batch, filled));
      p += 8;
      if (p < pointsEnd) continue;
      p = points;
      s += 32;
    }
    green(batch, filled);
    if (nearest > 0) removeLeadingTerms(filled);
    for (let from = batch; from < at<f64>(batch, filled); from += 8 * count) {
      const rho = shared > 0 ? load<f64>(step) : 1.0;
      const rest = f64x2.splat(1.0 - rho);
      const base = v128.load64_lane(point, v128.load64_zero(point, XI * COLUMN), 1, (XI + 1) * COLUMN);
      const outer = mulAdd<f64>(rest, outerMiddle, f64x2.mul(f64x2.splat(rho), base));
      addRow(from, point, list, count, byTest, rho, outer, f64x2.mul(rest, innerMiddle));
      point += 8;
      if (point < pointsEnd) continue;
      point = points;
      step += 32;
    }
  }
}

/** Turns the sums against 1, xi and eta, which lie a stride apart, into those against the hat functions. */
// @inline
function toHats(first: usize, stride: usize): void {
  v128.store(first, f64x2.sub(v128.load(first), f64x2.add(v128.load(first + stride), v128.load(first + 2 * stride))));
}

/** Adds V, K and K' of the cones so far to the entries `local`. */
export function endFlat(local: usize): void {
  for (let part: usize = 0; part < HYPER; part += 16) {
    for (let i = 0; i < 3; i++) toHats(sums + part + ROW * i, ENTRY);
    for (let j = 0; j < 3; j++) toHats(sums + part + ENTRY * j, ROW);
    for (let e = part; e < ALONG_FACE; e += ENTRY) accumulate(local + e, v128.load(sums + e));
    if (shared < 2) continue;
    const m = shared as f64;
    for (let s = 0; s < shared; s++) {
      for (let t = 0; t < shared; t++) {
        const covariance = ((s === t ? m : 0.0) - 1.0) / (m * m * (m + 1.0));
        const entry = local + ROW * ((testCorners >> (2 * s)) & 3) + ENTRY * ((trialCorners >> (2 * t)) & 3);
        accumulate(entry + part, f64x2.mul(f64x2.splat(covariance), v128.load(sums + ALONG_FACE + part)));
      }
    }
  }
}

/** Fills W from V. */
export function completeFlat(local: usize): void {
  let integral = zero();
  for (let e = 0; e < 9; e++) integral = f64x2.add(integral, v128.load(local + ENTRY * e));
  const aligned = alignment(test, trial);
  for (let i = 0, entry = local; i < 3; i++)
    for (let j = 0; j < 3; j++, entry += ENTRY)
      v128.store(entry + HYPER, flatHypersingular(test, i, trial, j, aligned, v128.load(entry), integral));
}
