// Integrals over cells. `sums` has rows of the residual's width, to which a chunk adds.
import { at, get, increase, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import { ENTERING } from "../../src/residual/passes";
import {
  addPair,
  f,
  leastDiffusivity,
  loadCell,
  momentOf,
  ofLane,
  q,
  qAlong,
  resistivity,
  rowAt,
  scalarRemainder,
  spoke,
  stride,
  sumOfCorners,
  vectorData,
  vectorRemainder,
  volume,
} from "./cell";
import { behind, fluxRow } from "./flux";

/** v^T R v for the inverse diffusivity R, whose entries come as splats. */
// @inline
function resisted(d: i32, R: usize, x: v128, y: v128, z: v128): v128 {
  let sum = f64x2.mul(x, mulAdd<f64>(v128.load(R), x, f64x2.mul(v128.load(R, 16), y)));
  sum = mulAdd<f64>(f64x2.mul(v128.load(R, 32), y), y, sum);
  return d === 2
    ? sum
    : mulAdd<f64>(
        z,
        mulAdd<f64>(v128.load(R, 48), x, mulAdd<f64>(v128.load(R, 64), y, f64x2.mul(v128.load(R, 80), z))),
        sum,
      );
}

/** The sum over the corners of the squared deviations of consecutive rows from their mean. */
// @inline
function spread(d: i32, rows: usize): v128 {
  const mean = f64x2.mul(f64x2.splat(1.0 / (d + 1)), sumOfCorners(d, rows));
  let sum = zero();
  for (let corner = 0; corner <= d; corner++) {
    const deviation = f64x2.sub(v128.load(rows + corner * stride), mean);
    sum = mulAdd<f64>(deviation, deviation, sum);
  }
  return sum;
}

/** The deviation of the flux from its mean at a corner, less that of the data in q. */
// @inline
function deviationAt(d: i32, offset: usize, corner: i32, axis: i32, slope: v128): v128 {
  const own = f64x2.mul(slope, f64x2.splat(spoke(corner, axis)));
  const values = vectorData(axis);
  if (axis >= d || !values) return own;
  return mulAdd<f64>(
    f64x2.splat(1.0 / (d + 1)),
    sumOfCorners(d, values + offset),
    f64x2.sub(own, v128.load(values + offset + corner * stride)),
  );
}

/**
 * What a flux t leaves of the residual. `out` gets, for each cell and lane, |t - q| in the norm of the inverse
 * diffusivity plus Poincare's constant times |f - its mean|, or, if `detailed`, the squares of those two norms and of
 * the mean of f + div t. `reach` gets each cell's diameter in that metric, and `sums` the squares of the means.
 */
// @inline
export function measure(
  d: i32,
  begin: i32,
  end: i32,
  poincare: f64,
  detailed: bool,
  out: usize,
  reach: usize,
  sums: usize,
  work: usize,
): void {
  const lanes = (stride >> 4) as i32;
  const R = work;
  const distance = R + 96;
  const oscillation = distance + stride;
  const defect = oscillation + stride;
  for (let cell = begin; cell < end; cell++) {
    loadCell(d, cell);
    for (let i = 0, k = 0; i < d; i++) {
      for (let j = 0; j <= i; j++) v128.store(R + 16 * k++, f64x2.splat((i === j ? 1 : 2) * resistivity(i, j)));
    }
    let longest: f64 = 0;
    for (let i = 1; i <= d; i++) {
      for (let j = 0; j < i; j++) {
        const length = resisted(
          d,
          R,
          f64x2.splat(spoke(i, 0) - spoke(j, 0)),
          f64x2.splat(spoke(i, 1) - spoke(j, 1)),
          f64x2.splat(spoke(i, 2) - spoke(j, 2)),
        );
        longest = max(longest, f64x2.extract_lane(length, 0));
      }
    }
    set<f64>(reach, cell, sqrt(longest));

    const slot = (d + 1) * cell;
    const second = f64x2.splat(volume / ((d + 1) * (d + 2)));
    const density = 1 / (d * volume);
    for (let c: usize = 0; c < stride; c += 16) {
      // t(x) is the sum of flux_j (x - x_j) / (d volume).
      let slope = zero();
      let x = v128.load(q + c);
      let y = v128.load(q + stride + c);
      let z = d === 3 ? v128.load(q + 2 * stride + c) : zero();
      for (let j = 0; j <= d; j++) {
        const outward = f64x2.mul(
          f64x2.splat(get<i32>(behind, slot + j) === ENTERING ? -density : density),
          v128.load(fluxRow(slot + j) + c),
        );
        slope = f64x2.add(slope, outward);
        x = mulAdd<f64>(outward, f64x2.splat(spoke(j, 0)), x);
        y = mulAdd<f64>(outward, f64x2.splat(spoke(j, 1)), y);
        if (d === 3) z = mulAdd<f64>(outward, f64x2.splat(spoke(j, 2)), z);
      }
      let variation = zero();
      const offset = (slot as usize) * stride + c;
      for (let j = 0; j <= d; j++) {
        variation = f64x2.add(
          variation,
          resisted(
            d,
            R,
            deviationAt(d, offset, j, 0, slope),
            deviationAt(d, offset, j, 1, slope),
            deviationAt(d, offset, j, 2, slope),
          ),
        );
      }
      v128.store(distance + c, mulAdd<f64>(second, variation, f64x2.mul(f64x2.splat(volume), resisted(d, R, x, y, z))));
      v128.store(oscillation + c, f64x2.mul(second, spread(d, f + c)));
      const mean = mulAdd<f64>(f64x2.splat(d), slope, f64x2.mul(f64x2.splat(1.0 / (d + 1)), sumOfCorners(d, f + c)));
      v128.store(defect + c, f64x2.mul(f64x2.splat(volume), f64x2.mul(mean, mean)));
      addPair(sums + c, v128.load(defect + c));
    }
    for (let lane = 0; lane < lanes; lane++) {
      const apart =
        max(0, ofLane(distance, lane)) + (vectorData(0) ? vectorRemainder(d, cell, lane) / leastDiffusivity() : 0);
      const varying = ofLane(oscillation, lane) + scalarRemainder(cell, lane);
      if (detailed) {
        const place = at<f64>(out, 3 * (cell * lanes + lane));
        store<f64>(place, apart);
        store<f64>(place, varying, 8);
        store<f64>(place, ofLane(defect, lane), 16);
      } else set<f64>(out, cell * lanes + lane, sqrt(apart) + poincare * sqrt(longest * varying));
    }
  }
}

/** The first row of `sums` gets (f, test) - (q, grad test), and the second |f|^2 + |q|^2. */
// @inline
export function integrate(d: i32, begin: i32, end: i32, test: usize, sums: usize): void {
  for (let cell = begin; cell < end; cell++) {
    loadCell(d, cell);
    const size = f64x2.splat(volume);
    const offset = (((d + 1) * cell) as usize) * stride;
    for (let c: usize = 0; c < stride; c += 16) {
      let paired = zero();
      let squared = zero();
      for (let corner = 0; corner <= d; corner++) {
        const moment = momentOf(d, corner, c);
        squared = mulAdd<f64>(moment, v128.load(f + corner * stride + c), squared);
        if (!test) continue;
        const value = v128.load(rowAt(d, test, cell, corner) + c);
        const rise = f64x2.sub(value, v128.load(rowAt(d, test, cell, 0) + c));
        paired = mulSub<f64>(f64x2.mul(size, rise), qAlong(d, corner, c), mulAdd<f64>(moment, value, paired));
      }
      for (let axis = 0; axis < d; axis++) {
        const mean = v128.load(q + axis * stride + c);
        squared = mulAdd<f64>(f64x2.mul(size, mean), mean, squared);
        if (vectorData(axis))
          squared = mulAdd<f64>(
            f64x2.splat(volume / ((d + 1) * (d + 2))),
            spread(d, vectorData(axis) + offset + c),
            squared,
          );
      }
      addPair(sums + c, paired);
      addPair(sums + stride + c, squared);
    }
    for (let lane = 0; lane < ((stride >> 4) as i32); lane++)
      increase<f64>(sums + stride, lane, scalarRemainder(cell, lane) + vectorRemainder(d, cell, lane));
  }
}
