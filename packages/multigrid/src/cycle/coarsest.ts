import { complex, DenseMatrix, lu, type Operator, perLane, type Scalar } from "@proj/linalg";
import type { Level } from "../hierarchy";

function factorize({ A, B }: Level, shift: Scalar): Operator {
  const [re, im] = complex.of(shift);
  using dense = DenseMatrix.zeros({ rows: A.rows, columns: A.rows, field: im === 0 ? "real" : "complex" });
  const { rowStart, columnIndex } = A.pattern;
  for (let row = 0; row < A.rows; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const [place, b] = [row * A.rows + columnIndex[k], B?.values[k] ?? 0];
      dense.values[place] = A.values[k] + re * b;
      if (dense.imaginary) dense.imaginary[place] = im * b;
    }
  }
  return lu(dense);
}

/** The inverse of A + z B on the coarsest level, with each lane's own z. */
export function coarsestSolver(level: Level, shifts: readonly Scalar[] | undefined): Operator {
  return shifts ? perLane(shifts.map((shift) => factorize(level, shift))) : factorize(level, 0);
}
