import { complex, copyLanes, DenseMatrix, lu, type Operator, type Scalar, type Shape, zeros } from "@proj/linalg";
import { Scope } from "@proj/runtime";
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
export function coarsestSolver(level: Level, shifts: readonly Scalar[] | undefined, scope: Scope): Operator["apply"] {
  if (!shifts) {
    const factor = scope.own(factorize(level, 0));
    return (x, y) => factor.apply(x, y);
  }
  const factors = shifts.map((shift) => scope.own(factorize(level, shift)));
  return (x, y) => {
    using work = new Scope();
    const one: Shape = { ...x, lanes: 1 };
    const [r, z] = [zeros(one, work), zeros(one, work)];
    factors.forEach((factor, lane) => {
      copyLanes(x, r, [{ from: lane, to: 0 }]);
      factor.apply(r, z);
      copyLanes(z, y, [{ from: 0, to: lane }]);
    });
  };
}
