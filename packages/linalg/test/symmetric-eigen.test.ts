import { expect, test } from "vitest";
import { symmetricEigen } from "../src/index";

const tridiagonal = (n: number, diagonal: number, beside: number): Float64Array =>
  new Float64Array(n * n).map((_, k) => [diagonal, beside][Math.abs(Math.floor(k / n) - (k % n))] ?? 0);

test("the modes of linear elements on a string are sines", () => {
  const n = 12;
  const { values, vectors } = symmetricEigen(tridiagonal(n, 2, -1), tridiagonal(n, 4, 1));
  for (let k = 0; k < n; k++) {
    const angle = ((k + 1) * Math.PI) / (n + 1);
    expect(values[k]).toBeCloseTo((1 - Math.cos(angle)) / (2 + Math.cos(angle)), 13);
    const amplitude = Math.sign(vectors[k * n]) / Math.sqrt((n + 1) * (2 + Math.cos(angle)));
    for (let i = 0; i < n; i++) expect(vectors[k * n + i]).toBeCloseTo(amplitude * Math.sin((i + 1) * angle), 12);
  }
});

test("singular, indefinite and graded matrices", () => {
  const rounded = (A: number[]): number[] =>
    Array.from(symmetricEigen(A).values, (x) => Math.round(1e12 * x) / 1e12 + 0);
  expect(rounded([1, 1, 1, 1, 1, 1, 1, 1, 1])).toEqual([0, 0, 3]);
  expect(rounded([0, 2, 2, 0])).toEqual([-2, 2]);
  expect(symmetricEigen([1, 1e-20, 1e-20, 2e-40]).values[0] / 1e-40).toBeCloseTo(1, 13);
});

test("matrices that have no such eigenvalues are refused", () => {
  expect(() => symmetricEigen([1, 2, 3])).toThrow(/do not make/);
  expect(() => symmetricEigen([1, 2, 3, 4])).toThrow(/differ/);
  expect(() => symmetricEigen([1, 0, 0, Number.NaN])).toThrow(/NaN/);
  expect(() => symmetricEigen([1, 0, 0, 1], [1, 1, 1, 1])).toThrow(/not positive definite/);
});
