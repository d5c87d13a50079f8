import { DenseMatrix, image, lu, vectors } from "@proj/linalg";
import type { ReferenceCell } from "@proj/mesh";
import { faceRule, pointsOnFace } from "../quadrature/cell";
import type { QuadratureRule } from "../quadrature/gauss";
import { type Element, type Functionals, tabulate } from "./element";

/** Functionals that are sums over one rule. `factors` gives, for a point, those of each functional and component. */
export interface Moments {
  readonly rule: QuadratureRule;
  factors(q: number): number[][];
}

/** A rule for the mean over one side of a cell, in the cell's coordinates. */
export function sideRule({ corners, sides }: ReferenceCell, side: number, degree: number): QuadratureRule {
  const rule = faceRule(sides[side].length, degree);
  return {
    ...rule,
    points: pointsOnFace(
      rule,
      sides[side].map((corner) => corners[corner]),
    ),
  };
}

export function joinMoments(groups: readonly Moments[], components: number): Functionals {
  const count = groups.reduce((sum, { rule }) => sum + rule.count, 0);
  const rows: Float64Array[] = [];
  let firstPoint = 0;
  for (const { rule, factors } of groups) {
    const firstRow = rows.length;
    for (let q = 0; q < rule.count; q++) {
      factors(q).forEach((ofFunctional, i) => {
        rows[firstRow + i] ??= new Float64Array(count * components);
        rows[firstRow + i].set(
          ofFunctional.map((factor) => factor * rule.weights[q]),
          (firstPoint + q) * components,
        );
      });
    }
    firstPoint += rule.count;
  }
  const points = Float64Array.from(groups.flatMap(({ rule }) => [...rule.points]));
  return { count, points, factors: Float64Array.from(rows.flatMap((row) => [...row])) };
}

/** Entry (i, j) is functional i of function j, whose `values` are laid out as [point][component][function]. */
export function applyFunctionals({ factors }: Functionals, values: Float64Array, functions: number): Float64Array {
  const length = values.length / functions;
  const out = new Float64Array((factors.length / length) * functions);
  for (let k = 0; k < factors.length; k++) {
    const [i, at] = [Math.floor(k / length), k % length];
    for (let j = 0; j < functions && factors[k] !== 0; j++)
      out[i * functions + j] += factors[k] * values[at * functions + j];
  }
  return out;
}

/** The element that spans the same functions, in the basis that is dual to its functionals. */
export function dualElement(spanning: Element & { readonly functionals: Functionals }): Element {
  const { size: n, functionals } = spanning;
  using matrix = new DenseMatrix(
    { rows: n, columns: n },
    applyFunctionals(functionals, tabulate(spanning, functionals).values, n),
  );
  using factor = lu(matrix);
  const identity = new Float64Array(n * n).map((_, k) => Number(k % (n + 1) === 0));
  const inverse = image(factor, vectors(identity, { lanes: n })).data;

  function evaluate(point: Float64Array, values: Float64Array, derivatives: Float64Array): void {
    spanning.evaluate(point, values, derivatives);
    for (const array of [values, derivatives]) {
      const raw = array.slice();
      array.fill(0);
      for (let k = 0; k < raw.length; k++) {
        for (let i = 0, j = k % n; i < n; i++) array[k - j + i] += raw[k] * inverse[j * n + i];
      }
    }
  }

  return { ...spanning, evaluate };
}
