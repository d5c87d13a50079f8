// Fields and loads at the points of faces. Data is planar, as [operand][face][point].
import { at, get, type In, type Out, type Scratch } from "../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../runtime/kernels/lib/simd";
import { bindCells, dofsPerCell, pointsPerCell } from "./lib/cell";
import { bindFaces, faceBasis, faceWeights, mapFaces } from "./lib/face";
import { gather, pair, setPair } from "./lib/pairs";

/** The operands of the function with the coefficients `field`. */
export function expandFaces(
  begin: i32,
  end: i32,
  layout: In<i32>,
  table: In<f64>,
  nodes: In<f64>,
  cellNodes: In<i32>,
  cellSigns: In<i8>,
  fault: Out<i32>,
  work: Scratch,
  sides: In<i32>,
  measures: In<f64>,
  factors: In<f64>,
  operands: i32,
  plane: i32,
  dofs: In<i32>,
  field: In<f64>,
  out: Out<f64>,
): void {
  const own = bindFaces(
    sides,
    measures,
    factors,
    operands,
    bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work),
  );
  const n = 2 * dofsPerCell;
  const points = pointsPerCell;
  for (let first = begin; first < end; first += 2) {
    const second = min(first + 1, end - 1);
    mapFaces(first, second);
    for (let i = 0; i < n; i++) {
      setPair(
        own,
        i,
        gather(at<f64>(field, get<i32>(dofs, first * n + i)), at<f64>(field, get<i32>(dofs, second * n + i))),
      );
    }
    for (let k = 0; k < operands; k++) {
      for (let q = 0; q < points; q++) {
        let sum = zero();
        for (let i = 0; i < n; i++) sum = mulAdd<f64>(pair(own, i), pair(faceBasis, (k * points + q) * n + i), sum);
        v128.store64_lane(at<f64>(out, k * plane + first * points + q), sum, 0);
        v128.store64_lane(at<f64>(out, k * plane + second * points + q), sum, 1);
      }
    }
  }
}

/** The integrals of the data against the operands of each function, as [face][function]. */
export function testFaces(
  begin: i32,
  end: i32,
  layout: In<i32>,
  table: In<f64>,
  nodes: In<f64>,
  cellNodes: In<i32>,
  cellSigns: In<i8>,
  fault: Out<i32>,
  work: Scratch,
  sides: In<i32>,
  measures: In<f64>,
  factors: In<f64>,
  operands: i32,
  plane: i32,
  data: In<f64>,
  out: Out<f64>,
): void {
  bindFaces(sides, measures, factors, operands, bindCells(layout, table, nodes, cellNodes, cellSigns, fault, work));
  const n = 2 * dofsPerCell;
  const points = pointsPerCell;
  for (let first = begin; first < end; first += 2) {
    const second = min(first + 1, end - 1);
    mapFaces(first, second);
    for (let i = 0; i < n; i++) {
      let sum = zero();
      for (let k = 0; k < operands; k++) {
        for (let q = 0; q < points; q++) {
          const value = gather(
            at<f64>(data, k * plane + first * points + q),
            at<f64>(data, k * plane + second * points + q),
          );
          sum = mulAdd<f64>(f64x2.mul(value, pair(faceWeights, q)), pair(faceBasis, (k * points + q) * n + i), sum);
        }
      }
      v128.store64_lane(at<f64>(out, first * n + i), sum, 0);
      v128.store64_lane(at<f64>(out, second * n + i), sum, 1);
    }
  }
}
