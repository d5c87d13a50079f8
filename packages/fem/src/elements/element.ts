import type { CellShape, Dimension } from "@proj/mesh";
import { InputError } from "@proj/runtime";

/**
 * Basis functions on the reference cell. They are differential forms, written as scalars or vectors:
 *
 * | `formDegree`  | value                        | derivative |
 * | ------------- | ---------------------------- | ---------- |
 * | 0             | scalar                       | gradient   |
 * | 1             | vector, tangentially mapped  | curl       |
 * | 2, in 3D      | vector, normally mapped      | divergence |
 * | the dimension | density                      | none       |
 *
 * `vector` changes that:
 *
 * | `vector`     | `formDegree` | value                   | derivative                                      |
 * | ------------ | ------------ | ----------------------- | ----------------------------------------------- |
 * | "normal"     | 1, in 2D     | vector, normally mapped | divergence                                      |
 * | "gradient"   | 0            | Cartesian components    | the gradient of each component, one by one      |
 * | "divergence" | 0            | Cartesian components    | divergence; `evaluate` gives the whole gradient |
 */
export interface Element {
  /** "lagrange" of degree 1 promises the barycentric coordinates, in order, and is integrated in closed form. */
  readonly family: string;
  readonly dimension: number;
  /** The default is a simplex. */
  readonly cellShape?: CellShape;
  readonly vector?: "normal" | "gradient" | "divergence";
  /** What `interpolant` needs: function i is the one on which functional i is 1 and the others are 0. */
  readonly functionals?: Functionals;
  /** The highest polynomial degree; on a cube, that in any one coordinate. */
  readonly degree: number;
  readonly formDegree: number;
  /** The number of basis functions. */
  readonly size: number;
  /** Fills both arrays, as [component][function], for one point in reference coordinates. */
  evaluate(point: Float64Array, values: Float64Array, derivatives: Float64Array): void;
}

/** Linear functionals, as weighted sums of values at reference points. */
export interface Functionals {
  readonly count: number;
  readonly points: Float64Array;
  /** As [functional][point][component]. */
  readonly factors: Float64Array;
}

/** An element at a list of points. Both arrays are laid out as [point][component][function]. */
export interface Tabulation {
  readonly count: number;
  readonly values: Float64Array;
  readonly derivatives: Float64Array;
}

/** The components of a form on a cell of `dimension` that lies in a space of `spaceDimension`. */
export function componentCount(formDegree: number, dimension: number, spaceDimension: number = dimension): number {
  if (formDegree > dimension) return 0;
  return formDegree === 1 || (formDegree === 2 && dimension === 3) ? spaceDimension : 1;
}

/** The components that `evaluate` gives. */
export function referenceComponents({ formDegree, dimension, vector }: Element): { value: number; derivative: number } {
  if (vector === "gradient" || vector === "divergence") return { value: dimension, derivative: dimension ** 2 };
  return { value: componentCount(formDegree, dimension), derivative: componentCount(formDegree + 1, dimension) };
}

export function requireCellDimension(dimension: number): asserts dimension is Dimension {
  if (dimension !== 2 && dimension !== 3) {
    throw new InputError(`There is no element of dimension ${dimension}.`, "Give 2 for triangles or 3 for tetrahedra.");
  }
}

/** The barycentric coordinates of a point in reference coordinates. */
export function toBarycentric(point: Float64Array, out: Float64Array): void {
  out[0] = 1;
  for (let a = 0; a < point.length; a++) {
    out[a + 1] = point[a];
    out[0] -= point[a];
  }
}

export const isBarycentric = (element: Element): boolean => element.family === "lagrange" && element.degree === 1;

/** The basis functions and their derivatives at the points of a rule. */
export function tabulate(element: Element, { count, points }: { count: number; points: Float64Array }): Tabulation {
  const { dimension, size } = element;
  if (points.length !== count * dimension) {
    throw new InputError(
      `${points.length} coordinates are not ${count} points of dimension ${dimension}.`,
      "Use a rule of the element's dimension.",
    );
  }
  const perValue = size * referenceComponents(element).value;
  const perDerivative = size * referenceComponents(element).derivative;
  const values = new Float64Array(count * perValue);
  const derivatives = new Float64Array(count * perDerivative);
  const point = new Float64Array(dimension);
  const value = new Float64Array(perValue);
  const derivative = new Float64Array(perDerivative);
  for (let q = 0; q < count; q++) {
    for (let a = 0; a < dimension; a++) point[a] = points[q * dimension + a];
    element.evaluate(point, value, derivative);
    values.set(value, q * perValue);
    derivatives.set(derivative, q * perDerivative);
  }
  return { count, values, derivatives };
}
