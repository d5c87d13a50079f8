import { diagonalMatrix, fromTriplets, image, ldlt, lowestEigenpairs } from "@proj/linalg";
import { ConvergenceError } from "@proj/runtime";
import { expect, test } from "vitest";

/** The symmetric circulant with three diagonals. Its eigenvalues are middle + 2 side cos(2 pi k / n), in pairs. */
function circulant(n: number, middle: number, side: number) {
  const rowIndex = Array.from({ length: 3 * n }, (_, at) => Math.floor(at / 3));
  const columnIndex = rowIndex.map((row, at) => (row + (at % 3) + n - 1) % n);
  return fromTriplets({
    rows: n,
    columns: n,
    rowIndex,
    columnIndex,
    values: rowIndex.map((_, at) => (at % 3 === 1 ? middle : side)),
  });
}

test("linear elements on a ring: a zero eigenvalue and double ones, with orthonormal vectors", () => {
  const n = 1500;
  using A = circulant(n, 2, -1);
  using mass = circulant(n, 4, 1);
  using preconditioner = ldlt(circulant(n, 2.00001, -1));
  const { values, vectors, report } = lowestEigenpairs(A, { mass, preconditioner, count: 6 });
  expect(report.iterations).toBeLessThan(25);
  const weighted = image(mass, vectors).data;
  values.forEach((value, i) => {
    const cosine = Math.cos((2 * Math.PI * Math.ceil(i / 2)) / n);
    expect(value).toBeCloseTo((1 - cosine) / (2 + cosine), 13);
    for (let j = 0; j <= i; j++) {
      let product = 0;
      for (let row = 0; row < n; row++) product += vectors.data[6 * row + i] * weighted[6 * row + j];
      expect(product).toBeCloseTo(Number(i === j), 10);
    }
  });
});

test.each([1, 3, 7, 12])("%i of 12 eigenvalues, some negative, need no preconditioner", (count) => {
  const { values } = lowestEigenpairs(diagonalMatrix(new Float64Array(12).map((_, i) => 8 - i)), { count });
  expect(values.length).toBe(count);
  for (const [i, value] of values.entries()) expect(value).toBeCloseTo(i - 3, 10);
});

test("a projector keeps the search off a kernel", () => {
  const entries = new Float64Array(60).map((_, i) => (i % 2 ? i : 0));
  const projector = diagonalMatrix(entries.map(Math.sign));
  const { values } = lowestEigenpairs(diagonalMatrix(entries), { count: 3, projector });
  expect([...values].map((value) => Number(value.toFixed(10)))).toEqual([1, 3, 5]);
  expect(() => lowestEigenpairs(diagonalMatrix(entries), { count: 31, projector })).toThrow(/only 30 dimensions/);
});

test("failure and bad input are told", () => {
  using A = circulant(400, 2, -1);
  expect(() => lowestEigenpairs(A, { count: 2, maxIterations: 2 })).toThrow(ConvergenceError);
  expect(lowestEigenpairs(A, { count: 2, maxIterations: 2, mustConverge: false }).report.converged).toBe(false);
  expect(() => lowestEigenpairs(A, { count: 0 })).toThrow(/1 to 400/);
  expect(() => lowestEigenpairs(A, { count: 1, mass: circulant(400, -4, 1) })).toThrow(/not positive definite/);
  const skew = fromTriplets({ rows: 2, columns: 2, rowIndex: [0], columnIndex: [1], values: [1] });
  expect(() => lowestEigenpairs(skew, { count: 1 })).toThrow(/not symmetric/);
});
