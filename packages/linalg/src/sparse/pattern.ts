import { InputError, type Range, type Scope } from "@proj/runtime";
import { checkRows } from "../generated/sparse";

/** Where a sparse matrix has entries: compressed rows, the columns of each ascending. Never changed once in use. */
export interface SparsePattern {
  readonly rows: number;
  readonly columns: number;
  /** Row i has the entries from `rowStart[i]` up to `rowStart[i + 1]`. */
  readonly rowStart: Int32Array;
  readonly columnIndex: Int32Array;
}

/** The rows in chunks of about equal work, for `width` doubles a row. */
export function overPattern({ rows, columnIndex }: SparsePattern, width = 1): Range {
  return {
    count: rows,
    grain: Math.max(1, Math.ceil((65536 * rows) / (Math.max(2, width) * (columnIndex.length + rows + 1)))),
  };
}

/** Turns counts, stored from index 1 on, into starts. Returns the total. */
export function accumulateCounts(start: Int32Array): number {
  let total = 0;
  for (let i = 1; i < start.length; i++) start[i] = total += start[i];
  if (total >= 2 ** 31) throw new InputError(`A sparse matrix cannot have ${total} entries.`, "Use a coarser mesh.");
  return total;
}

export function samePattern(a: SparsePattern, b: SparsePattern): boolean {
  const equal = (p: Int32Array, q: Int32Array): boolean =>
    p === q || (p.length === q.length && p.every((value, i) => value === q[i]));
  return a.columns === b.columns && equal(a.rowStart, b.rowStart) && equal(a.columnIndex, b.columnIndex);
}

const checked = /* @__PURE__ */ new WeakSet<SparsePattern>();

/** The pattern in kernel memory, held by `scope`, and checked once: kernels trust their indices. */
export function holdPattern(pattern: SparsePattern, scope: Scope): SparsePattern {
  const { rows, columns } = pattern;
  if (!(pattern.rowStart instanceof Int32Array && pattern.columnIndex instanceof Int32Array)) {
    throw new InputError(
      "The index arrays of a sparse matrix are not Int32Arrays.",
      "Convert them with Int32Array.from.",
    );
  }
  const rowStart = scope.hold(pattern.rowStart);
  const columnIndex = scope.hold(pattern.columnIndex);
  if (checked.has(pattern)) return pattern;
  const shared = rowStart === pattern.rowStart && columnIndex === pattern.columnIndex;
  const held = shared ? pattern : { rows, columns, rowStart, columnIndex };
  const entries = columnIndex.length;
  const fault = Int32Array.of(Number(rowStart.length !== rows + 1 || rowStart[0] !== 0 || rowStart[rows] !== entries));
  if (!fault[0]) checkRows(overPattern(held), { rowStart, columnIndex, entries, columns, fault });
  if (fault[0]) {
    throw new InputError(
      `These are not the compressed rows of a ${rows} by ${columns} matrix.`,
      "Let rowStart run from 0 to the number of entries and the columns of each row ascend, or use `fromTriplets`.",
    );
  }
  checked.add(held);
  return held;
}

/** The pattern that all these matrices have. */
export function requireOnePattern(matrices: readonly { readonly pattern: SparsePattern }[]): SparsePattern {
  if (matrices.length > 0 && matrices.every(({ pattern }) => samePattern(pattern, matrices[0].pattern)))
    return matrices[0].pattern;
  throw new InputError(
    "The matrices do not share one sparsity pattern.",
    "Put each on the union with linearCombination([[1, A], [0, B]]).",
  );
}
