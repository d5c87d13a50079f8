import { complex, entry, fromTriplets, zeros } from "@proj/linalg";

/** A seeded generator of numbers in [-1, 1). */
export function random(seed) {
  let state = seed | 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state / 2 ** 31;
  };
}

export function randomVectors(shape, seed = 1) {
  const x = zeros(shape);
  const next = random(seed);
  for (let i = 0; i < x.data.length; i++) x.data[i] = next();
  return x;
}

/** A sparse matrix from a list of [row, column, re, im]. */
export function fromList(rows, columns, list, isComplex = false) {
  const part = (index) => list.map((item) => item[index] ?? 0);
  return fromTriplets({
    rows,
    columns,
    rowIndex: part(0),
    columnIndex: part(1),
    values: part(2),
    imaginary: isComplex ? part(3) : undefined,
  });
}

export function randomSparse(rows, columns, isComplex, seed) {
  const next = random(seed);
  const index = (size) => Math.floor(((next() + 1) / 2) * size);
  const list = Array.from({ length: 3 * rows }, () => [index(rows), index(columns), next(), next()]);
  return fromList(rows, columns, list, isComplex);
}

export const table = (rows, columns, value) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => value(i, j)));
export const tableOfMatrix = (A) => table(A.rows, A.columns, (i, j) => A.entry(i, j));
export const tableOfVectors = (x) => table(x.rows, x.lanes, (i, j) => entry(x, i, j));
export const plainProduct = (a, b) =>
  table(a.length, b[0].length, (i, j) =>
    a[i].reduce((sum, value, k) => complex.add(sum, complex.mul(value, b[k][j])), [0, 0]),
  );
export const distance = (a, b) =>
  Math.max(...a.flatMap((row, i) => row.map((value, j) => complex.abs(complex.sub(value, b[i][j])))));

/** The same square matrix with its unknowns in a random order. */
export function scattered({ rows, pattern: { rowStart, columnIndex }, values }) {
  const next = random(7);
  const keys = Float64Array.from({ length: rows }, next);
  const newOf = Int32Array.from(keys.keys()).sort((i, j) => keys[i] - keys[j]);
  const rowIndex = new Int32Array(values.length);
  for (let row = 0; row < rows; row++) rowIndex.fill(newOf[row], rowStart[row], rowStart[row + 1]);
  return fromTriplets({ rows, columns: rows, rowIndex, columnIndex: columnIndex.map((j) => newOf[j]), values });
}
