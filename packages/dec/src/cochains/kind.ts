import { InputError } from "@proj/runtime";
import type { DeRhamComplex } from "../topology/complex";

export type Degree = 0 | 1 | 2 | 3;
export type Next<K extends 0 | 1 | 2> = [1, 2, 3][K];

/**
 * A primal cochain of degree k has a value on each k-simplex. A dual one has a value on the cell dual to each
 * k-simplex, and pairs with the primal ones of that degree; as a form its degree is the dimension less k.
 */
export type Side = "primal" | "dual";

/** Where a cochain lives. */
export interface Kind<K extends Degree = Degree, S extends Side = Side> {
  readonly complex: DeRhamComplex;
  readonly degree: K;
  readonly side: S;
}

/** What the types cannot tell: which mesh, and anything at all for a caller without them. */
export function requireKind(actual: Kind, expected: Kind): void {
  if (actual.degree !== expected.degree || actual.side !== expected.side) {
    throw new InputError(
      `Expected a ${expected.side} ${expected.degree}-cochain, but got a ${actual.side} ${actual.degree}-cochain.`,
      "Use d to raise the degree, and a Hodge star to pass from primal to dual.",
    );
  }
  if (actual.complex.mesh !== expected.complex.mesh) {
    throw new InputError("The cochain belongs to another mesh.", "Make it on the same complex.");
  }
}
