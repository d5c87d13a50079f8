import { linearCombination, type SparseMatrix } from "@proj/linalg";
import { InputError } from "@proj/runtime";

export interface CoarsestLevel {
  /** A level of at most this many unknowns is solved directly, as is the coarsest that the mesh has. */
  readonly coarsestSize?: number;
}

/** For each of `size` dofs, its row in the matrix that keeps only those in `free`, or -1. */
export function rowsOfDofs(size: number, free?: Int32Array): Int32Array {
  const rows = new Int32Array(size).fill(-1);
  for (let row = 0; row < (free?.length ?? size); row++) {
    const dof = free ? free[row] : row;
    if (rows[dof] === undefined || (free && row > 0 && dof <= free[row - 1])) {
      throw new InputError(
        `Free dof ${dof} is out of order or out of range.`,
        `List ascending dofs from 0 to ${size - 1}, as for \`submatrix\`.`,
      );
    }
    rows[dof] = row;
  }
  return rows;
}

export function requireRows(A: SparseMatrix, unknowns: number): void {
  if (A.rows === unknowns) return;
  throw new InputError(
    `The matrix has ${A.rows} rows, but its splitting has ${unknowns} unknowns.`,
    "Make both on the same mesh. If the matrix lacks fixed dofs, give the others as `free`.",
  );
}

/** Whether two positive definite matrices differ by more than the rounding of their assembly. */
export function differs(A: SparseMatrix, B: SparseMatrix): boolean {
  using difference = linearCombination([
    [1, A],
    [-1, B],
  ]);
  const { rowStart } = difference.pattern;
  return A.diagonal().some((size, row) =>
    difference.values.subarray(rowStart[row], rowStart[row + 1]).some((value) => !(Math.abs(value) <= 1e-12 * size)),
  );
}
