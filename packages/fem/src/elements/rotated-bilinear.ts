import { referenceCell } from "@proj/mesh";
import { dualElement, joinMoments, sideRule } from "./dual";
import type { Element } from "./element";

/** Left, bottom, top, right. */
const SIDES = [3, 0, 2, 1];

/** Rannacher and Turek's span of 1, x, y and x^2 - y^2. Its dofs are the means over the left, bottom, top and right. */
export function rotatedBilinearElement(): Element {
  const square = { dimension: 2, cellShape: "cube" } as const;
  const means = SIDES.map((side) => ({ rule: sideRule(referenceCell(square), side, 5), factors: () => [[1]] }));
  return dualElement({
    ...square,
    family: "rotated-bilinear",
    degree: 2,
    formDegree: 0,
    size: 4,
    functionals: joinMoments(means, 1),
    evaluate([x, y]: Float64Array, values: Float64Array, derivatives: Float64Array): void {
      values.set([1, x, y, x * x - y * y]);
      derivatives.set([0, 1, 0, 2 * x, 0, 0, 1, -2 * y]);
    },
  });
}
