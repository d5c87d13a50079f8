import {
  combine,
  complex,
  copyLanes,
  dots,
  image,
  linearCombination,
  norms,
  Pencil,
  product,
  SparseMatrix,
  scaleRows,
  submatrix,
  transpose,
  zeros,
} from "@proj/linalg";
import { createRuntime, InputError } from "@proj/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { distance, plainProduct, randomSparse, randomVectors, table, tableOfMatrix, tableOfVectors } from "./support";

const { add, mul, conj } = complex;
const size = fc.integer({ min: 1, max: 23 });
const holds = (...args) => fc.assert(fc.property(...args), { seed: 7, numRuns: 60 });
const fieldOf = (isComplex) => (isComplex ? "complex" : "real");

test("vector operations agree with plain loops for any number of lanes", () => {
  holds(fc.integer({ min: 1, max: 300 }), size, fc.boolean(), (rows, lanes, isComplex) => {
    const shape = { rows, lanes, field: fieldOf(isComplex) };
    const [x, y, out] = [randomVectors(shape, 1), randomVectors(shape, 2), zeros(shape)];
    const [X, Y] = [x, y].map(tableOfVectors);
    const [a, b] = tableOfVectors(randomVectors({ ...shape, rows: 2 }, 3));
    combine(a, x, b, y, out);
    expect(
      distance(
        tableOfVectors(out),
        table(rows, lanes, (i, j) => add(mul(a[j], X[i][j]), mul(b[j], Y[i][j]))),
      ),
    ).toBeLessThan(1e-14);
    combine(2, x, -3, y, out);
    expect(
      distance(
        tableOfVectors(out),
        table(rows, lanes, (i, j) => add(mul(2, X[i][j]), mul(-3, Y[i][j]))),
      ),
    ).toBeLessThan(1e-14);
    const sums = (term) =>
      table(1, lanes, (_, j) => X.reduce((sum, row, i) => add(sum, term(row[j], Y[i][j])), [0, 0]));
    expect(
      distance(
        [dots(x, y)],
        sums((p, q) => mul(conj(p), q)),
      ),
    ).toBeLessThan(1e-12);
    expect(distance([dots(x, y, { conjugate: false })], sums(mul))).toBeLessThan(1e-12);
    expect(
      distance(
        [norms(x).map((norm) => norm ** 2)],
        sums((p) => mul(conj(p), p)),
      ),
    ).toBeLessThan(1e-11);
    scaleRows(
      Float64Array.from(X, (_, i) => i),
      x,
      out,
    );
    expect(
      distance(
        tableOfVectors(out),
        table(rows, lanes, (i, j) => mul(i, X[i][j])),
      ),
    ).toBe(0);
    copyLanes(x, y, [{ from: lanes - 1, to: 0, conjugate: true }]);
    expect(
      distance(
        tableOfVectors(y),
        table(rows, lanes, (i, j) => (j === 0 ? conj(X[i][lanes - 1]) : Y[i][j])),
      ),
    ).toBe(0);
  });
});

test("sparse products, sums and selections agree with dense ones", () => {
  holds(size, size, size, fc.boolean(), fc.boolean(), fc.integer(), (m, n, lanes, aComplex, bComplex, seed) => {
    const [A, B, C] = [
      randomSparse(m, n, aComplex, seed),
      randomSparse(n, lanes, bComplex, seed + 1),
      randomSparse(m, n, bComplex, seed + 2),
    ];
    const [a, b, c] = [A, B, C].map(tableOfMatrix);
    const x = randomVectors({ rows: n, lanes, field: fieldOf(aComplex || bComplex) });
    expect(distance(tableOfVectors(image(A, x)), plainProduct(a, tableOfVectors(x)))).toBeLessThan(1e-13);
    expect(distance(tableOfMatrix(product(A, B)), plainProduct(a, b))).toBeLessThan(1e-13);
    expect(tableOfMatrix(transpose(A))).toEqual(table(n, m, (i, j) => a[j][i]));
    const sum = linearCombination([
      [[1, 2], A],
      [3, C],
    ]);
    expect(
      distance(
        tableOfMatrix(sum),
        table(m, n, (i, j) => add(mul([1, 2], a[i][j]), mul(3, c[i][j]))),
      ),
    ).toBeLessThan(1e-13);
    const even = (count) => Int32Array.from({ length: Math.ceil(count / 2) }, (_, i) => 2 * i);
    expect(tableOfMatrix(submatrix(A, even(m), even(n)))).toEqual(
      table(even(m).length, even(n).length, (i, j) => a[2 * i][2 * j]),
    );
  });
});

test("a pencil applies A + z B with each lane's own z", () => {
  holds(size, size, fc.boolean(), (n, lanes, isComplex) => {
    const both = randomSparse(n, n, true, n);
    const [A, B] = [both.values, both.imaginary].map((values) => new SparseMatrix(both.pattern, values));
    const x = randomVectors({ rows: n, lanes, field: fieldOf(isComplex) });
    const [z] = tableOfVectors(randomVectors({ ...x, rows: 1 }, 5));
    const [Ax, Bx] = [A, B].map((each) => plainProduct(tableOfMatrix(each), tableOfVectors(x)));
    expect(
      distance(
        tableOfVectors(image(new Pencil(A, B, z), x)),
        table(n, lanes, (i, j) => add(Ax[i][j], mul(z[j], Bx[i][j]))),
      ),
    ).toBeLessThan(1e-13);
  });
});

test("sums do not depend on the number of threads", async () => {
  const x = randomVectors({ rows: 200_000, lanes: 3, field: "complex" });
  const results = [];
  for (const threads of [1, 2, 3]) {
    await createRuntime({ threads });
    results.push(dots(x, x, { conjugate: false }));
  }
  expect(results[1]).toEqual(results[0]);
  expect(results[2]).toEqual(results[0]);
});

test("wrong shapes and indices are refused before a kernel sees them", () => {
  const A = randomSparse(4, 5, true, 1);
  expect(() => image(A, zeros({ rows: 4, lanes: 1, field: "complex" }))).toThrow(/5 rows/);
  expect(() => image(A, zeros({ rows: 5, lanes: 1, field: "real" }))).toThrow(/complex/);
  const pattern = { rows: 2, columns: 2, rowStart: Int32Array.of(0, 1, 2), columnIndex: Int32Array.of(0, 2) };
  expect(() => new SparseMatrix(pattern, Float64Array.of(1, 1))).toThrow(InputError);
  expect(() => submatrix(A, Int32Array.of(1, 0))).toThrow(InputError);
});
