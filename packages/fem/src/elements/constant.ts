import { type CellShape, referenceCell } from "@proj/mesh";
import type { Element } from "./element";
import { pointValues } from "./functionals";

/** The scalar function 1. Its functional is the value at the centre. */
export function constantElement(of: { readonly dimension: number; readonly cellShape?: CellShape }): Element {
  const { shape, dimension, corners } = referenceCell(of);
  const centre = Array(dimension).fill(shape === "cube" ? 0.5 : 1 / corners.length);
  return {
    family: "constant",
    cellShape: shape,
    dimension,
    degree: 0,
    formDegree: 0,
    size: 1,
    functionals: pointValues([centre]),
    evaluate(_point: Float64Array, values: Float64Array, derivatives: Float64Array): void {
      values.fill(1);
      derivatives.fill(0);
    },
  };
}
