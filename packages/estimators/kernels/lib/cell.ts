// The residual z -> (f, z) - (q, grad z) + (g, z), one cell at a time. Its description lives in these globals, which are
// private to a thread. All columns are real and come in pairs; `stride` is the bytes of one row of them.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../../runtime/kernels/lib/simd";

export let stride: usize = 0;
export let cells: usize = 0;
let vertices: usize = 0;
let tensors: usize = 0;
let tensorOf: usize = 0;
let weights: usize = 0;
let potential: usize = 0;
let tracked: usize = 0;
let first: usize = 0;
let second: usize = 0;
let dataFactor: f64 = 0;
let data: usize = 0;
let dataRemainders: usize = 0;

/** An absent array has the address 0. */
export function describeCells(
  vertexList: usize,
  cellList: usize,
  tensorList: usize,
  tensorIndex: usize,
  scratch: usize,
  width: i32,
): usize {
  vertices = vertexList;
  cells = cellList;
  tensors = tensorList;
  tensorOf = tensorIndex;
  stride = 8 * width;
  local = scratch;
  weights = scratch + 512;
  f = scratch + 576;
  q = f + 4 * stride;
  return q + 3 * stride;
}

/** Coefficient `index` of the four that a residual has: an array by cell, or one number. */
export function describeWeight(index: i32, values: usize, varies: bool): void {
  set<usize>(weights, 2 * index, values);
  set<i32>(weights, 2 * index + 1, i32(varies));
}

export function describeFields(
  potentialField: usize,
  trackedField: usize,
  firstField: usize,
  secondField: usize,
  factor: f64,
  values: usize,
  remainders: usize,
): void {
  potential = potentialField;
  tracked = trackedField;
  first = firstField;
  second = secondField;
  dataFactor = factor;
  data = values;
  dataRemainders = remainders;
}

/** Component `axis` of the data in q. */
export function describeVectorData(axis: i32, values: usize, remainders: usize): void {
  set<usize>(weights, 8 + axis, values);
  set<usize>(weights, 12 + axis, remainders);
}

// @inline
export function vectorData(axis: i32): usize {
  return get<usize>(weights, 8 + axis);
}

export const SCALE = 0;
export const TRACKED = 1;
export const FIRST = 2;
export const SECOND = 3;

// @inline
export function weight(index: i32, cell: i32): f64 {
  return get<f64>(get<usize>(weights, 2 * index), cell * get<i32>(weights, 2 * index + 1));
}

// What `loadCell` leaves behind.
let local: usize = 0;
export let volume: f64 = 0;
/** The rows of f at the corners, and of the mean of q by axis. */
export let f: usize = 0;
export let q: usize = 0;
let tensor: usize = 0;
let scale: f64 = 0;

/** Of the barycentric coordinate of a corner. */
// @inline
export function gradient(corner: i32, axis: i32): f64 {
  return get<f64>(local, 3 * corner + axis);
}

/** The diffusivity times that gradient. */
// @inline
export function conormal(corner: i32, axis: i32): f64 {
  return get<f64>(local, 12 + 3 * corner + axis);
}

/** From the centroid to a corner. */
// @inline
export function spoke(corner: i32, axis: i32): f64 {
  return get<f64>(local, 24 + 3 * corner + axis);
}

// @inline
export function diffusivity(i: i32, j: i32): f64 {
  return scale * get<f64>(tensor, 3 * i + j);
}

// @inline
export function resistivity(i: i32, j: i32): f64 {
  return get<f64>(tensor, 9 + 3 * i + j) / scale;
}

// @inline
export function leastDiffusivity(): f64 {
  return scale * get<f64>(tensor, 18);
}

// @inline
export function coupling(d: i32, i: i32, j: i32): f64 {
  const plane = gradient(i, 0) * conormal(j, 0) + gradient(i, 1) * conormal(j, 1);
  return d === 2 ? plane : plane + gradient(i, 2) * conormal(j, 2);
}

// @inline
function put(index: i32, x: f64, y: f64, z: f64): void {
  set<f64>(local, index, x);
  set<f64>(local, index + 1, y);
  set<f64>(local, index + 2, z);
}

// @inline
function putCorner(corner: i32, x: f64, y: f64, z: f64): void {
  put(3 * corner, x, y, z);
  put(
    12 + 3 * corner,
    diffusivity(0, 0) * x + diffusivity(0, 1) * y + diffusivity(0, 2) * z,
    diffusivity(1, 0) * x + diffusivity(1, 1) * y + diffusivity(1, 2) * z,
    diffusivity(2, 0) * x + diffusivity(2, 1) * y + diffusivity(2, 2) * z,
  );
}

// @inline
function side(d: i32, corners: usize, corner: i32, axis: i32): f64 {
  // A triangle is completed by the unit vector along z.
  if (axis >= d || corner > d) return f64(axis >= d && corner > d);
  return get<f64>(vertices, d * get<i32>(corners, corner) + axis) - get<f64>(vertices, d * get<i32>(corners, 0) + axis);
}

// @inline
export function loadGeometry(d: i32, cell: i32): void {
  const corners = at<i32>(cells, (d + 1) * cell);
  tensor = at<f64>(tensors, tensorOf ? 19 * get<i32>(tensorOf, cell) : 0);
  scale = weight(SCALE, cell);
  const ux = side(d, corners, 1, 0);
  const uy = side(d, corners, 1, 1);
  const uz = side(d, corners, 1, 2);
  const vx = side(d, corners, 2, 0);
  const vy = side(d, corners, 2, 1);
  const vz = side(d, corners, 2, 2);
  const wx = side(d, corners, 3, 0);
  const wy = side(d, corners, 3, 1);
  const wz = side(d, corners, 3, 2);
  const determinant = ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx);
  const inverse = 1 / determinant;
  volume = abs(determinant) * (d === 2 ? 0.5 : 1.0 / 6);
  putCorner(1, inverse * (vy * wz - vz * wy), inverse * (vz * wx - vx * wz), inverse * (vx * wy - vy * wx));
  putCorner(2, inverse * (wy * uz - wz * uy), inverse * (wz * ux - wx * uz), inverse * (wx * uy - wy * ux));
  if (d === 3)
    putCorner(3, inverse * (uy * vz - uz * vy), inverse * (uz * vx - ux * vz), inverse * (ux * vy - uy * vx));
  else put(9, 0, 0, 0);
  putCorner(
    0,
    -gradient(1, 0) - gradient(2, 0) - gradient(3, 0),
    -gradient(1, 1) - gradient(2, 1) - gradient(3, 1),
    -gradient(1, 2) - gradient(2, 2) - gradient(3, 2),
  );
  const share = d === 2 ? 1.0 / 3 : 0.25;
  const cx = share * (ux + vx + wx);
  const cy = share * (uy + vy + wy);
  const cz = d === 2 ? 0 : share * (uz + vz + wz);
  put(24, -cx, -cy, -cz);
  put(27, ux - cx, uy - cy, uz - cz);
  put(30, vx - cx, vy - cy, vz - cz);
  put(33, wx - cx, wy - cy, wz - cz);
}

/** The row of a field at one of a cell's corners. */
// @inline
export function rowAt(d: i32, field: usize, cell: i32, corner: i32): usize {
  return field + (get<i32>(cells, (d + 1) * cell + corner) as usize) * stride;
}

/** Adds `factor` times the gradient of a field to q, or, if `weighted`, the diffusivity times that. */
// @inline
function addGradient(d: i32, field: usize, cell: i32, factor: f64, weighted: bool): void {
  const origin = rowAt(d, field, cell, 0);
  for (let corner = 1; corner <= d; corner++) {
    const row = rowAt(d, field, cell, corner);
    const x = f64x2.splat(weighted ? conormal(corner, 0) : factor * gradient(corner, 0));
    const y = f64x2.splat(weighted ? conormal(corner, 1) : factor * gradient(corner, 1));
    const z = f64x2.splat(weighted ? conormal(corner, 2) : factor * gradient(corner, 2));
    for (let c: usize = 0; c < stride; c += 16) {
      const rise = f64x2.sub(v128.load(row + c), v128.load(origin + c));
      v128.store(q + c, mulAdd<f64>(x, rise, v128.load(q + c)));
      v128.store(q + stride + c, mulAdd<f64>(y, rise, v128.load(q + stride + c)));
      if (d === 3) v128.store(q + 2 * stride + c, mulAdd<f64>(z, rise, v128.load(q + 2 * stride + c)));
    }
  }
}

/** The sum over a cell's corners of consecutive rows. */
// @inline
export function sumOfCorners(d: i32, rows: usize): v128 {
  const three = f64x2.add(f64x2.add(v128.load(rows), v128.load(rows + stride)), v128.load(rows + 2 * stride));
  return d === 2 ? three : f64x2.add(three, v128.load(rows + 3 * stride));
}

// @inline
export function loadCell(d: i32, cell: i32): void {
  loadGeometry(d, cell);
  const offset = (((d + 1) * cell) as usize) * stride;
  const a = f64x2.splat(weight(FIRST, cell));
  const b = f64x2.splat(weight(SECOND, cell));
  for (let corner = 0; corner <= d; corner++) {
    const row = rowAt(d, 0, cell, corner);
    const place = (corner as usize) * stride;
    for (let c: usize = 0; c < stride; c += 16) {
      let value = first ? f64x2.mul(a, v128.load(first + row + c)) : zero();
      if (second) value = mulAdd<f64>(b, v128.load(second + row + c), value);
      if (data) value = mulAdd<f64>(f64x2.splat(dataFactor), v128.load(data + offset + place + c), value);
      v128.store(f + place + c, value);
    }
  }
  for (let axis = 0; axis < d; axis++) {
    const values = vectorData(axis);
    for (let c: usize = 0; c < stride; c += 16) {
      v128.store(
        q + axis * stride + c,
        values ? f64x2.mul(f64x2.splat(1.0 / (d + 1)), sumOfCorners(d, values + offset + c)) : zero(),
      );
    }
  }
  if (potential) addGradient(d, potential, cell, 1, true);
  if (tracked) addGradient(d, tracked, cell, -weight(TRACKED, cell), false);
}

/** The mean of q dotted with the gradient of a corner's barycentric coordinate. */
// @inline
export function qAlong(d: i32, corner: i32, c: usize): v128 {
  const plane = mulAdd<f64>(
    f64x2.splat(gradient(corner, 0)),
    v128.load(q + c),
    f64x2.mul(f64x2.splat(gradient(corner, 1)), v128.load(q + stride + c)),
  );
  return d === 2 ? plane : mulAdd<f64>(f64x2.splat(gradient(corner, 2)), v128.load(q + 2 * stride + c), plane);
}

/** (f, the barycentric coordinate of a corner) */
// @inline
export function momentOf(d: i32, corner: i32, c: usize): v128 {
  return f64x2.mul(
    f64x2.splat(volume / ((d + 1) * (d + 2))),
    f64x2.add(sumOfCorners(d, f + c), v128.load(f + corner * stride + c)),
  );
}

/** The square of what the projection of the data in f leaves, in one lane. */
// @inline
export function scalarRemainder(cell: i32, lane: i32): f64 {
  return data ? dataFactor * dataFactor * get<f64>(dataRemainders, cell * ((stride >> 4) as i32) + lane) : 0;
}

/** The same for the data in q. */
// @inline
export function vectorRemainder(d: i32, cell: i32, lane: i32): f64 {
  let sum: f64 = 0;
  for (let axis = 0; axis < d && vectorData(0); axis++)
    sum += get<f64>(get<usize>(weights, 12 + axis), cell * ((stride >> 4) as i32) + lane);
  return sum;
}

/** A lane's real and imaginary column, added up. */
// @inline
export function ofLane(row: usize, lane: i32): f64 {
  return get<f64>(row, lane) + get<f64>(row + (stride >> 1), lane);
}

// @inline
export function addPair(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}
