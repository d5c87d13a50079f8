import { boundaryFacets, facets, findBoundary, findEntity } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { CochainComplex, Degree } from "../cochains/kind";

export interface BoundaryOptions {
  /**
   * Where cochains vanish: on the whole "boundary", or on the boundaries of the mesh with these names or tags. That is a
   * zero potential for degree 0, a perfect conductor for an electric 1-form and no flux for a 2-form in space.
   * Elsewhere the conditions are the natural ones.
   */
  readonly zeroOn?: "boundary" | readonly (string | number)[];
}

/** For each degree, 1 on the simplices that lie in `zeroOn`. */
export function fixedSimplices(complex: CochainComplex, { zeroOn = [] }: BoundaryOptions): Uint8Array[] {
  const { mesh } = complex;
  const n = mesh.dimension;
  if (zeroOn !== "boundary" && !Array.isArray(zeroOn)) {
    throw new InputError(`\`zeroOn\` cannot be ${JSON.stringify(zeroOn)}.`, 'Give "boundary", or a list of names.');
  }
  const parts =
    zeroOn === "boundary" ? [boundaryFacets(mesh).vertices] : zeroOn.map((name) => findBoundary(mesh, name).facets);
  const fixed = Array.from({ length: n + 1 }, (_, k) => new Uint8Array(complex.count(k as Degree)));
  if (parts.length === 0) return fixed;
  const all = facets(mesh);
  for (const part of parts) for (let i = 0; i * n < part.length; i++) fixed[n - 1][findEntity(all, part, i)] = 1;
  for (let k = n - 2; k >= 0; k--) {
    const { rowStart, columnIndex } = complex.d(k as 0 | 1).pattern;
    for (const simplex of indicesOf(fixed[k + 1], 1)) {
      for (let at = rowStart[simplex]; at < rowStart[simplex + 1]; at++) fixed[k][columnIndex[at]] = 1;
    }
  }
  return fixed;
}

/** The places of a value, ascending. */
export function indicesOf(flags: Uint8Array, value: number): Int32Array {
  const places = new Int32Array(flags.length);
  let count = 0;
  for (let i = 0; i < flags.length; i++) if (flags[i] === value) places[count++] = i;
  return places.slice(0, count);
}

/** The simplices, ascending, whose values `zeroOn` leaves free: the rows and columns for `submatrix`. */
export function freeSimplices(complex: CochainComplex, degree: Degree, options: BoundaryOptions): Int32Array {
  complex.count(degree);
  return indicesOf(fixedSimplices(complex, options)[degree], 0);
}
