// Load vectors from data at quadrature points, in two steps: chunks of cells side by side, then ranges of rows.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { zero } from "../../runtime/kernels/lib/simd";
import { basisOf, bindCells, componentsOf, dofsPerCell, mapCells, pointsPerCell, weights } from "./lib/cell";
import { pair, setPair, skipPairs } from "./lib/pairs";
import { owns } from "./lib/rows";
import { combine, pairsOf, transpose } from "./lib/tile";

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

const HASH_BITS: i32 = 11;

/**
 * The place of a dof among a chunk's sums. `list` has their number and then their dofs, and `recent` remembers places
 * by a hash of the dof. A dof that was forgotten simply gets a second sum.
 */
// @inline
function placeOf(dof: i32, list: usize, recent: usize, sums: usize, pairs: i32): i32 {
  const hash = (dof * 0x61c88647) >>> (32 - HASH_BITS);
  const known = get<i32>(recent, hash);
  if (known > 0 && get<i32>(list, known) === dof) return known - 1;
  const place = get<i32>(list, 0);
  set<i32>(list, 0, place + 1);
  set<i32>(list, place + 1, dof);
  set<i32>(recent, hash, place + 1);
  for (let c = 0; c < pairs; c++) setPair(sums, place * pairs + c, zero());
  return place;
}

/**
 * Integrates data against the cells' functions or their derivatives. Each chunk of `grain` cells keeps sums of its own
 * for the dofs that it meets, and has room for `grain * dofsPerCell` of them.
 */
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
  grain: i32,
  cellDofs: In<i32>,
  data: In<f64>,
  lists: Out<i32>,
  chunkSums: Out<f64>,
): void {
  const recent = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  const weighted = at<i32>(recent, 1 << HASH_BITS);
  const components = componentsOf(derivative);
  const rows = components * pointsPerCell;
  const pairs = pairsOf(width);
  const n = dofsPerCell;
  const tile = skipPairs(weighted, n * rows);
  const list = at<i32>(lists, begin * n + begin / grain);
  const sums = skipPairs(chunkSums, begin * n * pairs);
  for (let k = 0; k < 1 << (HASH_BITS - 2); k++) setPair(recent, k, zero());
  set<i32>(list, 0, 0);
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
        const dof = get<i32>(cellDofs, (firstCell + from + k) * n + i);
        const out = skipPairs(sums, pairs * placeOf(dof, list, recent, sums, pairs));
        combine(out, at<f64>(weighted, 2 * i * rows + lane), 2, skipPairs(tile, k * rows * pairs), rows, pairs, true);
      }
    }
  }
}

/** Adds the sums of the chunks, in order, to the rows from `firstRow + begin` up to `firstRow + end`. */
export function addChunks(
  begin: i32,
  end: i32,
  firstRow: i32,
  chunks: i32,
  room: i32,
  width: i32,
  lists: In<i32>,
  chunkSums: In<f64>,
  loads: Out<f64>,
): void {
  for (let chunk = 0; chunk < chunks; chunk++) {
    const list = at<i32>(lists, chunk * (room + 1));
    for (let place = 0, count = get<i32>(list, 0); place < count; place++) {
      const row = get<i32>(list, place + 1);
      if (!owns(firstRow + begin, firstRow + end, row)) continue;
      const source = skipPairs(chunkSums, (chunk * room + place) * pairsOf(width));
      const target = at<f64>(loads, row * width);
      for (let c = 0; c < width >> 1; c++) setPair(target, c, f64x2.add(pair(target, c), pair(source, c)));
      if (width & 1) increase<f64>(target, width - 1, get<f64>(source, width - 1));
    }
  }
}
