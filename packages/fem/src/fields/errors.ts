import { vectors } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { componentsOf, type Part } from "../spaces/mapped";
import type { AnySpace } from "../spaces/space";
import { cellQuadrature } from "./cell-quadrature";
import { dataDegree, forEachBatch, type PointFunction, sample } from "./sample";

export interface ErrorOptions {
  /** What is compared. The default is the value. */
  readonly of?: Part;
  /** The square of a difference in a cell. The default is the Euclidean one. */
  readonly square?: (difference: Float64Array, cell: number) => number;
  /** Of the rule. */
  readonly degree?: number;
}

const euclidean = (difference: Float64Array): number => difference.reduce((sum, each) => sum + each * each, 0);

/** For each cell, the integral of the squared difference between a function of the space and `exact`, or else 0. */
export function squaredErrors(
  space: AnySpace,
  u: Float64Array,
  exact?: PointFunction,
  options: ErrorOptions = {},
): Float64Array {
  const { of = "value", square = euclidean, degree = dataDegree(space) } = options;
  using scope = new Scope();
  using quadrature = cellQuadrature(space, degree);
  const field = vectors(scope.hold(u));
  const components = componentsOf(space)[of];
  const difference = new Float64Array(components);
  const squares = new Float64Array(space.mesh.cellCount);
  forEachBatch(quadrature, (begin, end, batch) => {
    const { points, count, axes } = batch;
    const values = new Float64Array(components * count);
    quadrature[of === "value" ? "interpolate" : "interpolateGradients"](begin, end, field, values);
    const wanted = exact && sample(exact, batch, components);
    for (let p = 0; p < count; p++) {
      for (let c = 0; c < components; c++) difference[c] = values[c * count + p] - (wanted ? wanted[c * count + p] : 0);
      const cell = begin + Math.floor(p / quadrature.pointsPerCell);
      squares[cell] += points[axes * count + p] * square(difference, cell);
    }
  });
  return squares;
}

/** The L2 norm of the difference between a function of the space, or its derivative, and `exact`. */
export function l2Error(space: AnySpace, u: Float64Array, exact?: PointFunction, options?: ErrorOptions): number {
  return Math.sqrt(squaredErrors(space, u, exact, options).reduce((sum, square) => sum + square));
}
