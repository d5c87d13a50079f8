import { image, SparseMatrix, vectors } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import type { AnySpace } from "../spaces/space";
import { type Coefficient, type CoefficientMatrix, type Form, forms, type RealCoefficient } from "./forms";
import { assembleItems, cellItems } from "./loop";
import { sumsOf } from "./terms";

export interface AssemblyOptions {
  /**
   * Integrates by the rule of this degree. The default is the rule of any coefficients at points; without those it is
   * exact on flat simplices and on parallelograms, in closed form where there is one.
   */
  readonly degree?: number;
}

/** The matrices of several forms, in one pass over the cells. All have the pattern `space.pattern`. */
export function assemble(space: AnySpace, list: readonly Form[], { degree }: AssemblyOptions = {}): SparseMatrix[] {
  using scope = new Scope();
  const parts = list.map((form) => sumsOf(space, form));
  const sums = parts.flat();
  const cells = cellItems(space, sums, degree);
  const { pattern } = space;
  const entryCount = pattern.columnIndex.length;
  const out = scope.array(Float64Array, sums.length * entryCount, { zero: false });
  assembleItems(cells, sums, { pattern, out });
  let sum = 0;
  return parts.map((ofForm) => {
    const [re, im] = ofForm.map(() => out.subarray(sum * entryCount, ++sum * entryCount));
    return new SparseMatrix(pattern, re, im);
  });
}

/** Entry (i, j) is int w grad N_i . grad N_j. */
export function stiffness(space: AnySpace, coefficient?: Coefficient | CoefficientMatrix): SparseMatrix {
  return assemble(space, [forms.stiffness(coefficient)])[0];
}

/** Entry (i, j) is int w N_i . N_j. */
export function mass(space: AnySpace, coefficient?: Coefficient | CoefficientMatrix): SparseMatrix {
  return assemble(space, [forms.mass(coefficient)])[0];
}

/** Entry (i, j) is int w N_i d_axis N_j. */
export function derivative(space: AnySpace, axis: number, coefficient?: Coefficient): SparseMatrix {
  return assemble(space, [forms.derivative(axis, coefficient)])[0];
}

/** The row sums of the mass matrix, in an ordinary array. On a Lagrange space they are int w N_i. */
export function lumpedMass(space: AnySpace, coefficient?: RealCoefficient): Float64Array {
  using matrix = mass(space, coefficient);
  return image(matrix, vectors(new Float64Array(space.size).fill(1))).data;
}
