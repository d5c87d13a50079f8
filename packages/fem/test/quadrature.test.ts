import { gaussLegendre, lagrangeElement, simplexRule, tabulate } from "@proj/fem";
import { referenceNodes } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { expect, test } from "vitest";

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

function exponents(dimension: number, degree: number): number[][] {
  if (dimension === 0) return [[]];
  return Array.from({ length: degree + 1 }, (_, p) =>
    exponents(dimension - 1, degree - p).map((rest) => [p, ...rest]),
  ).flat();
}

const monomial = (powers: number[], point: ArrayLike<number>): number =>
  powers.reduce((product, p, a) => product * point[a] ** p, 1);

test.each([1, 2, 3])("rules of dimension %i are positive, interior and exact on monomials", (dimension) => {
  for (let degree = 0; degree <= 11; degree++) {
    const { count, points, weights } = simplexRule(dimension, degree);
    const list = Array.from({ length: count }, (_, q) => points.slice(q * dimension, (q + 1) * dimension));
    expect(Math.min(...weights, ...points, ...list.map((x) => x.reduce((rest, c) => rest - c, 1)))).toBeGreaterThan(0);
    for (const powers of exponents(dimension, degree)) {
      const exact = powers.reduce((f, p) => f * factorial(p), 1) / factorial(powers.reduce((n, p) => n + p, dimension));
      expect(list.reduce((sum, x, q) => sum + weights[q] * monomial(powers, x), 0) / exact).toBeCloseTo(1, 13);
    }
  }
});

test("rules of low degree have few points", () => {
  const counts = (dimension: number): number[] => [1, 2, 3, 4, 5, 6].map((p) => simplexRule(dimension, p).count);
  expect(counts(2)).toEqual([1, 3, 6, 6, 7, 12]);
  expect(counts(3)).toEqual([1, 4, 14, 14, 14, 24]);
});

test.each([1, 2, 7, 64, 200])("%i Gauss points ascend and integrate the highest power", (n) => {
  const { points, weights } = gaussLegendre(n);
  expect(points).toEqual(points.toSorted());
  expect(2 * n * weights.reduce((sum, w, q) => sum + w * points[q] ** (2 * n - 1), 0)).toBeCloseTo(1, 11);
});

test.each([2, 3] as const)("Lagrange elements of dimension %i reproduce polynomials and their gradients", (d) => {
  const point = Float64Array.of(0.21, 0.13, 0.4).slice(0, d);
  for (let degree = 1; degree <= 4; degree++) {
    const nodes = referenceNodes(d, degree).map((node) => node.slice(1).map((m) => m / degree));
    const { values, derivatives } = tabulate(lagrangeElement(d, degree), { count: 1, points: point });
    for (const powers of exponents(d, degree)) {
      const combine = (row: Float64Array): number => nodes.reduce((sum, x, i) => sum + row[i] * monomial(powers, x), 0);
      const exact = monomial(powers, point);
      expect(combine(values)).toBeCloseTo(exact, 13);
      for (let a = 0; a < d; a++) {
        expect(combine(derivatives.subarray(a * nodes.length))).toBeCloseTo((powers[a] * exact) / point[a], 12);
      }
    }
  }
});

test("impossible rules and elements are refused", () => {
  expect(() => gaussLegendre(0)).toThrow(InputError);
  expect(() => simplexRule(4, 2)).toThrow(InputError);
  expect(() => simplexRule(2, 1.5)).toThrow(InputError);
  expect(() => lagrangeElement(2, 0)).toThrow(InputError);
  expect(() => tabulate(lagrangeElement(3, 1), simplexRule(2, 2))).toThrow(InputError);
});
