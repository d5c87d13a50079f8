// A test function for lower bounds: a sum of the edge bubbles lambda_i lambda_j, which vanish at all vertices.
import { get, increase } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import {
  addPair,
  cells,
  conormal,
  coupling,
  f,
  gradient,
  loadCell,
  loadGeometry,
  ofLane,
  qAlong,
  SECOND,
  scalarRemainder,
  stride,
  sumOfCorners,
  volume,
  weight,
} from "./cell";
import { starSlots, starStart } from "./flux";

/** The number of the edge between two corners, in lexicographic order. */
// @inline
function edgeOf(d: i32, edges: usize, cell: i32, i: i32, j: i32): i32 {
  const low = min(i, j);
  return get<i32>(edges, ((d * (d + 1)) / 2) * cell + (low * (2 * d - 1 - low)) / 2 + max(i, j) - 1);
}

/** Adds the residual and the energy of the bubble of each edge whose lower end is one of these vertices. */
// @inline
export function testBubbles(d: i32, begin: i32, end: i32, edges: usize, residuals: usize, energies: usize): void {
  for (let vertex = begin; vertex < end; vertex++) {
    for (let k = get<i32>(starStart, vertex); k < get<i32>(starStart, vertex + 1); k++) {
      const slot = get<i32>(starSlots, k);
      const cell = slot / (d + 1);
      const i = slot % (d + 1);
      let loaded = false;
      for (let j = 0; j <= d; j++) {
        if (get<i32>(cells, slot - i + j) <= vertex) continue;
        if (!loaded) loadCell(d, cell);
        loaded = true;
        const edge = edgeOf(d, edges, cell, i, j);
        increase<f64>(
          energies,
          edge,
          (2 * volume * (coupling(d, i, i) + coupling(d, i, j) + coupling(d, j, j))) / ((d + 1) * (d + 2)),
        );
        const third = f64x2.splat(volume / ((d + 1) * (d + 2) * (d + 3)));
        for (let c: usize = 0; c < stride; c += 16) {
          const values = f64x2.add(
            sumOfCorners(d, f + c),
            f64x2.add(v128.load(f + i * stride + c), v128.load(f + j * stride + c)),
          );
          const along = f64x2.add(qAlong(d, i, c), qAlong(d, j, c));
          addPair(
            residuals + (edge as usize) * stride + c,
            mulSub<f64>(f64x2.splat(volume / (d + 1)), along, f64x2.mul(third, values)),
          );
        }
      }
    }
  }
}

/**
 * For the sum z of bubbles with these coefficients, the rows of `sums` get its energy, its square weighted by the
 * capacity, and the most that the remainder of the data can add to the residual of z.
 */
// @inline
export function weighBubbles(
  d: i32,
  begin: i32,
  end: i32,
  edges: usize,
  coefficients: usize,
  sums: usize,
  squares: usize,
): void {
  for (let cell = begin; cell < end; cell++) {
    loadGeometry(d, cell);
    for (let c: usize = 0; c < stride; c += 16) {
      // The gradient of z is linear. At corner i it is the sum over j of coefficient_ij grad lambda_j.
      let energy = zero();
      let square = zero();
      let total = zero();
      for (let axis = 0; axis < d; axis++) {
        let allPlain = zero();
        let allWeighted = zero();
        for (let i = 0; i <= d; i++) {
          let plain = zero();
          let weighted = zero();
          let around = zero();
          for (let j = 0; j <= d; j++) {
            if (j === i) continue;
            const coefficient = v128.load(coefficients + (edgeOf(d, edges, cell, i, j) as usize) * stride + c);
            plain = mulAdd<f64>(coefficient, f64x2.splat(gradient(j, axis)), plain);
            weighted = mulAdd<f64>(coefficient, f64x2.splat(conormal(j, axis)), weighted);
            around = f64x2.add(around, coefficient);
            if (axis > 0 || j < i) continue;
            square = mulAdd<f64>(coefficient, coefficient, square);
            total = f64x2.add(total, coefficient);
          }
          if (axis === 0) square = mulAdd<f64>(around, around, square);
          energy = mulAdd<f64>(plain, weighted, energy);
          allPlain = f64x2.add(allPlain, plain);
          allWeighted = f64x2.add(allWeighted, weighted);
        }
        energy = mulAdd<f64>(allPlain, allWeighted, energy);
      }
      const second = volume / ((d + 1) * (d + 2));
      v128.store(squares + c, f64x2.mul(f64x2.splat(second / ((d + 3) * (d + 4))), mulAdd<f64>(total, total, square)));
      addPair(sums + c, f64x2.mul(f64x2.splat(second), energy));
      addPair(sums + stride + c, f64x2.mul(f64x2.splat(weight(SECOND, cell)), v128.load(squares + c)));
    }
    for (let lane = 0; lane < ((stride >> 4) as i32); lane++)
      increase<f64>(sums + 2 * stride, lane, sqrt(ofLane(squares, lane) * scalarRemainder(cell, lane)));
  }
}
