// Polynomial interpolation on a grid of Chebyshev points in a box, and its transpose.
import { at, get, set } from "../../../../runtime/kernels/lib/memory";
import { mulAdd } from "../../../../runtime/kernels/lib/simd";
import { GRID_CENTRE, GRID_COUNTS, GRID_FIRST, GRID_HALF, MOST_NODES } from "../../../src/potentials/layout";

let nodes: usize = 0;
/** For each axis and node, its Lagrange polynomial and the slope of that. */
let factors: usize = 0;

/** `table` has, for each count and node, the node and its barycentric weight. Returns the rest of `scratch`. */
export function useGrids(table: usize, scratch: usize): usize {
  nodes = table;
  factors = scratch;
  return at<v128>(scratch, 3 * MOST_NODES);
}

// @inline
function countOf(grid: usize, c: i32): i32 {
  return get<f64>(grid, GRID_COUNTS + c) as i32;
}

// @inline
export function pointsIn(grid: usize): i32 {
  return countOf(grid, 0) * countOf(grid, 1) * countOf(grid, 2);
}

// @inline
export function firstOf(grid: usize): i32 {
  return get<f64>(grid, GRID_FIRST) as i32;
}

/** Evaluates the polynomials of one axis at x. Their slopes are multiplied by `along`. */
export function placeOnAxis(grid: usize, c: i32, x: f64, along: f64): void {
  const count = countOf(grid, c);
  const inverse = count > 1 ? 1.0 / get<f64>(grid, GRID_HALF + c) : 0.0;
  const t = (x - get<f64>(grid, GRID_CENTRE + c)) * inverse;
  const own = at<v128>(nodes, (count - 1) * MOST_NODES);
  for (let j = 0; j < count; j++) {
    let value = get<f64>(own, 2 * j + 1);
    let slope: f64 = 0;
    for (let m = 0; m < count; m++) {
      if (m === j) continue;
      slope = slope * (t - get<f64>(own, 2 * m)) + value;
      value *= t - get<f64>(own, 2 * m);
    }
    set<f64>(factors, 2 * (c * MOST_NODES + j), value);
    set<f64>(factors, 2 * (c * MOST_NODES + j) + 1, slope * inverse * along);
  }
}

// @inline
function factor(c: i32, j: i32, slope: i32): f64 {
  return get<f64>(factors, 2 * (c * MOST_NODES + j) + slope);
}

/** Adds a charge and a dipole at the place of `placeOnAxis` to the grid's charges. Each is a row of `width` numbers. */
export function spread(grid: usize, charge: usize, dipole: usize, width: i32, charges: usize): void {
  const bytes = (8 * width) as usize;
  const count = countOf(grid, 2);
  let row = at<f64>(charges, firstOf(grid) * width);
  for (let a = 0; a < countOf(grid, 0); a++) {
    for (let b = 0; b < countOf(grid, 1); b++) {
      const value = f64x2.splat(factor(0, a, 0) * factor(1, b, 0));
      const slope = f64x2.splat(factor(0, a, 1) * factor(1, b, 0) + factor(0, a, 0) * factor(1, b, 1));
      for (let e: usize = 0; e < bytes; e += 16) {
        const byValue = mulAdd<f64>(value, v128.load(charge + e), f64x2.mul(slope, v128.load(dipole + e)));
        const bySlope = f64x2.mul(value, v128.load(dipole + e));
        let to = row + e;
        for (let from = at<v128>(factors, 2 * MOST_NODES), c = 0; c < count; c++, from += 16, to += bytes)
          v128.store(
            to,
            mulAdd<f64>(
              v128.load64_splat(from),
              byValue,
              mulAdd<f64>(v128.load64_splat(from + 8), bySlope, v128.load(to)),
            ),
          );
      }
      row += (count as usize) * bytes;
    }
  }
}

/** Adds the rows of the grid's values, interpolated to the place of `placeOnAxis`, to `out`. */
export function addInterpolated(grid: usize, values: usize, width: i32, out: usize): void {
  const bytes = (8 * width) as usize;
  let row = at<f64>(values, firstOf(grid) * width);
  for (let a = 0; a < countOf(grid, 0); a++) {
    for (let b = 0; b < countOf(grid, 1); b++) {
      for (let c = 0; c < countOf(grid, 2); c++, row += bytes) {
        const weight = f64x2.splat(factor(0, a, 0) * factor(1, b, 0) * factor(2, c, 0));
        for (let e: usize = 0; e < bytes; e += 16)
          v128.store(out + e, mulAdd<f64>(weight, v128.load(row + e), v128.load(out + e)));
      }
    }
  }
}
