// Geometry of lists of simplices, and sums over them. `places` are [simplex][corner][axis].
import { at, get, type In, increase, type Out, set } from "../../runtime/kernels/lib/memory";
import { loadPair, mulAdd, storePair, zero } from "../../runtime/kernels/lib/simd";

// @inline
function edge(vertices: usize, cell: usize, corner: i32, axis: i32, axes: i32): f64 {
  if (axis >= axes) return 0;
  return get<f64>(vertices, get<i32>(cell, corner) * axes + axis) - get<f64>(vertices, get<i32>(cell, 0) * axes + axis);
}

export function measureSimplices(
  begin: i32,
  end: i32,
  corners: i32,
  axes: i32,
  vertices: In<f64>,
  cells: In<i32>,
  measures: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    const cell = at<i32>(cells, i * corners);
    let x = edge(vertices, cell, 1, 0, axes);
    let y = edge(vertices, cell, 1, 1, axes);
    let z = edge(vertices, cell, 1, 2, axes);
    if (corners > 2) {
      const u = edge(vertices, cell, 2, 0, axes);
      const v = edge(vertices, cell, 2, 1, axes);
      const w = edge(vertices, cell, 2, 2, axes);
      const first = y * w - z * v;
      const second = z * u - x * w;
      z = (x * v - y * u) / 2;
      x = first / 2;
      y = second / 2;
    }
    if (corners > 3) {
      const volume =
        x * edge(vertices, cell, 3, 0, axes) +
        y * edge(vertices, cell, 3, 1, axes) +
        z * edge(vertices, cell, 3, 2, axes);
      set<f64>(measures, i, abs(volume) / 3);
    } else set<f64>(measures, i, sqrt(x * x + y * y + z * z));
  }
}

export function placeCells(
  begin: i32,
  end: i32,
  corners: i32,
  axes: i32,
  vertices: In<f64>,
  cells: In<i32>,
  list: In<i32>,
  places: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    for (let k = 0; k < corners; k++) {
      const vertex = at<f64>(vertices, get<i32>(cells, get<i32>(list, i) * corners + k) * axes);
      for (let axis = 0; axis < axes; axis++) set<f64>(places, (i * corners + k) * axes + axis, get<f64>(vertex, axis));
    }
  }
}

/** A patch's shape has the barycentric coordinates, in its owner, of each of its corners. */
export function placePatches(
  begin: i32,
  end: i32,
  corners: i32,
  axes: i32,
  firstOwner: i32,
  owners: In<i32>,
  shapes: In<f64>,
  ownerPlaces: In<f64>,
  places: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    const owner = at<f64>(ownerPlaces, (get<i32>(owners, i) - firstOwner) * corners * axes);
    for (let j = i * corners; j < (i + 1) * corners; j++) {
      for (let axis = 0; axis < axes; axis++) {
        const origin = get<f64>(owner, axis);
        let offset: f64 = 0;
        for (let k = 1; k < corners; k++)
          offset += get<f64>(shapes, j * corners + k) * (get<f64>(owner, k * axes + axis) - origin);
        set<f64>(places, j * axes + axis, origin + offset);
      }
    }
  }
}

/** Puts each cell in the bin of a grid that has its centroid, and grows the bin's planar box to hold it. */
export function binCells(
  count: i32,
  corners: i32,
  axes: i32,
  side: i32,
  binCount: i32,
  extent: In<f64>,
  vertices: In<f64>,
  cells: In<i32>,
  bins: Out<i32>,
  lower: Out<f64>,
  upper: Out<f64>,
): void {
  for (let i = 0; i < count; i++) {
    let bin = 0;
    for (let axis = 0; axis < axes; axis++) {
      let sum: f64 = 0;
      for (let k = 0; k < corners; k++) sum += get<f64>(vertices, get<i32>(cells, i * corners + k) * axes + axis);
      const from = get<f64>(extent, axis);
      const length = get<f64>(extent, axes + axis) - from;
      bin =
        bin * side + (length > 0 ? max(0, min(side - 1, i32((f64(side) * (sum / f64(corners) - from)) / length))) : 0);
    }
    set<i32>(bins, i, bin);
    for (let axis = 0; axis < axes; axis++) {
      const slot = axis * binCount + bin;
      for (let k = 0; k < corners; k++) {
        const x = get<f64>(vertices, get<i32>(cells, i * corners + k) * axes + axis);
        if (x < get<f64>(lower, slot)) set<f64>(lower, slot, x);
        if (x > get<f64>(upper, slot)) set<f64>(upper, slot, x);
      }
    }
  }
}

/**
 * Adds `factor` times the integrals of linear functions against the hat functions. Each simplex has `stride` numbers in
 * `values`, in rows of `columns`, of which the first `width` are used.
 */
export function addHatMoments(
  count: i32,
  corners: i32,
  stride: i32,
  columns: i32,
  width: i32,
  factor: f64,
  cells: In<i32>,
  measures: In<f64>,
  list: In<i32>,
  values: In<f64>,
  loads: Out<f64>,
): void {
  for (let i = 0; i < count; i++) {
    const cell = get<i32>(list, i);
    const scale = f64x2.splat((factor * get<f64>(measures, cell)) / f64(corners * (corners + 1)));
    for (let column = 0; column < width; column += 2) {
      const both = column + 1 < width;
      const first = at<f64>(values, i * stride + column);
      let sum = zero();
      for (let k = 0; k < corners; k++) sum = f64x2.add(sum, loadPair(at<f64>(first, k * columns), both));
      for (let k = 0; k < corners; k++) {
        const out = at<f64>(loads, get<i32>(cells, cell * corners + k) * width + column);
        const moment = f64x2.add(sum, loadPair(at<f64>(first, k * columns), both));
        storePair(out, mulAdd<f64>(scale, moment, loadPair(out, both)), both);
      }
    }
  }
}

/** Adds the integral of the square of each column of some fits. */
export function addSquares(
  count: i32,
  corners: i32,
  columns: i32,
  measures: In<f64>,
  list: In<i32>,
  fits: In<f64>,
  totals: Out<f64>,
): void {
  const share = f64x2.splat(1 / f64(corners * (corners + 1)));
  for (let i = 0; i < count; i++) {
    const measure = v128.load64_splat(at<f64>(measures, get<i32>(list, i)));
    for (let column = 0; column < columns; column += 2) {
      const both = column + 1 < columns;
      const fit = at<f64>(fits, i * (corners + 1) * columns + column);
      let sum = zero();
      let squares = zero();
      for (let k = 0; k < corners; k++) {
        const value = loadPair(at<f64>(fit, k * columns), both);
        sum = f64x2.add(sum, value);
        squares = mulAdd<f64>(value, value, squares);
      }
      const mean = mulAdd<f64>(share, mulAdd<f64>(sum, sum, squares), loadPair(at<f64>(fit, corners * columns), both));
      const total = at<f64>(totals, column);
      storePair(total, mulAdd<f64>(measure, mean, loadPair(total, both)), both);
    }
  }
}

/** Copies `width` columns of fits to rows of `values`, and adds up their remainders in `lanes` lanes. */
export function storeFits(
  begin: i32,
  end: i32,
  corners: i32,
  columns: i32,
  width: i32,
  lanes: i32,
  measures: In<f64>,
  list: In<i32>,
  targets: In<i32>,
  fits: In<f64>,
  values: Out<f64>,
  remainders: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    const target = get<i32>(targets, i);
    const fit = at<f64>(fits, i * (corners + 1) * columns);
    for (let k = 0; k < corners; k++) {
      const row = at<f64>(values, (target * corners + k) * width);
      for (let column = 0; column < width; column++) set<f64>(row, column, get<f64>(fit, k * columns + column));
    }
    for (let lane = 0; lane < lanes; lane++) {
      let sum: f64 = 0;
      for (let column = lane; column < columns; column += lanes) sum += get<f64>(fit, corners * columns + column);
      set<f64>(remainders, target * lanes + lane, sum * get<f64>(measures, get<i32>(list, i)));
    }
  }
}

/** Adds the integrals of linear functions times the derivative of each hat function along one axis. */
export function addSlopeMoments(
  count: i32,
  axes: i32,
  axis: i32,
  width: i32,
  vertices: In<f64>,
  cells: In<i32>,
  values: In<f64>,
  loads: Out<f64>,
): void {
  const corners = axes + 1;
  const p = (axis + 1) % axes;
  const q = (axis + 2) % axes;
  for (let i = 0; i < count; i++) {
    const cell = at<i32>(cells, i * corners);
    // The cofactors of the edges' components along the axis.
    let a = edge(vertices, cell, 2, p, axes);
    let b = -edge(vertices, cell, 1, p, axes);
    let c: f64 = 0;
    if (axes === 3) {
      a = cofactor(vertices, cell, 2, 3, p, q);
      b = cofactor(vertices, cell, 3, 1, p, q);
      c = cofactor(vertices, cell, 1, 2, p, q);
    }
    let determinant = a * edge(vertices, cell, 1, axis, axes) + b * edge(vertices, cell, 2, axis, axes);
    if (axes === 3) determinant += c * edge(vertices, cell, 3, axis, axes);
    const scale = copysign<f64>(axes === 3 ? 1.0 / 24 : 1.0 / 6, determinant);
    for (let column = 0; column < width; column++) {
      let sum: f64 = 0;
      for (let k = 0; k < corners; k++) sum += get<f64>(values, (i * corners + k) * width + column);
      sum *= scale;
      increase<f64>(loads, get<i32>(cell, 0) * width + column, -(a + b + c) * sum);
      increase<f64>(loads, get<i32>(cell, 1) * width + column, a * sum);
      increase<f64>(loads, get<i32>(cell, 2) * width + column, b * sum);
      if (axes === 3) increase<f64>(loads, get<i32>(cell, 3) * width + column, c * sum);
    }
  }
}

// @inline
function cofactor(vertices: usize, cell: usize, j: i32, k: i32, p: i32, q: i32): f64 {
  return (
    edge(vertices, cell, j, p, 3) * edge(vertices, cell, k, q, 3) -
    edge(vertices, cell, j, q, 3) * edge(vertices, cell, k, p, 3)
  );
}
