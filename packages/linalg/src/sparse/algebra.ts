import { InputError, type Range, Scope } from "@proj/runtime";
import { complex, type Scalar } from "../complex";
import * as kernels from "../generated/patterns";
import { SparseMatrix } from "./matrix";
import { accumulateCounts, overPattern, requireOnePattern, type SparsePattern, samePattern } from "./pattern";

type PatternPass = (args: { fill: boolean; outStart: Int32Array; outColumns: Int32Array }) => void;

/** Runs a kernel once to count the entries of each row and once to list them. */
function countThenFill(rows: number, columns: number, scope: Scope, pass: PatternPass): SparsePattern {
  const rowStart = scope.i32(rows + 1);
  pass({ fill: false, outStart: rowStart, outColumns: rowStart });
  const columnIndex = scope.i32(accumulateCounts(rowStart));
  pass({ fill: true, outStart: rowStart, outColumns: columnIndex });
  return { rows, columns, rowStart, columnIndex };
}

const operands = (a: SparsePattern, b: SparsePattern) => ({
  aStart: a.rowStart,
  aColumns: a.columnIndex,
  bStart: b.rowStart,
  bColumns: b.columnIndex,
});
const target = ({ rowStart, columnIndex }: SparsePattern) => ({ outStart: rowStart, outColumns: columnIndex });

export function diagonalMatrix(values: Float64Array, imaginary?: Float64Array): SparseMatrix {
  const rows = values.length;
  const rowStart = new Int32Array(rows + 1).map((_, i) => i);
  return new SparseMatrix(
    { rows, columns: rows, rowStart, columnIndex: rowStart.subarray(0, rows) },
    values,
    imaginary,
  );
}

/** The sum of the terms `factor * matrix`, on the union of their patterns. A common pattern stays shared. */
export function linearCombination(terms: readonly (readonly [factor: Scalar, matrix: SparseMatrix])[]): SparseMatrix {
  using scope = new Scope();
  if (terms.length === 0) throw new InputError("A linear combination has no terms.", "Give at least one.");
  const pattern = terms
    .map(([, matrix]) => matrix.pattern)
    .reduce((a, b) => {
      if (a.rows !== b.rows || a.columns !== b.columns) {
        throw new InputError(
          `A ${a.rows} by ${a.columns} and a ${b.rows} by ${b.columns} matrix have no sum.`,
          "Add matrices of one size.",
        );
      }
      return samePattern(a, b)
        ? a
        : countThenFill(a.rows, a.columns, scope, (out) =>
            kernels.unionPattern(overPattern(a), { ...operands(a, b), ...out }),
          );
    });
  const isComplex = terms.some(([factor, matrix]) => complex.of(factor)[1] !== 0 || matrix.imaginary);
  const re = scope.f64(pattern.columnIndex.length);
  const im = isComplex ? scope.f64(re.length) : undefined;
  for (const [factor, matrix] of terms) {
    const add = (out: Float64Array | undefined, weight: number, values: Float64Array | undefined): void => {
      if (out && values && weight !== 0)
        kernels.addValues(overPattern(pattern), { ...matrix.pattern, values, factor: weight, ...target(pattern), out });
    };
    const [a, b] = complex.of(factor);
    add(re, a, matrix.values);
    add(re, -b, matrix.imaginary);
    add(im, a, matrix.imaginary);
    add(im, b, matrix.values);
  }
  return new SparseMatrix(pattern, re, im);
}

/** The products of pairs whose left factors share one pattern and whose right factors share another. */
export function products(pairs: readonly (readonly [SparseMatrix, SparseMatrix])[]): SparseMatrix[] {
  const left = requireOnePattern(pairs.map(([A]) => A));
  const right = requireOnePattern(pairs.map(([, B]) => B));
  if (left.columns !== right.rows) {
    throw new InputError(
      `A matrix of ${left.columns} columns cannot multiply one of ${right.rows} rows.`,
      "Check the order of the factors.",
    );
  }
  using scope = new Scope();
  const { columns } = right;
  const range: Range = overPattern(left, Math.ceil((2 * right.columnIndex.length) / (right.rows + 1)));
  const factors = operands(left, right);
  const pattern = countThenFill(left.rows, columns, scope, (out) =>
    kernels.productPattern(range, { ...factors, ...out, columns, work: 8 * columns }),
  );
  return pairs.map(([A, B]) => {
    const add = (
      out: Float64Array | undefined,
      factor: number,
      a: Float64Array | undefined,
      b: Float64Array | undefined,
    ): void => {
      if (out && a && b)
        kernels.productValues(range, { ...factors, a, b, factor, ...target(pattern), out, places: 4 * columns });
    };
    const re = scope.f64(pattern.columnIndex.length);
    const im = A.imaginary || B.imaginary ? scope.f64(re.length) : undefined;
    add(re, 1, A.values, B.values);
    add(re, -1, A.imaginary, B.imaginary);
    add(im, 1, A.values, B.imaginary);
    add(im, 1, A.imaginary, B.values);
    return new SparseMatrix(pattern, re, im);
  });
}

/** The matrix A B. */
export function product(A: SparseMatrix, B: SparseMatrix): SparseMatrix {
  return products([[A, B]])[0];
}
