import { NodalBasis } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { type Element, requireCellDimension, toBarycentric } from "./element";

/** Polynomials of this degree, each 1 at one of the equally spaced `referenceNodes` of a mesh and 0 at the others. */
export function lagrangeElement(dimension: number, degree: number): Element {
  requireCellDimension(dimension);
  if (!Number.isInteger(degree) || degree < 1) {
    throw new InputError(`A Lagrange element cannot have degree ${degree}.`, "Give a whole number from 1 on.");
  }
  const basis = new NodalBasis(dimension, degree);
  const lambda = new Float64Array(dimension + 1);

  function evaluate(point: Float64Array, values: Float64Array, derivatives: Float64Array): void {
    toBarycentric(point, lambda);
    values.set(basis.at(lambda).values);
    derivatives.set(basis.slopes);
  }

  return { family: "lagrange", dimension, degree, formDegree: 0, size: basis.size, evaluate };
}
