import { inBatches } from "./batches";

type Rows = Int32Array | Float64Array | Uint8Array;

function zerosLike<T extends Rows>(array: T, length: number): T {
  if (array instanceof Int32Array) return new Int32Array(length) as T;
  return (array instanceof Uint8Array ? new Uint8Array(length) : new Float64Array(length)) as T;
}

/** The given rows of a table that has `width` entries a row. */
export function takeRows<T extends Rows>(table: T, width: number, rows: ArrayLike<number>): T {
  const taken = zerosLike(table, rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * width;
    for (let k = 0; k < width; k++) taken[i * width + k] = table[from + k];
  }
  return taken;
}

/** A longer copy, filled up with zeros. */
export function enlarged<T extends Rows>(array: T, length: number): T {
  const longer = zerosLike(array, length);
  longer.set(array);
  return longer;
}

/** Each index replaced by its new number. */
export function renumber(indices: Int32Array, newNumber: Int32Array): Int32Array {
  return takeRows(newNumber, 1, indices);
}

/** Sets the flag of each index. */
export function flagAll(indices: Int32Array, flags: Uint8Array): Uint8Array {
  inBatches(indices.length, (begin, end) => {
    for (let i = begin; i < end; i++) flags[indices[i]] = 1;
  });
  return flags;
}

/** Numbers the members of 0..count-1 that `indices` holds, in their order. The others get -1. */
export function compact(indices: Int32Array, count: number): { kept: Int32Array; newNumber: Int32Array } {
  const newNumber = new Int32Array(count).fill(-1);
  const held = flagAll(indices, new Uint8Array(count));
  const kept = new Int32Array(count);
  let used = 0;
  for (let i = 0; i < count; i++) {
    if (!held[i]) continue;
    newNumber[i] = used;
    kept[used++] = i;
  }
  return { kept: kept.slice(0, used), newNumber };
}

/** Turns counts, stored one place to the right, into the offsets at which each bucket starts. */
export function accumulate(start: Int32Array): void {
  for (let i = 1; i < start.length; i++) start[i] += start[i - 1];
}

/** A stable counting sort: the positions that hold key k are `order[start[k]]` to `order[start[k + 1] - 1]`. */
export function groupByKey(keys: Int32Array, keyCount: number): { start: Int32Array; order: Int32Array } {
  const start = new Int32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) start[keys[i] + 1]++;
  accumulate(start);
  const next = start.slice();
  const order = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[next[keys[i]]++] = i;
  return { start, order };
}
