import { type CellShape, referenceCell } from "@proj/mesh";
import type { QuadratureRule } from "./gauss";
import { simplexRule } from "./simplex";

/** The product of Gauss rules on the unit cube that is exact to this degree in each coordinate. The first runs fastest. */
export function cubeRule(dimension: number, degree: number): QuadratureRule {
  const line = simplexRule(1, degree);
  const count = line.count ** dimension;
  const points = new Float64Array(count * dimension);
  const weights = new Float64Array(count).fill(1);
  for (let q = 0; q < count; q++) {
    for (let a = 0; a < dimension; a++) {
      const k = Math.floor(q / line.count ** a) % line.count;
      points[q * dimension + a] = line.points[k];
      weights[q] *= line.weights[k];
    }
  }
  return { count, points, weights };
}

/** The rule of this degree on the reference cell of a mesh or of an element. */
export function cellRule(
  of: { readonly dimension: number; readonly cellShape?: CellShape },
  degree: number,
): QuadratureRule {
  const { shape, dimension } = referenceCell(of);
  return (shape === "cube" ? cubeRule : simplexRule)(dimension, degree);
}

/** A rule for the mean over a face, with each point as weights of the face's `corners`. */
export function faceRule(corners: number, degree: number): QuadratureRule {
  if (corners === 1) return { count: 1, points: Float64Array.of(1), weights: Float64Array.of(1) };
  const rule = simplexRule(corners - 1, degree);
  const points = new Float64Array(rule.count * corners);
  for (let q = 0; q < rule.count; q++) {
    const others = rule.points.subarray(q * (corners - 1), (q + 1) * (corners - 1));
    points.set([others.reduce((rest, x) => rest - x, 1), ...others], q * corners);
  }
  const total = rule.weights.reduce((sum, weight) => sum + weight);
  return { count: rule.count, points, weights: rule.weights.map((weight) => weight / total) };
}

/** The points of a `faceRule` on the face with these corners, as interleaved coordinates. */
export function pointsOnFace(rule: QuadratureRule, corners: readonly (readonly number[])[]): Float64Array {
  const dimension = corners[0].length;
  return new Float64Array(rule.count * dimension).map((_, k) => {
    const [q, axis] = [Math.floor(k / dimension), k % dimension];
    return corners.reduce((sum, corner, c) => sum + rule.points[q * corners.length + c] * corner[axis], 0);
  });
}
