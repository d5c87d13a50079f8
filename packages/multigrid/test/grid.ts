import { fromTriplets, SparseMatrix } from "@proj/linalg";

/** Finite differences for -div(weight grad) on the inner nodes of a grid of n cells a side, and h^2 I on that pattern. */
export function gridMatrices(dimension, n, weight = (_position, _axis) => 1) {
  const m = n - 1;
  const rows = m ** dimension;
  const [rowIndex, columnIndex, values, imaginary] = [[], [], [], []];
  const add = (i, j, a, b = 0) => [rowIndex.push(i), columnIndex.push(j), values.push(a), imaginary.push(b)];
  for (let row = 0; row < rows; row++) {
    const index = Array.from({ length: dimension }, (_, axis) => Math.floor(row / m ** axis) % m);
    add(row, row, 0, 1 / n ** 2);
    for (let axis = 0; axis < dimension; axis++) {
      for (const side of [-1, 1]) {
        const w = weight(
          index.map((i, each) => (i + 1 + (each === axis ? side / 2 : 0)) / n),
          axis,
        );
        add(row, row, w);
        if (index[axis] + side >= 0 && index[axis] + side < m) add(row, row + side * m ** axis, -w);
      }
    }
  }
  const both = fromTriplets({ rows, columns: rows, rowIndex, columnIndex, values, imaginary });
  return { K: new SparseMatrix(both.pattern, both.values), M: new SparseMatrix(both.pattern, both.imaginary) };
}

/** Bilinear interpolation between all the nodes of square grids of n, n/2, ... cells a side, and the finest's inner nodes. */
export function bilinear(n) {
  const prolongations = [];
  for (let fine = n; fine > 2; fine /= 2) {
    const [rowIndex, columnIndex, values] = [[], [], []];
    for (let row = 0; row < (fine + 1) ** 2; row++) {
      const [i, j] = [row % (fine + 1), Math.floor(row / (fine + 1))];
      for (const corner of [0, 1, 2, 3]) {
        rowIndex.push(row);
        columnIndex.push(((i + (corner & 1)) >> 1) + (fine / 2 + 1) * ((j + (corner >> 1)) >> 1));
        values.push(1 / 4);
      }
    }
    prolongations.push(
      fromTriplets({ rows: (fine + 1) ** 2, columns: (fine / 2 + 1) ** 2, rowIndex, columnIndex, values }),
    );
  }
  const inner = Int32Array.from(
    { length: (n - 1) ** 2 },
    (_, k) => (k % (n - 1)) + 1 + (n + 1) * (Math.floor(k / (n - 1)) + 1),
  );
  return { prolongations, inner };
}
