// Between dofs and points. Data at points is planar, as [column][component][point]; SIMD lanes are columns here, so
// each cell's data is transposed into a tile whose rows have an even number of columns.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../runtime/kernels/lib/simd";
import {
  basis,
  bindCells,
  coordinate,
  derivativeComponents,
  dofsPerCell,
  mapCells,
  pointsPerCell,
  spaceDimension,
  valueComponents,
  weights,
} from "./lib/cell";
import { both, gather, pair, setPair, skipPairs } from "./lib/pairs";
import { meetsRun, owns, RUN } from "./lib/rows";

/** out = the sum of `count` rows, each of `pairs` pairs, times factors that lie `step` doubles apart. */
// @inline
function combine(out: usize, factors: usize, step: i32, rows: usize, count: i32, pairs: i32): void {
  let c = 0;
  for (; c + 4 <= pairs; c += 4) {
    let s0 = zero();
    let s1 = zero();
    let s2 = zero();
    let s3 = zero();
    for (let k = 0, row = skipPairs(rows, c); k < count; k++, row = skipPairs(row, pairs)) {
      const factor = both(factors, k * step);
      s0 = mulAdd<f64>(factor, v128.load(row), s0);
      s1 = mulAdd<f64>(factor, v128.load(row, 16), s1);
      s2 = mulAdd<f64>(factor, v128.load(row, 32), s2);
      s3 = mulAdd<f64>(factor, v128.load(row, 48), s3);
    }
    const target = skipPairs(out, c);
    v128.store(target, s0);
    v128.store(target, s1, 16);
    v128.store(target, s2, 32);
    v128.store(target, s3, 48);
  }
  for (; c < pairs; c++) {
    let sum = zero();
    for (let k = 0; k < count; k++) sum = mulAdd<f64>(both(factors, k * step), pair(rows, k * pairs + c), sum);
    setPair(out, c, sum);
  }
}

// @inline
function componentsOf(derivative: bool): i32 {
  return derivative ? derivativeComponents : valueComponents;
}

/** One lane of the values or of the derivatives in `basis`. */
// @inline
function basisOf(derivative: bool, lane: i32): usize {
  return at<f64>(skipPairs(basis, derivative ? valueComponents * pointsPerCell * dofsPerCell : 0), lane);
}

/** The coordinates and then the weights, in planes of `plane` points. Cells count from `firstCell`. */
export function mapPoints(
  begin: i32,
  end: i32,
  layout: In<i32>,
  table: In<f64>,
  nodes: In<f64>,
  cellNodes: In<i32>,
  cellSigns: In<i8>,
  fault: Out<i32>,
  work: Scratch,
  firstCell: i32,
  plane: i32,
  out: Out<f64>,
): void {
  bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  for (let first = begin; first < end; first += 2) {
    const second = min(first + 1, end - 1);
    mapCells(firstCell + first, firstCell + second, 0, false, false);
    for (let axis = 0; axis <= spaceDimension; axis++) {
      for (let q = 0; q < pointsPerCell; q++) {
        const value = axis < spaceDimension ? coordinate(q, axis) : pair(weights, q);
        v128.store64_lane(at<f64>(out, axis * plane + first * pointsPerCell + q), value, 0);
        v128.store64_lane(at<f64>(out, axis * plane + second * pointsPerCell + q), value, 1);
      }
    }
  }
}

function testCell(lane: i32, derivative: bool, data: usize, plane: i32, width: i32, tile: usize, out: usize): void {
  const components = componentsOf(derivative);
  const points = pointsPerCell;
  const pairs = (width + 1) >> 1;
  const column = (8 * components * plane) as usize;
  let target = tile;
  for (let c = 0; c < components; c++) {
    for (let q = 0; q < points; q++) {
      const weight = both(weights, 2 * q + lane);
      let source = at<f64>(data, c * plane + q);
      for (let k = 1; k < width; k += 2, source += 2 * column, target += 16) {
        v128.store(target, f64x2.mul(weight, gather(source, source + column)));
      }
      if (width & 1) {
        v128.store(target, f64x2.mul(weight, v128.load64_zero(source)));
        target += 16;
      }
    }
  }
  const n = dofsPerCell;
  const functions = basisOf(derivative, lane);
  for (let i = 0; i < n; i++) {
    combine(skipPairs(out, i * pairs), skipPairs(functions, i), 2 * n, tile, components * points, pairs);
  }
}

/** Integrates data against each cell's functions or their derivatives, into `local` as [cell][function][column]. */
export function testCells(
  begin: i32,
  end: i32,
  layout: In<i32>,
  table: In<f64>,
  nodes: In<f64>,
  cellNodes: In<i32>,
  cellSigns: In<i8>,
  fault: Out<i32>,
  work: Scratch,
  firstCell: i32,
  derivative: bool,
  plane: i32,
  width: i32,
  data: In<f64>,
  local: Out<f64>,
): void {
  const tile = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  for (let cell = begin; cell < end; cell++) {
    const lane = (cell - begin) & 1;
    if (lane === 0) mapCells(firstCell + cell, firstCell + min(cell + 1, end - 1), 0, !derivative, derivative);
    const out = skipPairs(local, cell * dofsPerCell * ((width + 1) >> 1));
    testCell(lane, derivative, at<f64>(data, cell * pointsPerCell), plane, width, tile, out);
  }
}

/** Adds what `testCells` left to the rows from `firstRow + begin` up to `firstRow + end`. */
export function addCells(
  begin: i32,
  end: i32,
  firstRow: i32,
  firstCell: i32,
  lastCell: i32,
  cellDofs: In<i32>,
  n: i32,
  spans: In<i32>,
  width: i32,
  local: In<f64>,
  loads: Out<f64>,
): void {
  for (let run = firstCell / RUN; run * RUN < lastCell; run++) {
    if (!meetsRun(firstRow + begin, firstRow + end, spans, run)) continue;
    for (let k = max(firstCell, run * RUN) * n, last = min(lastCell, (run + 1) * RUN) * n; k < last; k++) {
      const row = get<i32>(cellDofs, k);
      if (!owns(firstRow + begin, firstRow + end, row)) continue;
      const source = skipPairs(local, (k - firstCell * n) * ((width + 1) >> 1));
      const target = at<f64>(loads, row * width);
      for (let c = 0; c < width >> 1; c++) setPair(target, c, f64x2.add(pair(target, c), pair(source, c)));
      if (width & 1) increase<f64>(target, width - 1, get<f64>(source, width - 1));
    }
  }
}

/** A field in one cell. Returns where it lies in `tile`, as [component][point][column]. */
function expand(lane: i32, derivative: bool, dofs: usize, field: usize, width: i32, tile: usize): usize {
  const n = dofsPerCell;
  const pairs = (width + 1) >> 1;
  for (let i = 0; i < n; i++) {
    const source = at<f64>(field, get<i32>(dofs, i) * width);
    for (let c = 0; c < width >> 1; c++) setPair(tile, i * pairs + c, pair(source, c));
    if (width & 1) setPair(tile, (i + 1) * pairs - 1, v128.load64_zero(at<f64>(source, width - 1)));
  }
  const out = skipPairs(tile, n * pairs);
  const functions = basisOf(derivative, lane);
  for (let k = 0, count = componentsOf(derivative) * pointsPerCell; k < count; k++) {
    combine(skipPairs(out, k * pairs), skipPairs(functions, k * n), 2, tile, n, pairs);
  }
  return out;
}

export function interpolateCells(
  begin: i32,
  end: i32,
  layout: In<i32>,
  table: In<f64>,
  nodes: In<f64>,
  cellNodes: In<i32>,
  cellSigns: In<i8>,
  fault: Out<i32>,
  work: Scratch,
  firstCell: i32,
  derivative: bool,
  plane: i32,
  width: i32,
  cellDofs: In<i32>,
  field: In<f64>,
  data: Out<f64>,
): void {
  const tile = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  const components = componentsOf(derivative);
  const points = pointsPerCell;
  const padded = (width + 1) & ~1;
  for (let cell = begin; cell < end; cell++) {
    const lane = (cell - begin) & 1;
    if (lane === 0) mapCells(firstCell + cell, firstCell + min(cell + 1, end - 1), 0, !derivative, derivative);
    const local = expand(lane, derivative, at<i32>(cellDofs, (firstCell + cell) * dofsPerCell), field, width, tile);
    for (let c = 0; c < components; c++) {
      for (let q = 0; q < points; q++) {
        const source = at<f64>(local, (c * points + q) * padded);
        let target = at<f64>(data, c * plane + cell * points + q);
        for (let k = 0; k < width; k++, target = at<f64>(target, components * plane)) {
          store<f64>(target, get<f64>(source, k));
        }
      }
    }
  }
}

/** A field at one point of each listed cell, as [point][component][column]. Point p is row `p * rowStep` of the table. */
export function evaluatePoints(
  begin: i32,
  end: i32,
  layout: In<i32>,
  table: In<f64>,
  nodes: In<f64>,
  cellNodes: In<i32>,
  cellSigns: In<i8>,
  fault: Out<i32>,
  work: Scratch,
  cells: In<i32>,
  rowStep: i32,
  derivative: bool,
  width: i32,
  cellDofs: In<i32>,
  field: In<f64>,
  out: Out<f64>,
): void {
  const tile = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  const components = componentsOf(derivative);
  for (let p = begin; p < end; p++) {
    const cell = get<i32>(cells, p);
    const target = at<f64>(out, p * components * width);
    if (cell < 0) {
      for (let k = 0; k < components * width; k++) set<f64>(target, k, f64.NaN);
      continue;
    }
    mapCells(cell, cell, p * rowStep, !derivative, derivative);
    const local = expand(0, derivative, at<i32>(cellDofs, cell * dofsPerCell), field, width, tile);
    for (let c = 0; c < components; c++) {
      for (let k = 0; k < width; k++) set<f64>(target, c * width + k, get<f64>(local, c * ((width + 1) & ~1) + k));
    }
  }
}
