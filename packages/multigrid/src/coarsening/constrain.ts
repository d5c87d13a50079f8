import { type SparseMatrix, submatrix } from "@proj/linalg";

/**
 * The prolongations of a nested family, finest first, for the system that keeps only the unknowns `free` (ascending).
 * A coarse unknown is kept if a kept fine one copies it. The caller disposes of the results.
 */
export function constrainProlongations(prolongations: readonly SparseMatrix[], free: Int32Array): SparseMatrix[] {
  const constrained: SparseMatrix[] = [];
  let fine = free;
  for (const P of prolongations) {
    const { rowStart, columnIndex } = P.pattern;
    const copied = new Int32Array(P.columns).fill(-1);
    for (let i = 0; i < fine.length; i++) {
      const first = rowStart[fine[i]];
      if (rowStart[fine[i] + 1] === first + 1) copied[columnIndex[first]] = columnIndex[first];
    }
    const coarse = copied.filter((column) => column >= 0);
    if (coarse.length === 0) break;
    constrained.push(submatrix(P, fine, coarse));
    fine = coarse;
  }
  return constrained;
}
