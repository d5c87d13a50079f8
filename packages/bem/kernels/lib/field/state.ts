// What the parts of a potential's evaluation share: the rules, the densities and the columns of the batch.
import { at, get, increase } from "../../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, sumOfPair, zero } from "../../../../runtime/kernels/lib/simd";
import { CENTRE, DIAMETER } from "../../../src/layout";
import { FIELD_COLUMNS } from "../../../src/potentials/layout";
import { column, read, write } from "../batch";
import { G, GREEN_COLUMNS, H } from "../green";
import { distanceSquared } from "../piece";
import { panelOf, sampleColumns } from "../surface";
import { playing, recording } from "../tape";

// Four complex columns each: the value and the gradient that a unit charge gives, and a unit dipole.
export const CHARGE = GREEN_COLUMNS;
export const DIPOLE = CHARGE + 8;

export let batch: usize = 0;
/** The scratch space after the sample. */
export let spare: usize = 0;
export let lanes: i32 = 0;
export let singles: usize = 0;
export let doubles: usize = 0;
export let cellDofs: usize = 0;
/** A cell is close to the points within this many diameters of its centre. */
export let reach: f64 = 0;
let rules: usize = 0;
let ruleStart: usize = 0;

export function useRules(table: usize, starts: usize, diameters: f64, scratch: usize): void {
  reach = diameters;
  rules = table;
  ruleStart = starts;
  batch = scratch;
  spare = column(sampled(batch), sampleColumns());
}

export function useDensities(dofs: usize, vectors: i32, single: usize, double: usize): void {
  cellDofs = dofs;
  lanes = vectors;
  singles = single;
  doubles = double;
}

// @inline
export function rule(index: i32): usize {
  return at<f64>(rules, 4 * get<i32>(ruleStart, index));
}

// @inline
export function rulePoints(index: i32): i32 {
  return get<i32>(ruleStart, index + 1) - get<i32>(ruleStart, index);
}

// @inline
export function sampled(to: usize): usize {
  return column(to, FIELD_COLUMNS);
}

/** A supplied Green's function has no second derivatives, so all its cells take the way of the close ones. */
// @inline
export function isClose(cell: i32, point: usize): bool {
  const radius = reach * get<f64>(panelOf(cell), DIAMETER);
  return distanceSquared(point, at<f64>(panelOf(cell), CENTRE)) < radius * radius || recording || playing;
}

/** Fills the columns of a charge from G and H, with (x, y, z) from the target to the source. */
// @inline
export function writeCharge(to: usize, x: v128, y: v128, z: v128): void {
  for (let part = 0; part < 2; part++) {
    const slope = read(to, H + part);
    write(to, CHARGE + part, read(to, G + part));
    write(to, CHARGE + 2 + part, f64x2.mul(slope, x));
    write(to, CHARGE + 4 + part, f64x2.mul(slope, y));
    write(to, CHARGE + 6 + part, f64x2.mul(slope, z));
  }
}

/** Adds the four columns from `kernel`, times the density of each lane, to the four rows of `out`. */
export function contract(kernel: i32, densities: usize, count: i32, out: usize): void {
  for (let lane = 0; lane < lanes; lane++) {
    const real = column(densities, lane);
    const imaginary = column(real, lanes);
    for (let row = 0; row < 4; row += 2) {
      const from = column(batch, kernel + 2 * row);
      let re0 = zero();
      let im0 = zero();
      let re1 = zero();
      let im1 = zero();
      for (let q: usize = 0; q < ((8 * count) as usize); q += 16) {
        const a = v128.load(real + q);
        const b = v128.load(imaginary + q);
        const p0 = read(from + q, 0);
        const q0 = read(from + q, 1);
        const p1 = read(from + q, 2);
        const q1 = read(from + q, 3);
        re0 = f64x2.add(re0, mulSub<f64>(q0, b, f64x2.mul(p0, a)));
        im0 = f64x2.add(im0, mulAdd<f64>(q0, a, f64x2.mul(p0, b)));
        re1 = f64x2.add(re1, mulSub<f64>(q1, b, f64x2.mul(p1, a)));
        im1 = f64x2.add(im1, mulAdd<f64>(q1, a, f64x2.mul(p1, b)));
      }
      const to = at<f64>(out, 2 * lanes * row + lane);
      increase<f64>(to, 0, sumOfPair(re0));
      increase<f64>(to, lanes, sumOfPair(im0));
      increase<f64>(to, 2 * lanes, sumOfPair(re1));
      increase<f64>(to, 3 * lanes, sumOfPair(im1));
    }
  }
}
