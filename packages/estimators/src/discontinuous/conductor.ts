import {
  type CoefficientMatrix,
  type Diffusivity,
  diffusivityRange,
  isTensor,
  type RealCoefficient,
  tensorPart,
} from "@proj/fem";
import type { AnyMesh } from "@proj/mesh";
import { reciprocal } from "../majorants/survey";
import { tensorTable } from "../residual/domain";

/** A number for each cell, or a matrix of those. */
export type CellTensor = RealCoefficient | readonly (readonly RealCoefficient[])[];

export const isMatrix = (tensor: CellTensor): tensor is Extract<CellTensor, CoefficientMatrix> => Array.isArray(tensor);

/** Entry (a, b) of a tensor. */
export const entryOf = (tensor: CellTensor, a: number, b: number): RealCoefficient =>
  isMatrix(tensor) ? tensor[a][b] : a === b ? tensor : 0;

/** A diffusivity and its inverse, as forms take them. */
export class Conductor {
  readonly tensor: CellTensor;
  readonly inverse: CellTensor;
  /** The least eigenvalue. */
  readonly least: RealCoefficient;

  constructor(mesh: AnyMesh, diffusivity: Diffusivity) {
    [this.least] = diffusivityRange(mesh, diffusivity);
    if (!isTensor(diffusivity)) {
      this.tensor = diffusivity;
      this.inverse = reciprocal(diffusivity);
      return;
    }
    const tables = diffusivity.tensors.map(tensorTable);
    const axes = [0, 1, 2].slice(0, mesh.dimension);
    [this.tensor, this.inverse] = [0, 9].map((first) => {
      const lower = axes.map((a) =>
        axes.map((b) => tensorPart(mesh, diffusivity, (t) => tables[t][first + 3 * a + b])),
      );
      return axes.map((a) => axes.map((b) => lower[Math.max(a, b)][Math.min(a, b)]));
    });
  }
}
