// Carries a tabulated element through the geometry map onto two cells. `bindCells` comes first in every kernel call.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../../runtime/kernels/lib/simd";
import { DETERMINANT, FRAME_SIZE, GRADIENTS, invertFrame, TANGENTS } from "./frame";
import { both, gather, pair, setPair, skipPairs } from "./pairs";

// Values of `vectorKind`, for `Element.vector`. Any greater one is "divergence".
const NORMAL: i32 = 1;
const GRADIENT: i32 = 2;

export let dimension: i32 = 0;
export let spaceDimension: i32 = 0;
export let dofsPerCell: i32 = 0;
export let pointsPerCell: i32 = 0;
let valueComponents: i32 = 0;
let derivativeComponents: i32 = 0;
/** Pairs: the rule's weights times |J|. */
export let weights: usize = 0;
/** Pairs, as [component][point][function]: the components of the values, then those of the derivatives. */
export let basis: usize = 0;

let formDegree: i32 = 0;
let vectorKind: i32 = 0;
let nodesPerCell: i32 = 0;
let nodes: usize = 0;
let cellNodes: usize = 0;
let cellSigns: usize = 0;
let fault: usize = 0;
let frame: usize = 0;
/** Pairs, as [node][axis]: the first node of the geometry, then the others relative to it. */
let offsets: usize = 0;

// A row of the table has the weight, the geometry's values and derivatives, and the element's values and derivatives.
let table: usize = 0;
let rowLength: i32 = 0;
let valueColumn: i32 = 0;
let derivativeColumn: i32 = 0;

/** Reads what `MappedElement` has laid out. Returns the part of `work` that is left to the caller. */
export function bindCells(
  layout: usize,
  tableOfPoints: usize,
  coordinates: usize,
  nodesOfCells: usize,
  signs: usize,
  badCell: usize,
  work: usize,
): usize {
  dimension = get<i32>(layout, 0);
  spaceDimension = get<i32>(layout, 1);
  formDegree = get<i32>(layout, 2);
  dofsPerCell = get<i32>(layout, 3);
  nodesPerCell = get<i32>(layout, 4);
  pointsPerCell = get<i32>(layout, 5);
  valueComponents = get<i32>(layout, 6);
  derivativeComponents = get<i32>(layout, 7);
  valueColumn = get<i32>(layout, 8);
  derivativeColumn = get<i32>(layout, 9);
  rowLength = get<i32>(layout, 10);
  cellSigns = get<i32>(layout, 11) ? signs : 0;
  vectorKind = get<i32>(layout, 12);
  table = tableOfPoints;
  nodes = coordinates;
  cellNodes = nodesOfCells;
  fault = badCell;
  frame = work;
  offsets = skipPairs(frame, FRAME_SIZE);
  weights = skipPairs(offsets, 3 * nodesPerCell);
  basis = skipPairs(weights, pointsPerCell);
  return skipPairs(basis, (valueComponents + derivativeComponents) * pointsPerCell * dofsPerCell);
}

// @inline
export function componentsOf(derivative: bool): i32 {
  return derivative ? derivativeComponents : valueComponents;
}

/** The values or the derivatives in `basis`. */
// @inline
export function basisOf(derivative: bool): usize {
  return skipPairs(basis, derivative ? valueComponents * pointsPerCell * dofsPerCell : 0);
}

/** Records a cell unless its lane of `measure` is positive. */
// @inline
function requirePositive(measure: v128, first: i32, second: i32): void {
  const good = i64x2.bitmask(f64x2.gt(measure, zero()));
  if (good !== 3) set<i32>(fault, 0, good & 1 ? second : first);
}

/** Stores node k of two cells, less (x, y, z). */
// @inline
function loadNode(out: usize, first: usize, second: usize, k: i32, x: v128, y: v128, z: v128, axes: i32): void {
  const p = at<f64>(nodes, axes * get<i32>(first, k));
  const q = at<f64>(nodes, axes * get<i32>(second, k));
  setPair(out, 0, f64x2.sub(gather(p, q), x));
  setPair(out, 1, axes > 1 ? f64x2.sub(gather(p + 8, q + 8), y) : zero());
  setPair(out, 2, axes === 3 ? f64x2.sub(gather(p + 16, q + 16), z) : zero());
}

/** Stores the first node, and from `others` on the rest relative to it: distance from the origin then costs nothing. */
// @inline
function loadNodes(first: i32, second: i32, count: i32, axes: i32, others: usize): void {
  const p = at<i32>(cellNodes, first * count);
  const q = at<i32>(cellNodes, second * count);
  loadNode(offsets, p, q, 0, zero(), zero(), zero(), axes);
  const x = pair(offsets, 0);
  const y = pair(offsets, 1);
  const z = pair(offsets, 2);
  for (let k = 1; k < count; k++) loadNode(skipPairs(others, 3 * k - 3), p, q, k, x, y, z, axes);
}

/** The sum over all nodes but the first of a tabulated factor times one coordinate of the node's offset. */
// @inline
function combineOffsets(factors: usize, axis: i32): v128 {
  let sum = zero();
  for (let k = 1; k < nodesPerCell; k++) sum = mulAdd<f64>(both(factors, k), pair(offsets, 3 * k + axis), sum);
  return sum;
}

/** One coordinate of point q in the cells last mapped. */
// @inline
export function coordinate(q: i32, axis: i32): v128 {
  return f64x2.add(pair(offsets, axis), combineOffsets(at<f64>(table, q * rowLength + 1), axis));
}

/** Combines three vectors of the frame with the reference components of all functions, for one axis. */
// @inline
function pushAxis(vectors: usize, axis: i32, scale: v128, reference: usize, out: usize, add: bool): void {
  const n = dofsPerCell;
  const a = f64x2.mul(scale, pair(vectors, axis));
  const b = f64x2.mul(scale, pair(vectors, 3 + axis));
  const c = f64x2.mul(scale, pair(vectors, 6 + axis));
  const d = dimension;
  for (let i = 0; i < n; i++) {
    let sum = f64x2.mul(a, both(reference, i));
    if (d > 1) sum = mulAdd<f64>(b, both(reference, n + i), sum);
    if (d > 2) sum = mulAdd<f64>(c, both(reference, 2 * n + i), sum);
    setPair(out, i, add ? f64x2.add(sum, pair(out, i)) : sum);
  }
}

/** Maps the reference components of forms of one degree at one point to physical ones. */
function pushForward(degree: i32, reference: usize, out: usize): void {
  const n = dofsPerCell;
  if (degree === 0) {
    for (let i = 0; i < n; i++) setPair(out, i, both(reference, i));
    return;
  }
  const tangential = degree === 1 && dimension > 1 && vectorKind !== NORMAL;
  const scale = tangential ? f64x2.splat(1) : f64x2.div(f64x2.splat(1), pair(frame, DETERMINANT));
  if (degree === dimension) {
    for (let i = 0; i < n; i++) setPair(out, i, f64x2.mul(scale, both(reference, i)));
    return;
  }
  const vectors = skipPairs(frame, tangential ? GRADIENTS : TANGENTS);
  for (let axis = 0; axis < spaceDimension; axis++) {
    pushAxis(vectors, axis, scale, reference, skipPairs(out, axis * pointsPerCell * n), false);
  }
}

/** `pushForward` for vectors whose Cartesian components are scalar functions. */
function pushComponents(row: usize, out: usize, values: bool, derivatives: bool): void {
  const n = dofsPerCell;
  const plane = pointsPerCell * n;
  const slopes = skipPairs(out, dimension * plane);
  for (let c = 0; c < dimension; c++) {
    if (values) pushForward(0, at<f64>(row, valueColumn + c * n), skipPairs(out, c * plane));
    if (!derivatives) continue;
    const reference = at<f64>(row, derivativeColumn + c * dimension * n);
    if (vectorKind === GRADIENT) pushForward(1, reference, skipPairs(slopes, c * dimension * plane));
    else pushAxis(skipPairs(frame, GRADIENTS), c, f64x2.splat(1), reference, slopes, c > 0);
  }
}

/** Tangent a of the frame, from the slopes of the geometry's functions. */
// @inline
function setTangent(a: i32, slopes: usize): void {
  let x = zero();
  let y = zero();
  let z = zero();
  for (let k = 1, count = nodesPerCell, node = skipPairs(offsets, 3); k < count; k++, node = skipPairs(node, 3)) {
    const slope = both(slopes, k);
    x = mulAdd<f64>(slope, v128.load(node), x);
    y = mulAdd<f64>(slope, v128.load(node, 16), y);
    z = mulAdd<f64>(slope, v128.load(node, 32), z);
  }
  setPair(frame, TANGENTS + 3 * a, x);
  setPair(frame, TANGENTS + 3 * a + 1, y);
  setPair(frame, TANGENTS + 3 * a + 2, z);
}

/** The weight in one row of the table. */
// @inline
export function referenceWeight(row: i32): v128 {
  return both(table, row * rowLength);
}

function orient(first: i32, second: i32): void {
  const n = dofsPerCell;
  const length = (valueComponents + derivativeComponents) * pointsPerCell * n;
  for (let i = 0; i < n; i++) {
    const sign = f64x2(get<i8>(cellSigns, first * n + i) as f64, get<i8>(cellSigns, second * n + i) as f64);
    for (let k = i; k < length; k += n) setPair(basis, k, f64x2.mul(sign, pair(basis, k)));
  }
}

/** Fills `weights` and the wanted parts of `basis`, for the points from row `firstRow` of the table on. */
export function mapCells(first: i32, second: i32, firstRow: i32, values: bool, derivatives: bool): void {
  loadNodes(first, second, nodesPerCell, spaceDimension, skipPairs(offsets, 3));
  const curved = nodesPerCell > dimension + 1;
  let orientation = zero();
  for (let q = 0; q < pointsPerCell; q++) {
    const row = at<f64>(table, (firstRow + q) * rowLength);
    if (q === 0 || curved) {
      for (let a = 0; a < dimension; a++) setTangent(a, at<f64>(row, 1 + (1 + a) * nodesPerCell));
      invertFrame(frame, dimension, spaceDimension);
      if (q === 0) orientation = pair(frame, DETERMINANT);
      requirePositive(f64x2.mul(orientation, pair(frame, DETERMINANT)), first, second);
    }
    setPair(weights, q, f64x2.mul(both(row, 0), f64x2.abs(pair(frame, DETERMINANT))));
    const out = skipPairs(basis, q * dofsPerCell);
    if (vectorKind >= GRADIENT) {
      pushComponents(row, out, values, derivatives);
      continue;
    }
    if (values) pushForward(formDegree, at<f64>(row, valueColumn), out);
    if (derivatives && derivativeComponents > 0) {
      const offset = valueComponents * pointsPerCell * dofsPerCell;
      pushForward(formDegree + 1, at<f64>(row, derivativeColumn), skipPairs(out, offset));
    }
  }
  if (cellSigns && (values || derivatives)) orient(first, second);
}

/** What `mapCells` gives for barycentric functions on flat cells with n vertices, at the centroid alone. */
// @inline
export function mapLinearCells(first: i32, second: i32, n: i32, axes: i32): void {
  const local = frame;
  const out = basis;
  loadNodes(first, second, n, axes, skipPairs(local, TANGENTS));
  invertFrame(local, n - 1, axes);
  const measure = f64x2.abs(pair(local, DETERMINANT));
  requirePositive(measure, first, second);
  setPair(weights, 0, f64x2.mul(measure, f64x2.splat(n === 4 ? 1.0 / 6 : 0.5)));
  for (let i = 0; i < n; i++) setPair(out, i, f64x2.splat(1.0 / (n as f64)));
  for (let axis = 0; axis < axes; axis++) {
    const a = pair(local, GRADIENTS + axis);
    const b = pair(local, GRADIENTS + 3 + axis);
    const c = pair(local, GRADIENTS + 6 + axis);
    const row = skipPairs(out, n * (1 + axis));
    setPair(row, 0, f64x2.neg(f64x2.add(f64x2.add(a, b), c)));
    setPair(row, 1, a);
    setPair(row, 2, b);
    if (n === 4) setPair(row, 3, c);
  }
}
