import { referenceCell } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { Element } from "./element";
import { pointValues } from "./functionals";

/** Nodes as whole multiples of 1 / degree: the corners, those inside each side from its first corner on, the others. */
function cubeNodes(dimension: number, degree: number): number[][] {
  const { corners, sides } = referenceCell({ dimension, cellShape: "cube" });
  const steps = Array.from({ length: degree - 1 }, (_, k) => k + 1);
  const atCorners = corners.map((corner) => corner.map((x) => degree * x));
  if (dimension === 1) return [...atCorners, ...steps.map((k) => [k])];
  return [
    ...atCorners,
    ...sides.flatMap(([a, b]) =>
      steps.map((k) => corners[a].map((x, axis) => (degree - k) * x + k * corners[b][axis])),
    ),
    ...steps.flatMap((j) => steps.map((i) => [i, j])),
  ];
}

/** Q_k: polynomials of this degree in each coordinate, each 1 at one of the equally spaced nodes and 0 at the others. */
export function cubeElement(dimension: number, degree: number): Element {
  if (!Number.isInteger(degree) || degree < 1) {
    throw new InputError(`A Lagrange element cannot have degree ${degree}.`, "Give a whole number from 1 on.");
  }
  const nodes = cubeNodes(dimension, degree);
  const size = nodes.length;

  function evaluate(point: Float64Array, values: Float64Array, derivatives: Float64Array): void {
    values.fill(1);
    derivatives.fill(0);
    for (let i = 0; i < size; i++) {
      for (let a = 0; a < dimension; a++) {
        for (let j = 0; j <= degree; j++) {
          if (j === nodes[i][a]) continue;
          const factor = (degree * point[a] - j) / (nodes[i][a] - j);
          for (let b = 0; b <= a; b++) derivatives[b * size + i] *= factor;
          derivatives[a * size + i] += (values[i] * degree) / (nodes[i][a] - j);
          values[i] *= factor;
        }
      }
    }
  }

  const functionals = pointValues(nodes.map((node) => node.map((k) => k / degree)));
  return { family: "tensor-product", cellShape: "cube", dimension, degree, formDegree: 0, size, functionals, evaluate };
}
