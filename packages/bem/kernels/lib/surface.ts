// The geometry map and the basis functions of a panel, at any reference points.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../../runtime/kernels/lib/simd";
import { CORNERS, MAP } from "../../src/layout";
import { column, minor, read, splat, square, write } from "./batch";

// The columns of a sample. The normal and the curls n x grad N are multiplied by the Jacobian.
export const XI = 0;
export const POSITION = 2;
export const AREA = 5;
export const AREA_NORMAL = 6;
/** For each basis function its value, and then the three components of its curl. */
export const BASIS = 9;

/** The basis functions of one panel. */
export let size: i32 = 0;
let panels: usize = 0;
let basis: usize = 0;
let trialBasis: usize = 0;
let degree: i32 = 0;
let terms: i32 = 0;

export function useSurface(records: usize, polynomials: usize, functions: i32, highestDegree: i32): void {
  panels = records;
  basis = polynomials;
  trialBasis = polynomials;
  size = functions;
  degree = highestDegree;
  terms = ((degree + 1) * (degree + 2)) / 2;
}

/** After `useSurface`, for trial panels that have other functions than test panels. */
export function useTrialBasis(polynomials: usize): void {
  trialBasis = polynomials;
}

// @inline
export function panelOf(cell: i32): usize {
  return at<f64>(panels, cell * (MAP + 3 * terms));
}

// @inline
export function sampleColumns(): i32 {
  return BASIS + 4 * size;
}

let alongXi: v128 = i32x4.splat(0);
let alongEta: v128 = i32x4.splat(0);

/** The value of one of a list of polynomials, by Horner's rule. Its derivatives are left in the two variables above. */
// @inline
function polynomial(list: usize, index: i32, xi: v128, eta: v128): v128 {
  let next = index * terms;
  let value = zero();
  let dXi = zero();
  let dEta = zero();
  for (let length = 1; length <= degree + 1; length++) {
    let row = zero();
    let slope = zero();
    for (let a = 0; a < length; a++) {
      slope = mulAdd<f64>(slope, xi, row);
      row = mulAdd<f64>(row, xi, splat(list, next++));
    }
    dEta = mulAdd<f64>(dEta, eta, value);
    dXi = mulAdd<f64>(dXi, eta, slope);
    value = mulAdd<f64>(value, eta, row);
  }
  alongXi = dXi;
  alongEta = dEta;
  return value;
}

/** Fills entries 2 to 4 of `point` with the image of its entries 0 and 1. */
export function mapPoint(panel: usize, point: usize): void {
  for (let c = 0; c < 3; c++) {
    const image = polynomial(at<f64>(panel, MAP), c, splat(point, 0), splat(point, 1));
    set<f64>(point, 2 + c, f64x2.extract_lane(image, 0));
  }
}

/** Fills a sample from its reference coordinates. */
export function sample(panel: usize, batch: usize, count: i32, isTrial: bool = false): void {
  const functions = isTrial ? trialBasis : basis;
  const map = at<f64>(panel, MAP);
  for (let to = batch; to < at<f64>(batch, count); to += 16) {
    const xi = read(to, XI);
    const eta = read(to, XI + 1);
    write(to, POSITION, polynomial(map, 0, xi, eta));
    const ux = alongXi;
    const vx = alongEta;
    write(to, POSITION + 1, polynomial(map, 1, xi, eta));
    const uy = alongXi;
    const vy = alongEta;
    write(to, POSITION + 2, polynomial(map, 2, xi, eta));
    const uz = alongXi;
    const vz = alongEta;
    const nx = minor(uy, vz, uz, vy);
    const ny = minor(uz, vx, ux, vz);
    const nz = minor(ux, vy, uy, vx);
    write(to, AREA, f64x2.sqrt(square(nx, ny, nz)));
    write(to, AREA_NORMAL, nx);
    write(to, AREA_NORMAL + 1, ny);
    write(to, AREA_NORMAL + 2, nz);
    for (let i = 0; i < size; i++) {
      const own = column(to, BASIS + 4 * i);
      write(own, 0, polynomial(functions, i, xi, eta));
      write(own, 1, minor(alongXi, vx, alongEta, ux));
      write(own, 2, minor(alongXi, vy, alongEta, uy));
      write(own, 3, minor(alongXi, vz, alongEta, uz));
    }
  }
}

/**
 * Turns a sample of points on an edge, which runs along (dXi, dEta) with the panel on its left, into one of that edge
 * as a line: there the functions drop to zero, which gives them a curl of -N t, and there is no area.
 */
export function sampleAsEdge(panel: usize, batch: usize, count: i32, dXi: f64, dEta: f64): void {
  for (let to = batch; to < at<f64>(batch, count); to += 16) {
    write(to, AREA, zero());
    for (let c = 0; c < 3; c++) {
      polynomial(at<f64>(panel, MAP), c, read(to, XI), read(to, XI + 1));
      const back = mulAdd<f64>(alongXi, f64x2.splat(-dXi), f64x2.mul(alongEta, f64x2.splat(-dEta)));
      write(to, AREA_NORMAL + c, zero());
      for (let i = 0; i < size; i++) write(to, BASIS + 4 * i + 1 + c, f64x2.mul(back, read(to, BASIS + 4 * i)));
    }
  }
}

/** Copies a panel's corners and map, with the origin moved to `point` plus `offset`. */
export function movePanel(panel: usize, point: usize, offset: usize, copy: usize): void {
  for (let e = 0; e < MAP + 3 * terms; e++) set<f64>(copy, e, get<f64>(panel, e));
  for (let c = 0; c < 3; c++) {
    for (let i = 0; i < 4; i++) {
      const e = i < 3 ? CORNERS + 3 * i + c : MAP + (c + 1) * terms - 1;
      set<f64>(copy, e, get<f64>(panel, e) - get<f64>(point, c) - get<f64>(offset, c));
    }
  }
}
