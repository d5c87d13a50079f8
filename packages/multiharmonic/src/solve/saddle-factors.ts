import {
  type Analysis,
  analyze,
  complex,
  ldlt,
  type Preconditioner,
  type Scalar,
  SparseMatrix,
  type SparsePattern,
  type Vectors,
} from "@proj/linalg";
import { Resource } from "@proj/runtime";

/**
 * This much of A on the diagonal blocks makes the matrix quasi-definite, so that it needs no pivoting (Vanderbei, 1995).
 * Less would be lost in the growth of the factors.
 */
const REGULARIZATION = 1e-7;

/** The pattern for two fields of complex numbers, each taken as a pair of real ones. */
function realPattern({ rows, rowStart, columnIndex }: SparsePattern): SparsePattern {
  const starts = new Int32Array(4 * rows + 1);
  const columns = new Int32Array(16 * columnIndex.length);
  for (let row = 0, next = 0; row < 4 * rows; row++) {
    const i = (row >> 1) % rows;
    for (const offset of [0, 2 * rows]) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        columns[next++] = offset + 2 * columnIndex[k];
        columns[next++] = offset + 2 * columnIndex[k] + 1;
      }
    }
    starts[row + 1] = next;
  }
  return { rows: 4 * rows, columns: 4 * rows, rowStart: starts, columnIndex: columns };
}

/** Nearly exact inverses of [[upper, conj(A + z B)], [A + z B, -lower]], by factorising its real form. */
export class SaddleFactors extends Resource {
  private analysis: Analysis | undefined;

  constructor(
    private readonly A: SparseMatrix,
    private readonly B: SparseMatrix,
  ) {
    super();
  }

  /** For one complex vector. */
  factor(z: Scalar, upper: SparseMatrix, lower: SparseMatrix): Preconditioner {
    const { rows, pattern, values: a } = this.A;
    const b = this.B.values;
    this.analysis ??= this.scope.own(analyze(realPattern(pattern)));
    const [[re, im], size] = [complex.of(z), complex.abs(z)];
    const values = new Float64Array(16 * a.length);
    for (let row = 0, next = 0; row < 4 * rows; row++) {
      const [i, part, field] = [(row >> 1) % rows, row & 1, Number(row >= 2 * rows)];
      const [sign, own] = field === 0 ? [1, upper.values] : [-1, lower.values];
      for (const other of [0, 1]) {
        for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++, next += 2) {
          if (other === field) values[next + part] = sign * (own[k] + REGULARIZATION * (a[k] + size * b[k]));
          else {
            values[next + part] = a[k] + re * b[k];
            values[next + 1 - part] = (part === 0 ? sign : -sign) * im * b[k];
          }
        }
      }
    }
    using matrix = new SparseMatrix(this.analysis.pattern, values);
    const factor = ldlt(matrix, { analysis: this.analysis, tolerance: Infinity });
    const real = ({ data }: Vectors): Vectors => ({ rows: 4 * rows, lanes: 1, field: "real", data });
    return {
      rows: 2 * rows,
      columns: 2 * rows,
      field: "complex",
      apply: (x, y) => factor.apply(real(x), real(y)),
      dispose: () => factor.dispose(),
    };
  }
}
