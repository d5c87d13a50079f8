// Between dofs and data at points.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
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
import { pair, setPair, skipPairs } from "./lib/pairs";
import { meetsRun, owns, RUN } from "./lib/rows";
import { combine, pairsOf, transpose } from "./lib/tile";

// @inline
function componentsOf(derivative: bool): i32 {
  return derivative ? derivativeComponents : valueComponents;
}

/** The values or the derivatives in `basis`. */
// @inline
function basisOf(derivative: bool): usize {
  return skipPairs(basis, derivative ? valueComponents * pointsPerCell * dofsPerCell : 0);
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

/** Stores the weights times the basis, as [function][point][component]. */
function weigh(derivative: bool, out: usize): void {
  const components = componentsOf(derivative);
  const functions = basisOf(derivative);
  const points = pointsPerCell;
  const n = dofsPerCell;
  for (let c = 0; c < components; c++) {
    for (let q = 0; q < points; q++) {
      const weight = pair(weights, q);
      for (let i = 0; i < n; i++) {
        setPair(out, (i * points + q) * components + c, f64x2.mul(weight, pair(functions, (c * points + q) * n + i)));
      }
    }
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
  cellsPerTile: i32,
  data: In<f64>,
  local: Out<f64>,
): void {
  const weighted = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  const components = componentsOf(derivative);
  const rows = components * pointsPerCell;
  const pairs = pairsOf(width);
  const n = dofsPerCell;
  const tile = skipPairs(weighted, n * rows);
  for (let from = begin; from < end; from += cellsPerTile) {
    const count = min(cellsPerTile, end - from);
    transpose(tile, at<f64>(data, from * pointsPerCell), plane, count * pointsPerCell, components, width, true);
    for (let k = 0; k < count; k++) {
      const lane = k & 1;
      if (lane === 0) {
        mapCells(firstCell + from + k, firstCell + from + min(k + 1, count - 1), 0, !derivative, derivative);
        weigh(derivative, weighted);
      }
      for (let i = 0; i < n; i++) {
        const out = skipPairs(local, ((from + k) * n + i) * pairs);
        combine(out, at<f64>(weighted, 2 * i * rows + lane), 2, skipPairs(tile, k * rows * pairs), rows, pairs);
      }
    }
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
      const source = skipPairs(local, (k - firstCell * n) * pairsOf(width));
      const target = at<f64>(loads, row * width);
      for (let c = 0; c < width >> 1; c++) setPair(target, c, f64x2.add(pair(target, c), pair(source, c)));
      if (width & 1) increase<f64>(target, width - 1, get<f64>(source, width - 1));
    }
  }
}

/** Writes a field at the points of one cell to a tile. `own` is room for the cell's coefficients. */
function expand(lane: i32, derivative: bool, dofs: usize, field: usize, width: i32, own: usize, tile: usize): void {
  const n = dofsPerCell;
  const pairs = pairsOf(width);
  for (let i = 0; i < n; i++) {
    const source = at<f64>(field, get<i32>(dofs, i) * width);
    for (let c = 0; c < width >> 1; c++) setPair(own, i * pairs + c, pair(source, c));
    if (width & 1) setPair(own, (i + 1) * pairs - 1, v128.load64_zero(at<f64>(source, width - 1)));
  }
  const components = componentsOf(derivative);
  const functions = at<f64>(basisOf(derivative), lane);
  const points = pointsPerCell;
  for (let q = 0; q < points; q++) {
    for (let c = 0; c < components; c++) {
      combine(
        skipPairs(tile, (q * components + c) * pairs),
        skipPairs(functions, (c * points + q) * n),
        2,
        own,
        n,
        pairs,
      );
    }
  }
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
  cellsPerTile: i32,
  cellDofs: In<i32>,
  field: In<f64>,
  data: Out<f64>,
): void {
  const own = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  const tile = skipPairs(own, dofsPerCell * pairsOf(width));
  const components = componentsOf(derivative);
  for (let from = begin; from < end; from += cellsPerTile) {
    const count = min(cellsPerTile, end - from);
    for (let k = 0; k < count; k++) {
      const cell = firstCell + from + k;
      if ((k & 1) === 0) mapCells(cell, k + 1 < count ? cell + 1 : cell, 0, !derivative, derivative);
      const rows = skipPairs(tile, k * pointsPerCell * components * pairsOf(width));
      expand(k & 1, derivative, at<i32>(cellDofs, cell * dofsPerCell), field, width, own, rows);
    }
    transpose(tile, at<f64>(data, from * pointsPerCell), plane, count * pointsPerCell, components, width, false);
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
  const own = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  const tile = skipPairs(own, dofsPerCell * pairsOf(width));
  const components = componentsOf(derivative);
  for (let p = begin; p < end; p++) {
    const cell = get<i32>(cells, p);
    const target = at<f64>(out, p * components * width);
    if (cell < 0) {
      for (let k = 0; k < components * width; k++) set<f64>(target, k, f64.NaN);
      continue;
    }
    mapCells(cell, cell, p * rowStep, !derivative, derivative);
    expand(0, derivative, at<i32>(cellDofs, cell * dofsPerCell), field, width, own, tile);
    for (let c = 0; c < components; c++) {
      for (let k = 0; k < width; k++) set<f64>(target, c * width + k, get<f64>(tile, 2 * c * pairsOf(width) + k));
    }
  }
}
