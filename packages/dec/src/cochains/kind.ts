import type { Space } from "@proj/fem";
import { requireShape, type SparseMatrix, type Vectors } from "@proj/linalg";
import type { Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";

export type Degree = 0 | 1 | 2 | 3;
export type Next<K extends 0 | 1 | 2> = [1, 2, 3][K];
export type Previous<K extends Degree> = [never, 0, 1, 2][K];
export type Sum<K extends Degree, L extends Degree> = [
  [0, 1, 2, 3],
  [1, 2, 3, never],
  [2, 3, never, never],
  [3, never, never, never],
][K][L];

/**
 * A primal cochain of degree k has a value on each k-simplex. A dual one has a value on the cell dual to each
 * k-simplex, and pairs with the primal ones of that degree; as a form its degree is the dimension less k.
 */
export type Side = "primal" | "dual";

/** What a cochain knows of the complex that it lives on. `deRham` makes one. */
export interface CochainComplex {
  readonly mesh: Mesh;
  count(degree: Degree): number;
  space(degree: Degree): Space;
  d<K extends 0 | 1 | 2>(degree: K): SparseMatrix & { of(form: Cochain<K>): Cochain<Next<K>> };
  dualD<K extends 1 | 2 | 3>(degree: K): SparseMatrix & { of(form: Cochain<K, "dual">): Cochain<Previous<K>, "dual"> };
}

/** Where a cochain lives. */
export interface Kind<K extends Degree = Degree, S extends Side = Side> {
  readonly complex: CochainComplex;
  readonly degree: K;
  readonly side: S;
}

/** One or several cochains, real or complex. They are `Vectors`, with a row for each simplex. */
export interface Cochain<K extends Degree = Degree, S extends Side = "primal"> extends Vectors, Kind<K, S> {}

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

/** Throws unless `form` is a whole primal cochain on the mesh of `complex`. */
export function requirePrimal(form: Cochain, complex: CochainComplex = form.complex): void {
  requireKind(form, { complex, degree: form.degree, side: "primal" });
  requireShape(form, { ...form, rows: complex.count(form.degree) });
}
