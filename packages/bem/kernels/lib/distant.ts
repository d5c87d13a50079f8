// The fast case: hat functions on flat panels that are far apart, by the rule with one point near each corner.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { CENTRE, CORNERS, JACOBIAN, NORMAL } from "../../src/layout";
import { accumulate, column, read, splat, square, write } from "./batch";
import { G, GREEN_COLUMNS, green, H, SQUARE, WEIGHT } from "./green";
import { ADJOINT, alignment, DOUBLE, flatHypersingular, HYPER, SINGLE } from "./integrand";

// The points of some panels are nine groups of columns: one for each pair of a test and a trial point.
// They are preceded by the trial points themselves, and their weights.
const TRIAL_WEIGHT = 9;
const GROUPS = 10;
export const DISTANT_COLUMNS = GROUPS + 9 * GREEN_COLUMNS;

// @inline
function coordinate(panel: usize, point: i32, c: i32): f64 {
  return 0.5 * (get<f64>(panel, CORNERS + 3 * point + c) + get<f64>(panel, CENTRE + c));
}

/** Makes a panel the trial panel at `index`. */
export function placeTrial(panel: usize, batch: usize, index: i32): void {
  for (let e = 0; e < 9; e++) set<f64>(column(batch, e), index, coordinate(panel, e / 3, e % 3));
  set<f64>(column(batch, TRIAL_WEIGHT), index, get<f64>(panel, JACOBIAN));
}

/** Evaluates G and H between the points of a test panel and those of the first `count` trial panels. */
export function evaluateDistant(test: usize, batch: usize, count: i32): void {
  // Each of the two rules has weights of 1/6, and `spread` leaves out a factor 1/4.
  const weight = f64x2.splat(get<f64>(test, JACOBIAN) / 144.0);
  for (let p = 0; p < 3; p++) {
    const x = f64x2.splat(coordinate(test, p, 0));
    const y = f64x2.splat(coordinate(test, p, 1));
    const z = f64x2.splat(coordinate(test, p, 2));
    for (let q = 0; q < 3; q++) {
      const group = column(batch, GROUPS + (3 * p + q) * GREEN_COLUMNS);
      for (let t: usize = 0; t < ((8 * count) as usize); t += 16) {
        const point = column(batch + t, 3 * q);
        const r2 = square(f64x2.sub(x, read(point, 0)), f64x2.sub(y, read(point, 1)), f64x2.sub(z, read(point, 2)));
        write(group + t, SQUARE, r2);
        write(group + t, WEIGHT, f64x2.mul(weight, read(batch + t, TRIAL_WEIGHT)));
      }
      green(group, count);
    }
  }
}

/** How far a point of one panel lies above the plane of another. */
// @inline
function height(panel: usize, point: i32, base: usize): v128 {
  return f64x2.splat(
    (coordinate(panel, point, 0) - get<f64>(base, CENTRE)) * get<f64>(base, NORMAL) +
      (coordinate(panel, point, 1) - get<f64>(base, CENTRE + 1)) * get<f64>(base, NORMAL + 1) +
      (coordinate(panel, point, 2) - get<f64>(base, CENTRE + 2)) * get<f64>(base, NORMAL + 2),
  );
}

/** The kernel of an operator at test point p and trial point q, as one complex number. */
// @inline
function kernel(operator: usize, values: usize, p: i32, q: i32, testHeight: v128, trialHeight: v128): v128 {
  const re = column(values, GROUPS + (3 * p + q) * GREEN_COLUMNS + (operator === SINGLE ? G : H));
  const value = v128.load64_lane(column(re, 1), splat(re, 0), 1);
  return operator === SINGLE ? value : f64x2.mul(value, operator === DOUBLE ? testHeight : trialHeight);
}

// @inline
function third(a: v128, b: v128, c: v128): v128 {
  return f64x2.mul(f64x2.add(f64x2.add(a, b), c), f64x2.splat(1.0 / 3.0));
}

// @inline
function addEntry(
  operator: usize,
  test: usize,
  i: i32,
  trial: usize,
  j: i32,
  row: usize,
  columns: usize,
  value: v128,
  aligned: v128,
  integral: v128,
): void {
  const entry = row + (get<i32>(columns, j) as usize);
  accumulate(entry + operator, value);
  if (operator === SINGLE) accumulate(entry + HYPER, flatHypersingular(test, i, trial, j, aligned, value, integral));
}

// @inline
function addRow(
  operator: usize,
  test: usize,
  i: i32,
  trial: usize,
  rows: usize,
  columns: usize,
  a: v128,
  b: v128,
  c: v128,
  common: v128,
  aligned: v128,
  integral: v128,
): void {
  const row = get<usize>(rows, i);
  addEntry(operator, test, i, trial, 0, row, columns, f64x2.add(a, common), aligned, integral);
  addEntry(operator, test, i, trial, 1, row, columns, f64x2.add(b, common), aligned, integral);
  addEntry(operator, test, i, trial, 2, row, columns, f64x2.add(c, common), aligned, integral);
}

/** Hat function i is (delta_ip + 1/3) / 2 at point p, so applying it adds a third of the sum to each of three values. */
// @inline
function spread(
  operator: usize,
  test: usize,
  trial: usize,
  values: usize,
  rows: usize,
  columns: usize,
  aligned: v128,
): void {
  const x0 = height(test, 0, trial);
  const x1 = height(test, 1, trial);
  const x2 = height(test, 2, trial);
  const y0 = height(trial, 0, test);
  const y1 = height(trial, 1, test);
  const y2 = height(trial, 2, test);
  let a0 = kernel(operator, values, 0, 0, x0, y0);
  let a1 = kernel(operator, values, 1, 0, x1, y0);
  let a2 = kernel(operator, values, 2, 0, x2, y0);
  const a = third(a0, a1, a2);
  a0 = f64x2.add(a0, a);
  a1 = f64x2.add(a1, a);
  a2 = f64x2.add(a2, a);
  let b0 = kernel(operator, values, 0, 1, x0, y1);
  let b1 = kernel(operator, values, 1, 1, x1, y1);
  let b2 = kernel(operator, values, 2, 1, x2, y1);
  const b = third(b0, b1, b2);
  b0 = f64x2.add(b0, b);
  b1 = f64x2.add(b1, b);
  b2 = f64x2.add(b2, b);
  let c0 = kernel(operator, values, 0, 2, x0, y2);
  let c1 = kernel(operator, values, 1, 2, x1, y2);
  let c2 = kernel(operator, values, 2, 2, x2, y2);
  const c = third(c0, c1, c2);
  c0 = f64x2.add(c0, c);
  c1 = f64x2.add(c1, c);
  c2 = f64x2.add(c2, c);
  const integral = f64x2.mul(f64x2.add(f64x2.add(a, b), c), f64x2.splat(12.0));
  addRow(operator, test, 0, trial, rows, columns, a0, b0, c0, third(a0, b0, c0), aligned, integral);
  addRow(operator, test, 1, trial, rows, columns, a1, b1, c1, third(a1, b1, c1), aligned, integral);
  addRow(operator, test, 2, trial, rows, columns, a2, b2, c2, third(a2, b2, c2), aligned, integral);
}

/** Adds a pair to a tile. `rows` holds the addresses of its three rows, and `columns` the bytes to its columns. */
export function addDistant(test: usize, trial: usize, batch: usize, index: i32, rows: usize, columns: usize): void {
  const values = at<f64>(batch, index);
  const aligned = alignment(test, trial);
  spread(SINGLE, test, trial, values, rows, columns, aligned);
  spread(DOUBLE, test, trial, values, rows, columns, aligned);
  spread(ADJOINT, test, trial, values, rows, columns, aligned);
}
