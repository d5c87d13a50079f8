import { widthOf } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { cochain } from "../cochains/cochain";
import { type Cochain, type Degree, requirePrimal, type Sum } from "../cochains/kind";
import { determinant, factorial, localSimplices } from "../topology/local";
import { laneProducts } from "./lanes";

type Corners = readonly number[];

/** 1 or -1 as one list is an even or an odd permutation of the other, and 0 if it is none. */
const parity = (list: Corners, other: Corners): number =>
  determinant(list.map((v) => other.map((w) => Number(v === w))));

/** The integral over `whole` of the wedge of two Whitney forms. It is 0 unless they span it and share one vertex. */
function wedgeIntegral(left: Corners, right: Corners, whole: Corners): number {
  const shared = left.filter((v) => right.includes(v));
  if (shared.length !== 1 || ![...left, ...right].every((v) => whole.includes(v))) return 0;
  const [p, q] = [left, right].map((corners) => corners.filter((v) => v !== shared[0]));
  const sign =
    parity([...shared, ...p], left) * parity([...shared, ...q], right) * parity([...shared, ...p, ...q], whole);
  return (sign * factorial(p.length) * factorial(q.length)) / factorial(whole.length);
}

/**
 * The cochain of the wedge product of two Whitney forms, which is the antisymmetrised cup product. It needs no metric,
 * and obeys the Leibniz rule and a ^ b = (-1)^(k l) b ^ a. It is associative on closed cochains, not on all.
 */
export function wedge<K extends Degree, L extends Degree>(a: Cochain<K>, b: Cochain<L>): Cochain<Sum<K, L>> {
  const { complex } = a;
  const { dimension, cellCount } = complex.mesh;
  for (const factor of [a, b]) requirePrimal(factor, complex);
  const degree = (a.degree + b.degree) as Sum<K, L>;
  if (degree > dimension) {
    throw new InputError(
      `The wedge of a ${a.degree}-form and a ${b.degree}-form has no place on a mesh of dimension ${dimension}.`,
      `Give degrees that add up to ${dimension} at most.`,
    );
  }
  const [left, right, whole] = [a.degree, b.degree, degree].map((k) => localSimplices(complex, k));
  const tables = whole.corners.map((simplex) =>
    left.corners
      .flatMap((p, i) => right.corners.map((q, j) => ({ i, j, integral: wedgeIntegral(p, q, simplex) })))
      .filter(({ integral }) => integral !== 0),
  );
  const { result, columns } = laneProducts(a, b, complex.count(degree));
  const [widthA, widthB, width] = [a, b, result].map(widthOf);
  const done = new Uint8Array(result.rows);
  for (let cell = 0, slot = 0; cell < cellCount; cell++) {
    for (let s = 0; s < tables.length; s++, slot++) {
      const row = whole.numbers[slot];
      if (done[row]) continue;
      done[row] = 1;
      for (const { i, j, integral } of tables[s]) {
        const p = cell * left.corners.length + i;
        const q = cell * right.corners.length + j;
        const factor = integral * (whole.signs?.[slot] ?? 1) * (left.signs?.[p] ?? 1) * (right.signs?.[q] ?? 1);
        const x = left.numbers[p] * widthA;
        const y = right.numbers[q] * widthB;
        for (const column of columns) {
          result.data[row * width + column.out] +=
            factor * column.sign * a.data[x + column.left] * b.data[y + column.right];
        }
      }
    }
  }
  return cochain(complex, degree, result);
}
