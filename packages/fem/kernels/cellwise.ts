// Linear fits on simplices. A simplex's fit is `corners + 1` rows of `columns` numbers: the values at each corner, and
// then the mean square of what is left. Samples are [column][simplex][point]. Tables have four numbers for each point.
import { at, get, type In, increase, type Out, set } from "../../runtime/kernels/lib/memory";
import { loadPair, mulAdd, mulSub, storePair, sumOfPair, zero } from "../../runtime/kernels/lib/simd";

// @inline
function entry(table: usize, point: i32, k: i32): v128 {
  return v128.load64_splat(at<f64>(table, 4 * point + k));
}

// @inline
function pairAt(first: usize, second: usize, point: i32): v128 {
  return v128.load64_lane(at<f64>(second, point), v128.load64_zero(at<f64>(first, point)), 1);
}

/** The mean square of a linear function, from the sum and the sum of squares of its values at the corners. */
// @inline
function meanSquare(sum: f64, squares: f64, corners: i32): f64 {
  return (squares + sum * sum) / f64(corners * (corners + 1));
}

/** The points of a rule on each simplex, as planes. */
export function placePoints(
  begin: i32,
  end: i32,
  count: i32,
  corners: i32,
  axes: i32,
  points: i32,
  hats: In<f64>,
  places: In<f64>,
  coordinates: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    for (let axis = 0; axis < axes; axis++) {
      const place = at<f64>(places, i * corners * axes + axis);
      const origin = get<f64>(place, 0);
      const a = get<f64>(place, axes) - origin;
      const b = corners > 2 ? get<f64>(place, 2 * axes) - origin : 0;
      const c = corners > 3 ? get<f64>(place, 3 * axes) - origin : 0;
      const out = at<f64>(coordinates, (axis * count + i) * points);
      for (let q = 0; q < points; q++) {
        const hat = at<f64>(hats, 4 * q);
        set<f64>(out, q, origin + (a * get<f64>(hat, 1) + b * get<f64>(hat, 2) + c * get<f64>(hat, 3)));
      }
    }
  }
}

// @inline
function fitPair(
  corners: i32,
  points: i32,
  duals: usize,
  hats: usize,
  weights: usize,
  first: usize,
  second: usize,
  fit: usize,
  columns: i32,
): void {
  let a = zero();
  let b = zero();
  let c = zero();
  let d = zero();
  for (let q = 0; q < points; q++) {
    const value = pairAt(first, second, q);
    a = mulAdd<f64>(value, entry(duals, q, 0), a);
    b = mulAdd<f64>(value, entry(duals, q, 1), b);
    c = mulAdd<f64>(value, entry(duals, q, 2), c);
    if (corners > 3) d = mulAdd<f64>(value, entry(duals, q, 3), d);
  }
  const toB = f64x2.sub(b, a);
  const toC = f64x2.sub(c, a);
  const toD = f64x2.sub(d, a);
  let square = zero();
  for (let q = 0; q < points; q++) {
    let left = mulSub<f64>(toB, entry(hats, q, 1), f64x2.sub(pairAt(first, second, q), a));
    left = mulSub<f64>(toC, entry(hats, q, 2), left);
    if (corners > 3) left = mulSub<f64>(toD, entry(hats, q, 3), left);
    square = mulAdd<f64>(f64x2.mul(left, left), v128.load64_splat(at<f64>(weights, q)), square);
  }
  const both = first !== second;
  storePair(fit, a, both);
  storePair(at<f64>(fit, columns), b, both);
  if (corners > 2) storePair(at<f64>(fit, 2 * columns), c, both);
  if (corners > 3) storePair(at<f64>(fit, 3 * columns), d, both);
  storePair(at<f64>(fit, corners * columns), square, both);
}

export function fitSamples(
  begin: i32,
  end: i32,
  count: i32,
  corners: i32,
  columns: i32,
  points: i32,
  duals: In<f64>,
  hats: In<f64>,
  weights: In<f64>,
  samples: In<f64>,
  fits: Out<f64>,
): void {
  for (let column = 0; column < columns; column += 2) {
    for (let i = begin; i < end; i++) {
      const first = at<f64>(samples, (column * count + i) * points);
      const second = column + 1 < columns ? at<f64>(first, count * points) : first;
      const fit = at<f64>(fits, i * (corners + 1) * columns + column);
      if (corners === 4) fitPair(4, points, duals, hats, weights, first, second, fit, columns);
      else fitPair(corners, points, duals, hats, weights, first, second, fit, columns);
    }
  }
}

/** Adds the squares of four null rules, over all columns. */
export function addNullSquares(
  begin: i32,
  end: i32,
  count: i32,
  columns: i32,
  points: i32,
  nulls: In<f64>,
  samples: In<f64>,
  squares: Out<f64>,
): void {
  for (let column = 0; column < columns; column++) {
    for (let i = begin; i < end; i++) {
      const values = at<f64>(samples, (column * count + i) * points);
      let a = zero();
      let b = zero();
      for (let q = 0; q < points; q++) {
        const value = v128.load64_splat(at<f64>(values, q));
        a = mulAdd<f64>(value, v128.load(at<f64>(nulls, 4 * q)), a);
        b = mulAdd<f64>(value, v128.load(at<f64>(nulls, 4 * q + 2)), b);
      }
      increase<f64>(squares, i, sumOfPair(mulAdd<f64>(a, a, f64x2.mul(b, b))));
    }
  }
}

/** The mean square of one column, with its remainder. */
// @inline
function wholeSquare(fit: usize, corners: i32, columns: i32): f64 {
  let sum: f64 = 0;
  let squares: f64 = 0;
  for (let k = 0; k < corners; k++) {
    const value = get<f64>(fit, k * columns);
    sum += value;
    squares += value * value;
  }
  return meanSquare(sum, squares, corners) + get<f64>(fit, corners * columns);
}

/** Mean squares over all columns: of the function, of its remainder, and of the columns from `fitted` on. */
export function measureFits(
  begin: i32,
  end: i32,
  corners: i32,
  columns: i32,
  fitted: i32,
  fits: In<f64>,
  wholes: Out<f64>,
  remainders: Out<f64>,
  unfitted: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    let whole: f64 = 0;
    let remainder: f64 = 0;
    let rest: f64 = 0;
    for (let column = 0; column < columns; column++) {
      const fit = at<f64>(fits, i * (corners + 1) * columns + column);
      const square = wholeSquare(fit, corners, columns);
      whole += square;
      remainder += get<f64>(fit, corners * columns);
      if (column >= fitted) rest += square;
    }
    set<f64>(wholes, i, whole);
    set<f64>(remainders, i, remainder);
    set<f64>(unfitted, i, rest);
  }
}

/** The least mean square distance of two functions with these fits. From column `fitted` on, only norms count. */
export function compareFits(
  begin: i32,
  end: i32,
  corners: i32,
  columns: i32,
  fitted: i32,
  fits: In<f64>,
  others: In<f64>,
  gaps: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    let total: f64 = 0;
    for (let column = 0; column < columns; column++) {
      const a = at<f64>(fits, i * (corners + 1) * columns + column);
      const b = at<f64>(others, i * (corners + 1) * columns + column);
      let sum: f64 = 0;
      let squares: f64 = 0;
      for (let k = 0; k < corners && column < fitted; k++) {
        const difference = get<f64>(a, k * columns) - get<f64>(b, k * columns);
        sum += difference;
        squares += difference * difference;
      }
      const gap =
        column < fitted
          ? sqrt(get<f64>(a, corners * columns)) - sqrt(get<f64>(b, corners * columns))
          : sqrt(wholeSquare(a, corners, columns)) - sqrt(wholeSquare(b, corners, columns));
      total += meanSquare(sum, squares, corners) + gap * gap;
    }
    set<f64>(gaps, i, total);
  }
}

/** The largest squared distance, over all columns, between the fit and a sample at each corner. */
export function cornerMisfits(
  begin: i32,
  end: i32,
  count: i32,
  corners: i32,
  columns: i32,
  fits: In<f64>,
  samples: In<f64>,
  misfits: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    let largest: f64 = 0;
    for (let k = 0; k < corners; k++) {
      let sum: f64 = 0;
      for (let column = 0; column < columns; column++) {
        const fitted = get<f64>(fits, (i * (corners + 1) + k) * columns + column);
        const difference = get<f64>(samples, (column * count + i) * corners + k) - fitted;
        sum += difference * difference;
      }
      largest = max(largest, sum);
    }
    set<f64>(misfits, i, largest);
  }
}

/**
 * Adds to `sums` what patches contribute to the hat moments and the mean square of the difference between the function
 * and their owner's provisional fit. Working with that difference keeps small remainders accurate.
 */
export function addPatches(
  count: i32,
  corners: i32,
  columns: i32,
  firstOwner: i32,
  owners: In<i32>,
  shapes: In<f64>,
  shares: In<f64>,
  patchFits: In<f64>,
  fits: In<f64>,
  sums: Out<f64>,
): void {
  const size = (corners + 1) * columns;
  for (let i = 0; i < count; i++) {
    const shape = at<f64>(shapes, i * corners * corners);
    const share = f64x2.splat(get<f64>(shares, i));
    const scale = f64x2.div(share, f64x2.splat(f64(corners * (corners + 1))));
    const owner = (get<i32>(owners, i) - firstOwner) * size;
    for (let column = 0; column < columns; column += 2) {
      const both = column + 1 < columns;
      const patch = at<f64>(patchFits, i * size + column);
      const fit = at<f64>(fits, owner + column);
      const a = patchDifference(patch, fit, shape, 0, corners, columns, both);
      const b = patchDifference(patch, fit, shape, 1, corners, columns, both);
      const c = corners > 2 ? patchDifference(patch, fit, shape, 2, corners, columns, both) : zero();
      const d = corners > 3 ? patchDifference(patch, fit, shape, 3, corners, columns, both) : zero();
      const total = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
      const out = at<f64>(sums, owner + column);
      for (let k = 0; k < corners; k++) {
        let moment = f64x2.mul(f64x2.add(a, total), v128.load64_splat(at<f64>(shape, k)));
        moment = mulAdd<f64>(f64x2.add(b, total), v128.load64_splat(at<f64>(shape, corners + k)), moment);
        if (corners > 2)
          moment = mulAdd<f64>(f64x2.add(c, total), v128.load64_splat(at<f64>(shape, 2 * corners + k)), moment);
        if (corners > 3)
          moment = mulAdd<f64>(f64x2.add(d, total), v128.load64_splat(at<f64>(shape, 3 * corners + k)), moment);
        const place = at<f64>(out, k * columns);
        storePair(place, mulAdd<f64>(scale, moment, loadPair(place, both)), both);
      }
      const squares = mulAdd<f64>(
        a,
        a,
        mulAdd<f64>(b, b, mulAdd<f64>(c, c, mulAdd<f64>(d, d, f64x2.mul(total, total)))),
      );
      const last = at<f64>(out, corners * columns);
      const left = mulAdd<f64>(share, loadPair(at<f64>(patch, corners * columns), both), loadPair(last, both));
      storePair(last, mulAdd<f64>(scale, squares, left), both);
    }
  }
}

// @inline
function patchDifference(patch: usize, fit: usize, shape: usize, j: i32, corners: i32, columns: i32, both: bool): v128 {
  let value = loadPair(at<f64>(patch, j * columns), both);
  for (let k = 0; k < corners; k++) {
    const hat = v128.load64_splat(at<f64>(shape, j * corners + k));
    value = mulSub<f64>(hat, loadPair(at<f64>(fit, k * columns), both), value);
  }
  return value;
}

/** Corrects the provisional fits of the simplices that have patches by what `addPatches` has summed. */
export function correctFits(
  begin: i32,
  end: i32,
  corners: i32,
  columns: i32,
  patched: In<u8>,
  sums: In<f64>,
  fits: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    for (let column = 0; column < columns && get<u8>(patched, i) !== 0; column++) {
      const moments = at<f64>(sums, i * (corners + 1) * columns + column);
      const fit = at<f64>(fits, i * (corners + 1) * columns + column);
      let mean: f64 = 0;
      for (let k = 0; k < corners; k++) mean += get<f64>(moments, k * columns);
      let left = get<f64>(moments, corners * columns);
      for (let k = 0; k < corners; k++) {
        const moment = get<f64>(moments, k * columns);
        const change = f64(corners) * (f64(corners + 1) * moment - mean);
        increase<f64>(fit, k * columns, change);
        left -= change * moment;
      }
      set<f64>(fit, corners * columns, max(0, left));
    }
  }
}
