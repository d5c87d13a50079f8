// The stabilising polynomial P(t) = (T_v((1 + a - 2t) / (1 - a)) + 1) / (T_v((1 + a) / (1 - a)) + 1) of Axelsson and
// Vassilevski (1990), and the bounds that follow from it.
import { InputError } from "@proj/runtime";

export interface Polynomial {
  readonly degree: number;
  /** The lower end a of the interval [a, 1] on which P is least. */
  readonly alpha: number;
}

export function requirePolynomial({ degree, alpha }: Polynomial): void {
  if (!(Number.isInteger(degree) && degree > 0))
    throw new InputError(`A stabiliser cannot have the degree ${degree}.`, "Give a whole number, 1 or more.");
  if (!(alpha > 0 && alpha < 1))
    throw new InputError(`The polynomial's parameter cannot be ${alpha}.`, "Give a number between 0 and 1.");
}

/** The coefficients of Q(t) = (1 - P(t)) / t, from the constant one up. */
export function polynomialCoefficients(polynomial: Polynomial): number[] {
  requirePolynomial(polynomial);
  const { degree, alpha } = polynomial;
  const [offset, slope] = [(1 + alpha) / (1 - alpha), -2 / (1 - alpha)];
  let [before, T] = [[1], [offset, slope]];
  for (let k = 1; k < degree; k++) {
    const next = [...T, 0].map((c, j) => 2 * (offset * c + slope * (T[j - 1] ?? 0)) - (before[j] ?? 0));
    [before, T] = [T, next];
  }
  return T.slice(1).map((c) => -c / (T[0] + 1));
}

/** The condition number after stabilising a cycle whose spectrum lies in [1 / condition, 1]. */
export function stabilizedCondition({ degree, alpha }: Polynomial, condition: number): number {
  if (degree === 1) return condition;
  // T_v(cosh x) + 1 = 2 cosh(v x / 2)^2, and on [a, 1] it is at most 2.
  const angle = (t: number): number => degree * Math.asinh(Math.sqrt(Math.max(0, alpha - t) / (1 - alpha)));
  const [at, atZero] = [angle(1 / condition), angle(0)];
  const quotient = (Math.exp(at - atZero) * (1 + Math.exp(-2 * at))) / (1 + Math.exp(-2 * atZero));
  return 1 / (1 - quotient ** 2);
}

export interface LevelConstants {
  /** gamma^2. */
  readonly cbs: number;
  /** The c in A11 <= C <= c A11. The default, 1, is the exact pivot. */
  readonly pivotCondition?: number;
}

/** The condition number of a level whose coarse solver has the condition number `coarse`. */
export const levelCondition = ({ cbs, pivotCondition = 1 }: LevelConstants, coarse: number): number =>
  (coarse + pivotCondition - 1) / (1 - cbs);

/**
 * The largest parameter a for which the condition number stays below 1 / a on any number of levels, and that bound.
 * There is none unless degree^2 (1 - cbs) > 1.
 */
export function provedParameter(
  options: LevelConstants & { readonly degree: number },
): { alpha: number; condition: number } | undefined {
  const { degree, cbs, pivotCondition = 1 } = options;
  requirePolynomial({ degree, alpha: 0.5 });
  if (!(cbs >= 0 && cbs < 1 && pivotCondition >= 1)) {
    throw new InputError(
      `No level has gamma^2 = ${cbs} and a pivot of condition ${pivotCondition}.`,
      "The first lies in [0, 1), and the second is at least 1.",
    );
  }
  if (degree * degree * (1 - cbs) <= 1) return undefined;
  let [alpha, above] = [0, 1];
  for (let step = 0; step < 100; step++) {
    const middle = Math.min((alpha + above) / 2, 1 - Number.EPSILON);
    if (middle * levelCondition(options, stabilizedCondition({ degree, alpha: middle }, 1)) <= 1) alpha = middle;
    else above = middle;
  }
  return { alpha, condition: 1 / alpha };
}
