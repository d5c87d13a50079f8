import { SparseMatrix } from "@proj/linalg";
import { Scope } from "@proj/runtime";

/** The indicator functions of aggregates, as columns. A row whose aggregate is negative stays empty. */
export function indicators(aggregateOf: Int32Array, columns: number): SparseMatrix {
  using scope = new Scope();
  const rows = aggregateOf.length;
  const [rowStart, columnIndex] = [scope.i32(rows + 1), scope.i32(rows)];
  let entries = 0;
  for (let row = 0; row < rows; row++) {
    if (aggregateOf[row] >= 0) columnIndex[entries++] = aggregateOf[row];
    rowStart[row + 1] = entries;
  }
  return new SparseMatrix(
    { rows, columns, rowStart, columnIndex: columnIndex.subarray(0, entries) },
    scope.f64(entries).fill(1),
  );
}
