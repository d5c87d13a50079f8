import { type Dimension, LOCAL_EDGES, LOCAL_FACETS } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { type Element, requireCellDimension, toBarycentric } from "./element";
import { lagrangeElement } from "./lagrange";

/** The local vertices of a cell's simplices of dimension k >= 1, in the order in which a mesh lists them. */
export function localSimplices(dimension: Dimension, k: number): readonly (readonly number[])[] {
  if (k === dimension) return [Array.from({ length: k + 1 }, (_, vertex) => vertex)];
  return k === 1 ? LOCAL_EDGES[dimension] : LOCAL_FACETS[dimension];
}

/** m! times the wedge product of the differentials of m barycentric coordinates, as a scalar or a vector. */
function wedge(dimension: Dimension, vertices: readonly number[]): number[] {
  if (vertices.length > dimension) return [];
  const [a, b, c] = vertices.map((v) => [1, 2, 3].map((axis) => (v === 0 ? -1 : Number(v === axis))));
  if (!b) return a.slice(0, dimension);
  const cross = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  if (c) return [6 * (cross[0] * c[0] + cross[1] * c[1] + cross[2] * c[2])];
  return cross.slice(dimension === 2 ? 2 : 0).map((component) => 2 * component);
}

/**
 * The Whitney k-forms, k! sum_i (-1)^i lambda_i d lambda_0 ^ ... (without i) ... ^ d lambda_k. Each has integral 1 over
 * its own k-simplex and 0 over the others. They are the lowest Lagrange, Nedelec, Raviart-Thomas and constant elements.
 */
export function whitneyElement(dimension: number, formDegree: number): Element {
  requireCellDimension(dimension);
  if (!Number.isInteger(formDegree) || formDegree < 0 || formDegree > dimension) {
    throw new InputError(`There are no ${formDegree}-forms in dimension ${dimension}.`, `Give 0 to ${dimension}.`);
  }
  if (formDegree === 0) return lagrangeElement(dimension, 1);
  const simplices = localSimplices(dimension, formDegree);
  const size = simplices.length;
  const sides = simplices.map((simplex) => simplex.map((_, i) => wedge(dimension, simplex.toSpliced(i, 1))));
  const wholes = simplices.map((simplex) => wedge(dimension, simplex));
  const lambda = new Float64Array(dimension + 1);

  function evaluate(point: Float64Array, values: Float64Array, derivatives: Float64Array): void {
    toBarycentric(point, lambda);
    values.fill(0);
    for (let f = 0; f < size; f++) {
      for (let i = 0; i <= formDegree; i++) {
        const factor = (i % 2 ? -1 : 1) * lambda[simplices[f][i]];
        for (let c = 0; c < sides[f][i].length; c++) values[c * size + f] += factor * sides[f][i][c];
      }
      for (let c = 0; c < wholes[f].length; c++) derivatives[c * size + f] = wholes[f][c];
    }
  }

  return { family: "whitney", dimension, degree: formDegree === dimension ? 0 : 1, formDegree, size, evaluate };
}
