// The cell loop: any number of bilinear forms, on any element and geometry, into matrices of one pattern.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { bindCells, dimension, dofsPerCell, mapCells, mapLinearCells, spaceDimension } from "./lib/cell";
import { integrate, integrateLinear } from "./lib/integrate";
import { both, gather, skipPairs } from "./lib/pairs";
import { loadFour, meetsRun, owns, RUN, ranks } from "./lib/rows";

/** In place of a vertex count: no closed form applies. */
const GENERAL: i32 = 0;

/** Adds one lane of the element matrices to the owned rows. */
// @inline
function scatter(
  begin: i32,
  end: i32,
  dofs: usize,
  n: i32,
  local: usize,
  termCount: i32,
  rowStart: usize,
  columnIndex: usize,
  entries: i32,
  values: usize,
): void {
  for (let i = 0; i < n; i++) {
    const row = get<i32>(dofs, i);
    if (!owns(begin, end, row)) continue;
    const first = get<i32>(rowStart, row);
    const length = get<i32>(rowStart, row + 1) - first;
    let j = 0;
    do {
      const places = ranks(at<i32>(columnIndex, first), length, loadFour(at<i32>(dofs, j), n - j));
      let source = skipPairs(local, i * n + j);
      let target = at<f64>(values, first);
      for (let term = 0; term < termCount; term++) {
        increase<f64>(target, i32x4.extract_lane(places, 0), load<f64>(source));
        if (j + 1 < n) increase<f64>(target, i32x4.extract_lane(places, 1), load<f64>(source, 16));
        if (j + 2 < n) increase<f64>(target, i32x4.extract_lane(places, 2), load<f64>(source, 32));
        if (j + 3 < n) increase<f64>(target, i32x4.extract_lane(places, 3), load<f64>(source, 48));
        source = skipPairs(source, n * n);
        target = at<f64>(target, entries);
      }
      j += 4;
    } while (n > 4 && j < n);
  }
}

// What stays the same through a call.
let cellDofs: usize = 0;
let terms: usize = 0;
let termCount: i32 = 0;
let coefficients: usize = 0;
let rowStart: usize = 0;
let columnIndex: usize = 0;
let entries: i32 = 0;
let values: usize = 0;

/** Assembles the cells from `from` up to `to` that touch an owned row. `linear` is the vertex count, or GENERAL. */
// @inline
function cellLoop(begin: i32, end: i32, from: i32, to: i32, work: usize, linear: i32, axes: i32): void {
  const n = linear === GENERAL ? dofsPerCell : linear;
  const chosen = work;
  const local = at<i32>(work, RUN);
  let count = 0;
  for (let cell = from; cell < to; cell++) {
    let i = 0;
    while (i < n && !owns(begin, end, get<i32>(cellDofs, cell * n + i))) i++;
    if (i < n) set<i32>(chosen, count++, cell);
  }
  for (let k = 0; k < count; k += 2) {
    const first = get<i32>(chosen, k);
    const second = get<i32>(chosen, min(k + 1, count - 1));
    if (linear === GENERAL) mapCells(first, second, 0, true, true);
    else mapLinearCells(first, second, linear, axes);
    for (let t = 0; t < termCount; t++) {
      const term = at<i32>(terms, 5 * t);
      const weight = at<f64>(coefficients, get<i32>(term, 3));
      const factor = get<i32>(term, 4) ? gather(at<f64>(weight, first), at<f64>(weight, second)) : both(weight, 0);
      const out = skipPairs(local, t * n * n);
      if (linear === GENERAL) integrate(get<i32>(term, 0), get<i32>(term, 1), get<i32>(term, 2), factor, out);
      else integrateLinear(get<i32>(term, 0), get<i32>(term, 1), get<i32>(term, 2), factor, out, linear, axes);
    }
    for (let lane = 0; lane < min(2, count - k); lane++) {
      const dofs = at<i32>(cellDofs, n * get<i32>(chosen, k + lane));
      scatter(begin, end, dofs, n, at<f64>(local, lane), termCount, rowStart, columnIndex, entries, values);
    }
  }
}

// A function for each case, so that the engine optimises only the one in use.
function generalCells(begin: i32, end: i32, from: i32, to: i32, work: usize): void {
  cellLoop(begin, end, from, to, work, GENERAL, 0);
}

function linearTetrahedra(begin: i32, end: i32, from: i32, to: i32, work: usize): void {
  cellLoop(begin, end, from, to, work, 4, 3);
}

function linearTriangles(begin: i32, end: i32, from: i32, to: i32, work: usize): void {
  cellLoop(begin, end, from, to, work, 3, spaceDimension);
}

function clear(array: usize, from: i32, to: i32): void {
  for (let k = from; k < to; k++) set<f64>(array, k, 0);
}

/**
 * Fills the rows from `begin` up to `end` of one matrix for each term. A term is five integers: the first test and
 * trial component, their number, where its coefficient starts, and whether that has a value for each cell.
 */
export function assembleRows(
  begin: i32,
  end: i32,
  layout: In<i32>,
  table: In<f64>,
  nodes: In<f64>,
  cellNodes: In<i32>,
  cellSigns: In<i8>,
  fault: Out<i32>,
  work: Scratch,
  linear: bool,
  cells: i32,
  dofs: In<i32>,
  spans: In<i32>,
  termList: In<i32>,
  count: i32,
  factors: In<f64>,
  starts: In<i32>,
  columns: In<i32>,
  entryCount: i32,
  out: Out<f64>,
): void {
  const free = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  cellDofs = dofs;
  terms = termList;
  termCount = count;
  coefficients = factors;
  rowStart = starts;
  columnIndex = columns;
  entries = entryCount;
  values = out;
  for (let t = 0; t < count; t++) {
    const last = get<i32>(starts, end);
    for (let k = get<i32>(starts, begin); k < last; k += 4096) clear(at<f64>(out, t * entries), k, min(last, k + 4096));
  }
  for (let run = 0; run * RUN < cells; run++) {
    if (!meetsRun(begin, end, spans, run)) continue;
    const to = min(cells, (run + 1) * RUN);
    if (!linear) generalCells(begin, end, run * RUN, to, free);
    else if (dimension === 3) linearTetrahedra(begin, end, run * RUN, to, free);
    else linearTriangles(begin, end, run * RUN, to, free);
  }
}

/** Sets `found[0]` to the index of some value that is not finite, if there is one. */
export function findNonFinite(begin: i32, end: i32, values: In<f64>, found: Out<i32>): void {
  for (let k = begin; k < end; k++) if (get<f64>(values, k) * 0 !== 0) set<i32>(found, 0, k);
}
