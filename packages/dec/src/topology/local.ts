import { type Dimension, LOCAL_EDGES, LOCAL_FACETS } from "@proj/mesh";
import type { CochainComplex, Degree } from "../cochains/kind";

/** The simplices of one dimension, as each cell sees them. Slot `cell * corners.length + i` is simplex i of a cell. */
export interface LocalSimplices {
  /** The cell's vertices in each, in the order that orients it there. */
  readonly corners: readonly (readonly number[])[];
  /** For each slot, the number of the simplex in the mesh. */
  readonly numbers: Int32Array;
  /** For each slot, -1 if the mesh orients the simplex the other way. None stands for all 1. */
  readonly signs: Int8Array | undefined;
}

function cornersOf(dimension: Dimension, k: number): LocalSimplices["corners"] {
  const all = Array.from({ length: dimension + 1 }, (_, vertex) => vertex);
  if (k === 0) return all.map((vertex) => [vertex]);
  if (k === dimension) return [all];
  return k === 1 ? LOCAL_EDGES[dimension] : LOCAL_FACETS[dimension];
}

/** Valid as long as the complex. */
export function localSimplices(complex: CochainComplex, degree: Degree): LocalSimplices {
  const { cellDofs, cellSigns } = complex.space(degree);
  return { corners: cornersOf(complex.mesh.dimension, degree), numbers: cellDofs, signs: cellSigns };
}

/** Of a small matrix, by expansion. It is exact for whole numbers. */
export function determinant(rows: readonly (readonly number[])[]): number {
  if (rows.length === 0) return 1;
  const minor = (column: number): number => determinant(rows.slice(1).map((row) => row.toSpliced(column, 1)));
  return rows[0].reduce((sum, entry, column) => sum + (entry && (column % 2 ? -entry : entry) * minor(column)), 0);
}

export const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
