import { expect, test } from "vitest";
import { BINARY, UNARY } from "../src/expression/operations";
import { randomNumbers, rawValues } from "./sampling";

const random = randomNumbers(1);
const many = (make: () => number): number[] => Array.from({ length: 4000 }, make);
const signed = (value: number): number => (random() < 0.5 ? -value : value);

const EDGES = [0, 5e-324, 1e-310, 1e-200, 0.49999999999999994, 0.5, 1, 2, 2.5, 3, 709.7, 710.4, 745, 2 ** 53, 1e200];
const SPECIAL = [...EDGES, Number.MAX_VALUE, Infinity, NaN].flatMap((value) => [value, -value]);
const ARGUMENTS = [
  ...many(() => signed(4 * random())),
  ...many(() => signed(750 * random())),
  ...many(() => signed(1 + signed(10 ** (-16 * random())))),
  ...many(() => signed(10 ** (20 * random() - 10))),
  ...many(() => (Math.PI / 2) * Math.round(10 ** (7 * random()))),
  ...many(() => signed(10 ** (628 * random() - 320))),
  // The double that is nearest to a multiple of pi/2.
  6381956970095103 * 2 ** 797,
  ...SPECIAL,
];

function worstError(values: Float64Array, exact: readonly number[]): { error: number; index: number } {
  const errors = exact.map((value, i) => {
    if (value === values[i] || Object.is(value, values[i])) return 0;
    return Math.abs(values[i] - value) / Math.max(Number.EPSILON * Math.abs(value), Number.MIN_VALUE) || Infinity;
  });
  const error = errors.reduce((a, b) => Math.max(a, b));
  return { error, index: errors.indexOf(error) };
}

test.each(Object.entries(UNARY))("%s agrees with Math over the whole range", (name, exact) => {
  const { error, index } = worstError(rawValues(`${name}(x)`, [ARGUMENTS]), ARGUMENTS.map(exact));
  expect(error, `at ${ARGUMENTS[index]}`).toBeLessThan(4);
});

test.each(Object.entries(BINARY))("%s agrees with Math over the whole range", (name, exact) => {
  const anyArgument = (): number => ARGUMENTS[Math.floor(random() * ARGUMENTS.length)];
  const pairs = [
    ...ARGUMENTS.flatMap((x) => [
      [x, anyArgument()],
      [x, signed(3 * random())],
    ]),
    ...many(random).map((x) => [x, x / Math.ceil(100 * random())]),
    ...SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y])),
  ];
  const values = rawValues(`${name}(x, y)`, [pairs.map(([x]) => x), pairs.map(([, y]) => y)]);
  const { error, index } = worstError(
    values,
    pairs.map(([x, y]) => exact(x, y)),
  );
  expect(error, `at ${pairs[index]}`).toBeLessThan(name === "pow" ? 20 : 4);
});

test("whole logarithms are exact, mod has the sign of the divisor, and halves round away from zero", () => {
  const whole = Array.from({ length: 41 }, (_, i) => i - 20);
  expect([...rawValues("log10(x)", [whole.map((n) => Number(`1e${n}`))])]).toEqual(whole);
  expect([...rawValues("log2(x)", [whole.map((n) => 2 ** n)])]).toEqual(whole);
  expect([
    ...rawValues("mod(x, y)", [
      [7, -7, 7, -7],
      [3, 3, -3, -3],
    ]),
  ]).toEqual([1, 2, -2, -1]);
  expect([...rawValues("round(x)", [[0.5, -0.5, 2.5]])]).toEqual([1, -1, 3]);
});
