// The assembly loop: any number of bilinear forms, over cells or faces ("items"), into matrices of one pattern.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import {
  basis,
  bindCells,
  dimension,
  mapCells,
  mapLinearCells,
  pointsPerCell,
  spaceDimension,
  weights,
} from "./lib/cell";
import { bindFaces, faceBasis, faceWeights, loadFunctionals, mapFaces } from "./lib/face";
import { padded } from "./lib/integrate";
import { skipPairs } from "./lib/pairs";
import { loadFour, meetsRun, owns, RUN, ranks } from "./lib/rows";
import { bindTerms, integrateLinearSum, integrateSum, SUM_SIZE } from "./lib/terms";

// How the items get their operands. Any other kind is given functionals.
const LINEAR_CELLS: i32 = 0;
const CELLS: i32 = 1;
const FACES: i32 = 2;

/** In place of a vertex count: no closed form applies. */
const GENERAL: i32 = 0;
/** With more dofs an item, it pays to note the place of every column of a row instead of searching for each. */
const FEW_DOFS: i32 = 12;

// What stays the same through a call.
let itemKind: i32 = 0;
let itemDofs: usize = 0;
/** Beside `itemDofs`: the number by which a task owns each row. */
let itemHomes: usize = 0;
let dofsPerItem: i32 = 0;
let needsValues: bool = false;
let needsDerivatives: bool = false;
let sums: usize = 0;
let sumCount: i32 = 0;
let rowStart: usize = 0;
let columnIndex: usize = 0;
let entries: i32 = 0;
let values: usize = 0;
let placeOfColumn: usize = 0;

// @inline
function notedPlaces(noted: usize, keys: v128): v128 {
  let places = v128.load32_zero(at<i32>(noted, i32x4.extract_lane(keys, 0)));
  places = v128.load32_lane(at<i32>(noted, i32x4.extract_lane(keys, 1)), places, 1);
  places = v128.load32_lane(at<i32>(noted, i32x4.extract_lane(keys, 2)), places, 2);
  return v128.load32_lane(at<i32>(noted, i32x4.extract_lane(keys, 3)), places, 3);
}

/** Adds one lane of the local matrices, which have `width` entries a row, to the owned rows. */
// @inline
function scatter(begin: i32, end: i32, dofs: usize, homes: usize, n: i32, width: i32, local: usize): void {
  const count = sumCount;
  const plane = entries;
  const noted = placeOfColumn;
  const starts = rowStart;
  const allColumns = columnIndex;
  const out = values;
  for (let i = 0; i < n; i++) {
    if (!owns(begin, end, get<i32>(homes, i))) continue;
    const row = get<i32>(dofs, i);
    const first = get<i32>(starts, row);
    const length = get<i32>(starts, row + 1) - first;
    const columns = at<i32>(allColumns, first);
    if (n > FEW_DOFS) for (let k = 0; k < length; k++) set<i32>(noted, get<i32>(columns, k), k);
    let j = 0;
    do {
      const keys = loadFour(at<i32>(dofs, j), n - j);
      const places = n > FEW_DOFS ? notedPlaces(noted, keys) : ranks(columns, length, keys);
      let source = skipPairs(local, i * width + j);
      let target = at<f64>(out, first);
      for (let sum = 0; sum < count; sum++) {
        increase<f64>(target, i32x4.extract_lane(places, 0), load<f64>(source));
        if (j + 1 < n) increase<f64>(target, i32x4.extract_lane(places, 1), load<f64>(source, 16));
        if (j + 2 < n) increase<f64>(target, i32x4.extract_lane(places, 2), load<f64>(source, 32));
        if (j + 3 < n) increase<f64>(target, i32x4.extract_lane(places, 3), load<f64>(source, 48));
        source = skipPairs(source, width * width);
        target = at<f64>(target, plane);
      }
      j += 4;
    } while (n > 4 && j < n);
  }
}

/** Assembles the items from `from` up to `to` that touch an owned row. `linear` is the vertex count, or GENERAL. */
// @inline
function itemLoop(begin: i32, end: i32, from: i32, to: i32, work: usize, linear: i32, axes: i32): void {
  const n = linear === GENERAL ? dofsPerItem : linear;
  const width = linear === GENERAL ? padded(n) : linear;
  const dofs = itemDofs;
  const homes = linear === GENERAL ? itemHomes : dofs;
  const chosen = work;
  const local = at<i32>(work, RUN);
  const rest = skipPairs(local, sumCount * width * width);
  let count = 0;
  for (let item = from; item < to; item++) {
    let i = 0;
    while (i < n && !owns(begin, end, get<i32>(homes, item * n + i))) i++;
    if (i < n) set<i32>(chosen, count++, item);
  }
  for (let k = 0; k < count; k += 2) {
    const first = get<i32>(chosen, k);
    const second = get<i32>(chosen, min(k + 1, count - 1));
    if (linear !== GENERAL) mapLinearCells(first, second, linear, axes);
    else if (itemKind === CELLS) mapCells(first, second, 0, needsValues, needsDerivatives);
    else if (itemKind === FACES) mapFaces(first, second);
    else loadFunctionals(first, second);
    for (let s = 0; s < sumCount; s++) {
      const sum = at<i32>(sums, SUM_SIZE * s);
      const out = skipPairs(local, s * width * width);
      if (linear !== GENERAL) integrateLinearSum(sum, first, second, linear, axes, rest, out);
      else if (itemKind === CELLS) integrateSum(sum, first, second, basis, weights, n, pointsPerCell, rest, out);
      else
        integrateSum(sum, first, second, faceBasis, faceWeights, n, itemKind === FACES ? pointsPerCell : 1, rest, out);
    }
    for (let lane = 0; lane < min(2, count - k); lane++) {
      const slot = n * get<i32>(chosen, k + lane);
      scatter(begin, end, at<i32>(dofs, slot), at<i32>(homes, slot), n, width, at<f64>(local, lane));
    }
  }
}

// A function for each case, so that the engine optimises only the one in use.
function generalItems(begin: i32, end: i32, from: i32, to: i32, work: usize): void {
  itemLoop(begin, end, from, to, work, GENERAL, 0);
}

function linearTetrahedra(begin: i32, end: i32, from: i32, to: i32, work: usize): void {
  itemLoop(begin, end, from, to, work, 4, 3);
}

function linearTriangles(begin: i32, end: i32, from: i32, to: i32, work: usize): void {
  itemLoop(begin, end, from, to, work, 3, spaceDimension);
}

function clear(array: usize, from: i32, to: i32): void {
  for (let k = from; k < to; k++) set<f64>(array, k, 0);
}

/**
 * Fills the rows whose homes are from `begin` up to `end` of one matrix for each sum of terms, or with `add` adds to
 * them. `spans` are those of the homes. Without `add`, and on linear cells, a row's home must be its own number.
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
  kind: i32,
  items: i32,
  n: i32,
  dofs: In<i32>,
  homes: In<i32>,
  spans: In<i32>,
  withValues: bool,
  withDerivatives: bool,
  sides: In<i32>,
  measures: In<f64>,
  factors: In<f64>,
  operands: i32,
  sumList: In<i32>,
  count: i32,
  termList: In<i32>,
  coefficients: In<f64>,
  starts: In<i32>,
  columns: In<i32>,
  entryCount: i32,
  places: Scratch,
  add: bool,
  out: Out<f64>,
): void {
  let free = bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work);
  if (kind >= FACES) free = bindFaces(sides, measures, factors, operands, free);
  bindTerms(termList, coefficients);
  itemKind = kind;
  itemDofs = dofs;
  itemHomes = homes;
  dofsPerItem = n;
  needsValues = withValues;
  needsDerivatives = withDerivatives;
  sums = sumList;
  sumCount = count;
  rowStart = starts;
  columnIndex = columns;
  entries = entryCount;
  values = out;
  placeOfColumn = places;
  for (let t = 0; t < count && !add; t++) {
    const last = get<i32>(starts, end);
    for (let k = get<i32>(starts, begin); k < last; k += 4096) clear(at<f64>(out, t * entries), k, min(last, k + 4096));
  }
  for (let run = 0; run * RUN < items; run++) {
    if (!meetsRun(begin, end, spans, run)) continue;
    const to = min(items, (run + 1) * RUN);
    if (kind !== LINEAR_CELLS) generalItems(begin, end, run * RUN, to, free);
    else if (dimension === 3) linearTetrahedra(begin, end, run * RUN, to, free);
    else linearTriangles(begin, end, run * RUN, to, free);
  }
}

/** Sets `found[0]` to the index of some value that is not finite, if there is one. */
export function findNonFinite(begin: i32, end: i32, values: In<f64>, found: Out<i32>): void {
  for (let k = begin; k < end; k++) if (get<f64>(values, k) * 0 !== 0) set<i32>(found, 0, k);
}

/** Sets each of `homes` to the first item that has the dof at the same place. `firstItem` starts as zeros. */
export function findHomes(items: i32, n: i32, dofs: In<i32>, firstItem: Out<i32>, homes: Out<i32>): void {
  for (let item = 0, k = 0; item < items; item++) {
    for (let i = 0; i < n; i++, k++) {
      const known = get<i32>(firstItem, get<i32>(dofs, k));
      if (known === 0) set<i32>(firstItem, get<i32>(dofs, k), item + 1);
      set<i32>(homes, k, known === 0 ? item : known - 1);
    }
  }
}
