// Quadrature points, and fields at points.
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import {
  basisOf,
  bindCells,
  componentsOf,
  coordinate,
  dofsPerCell,
  mapCells,
  pointsPerCell,
  spaceDimension,
  weights,
} from "./lib/cell";
import { pair, setPair, skipPairs } from "./lib/pairs";
import { combine, pairsOf, transpose } from "./lib/tile";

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
        false,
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
