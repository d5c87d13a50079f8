import { type Complex, complex } from "@proj/linalg";
import type { Body } from "../body/body";
import type { Spindle } from "../body/spindle";
import { type SphereRule, sphereRule } from "../sphere-rule";
import {
  type Angles,
  anglesOf,
  type ComplexVector,
  inner,
  type Point,
  sphericalFrame,
  squareOf,
  times,
  unit,
} from "../vector";

/** A rule for the square of a pattern that comes from within a spindle. */
export function patternRule(k: number, { reach, girth, axes }: Spindle): SphereRule {
  // Multipoles die out soon beyond the degree k times the reach, and the rule is exact for products of two such.
  // Around the axis it is the girth that counts, which saves most directions for a rod or for bodies far apart.
  const degree = (radius: number): number => Math.ceil(k * radius + 3 * Math.cbrt(k * radius)) + 4;
  return sphereRule(degree(reach), 2 * degree(girth), axes);
}

/** int |F|^2, from a pattern that starts with the rule's directions. */
export const totalOf = (rule: SphereRule, pattern: readonly ComplexVector[]): number =>
  rule.reduce((sum, { weight }, d) => sum + weight * squareOf(pattern[d]), 0);

/** A far field in own coordinates as one in volts, with its phase taken at the origin. */
export function inVolts({ centre, radius }: Body, wavenumber: number, s: Point, F: ComplexVector): Complex[] {
  return times(complex.mul(radius, complex.exp([0, -wavenumber * inner(s, centre)])), F);
}

/** How many of a pattern's strongest samples are followed uphill. */
const CANDIDATES = 6;

/** The greatest |F|^2 and its direction, by a search from the best samples of a rule. */
export function peakOf(
  rule: SphereRule,
  pattern: readonly ComplexVector[],
  farField: (directions: Point[]) => readonly ComplexVector[],
): Angles & { square: number } {
  type Sample = { direction: Point; square: number };
  const strongest = (samples: Sample[]): Sample[] => samples.sort((a, b) => b.square - a.square);
  const samples = rule.map(({ direction }, d) => ({ direction, square: squareOf(pattern[d]) }));
  let best = strongest(samples).slice(0, CANDIDATES);
  for (let step = Math.sqrt(Math.PI / rule.length), round = 0; round < 10; round++, step *= 0.6) {
    const around = best.flatMap(({ direction }) => {
      const [s, u, v] = sphericalFrame(anglesOf(direction));
      return [-1, 0, 1].flatMap((a) => [-1, 0, 1].map((b) => unit(s.map((x, c) => x + step * (a * u[c] + b * v[c])))));
    });
    const found = farField(around).map((F, d) => ({ direction: around[d], square: squareOf(F) }));
    best = best.map((_, b) => strongest(found.slice(9 * b, 9 * b + 9))[0]);
  }
  const [{ direction, square }] = strongest(best);
  return { ...anglesOf(direction), square };
}
