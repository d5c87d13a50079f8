// The functional sum over cells of balance |f + div t|^2 + distance |t - q|^2, the latter in the inverse diffusivity,
// on lowest-order Raviart-Thomas fields. The field with a unit flux out of facet j is (x - x_j) / (d volume).
import { get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../runtime/kernels/lib/simd";
import { ENTERING } from "../src/residual/passes";
import {
  addPair,
  describeCells,
  describeFields,
  describeVectorData,
  describeWeight,
  FIRST,
  f,
  loadCell,
  loadGeometry,
  q,
  resistivity,
  SCALE,
  SECOND,
  spoke,
  stride,
  sumOfCorners,
  TRACKED,
  vectorData,
  volume,
} from "./lib/cell";

/** The inverse diffusivity times a spoke. */
// @inline
function resistedSpoke(corner: i32, axis: i32): f64 {
  return (
    resistivity(axis, 0) * spoke(corner, 0) +
    resistivity(axis, 1) * spoke(corner, 1) +
    resistivity(axis, 2) * spoke(corner, 2)
  );
}

/** Writes the cell's mass matrix, for outward fluxes. */
function localMass(d: i32, out: usize): void {
  let spread: f64 = 0;
  for (let i = 0; i <= d; i++) {
    for (let j = 0; j <= d; j++) {
      let product: f64 = 0;
      for (let axis = 0; axis < d; axis++) product += spoke(i, axis) * resistedSpoke(j, axis);
      set<f64>(out, (d + 1) * i + j, product);
      if (i === j) spread += product / ((d + 1) * (d + 2));
    }
  }
  for (let k = 0; k < (d + 1) * (d + 1); k++) set<f64>(out, k, (get<f64>(out, k) + spread) / (d * d * volume));
}

// @inline
function ifGiven(given: i32, bit: i32, array: usize): usize {
  return (given >> bit) & 1 ? array : 0;
}

export function localMasses(
  begin: i32,
  end: i32,
  d: i32,
  vertices: In<f64>,
  cells: In<i32>,
  tensors: In<f64>,
  given: i32,
  tensorOf: In<i32>,
  varies: i32,
  scale: In<f64>,
  out: Out<f64>,
  scratch: Scratch,
): void {
  describeCells(vertices, cells, tensors, ifGiven(given, 0, tensorOf), scratch, 2);
  describeWeight(SCALE, scale, (varies & 1) !== 0);
  for (let cell = begin; cell < end; cell++) {
    loadGeometry(d, cell);
    localMass(d, out + 8 * (d + 1) * (d + 1) * (cell as usize));
  }
}

/** (q, the field of facet j) in the inverse diffusivity, for one pair of columns. */
// @inline
function tested(d: i32, cell: i32, j: i32, c: usize): v128 {
  let sum = zero();
  for (let axis = 0; axis < d; axis++) {
    sum = mulSub<f64>(f64x2.splat(resistedSpoke(j, axis) / d), v128.load(q + axis * stride + c), sum);
    for (let corner = 0; corner <= d && vectorData(axis); corner++) {
      const value = v128.load(vectorData(axis) + (((d + 1) * cell + corner) as usize) * stride + c);
      sum = mulAdd<f64>(f64x2.splat(resistedSpoke(corner, axis) / (d * (d + 1) * (d + 2))), value, sum);
    }
  }
  return sum;
}

/**
 * Adds the functional's loads on the facets: those of the distance to `near`, and those of the balance to `balanced`.
 * The cells that a flux leaves go first, then the others. The residual is described as for `visit`.
 */
export function addLoads(
  begin: i32,
  end: i32,
  entering: bool,
  d: i32,
  width: i32,
  vertices: In<f64>,
  cells: In<i32>,
  tensors: In<f64>,
  facetOf: In<i32>,
  behind: In<i32>,
  varies: i32,
  scale: In<f64>,
  trackedWeight: In<f64>,
  firstWeight: In<f64>,
  secondWeight: In<f64>,
  given: i32,
  tensorOf: In<i32>,
  potential: In<f64>,
  tracked: In<f64>,
  first: In<f64>,
  second: In<f64>,
  data: In<f64>,
  dataX: In<f64>,
  dataY: In<f64>,
  dataZ: In<f64>,
  dataFactor: f64,
  distance: In<f64>,
  balance: In<f64>,
  near: Out<f64>,
  balanced: Out<f64>,
  scratch: Scratch,
): void {
  describeCells(vertices, cells, tensors, ifGiven(given, 0, tensorOf), scratch, width);
  describeWeight(SCALE, scale, (varies & 1) !== 0);
  describeWeight(TRACKED, trackedWeight, (varies & 2) !== 0);
  describeWeight(FIRST, firstWeight, (varies & 4) !== 0);
  describeWeight(SECOND, secondWeight, (varies & 8) !== 0);
  describeFields(
    ifGiven(given, 1, potential),
    ifGiven(given, 2, tracked),
    ifGiven(given, 3, first),
    ifGiven(given, 4, second),
    dataFactor,
    ifGiven(given, 5, data),
    0,
  );
  describeVectorData(0, ifGiven(given, 6, dataX), 0);
  describeVectorData(1, ifGiven(given, 7, dataY), 0);
  describeVectorData(2, ifGiven(given, 8, dataZ), 0);
  const sign: f64 = entering ? -1 : 1;
  for (let cell = begin; cell < end; cell++) {
    loadCell(d, cell);
    const ofDistance = f64x2.splat(sign * get<f64>(distance, cell));
    const ofBalance = f64x2.splat((-sign * get<f64>(balance, cell)) / (d + 1));
    for (let j = 0; j <= d; j++) {
      if (entering !== (get<i32>(behind, (d + 1) * cell + j) === ENTERING)) continue;
      const row = (get<i32>(facetOf, (d + 1) * cell + j) as usize) * stride;
      for (let c: usize = 0; c < stride; c += 16) {
        addPair(near + row + c, f64x2.mul(ofDistance, tested(d, cell, j, c)));
        addPair(balanced + row + c, f64x2.mul(ofBalance, sumOfCorners(d, f + c)));
      }
    }
  }
}
