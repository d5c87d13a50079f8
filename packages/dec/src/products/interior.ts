import { widthOf } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { cochain } from "../cochains/cochain";
import { type Cochain, type Previous, requirePrimal } from "../cochains/kind";
import { atCentroids, cellShares, type VectorField, vectorField } from "../fields/vector-field";
import { CellFrame } from "../metric/geometry";
import { determinant, localSimplices } from "../topology/local";
import { laneProducts } from "./lanes";

/**
 * The integral over `side` of the Whitney form of `simplex`, contracted with a constant vector, is linear in the rates
 * at which the barycentric coordinates change along that vector. This is the factor of the rate of `vertex`. It follows
 * from the value of the form on vectors v_1, ..., v_k, which is k! det(lambda, d lambda(v_1), ..., d lambda(v_k)).
 */
function contraction(simplex: readonly number[], side: readonly number[], vertex: number): number {
  return determinant([side[0], vertex, ...side.slice(1)].map((v) => simplex.map((w) => Number(v === w))));
}

/**
 * The interior product i_X a: X . a for degree 1, a x X for a flux a, and a X for a density. It is the cochain of the
 * contracted Whitney form, with X taken at the centroid of each simplex and the mean taken over the cells around it.
 * On a surface only the tangential part of X counts.
 */
export function interiorProduct<K extends 1 | 2 | 3>(field: VectorField, form: Cochain<K>): Cochain<Previous<K>> {
  const { complex } = field;
  const { cellCount, spaceDimension: axes } = complex.mesh;
  requirePrimal(form, complex);
  if (form.degree < 1) throw new InputError("A 0-form has no interior product.", "Give degree 1 or more.");
  const degree = (form.degree - 1) as Previous<K>;
  const [from, to] = [form.degree, degree].map((k) => localSimplices(complex, k));
  const tables = to.corners.map((side) =>
    from.corners
      .flatMap((simplex, i) =>
        simplex.map((vertex) => ({ i, vertex, factor: form.degree * contraction(simplex, side, vertex) })),
      )
      .filter(({ factor }) => factor !== 0),
  );
  const inCells = field.at === "cells";
  const X = inCells ? vectorField(complex, field.at, field).data : atCentroids(field, degree);
  const shares = cellShares(complex, degree);
  const { result, columns } = laneProducts(field, form, complex.count(degree));
  const [widthX, widthA, width] = [field, form, result].map(widthOf);
  const frame = new CellFrame(complex.mesh);
  for (let cell = 0, slot = 0; cell < cellCount; cell++) {
    frame.moveTo(cell);
    for (let s = 0; s < tables.length; s++, slot++) {
      const row = to.numbers[slot];
      const vector = (inCells ? cell : row) * axes * widthX;
      for (const { i, vertex, factor } of tables[s]) {
        const p = cell * from.corners.length + i;
        const weight = factor * shares[slot] * (to.signs?.[slot] ?? 1) * (from.signs?.[p] ?? 1);
        for (const { out, left, right, sign } of columns) {
          let rate = 0;
          for (let c = 0; c < axes; c++) rate += frame.gradients[3 * vertex + c] * X[vector + c * widthX + left];
          result.data[row * width + out] += weight * sign * rate * form.data[from.numbers[p] * widthA + right];
        }
      }
    }
  }
  return cochain(complex, degree, result);
}
