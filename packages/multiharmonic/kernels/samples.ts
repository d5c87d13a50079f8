// Passes over samples that lie in planes: all points of the first plane, then all of the second.
import { at, get, type In, type Out, set } from "../../runtime/kernels/lib/memory";
import { loadPair, mulAdd, sumOfPair, zero } from "../../runtime/kernels/lib/simd";

/** Each chunk's share of the sum over planes and points of planeWeight * pointWeight * sample^2. */
export function weightedSquares(
  begin: i32,
  end: i32,
  grain: i32,
  points: i32,
  planes: i32,
  planeWeights: In<f64>,
  pointWeights: In<f64>,
  samples: In<f64>,
  partials: Out<f64>,
): void {
  let total: f64 = 0;
  for (let plane = 0; plane < planes; plane++) {
    let sum = zero();
    for (let i = begin; i < end; i += 2) {
      const value = loadPair(at<f64>(samples, plane * points + i), i + 1 < end);
      sum = mulAdd<f64>(f64x2.mul(value, value), loadPair(at<f64>(pointWeights, i), i + 1 < end), sum);
    }
    total += get<f64>(planeWeights, plane) * sumOfPair(sum);
  }
  set<f64>(partials, begin / grain, total);
}

/** Turns planes into the columns of interleaved rows. */
export function interleave(begin: i32, end: i32, points: i32, planes: i32, samples: In<f64>, rows: Out<f64>): void {
  for (let first = begin; first < end; first += 16) {
    const last = min(end, first + 16);
    for (let plane = 0; plane < planes; plane++) {
      for (let i = first; i < last; i++) set<f64>(rows, i * planes + plane, get<f64>(samples, plane * points + i));
    }
  }
}
