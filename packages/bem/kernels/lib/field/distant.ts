// The field of sources that are distant enough for a fixed rule: cells, and the charges on a grid that stand for many.
import { at, get, set } from "../../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../../../runtime/kernels/lib/simd";
import { BATCH } from "../../../src/layout";
import { COARSE_RULE } from "../../../src/potentials/layout";
import { column, dot, read, splat, square, write } from "../batch";
import { damping, G, green, H, oscillation, SQUARE, WEIGHT } from "../green";
import { AREA, AREA_NORMAL, BASIS, POSITION, panelOf, sample, size, XI } from "../surface";
import {
  batch,
  CHARGE,
  cellDofs,
  contract,
  DIPOLE,
  doubles,
  isClose,
  lanes,
  rule,
  rulePoints,
  sampled,
  singles,
  spare,
  writeCharge,
} from "./state";

/**
 * Samples as many of `count` cells as fit a batch, and returns how many. The columns from `spare` get the strengths of
 * the charges, real parts first, and then those of the dipoles, which point along the sample's normal.
 */
export function sampleSources(cells: usize, count: i32): i32 {
  const each = rulePoints(COARSE_RULE);
  const taken = min(count, BATCH / each);
  for (let s = 0; s < taken; s++) {
    const cell = get<i32>(cells, s);
    const own = at<f64>(sampled(batch), s * each);
    // The point after the last is valid, and has no weight.
    for (let q = 0; q <= each; q++) {
      const point = at<f64>(rule(COARSE_RULE), 4 * min(q, each - 1));
      set<f64>(column(own, XI), q, get<f64>(point, 0));
      set<f64>(column(own, XI + 1), q, get<f64>(point, 1));
      set<f64>(column(batch, WEIGHT), q, q < each ? get<f64>(point, 3) : 0);
    }
    sample(panelOf(cell), own, each + 1);
    for (let part = 0; part < 2 * lanes; part++) {
      for (let q = 0; q <= each; q += 2) {
        let single = zero();
        let double = zero();
        for (let i = 0; i < size; i++) {
          const index = 2 * lanes * get<i32>(cellDofs, cell * size + i) + part;
          const value = read(at<f64>(own, q), BASIS + 4 * i);
          single = mulAdd<f64>(splat(singles, index), value, single);
          double = mulAdd<f64>(splat(doubles, index), value, double);
        }
        const weight = read(at<f64>(batch, q), WEIGHT);
        const to = at<f64>(spare, s * each + q);
        write(to, part, f64x2.mul(f64x2.mul(single, weight), read(at<f64>(own, q), AREA)));
        write(to, 2 * lanes + part, f64x2.mul(double, weight));
      }
    }
  }
  return taken;
}

// @inline
function towards(point: usize, from: usize, c: i32): v128 {
  return f64x2.sub(read(sampled(from), POSITION + c), splat(point, c));
}

/** The gradient of a dipole's field needs dH/dr / r, which the Helmholtz equation gives as (k^2 G - 3 H) / r^2. */
// @inline
function writeDipole(to: usize, x: v128, y: v128, z: v128): void {
  const normal = column(sampled(to), AREA_NORMAL);
  const depth = dot(x, y, z, normal, 0);
  const scale = f64x2.div(depth, read(to, SQUARE));
  const squareRe = f64x2.splat(oscillation * oscillation - damping * damping);
  for (let part = 0; part < 2; part++) {
    const slope = read(to, H + part);
    const squareIm = f64x2.splat((part === 0 ? -2.0 : 2.0) * oscillation * damping);
    const wave = mulAdd<f64>(squareRe, read(to, G + part), f64x2.mul(squareIm, read(to, G + 1 - part)));
    const bend = f64x2.mul(scale, mulSub<f64>(f64x2.splat(3.0), slope, wave));
    write(to, DIPOLE + part, f64x2.neg(f64x2.mul(slope, depth)));
    write(to, DIPOLE + 2 + part, mulAdd<f64>(bend, x, f64x2.mul(slope, read(normal, 0))));
    write(to, DIPOLE + 4 + part, mulAdd<f64>(bend, y, f64x2.mul(slope, read(normal, 1))));
    write(to, DIPOLE + 6 + part, mulAdd<f64>(bend, z, f64x2.mul(slope, read(normal, 2))));
  }
}

/** Adds the field of the sources in the batch, each times its weight. */
function addSources(point: usize, count: i32, dipoles: bool, out: usize): void {
  // A source of no weight may lie on the point itself.
  const least = f64x2.splat(1e-150);
  for (let to = batch; to < at<f64>(batch, count); to += 16)
    write(to, SQUARE, f64x2.pmax(least, square(towards(point, to, 0), towards(point, to, 1), towards(point, to, 2))));
  green(batch, count);
  for (let to = batch; to < at<f64>(batch, count); to += 16) {
    const x = towards(point, to, 0);
    const y = towards(point, to, 1);
    const z = towards(point, to, 2);
    writeCharge(to, x, y, z);
    if (dipoles) writeDipole(to, x, y, z);
  }
  contract(CHARGE, spare, count, out);
  if (dipoles) contract(DIPOLE, column(spare, 2 * lanes), count, out);
}

/** Adds the field of a list of cells at some points, but for the cells that are close to each. */
export function addDistantCells(cells: usize, count: i32, points: usize, pointCount: i32, out: usize): void {
  const each = rulePoints(COARSE_RULE);
  for (let first = 0; first < count; ) {
    const taken = sampleSources(at<i32>(cells, first), count - first);
    for (let p = 0; p < pointCount; p++) {
      const point = at<f64>(points, 3 * p);
      let distant = 0;
      for (let s = 0; s < taken; s++) {
        const weight = isClose(get<i32>(cells, first + s), point) ? 0 : 1;
        for (let q = 0; q <= each; q++) set<f64>(column(batch, WEIGHT), s * each + q, weight as f64);
        distant += weight;
      }
      if (distant > 0) addSources(point, taken * each, true, at<f64>(out, 8 * lanes * p));
    }
    first += taken;
  }
}

/** Adds the field of point charges, whose strengths are the rows of `charges`. */
export function addCharges(
  places: usize,
  charges: usize,
  count: i32,
  points: usize,
  pointCount: i32,
  out: usize,
): void {
  for (let first = 0; first < count; first += BATCH) {
    const taken = min(BATCH, count - first);
    for (let q = 0; q <= taken; q++) {
      const source = first + min(q, taken - 1);
      set<f64>(column(batch, WEIGHT), q, q < taken ? 1.0 : 0.0);
      for (let c = 0; c < 3; c++) set<f64>(column(sampled(batch), POSITION + c), q, get<f64>(places, 3 * source + c));
      for (let part = 0; part < 2 * lanes; part++)
        set<f64>(column(spare, part), q, get<f64>(charges, 2 * lanes * source + part));
    }
    for (let p = 0; p < pointCount; p++) addSources(at<f64>(points, 3 * p), taken, false, at<f64>(out, 8 * lanes * p));
  }
}
