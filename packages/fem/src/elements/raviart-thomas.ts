import { type CellShape, referenceCell } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { cellRule, faceRule } from "../quadrature/cell";
import { dualElement, joinMoments, type Moments, sideRule } from "./dual";
import type { Element } from "./element";

/** The Legendre polynomial of degree n on [0, 1]. */
function legendre(n: number, t: number): { value: number; slope: number } {
  let [previous, value, slope] = [0, 1, 0];
  for (let k = 0, x = 2 * t - 1; k < n; k++) {
    [previous, value, slope] = [value, ((2 * k + 1) * x * value - k * previous) / (k + 1), x * slope + (k + 1) * value];
  }
  return { value, slope: 2 * slope };
}

/** The product of Legendre polynomials of degrees a and b, times a unit vector or else the position. */
type Field = readonly [a: number, b: number, direction: 0 | 1 | "position"];

function fieldAt([a, b, direction]: Field, x: number, y: number): [x: number, y: number, divergence: number] {
  const [p, q] = [legendre(a, x), legendre(b, y)];
  const value = p.value * q.value;
  const [u, v, spread] = direction === "position" ? [x, y, 2] : [1 - direction, direction, 0];
  return [u * value, v * value, spread * value + u * p.slope * q.value + v * p.value * q.slope];
}

/** The fields whose degrees, along and across their direction, pass a test. */
function fields(most: number, keep: (along: number, across: number) => boolean): Field[] {
  const degrees = Array.from({ length: most + 1 }, (_, k) => k);
  return degrees.flatMap((a) =>
    degrees.flatMap((b): Field[] =>
      keep(a, b)
        ? [
            [a, b, 0],
            [b, a, 1],
          ]
        : [],
    ),
  );
}

/**
 * The Raviart-Thomas element on the triangle or the square, whose divergences are P_k or Q_k. The dofs are, side by
 * side, the moments of the outward flux against the Legendre polynomials of degrees 0 to k, and then moments inside.
 */
export function raviartThomasElement(cellShape: CellShape, k: number): Element {
  if (!Number.isInteger(k) || k < 0 || k > 6) {
    throw new InputError(`A Raviart-Thomas element cannot have order ${k}.`, "Give a whole number from 0 to 6.");
  }
  const plane = { dimension: 2, cellShape };
  const cell = referenceCell(plane);
  const orders = Array.from({ length: k + 1 }, (_, j) => j);
  const isSquare = cellShape === "cube";
  const spanning = isSquare
    ? fields(k + 1, (_, across) => across <= k)
    : [...fields(k, (a, b) => a + b <= k), ...orders.map((a): Field => [a, k - a, "position"])];
  const tests = fields(k, (along, across) => (isSquare ? along : along + across) < k);

  // More than the element needs, so that the moments of other fields are accurate too.
  const degree = 2 * k + 4;
  const along = faceRule(2, degree).points;
  const moments = cell.sides.map((ends, side): Moments => {
    const [from, to] = ends.map((corner) => cell.corners[corner]);
    const normal = [to[1] - from[1], from[0] - to[0]];
    const factors = (q: number): number[][] =>
      orders.map((j) => normal.map((n) => n * legendre(j, along[2 * q + 1]).value));
    return { rule: sideRule(cell, side, degree), factors };
  });
  const rule = cellRule(plane, degree);
  const inside = (q: number): number[][] =>
    tests.map((test) => fieldAt(test, rule.points[2 * q], rule.points[2 * q + 1]).slice(0, 2));
  if (k > 0) moments.push({ rule, factors: inside });

  const size = spanning.length;
  return dualElement({
    ...plane,
    family: "raviart-thomas",
    degree: k + 1,
    formDegree: 1,
    vector: "normal",
    size,
    functionals: joinMoments(moments, 2),
    evaluate([x, y]: Float64Array, values: Float64Array, derivatives: Float64Array): void {
      spanning.forEach((field, i) => {
        [values[i], values[size + i], derivatives[i]] = fieldAt(field, x, y);
      });
    },
  });
}
