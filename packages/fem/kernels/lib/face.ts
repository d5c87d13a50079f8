// Operands on two faces: combinations, such as jumps and mean fluxes, of the traces from the cells on either side.
// A face has the functions of its first cell and then those of its second. `bindFaces` comes after `bindCells`.
import { at, get } from "../../../runtime/kernels/lib/memory";
import { zero } from "../../../runtime/kernels/lib/simd";
import { basis, componentsOf, dofsPerCell, mapCells, pointsPerCell, referenceWeight } from "./cell";
import { addScaled, clearPairs } from "./integrate";
import { gather, setPair, skipPairs } from "./pairs";

/** Pairs: the rule's weights times the face's measure. */
export let faceWeights: usize = 0;
/** Pairs, as [operand][point][function]. */
export let faceBasis: usize = 0;

/** For each side of each face: the cell, and the row of the table where the face's points start. */
let sides: usize = 0;
let measures: usize = 0;
/** As [face][side][operand][component]. */
let factors: usize = 0;
let operands: i32 = 0;

/** Returns the part of `work` that is left to the caller. */
export function bindFaces(sideList: usize, measureList: usize, factorList: usize, count: i32, work: usize): usize {
  sides = sideList;
  measures = measureList;
  factors = factorList;
  operands = count;
  faceWeights = work;
  faceBasis = skipPairs(work, pointsPerCell);
  return skipPairs(faceBasis, 2 * count * pointsPerCell * dofsPerCell);
}

/** Adds the cells last mapped to the operands, in the lanes where `mask` is 1. */
function addSide(side: i32, first: i32, second: i32, mask: v128): void {
  const n = dofsPerCell;
  const points = pointsPerCell;
  const components = componentsOf(false) + componentsOf(true);
  const left = at<f64>(factors, (2 * first + side) * operands * components);
  const right = at<f64>(factors, (2 * second + side) * operands * components);
  for (let k = 0; k < operands; k++) {
    for (let c = 0; c < components; c++) {
      const factor = f64x2.mul(mask, gather(at<f64>(left, k * components + c), at<f64>(right, k * components + c)));
      if (i64x2.all_true(f64x2.eq(factor, zero()))) continue;
      for (let q = 0; q < points; q++) {
        const out = skipPairs(faceBasis, (2 * (k * points + q) + side) * n);
        addScaled(out, factor, skipPairs(basis, (c * points + q) * n), n);
      }
    }
  }
}

export function mapFaces(first: i32, second: i32): void {
  const measure = gather(at<f64>(measures, first), at<f64>(measures, second));
  for (let q = 0; q < pointsPerCell; q++) setPair(faceWeights, q, f64x2.mul(measure, referenceWeight(q)));
  clearPairs(faceBasis, 2 * operands * pointsPerCell * dofsPerCell);
  for (let side = 0; side < 2; side++) {
    const a = at<i32>(sides, 4 * first + 2 * side);
    const b = at<i32>(sides, 4 * second + 2 * side);
    // Both lanes are mapped at the same reference points, so faces that lie differently in their cells take turns.
    const alike = get<i32>(a, 1) === get<i32>(b, 1);
    mapCells(get<i32>(a, 0), get<i32>(b, 0), get<i32>(a, 1), true, true);
    addSide(side, first, second, alike ? f64x2(1, 1) : f64x2(1, 0));
    if (alike) continue;
    mapCells(get<i32>(a, 0), get<i32>(b, 0), get<i32>(b, 1), true, true);
    addSide(side, first, second, f64x2(0, 1));
  }
}

/** In place of `mapFaces`, at one point of weight 1: the factors are the operands, as [face][operand][function]. */
export function loadFunctionals(first: i32, second: i32): void {
  const length = 2 * operands * dofsPerCell;
  setPair(faceWeights, 0, f64x2.splat(1));
  for (let k = 0; k < length; k++) {
    setPair(faceBasis, k, gather(at<f64>(factors, first * length + k), at<f64>(factors, second * length + k)));
  }
}
