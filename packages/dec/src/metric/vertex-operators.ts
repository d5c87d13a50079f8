// The gradient of a hat function is a sum of Whitney 1-forms with the coefficients in d0. So these products through
// the edges can be assembled on the vertices, with no edge ever built.
import { assemble, type Coefficient, type Form, forms } from "@proj/fem";
import type { CochainComplex } from "../cochains/kind";
import { type ToDual, toDual } from "./hodge";

/** The operators on 0-cochains, for `vertexOperators`. */
export const onVertices: {
  /** star0(w) */
  readonly star: (weight?: Coefficient) => Form;
  /** L(w) = d0^T star1(w) d0 */
  readonly laplacian: (weight?: Coefficient) => Form;
  /** C_axis(w) = Q_axis(w) d0 */
  readonly partialDerivative: (axis: number, weight?: Coefficient) => Form;
} = { star: forms.mass, laplacian: forms.stiffness, partialDerivative: forms.derivative };

/** Several operators on 0-cochains, under the names given, from one pass over the cells and on one pattern. */
export function vertexOperators<Name extends string>(
  complex: CochainComplex,
  wanted: Readonly<Record<Name, Form>>,
): Record<Name, ToDual<0>> {
  const matrices = assemble(complex.space(0), Object.values(wanted));
  const named = Object.keys(wanted).map((name, k) => [name, toDual(complex, 0, matrices[k])]);
  return Object.fromEntries(named);
}

/** L(w) = d0^T star1(w) d0, the weak form of -div(w grad u). */
export function laplacian(complex: CochainComplex, weight?: Coefficient): ToDual<0> {
  return vertexOperators(complex, { L: onVertices.laplacian(weight) }).L;
}

/**
 * C_axis(w) = Q_axis(w) d0, the weak form of w du/dx_axis. Q takes one Cartesian component of a 1-cochain to the dual
 * cells of the vertices: Q[i, e] = int w N_i (b_e)_axis.
 */
export function partialDerivative(complex: CochainComplex, axis: number, weight?: Coefficient): ToDual<0> {
  return vertexOperators(complex, { C: onVertices.partialDerivative(axis, weight) }).C;
}
