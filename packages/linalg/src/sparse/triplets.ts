import { InputError } from "@proj/runtime";
import { SparseMatrix } from "./matrix";
import { accumulateCounts } from "./pattern";

export interface Triplets {
  readonly rows: number;
  readonly columns: number;
  readonly rowIndex: ArrayLike<number>;
  readonly columnIndex: ArrayLike<number>;
  readonly values: ArrayLike<number>;
  readonly imaginary?: ArrayLike<number>;
}

/** A stable counting sort of `items` by their key. */
function sortBy(keys: ArrayLike<number>, keyCount: number, items: Int32Array): Int32Array {
  const next = new Int32Array(keyCount + 1);
  for (const item of items) next[keys[item] + 1]++;
  accumulateCounts(next);
  const sorted = new Int32Array(items.length);
  for (const item of items) sorted[next[keys[item]]++] = item;
  return sorted;
}

/** A matrix from entries in any order, counted from 0. Entries at the same place add up. */
export function fromTriplets({ rows, columns, rowIndex, columnIndex, values, imaginary }: Triplets): SparseMatrix {
  const count = values.length;
  if ([rowIndex, columnIndex, imaginary ?? values].some((list) => list.length !== count)) {
    throw new InputError(
      "The lists of rows, columns and values differ in length.",
      "Give one of each for every entry.",
    );
  }
  const inside = (index: number, size: number): boolean => Number.isInteger(index) && index >= 0 && index < size;
  const items = new Int32Array(count);
  for (let k = 0; k < count; k++) {
    items[k] = k;
    if (inside(rowIndex[k], rows) && inside(columnIndex[k], columns)) continue;
    throw new InputError(
      `Entry (${rowIndex[k]}, ${columnIndex[k]}) lies outside a ${rows} by ${columns} matrix.`,
      "Count rows and columns from 0.",
    );
  }
  const rowStart = new Int32Array(rows + 1);
  const merged = new Int32Array(count);
  const re = new Float64Array(count);
  const im = imaginary && new Float64Array(count);
  let last = -1;
  let lastRow = -1;
  for (const k of sortBy(rowIndex, rows, sortBy(columnIndex, columns, items))) {
    if (rowIndex[k] !== lastRow || columnIndex[k] !== merged[last]) {
      lastRow = rowIndex[k];
      merged[++last] = columnIndex[k];
      rowStart[lastRow + 1]++;
    }
    re[last] += values[k];
    if (im) im[last] += imaginary[k];
  }
  const entries = accumulateCounts(rowStart);
  return new SparseMatrix(
    { rows, columns, rowStart, columnIndex: merged.subarray(0, entries) },
    re.subarray(0, entries),
    im?.subarray(0, entries),
  );
}
