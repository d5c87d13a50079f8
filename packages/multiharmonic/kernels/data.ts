// Passes over the samples and the amplitudes of data.
import { at, get, type In, increase, type Out, set } from "../../runtime/kernels/lib/memory";
import { loadPair, mulAdd, storePair, zero } from "../../runtime/kernels/lib/simd";

/** For each point, the root of the weighted sum of its squares in all planes. */
export function planeNorms(
  begin: i32,
  end: i32,
  points: i32,
  planes: i32,
  weights: In<f64>,
  samples: In<f64>,
  norms: Out<f64>,
): void {
  for (let i = begin; i < end; i++) set<f64>(norms, i, 0);
  for (let plane = 0; plane < planes; plane++) {
    const weight = v128.load64_splat(at<f64>(weights, plane));
    for (let i = begin; i < end; i += 2) {
      const both = i + 1 < end;
      const value = loadPair(at<f64>(samples, plane * points + i), both);
      storePair(
        at<f64>(norms, i),
        mulAdd<f64>(f64x2.mul(value, value), weight, loadPair(at<f64>(norms, i), both)),
        both,
      );
    }
  }
  for (let i = begin; i < end; i++) set<f64>(norms, i, sqrt(get<f64>(norms, i)));
}

/** Turns planes into the scaled columns of the rows `list`, and adds each plane's weighted squares to its total. */
export function toRows(
  begin: i32,
  end: i32,
  points: i32,
  width: i32,
  list: In<i32>,
  weights: In<f64>,
  scales: In<f64>,
  samples: In<f64>,
  rows: Out<f64>,
  totals: Out<f64>,
): void {
  for (let first = 0; first < points; first += 16) {
    for (let plane = begin; plane < end; plane++) {
      let sum: f64 = 0;
      for (let i = first; i < min(points, first + 16); i++) {
        const value = get<f64>(samples, plane * points + i);
        const row = get<i32>(list, i);
        if (plane < width) set<f64>(rows, row * width + plane, value * get<f64>(scales, plane));
        sum += get<f64>(weights, row) * value * value;
      }
      increase<f64>(totals, plane, sum);
    }
  }
}

/** Adds the mean of the consistent and the lumped mass matrix times `values`, for a range of the (even many) columns. */
export function addBlendedMass(
  begin: i32,
  end: i32,
  count: i32,
  corners: i32,
  width: i32,
  cells: In<i32>,
  measures: In<f64>,
  values: In<f64>,
  loads: Out<f64>,
): void {
  const own = f64x2.splat(f64(corners + 2));
  for (let i = 0; i < count; i++) {
    const scale = f64x2.splat(get<f64>(measures, i) / f64(2 * corners * (corners + 1)));
    const cell = at<i32>(cells, i * corners);
    const p = get<i32>(cell, 0) * width;
    const q = get<i32>(cell, 1) * width;
    const r = corners > 2 ? get<i32>(cell, 2) * width : 0;
    const s = corners > 3 ? get<i32>(cell, 3) * width : 0;
    for (let column = begin; column < end; column += 2) {
      const a = v128.load(at<f64>(values, p + column));
      const b = v128.load(at<f64>(values, q + column));
      const c = corners > 2 ? v128.load(at<f64>(values, r + column)) : zero();
      const d = corners > 3 ? v128.load(at<f64>(values, s + column)) : zero();
      const sum = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
      addTo(at<f64>(loads, p + column), scale, mulAdd<f64>(own, a, sum));
      addTo(at<f64>(loads, q + column), scale, mulAdd<f64>(own, b, sum));
      if (corners > 2) addTo(at<f64>(loads, r + column), scale, mulAdd<f64>(own, c, sum));
      if (corners > 3) addTo(at<f64>(loads, s + column), scale, mulAdd<f64>(own, d, sum));
    }
  }
}

// @inline
function addTo(address: usize, scale: v128, value: v128): void {
  v128.store(address, mulAdd<f64>(scale, value, v128.load(address)));
}

/**
 * Each simplex has `rows` rows of `stride` numbers in `table`. Their entries `picks` times a matrix, but no less than
 * `least`, go to the rows of simplex `targets[i]`.
 */
export function mixRows(
  begin: i32,
  end: i32,
  rows: i32,
  stride: i32,
  inner: i32,
  width: i32,
  least: f64,
  picks: In<i32>,
  matrix: In<f64>,
  targets: In<i32>,
  table: In<f64>,
  out: Out<f64>,
): void {
  const floor = f64x2.splat(least);
  for (let i = begin; i < end; i++) {
    for (let row = 0; row < rows; row++) {
      const source = at<f64>(table, (i * rows + row) * stride);
      const target = at<f64>(out, (get<i32>(targets, i) * rows + row) * width);
      for (let column = 0; column < width; column += 2) {
        const both = column + 1 < width;
        let sum = zero();
        for (let n = 0; n < inner; n++) {
          const value = v128.load64_splat(at<f64>(source, get<i32>(picks, n)));
          sum = mulAdd<f64>(value, loadPair(at<f64>(matrix, n * width + column), both), sum);
        }
        storePair(at<f64>(target, column), f64x2.pmax(sum, floor), both);
      }
    }
  }
}
