import { mass } from "@proj/fem";
import type { SparseMatrix } from "@proj/linalg";
import type { CochainComplex, Degree } from "../cochains/kind";
import { CochainMap, type MapOf } from "../cochains/map";

/** A map from primal cochains to the dual ones that they pair with. */
export type ToDual<K extends Degree> = MapOf<K, K, "dual">;

export function toDual<K extends Degree>(complex: CochainComplex, degree: K, matrix: SparseMatrix): ToDual<K> {
  return new CochainMap(matrix, { complex, degree, side: "primal" }, { complex, degree, side: "dual" });
}

/**
 * The Galerkin Hodge star: entry (i, j) is int w b_i . b_j for the Whitney forms b of this degree. The weight is a
 * number or one for each cell, or `{ re, im }` of those. Forms that are vectors also take a matrix of such weights.
 */
export function hodgeStar<K extends Degree>(
  complex: CochainComplex,
  degree: K,
  weight?: Parameters<typeof mass>[1],
): ToDual<K> {
  return toDual(complex, degree, mass(complex.space(degree), weight));
}
