import { InputError, Scope } from "@proj/runtime";
import * as kernels from "../generated/patterns";
import { SparseMatrix } from "./matrix";
import { accumulateCounts, overPattern, requireOnePattern, type SparsePattern } from "./pattern";

/** The matrix on `pattern` whose entry k is entry `origins[k]` of A. */
function rearranged(A: SparseMatrix, pattern: SparsePattern, origins: Int32Array): SparseMatrix {
  using scope = new Scope();
  const gather = (values: Float64Array): Float64Array => {
    const out = scope.array(Float64Array, origins.length, { zero: false });
    kernels.gather({ count: origins.length, grain: 32768 }, { origins, values, out });
    return out;
  };
  return new SparseMatrix(pattern, gather(A.values), A.imaginary && gather(A.imaginary));
}

/** The transpose, not conjugated. */
export function transpose(A: SparseMatrix): SparseMatrix {
  using scope = new Scope();
  const entries = A.values.length;
  const [rowStart, columnIndex, origins] = [scope.i32(A.columns + 1), scope.i32(entries), scope.i32(entries)];
  // One chunk each, as these scatter.
  kernels.countColumns({ count: entries, grain: entries + 1 }, { ...A.pattern, outStart: rowStart });
  accumulateCounts(rowStart);
  kernels.fillTranspose(
    { count: A.rows, grain: A.rows + 1 },
    { ...A.pattern, next: scope.copy(rowStart), outColumns: columnIndex, origins },
  );
  return rearranged(A, { rows: A.columns, columns: A.rows, rowStart, columnIndex }, origins);
}

function requireAscending(indices: Int32Array, size: number): void {
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] > (i > 0 ? indices[i - 1] : -1) && indices[i] < size) continue;
    throw new InputError(
      `Index ${indices[i]} of a submatrix is out of order or out of range.`,
      `List ascending indices from 0 to ${size - 1}.`,
    );
  }
}

/** The same rows and columns, each list ascending, of matrices on one pattern. The results share a pattern too. */
export function submatrices(
  matrices: readonly SparseMatrix[],
  rows: Int32Array,
  columns: Int32Array = rows,
): SparseMatrix[] {
  const source = requireOnePattern(matrices);
  requireAscending(rows, source.rows);
  requireAscending(columns, source.columns);
  using scope = new Scope();
  const renumber = scope.i32(source.columns).fill(-1);
  for (let j = 0; j < columns.length; j++) renumber[columns[j]] = j;
  const outStart = scope.i32(rows.length + 1);
  const selection = { ...source, rows: scope.hold(rows), renumber, outStart };
  const range = { ...overPattern(source), count: rows.length };
  kernels.countSelection(range, selection);
  const entries = accumulateCounts(outStart);
  const [outColumns, origins] = [scope.i32(entries), scope.i32(entries)];
  kernels.fillSelection(range, { ...selection, outColumns, origins });
  const pattern = { rows: rows.length, columns: columns.length, rowStart: outStart, columnIndex: outColumns };
  return matrices.map((A) => rearranged(A, pattern, origins));
}

/** The given rows and columns, each list ascending. */
export function submatrix(A: SparseMatrix, rows: Int32Array, columns: Int32Array = rows): SparseMatrix {
  return submatrices([A], rows, columns)[0];
}
