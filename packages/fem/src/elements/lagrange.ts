import { referenceNodes } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { type Element, requireCellDimension, toBarycentric } from "./element";

/** Polynomials of this degree, each 1 at one of the equally spaced `referenceNodes` of a mesh and 0 at the others. */
export function lagrangeElement(dimension: number, degree: number): Element {
  requireCellDimension(dimension);
  if (!Number.isInteger(degree) || degree < 1) {
    throw new InputError(`A Lagrange element cannot have degree ${degree}.`, "Give a whole number from 1 on.");
  }
  const nodes = referenceNodes(dimension, degree);
  const size = nodes.length;
  const lambda = new Float64Array(dimension + 1);
  const partials = new Float64Array(dimension + 1);

  /** The function of a node m is the product over the vertices v, and over j < m_v, of (p lambda_v - j) / (j + 1). */
  function valueAndPartials(node: number[]): number {
    let value = 1;
    partials.fill(0);
    for (let v = 0; v <= dimension; v++) {
      for (let j = 0; j < node[v]; j++) {
        const factor = (degree * lambda[v] - j) / (j + 1);
        for (let w = 0; w <= v; w++) partials[w] *= factor;
        partials[v] += (value * degree) / (j + 1);
        value *= factor;
      }
    }
    return value;
  }

  function evaluate(point: Float64Array, values: Float64Array, derivatives: Float64Array): void {
    toBarycentric(point, lambda);
    for (let i = 0; i < size; i++) {
      values[i] = valueAndPartials(nodes[i]);
      for (let a = 0; a < dimension; a++) derivatives[a * size + i] = partials[a + 1] - partials[0];
    }
  }

  return { family: "lagrange", dimension, degree, formDegree: 0, size, evaluate };
}
