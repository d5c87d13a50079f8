import { InputError, type Scope } from "@proj/runtime";
import { findNonFinite } from "../generated/assembly";
import { componentsOf } from "../spaces/mapped";
import type { AnySpace } from "../spaces/space";
import {
  type Coefficient,
  type CoefficientPart,
  type Form,
  isAtPoints,
  isMatrix,
  type Operand,
  type Product,
  partsOf,
  productsOf,
  requireCoefficient,
} from "./forms";

/** The products of `count` components of the test function, from `test` on, with as many from `trial` on. */
export interface Term<C = CoefficientPart> {
  readonly test: number;
  readonly trial: number;
  readonly count: number;
  readonly coefficient: C;
}

/** The terms of one real matrix. */
export type Sum = readonly Term[];

/** Kernels list the components of the value and then those of the derivative. */
function componentRange(space: AnySpace, { of, component }: Operand): { first: number; count: number } {
  const components = componentsOf(space);
  const [first, count] = [of === "value" ? 0 : components.value, components[of]];
  if (component === undefined) return { first, count };
  if (!Number.isInteger(component) || component < 0 || component >= count) {
    throw new InputError(`The ${of} has no component ${component}.`, `Count its ${count} components from 0.`);
  }
  return { first: first + component, count: 1 };
}

function termsOf(space: AnySpace, product: Product): Term<Coefficient>[] {
  const { coefficient } = product;
  const [test, trial] = [componentRange(space, product.test), componentRange(space, product.trial)];
  if (!isMatrix(coefficient)) {
    if (test.count === trial.count) return [{ test: test.first, trial: trial.first, count: test.count, coefficient }];
    throw new InputError(
      `A form multiplies ${test.count} components of the test function with ${trial.count} of the trial function.`,
      "Choose one with `component`.",
    );
  }
  if (coefficient.length !== test.count || coefficient.some((row) => row.length !== trial.count)) {
    throw new InputError("A tensor coefficient does not fit its form.", `Give ${test.count} rows of ${trial.count}.`);
  }
  return coefficient.flatMap((row, a) =>
    row.map((entry, b) => ({ test: test.first + a, trial: trial.first + b, count: 1, coefficient: entry })),
  );
}

/** The real part of a form and, if it has one, its imaginary part. */
export function sumsOf(space: AnySpace, form: Form): Sum[] {
  const sums: Term[][] = [];
  for (const term of productsOf(form).flatMap((product) => termsOf(space, product))) {
    partsOf(term.coefficient).forEach((coefficient, part) => {
      sums[part] ??= [];
      sums[part].push({ ...term, coefficient });
    });
  }
  if (sums.length === 0) throw new InputError("A sum has no forms.", "Give at least one.");
  return sums.map((terms) => terms.filter(({ coefficient }, t) => coefficient !== 0 || t === 0));
}

const dataOf = (part: CoefficientPart): number | Float64Array => (isAtPoints(part) ? part.values : part);

/** Whether exchanging test and trial functions leaves the same terms. */
function isSymmetric(sum: Sum): boolean {
  const times = ({ count, coefficient }: Term, test: number, trial: number): number =>
    sum.filter(
      (other) =>
        other.test === test &&
        other.trial === trial &&
        other.count === count &&
        dataOf(other.coefficient) === dataOf(coefficient),
    ).length;
  return sum.every((term) => times(term, term.test, term.trial) === times(term, term.trial, term.test));
}

function requirePart(part: CoefficientPart, items: number, points: number): void {
  if (!isAtPoints(part)) requireCoefficient(part, items);
  else if (!(part.values instanceof Float64Array) || part.values.length !== items * points) {
    throw new InputError(
      `A coefficient does not have a value at each of the ${points} points of ${items} cells.`,
      `Give a Float64Array of ${items * points} numbers, for the points of \`cellQuadrature(space, ${part.degree})\`.`,
    );
  }
}

/** The sums as `kernels/lib/terms.ts` reads them. A coefficient that several terms share is stored once. */
export function packSums(
  sums: readonly Sum[],
  { items, points }: { items: number; points: number },
  scope: Scope,
): { sumList: Int32Array; termList: Int32Array; coefficients: Float64Array } {
  const starts = new Map<number | Float64Array, number>();
  let length = 0;
  const termList = sums.flat().flatMap(({ test, trial, count, coefficient }) => {
    requirePart(coefficient, items, points);
    const data = dataOf(coefficient);
    if (!starts.has(data)) {
      starts.set(data, length);
      length += typeof data === "number" ? 1 : data.length;
    }
    return [test, trial, count, starts.get(data) ?? 0, isAtPoints(coefficient) ? 2 : Number(typeof data !== "number")];
  });
  const coefficients = scope.array(Float64Array, length, { zero: false });
  for (const [data, start] of starts) {
    coefficients.set(typeof data === "number" ? [data] : data, start);
    if (typeof data === "number") continue;
    const found = Int32Array.of(-1);
    findNonFinite({ count: data.length, grain: 65536 }, { values: coefficients.subarray(start), found });
    if (found[0] >= 0) {
      const cell = Math.floor(found[0] / (data.length / items));
      throw new InputError(`A coefficient is ${data[found[0]]} in cell ${cell}.`, "Give finite numbers.");
    }
  }
  let end = 0;
  const sumList = sums.flatMap((sum) => {
    end += sum.length;
    const trials = [
      Math.min(...sum.map(({ trial }) => trial)),
      Math.max(...sum.map(({ trial, count }) => trial + count)),
    ];
    return [end - sum.length, end, ...trials, Number(isSymmetric(sum))];
  });
  return { sumList: Int32Array.from(sumList), termList: Int32Array.from(termList), coefficients };
}
