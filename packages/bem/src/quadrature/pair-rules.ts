// Quadrature over two triangles, by the regularising coordinates of Sauter and Schwab (2011), read as geometry.
//
// Let the triangles share m corners, which span the face S. Their product is a union of cones, one for each way of
// giving each shared corner to one triangle alone. That leaves them disjoint faces A and B, and the cone is
//
//   x = (1 - rho) s + rho a,   y = (1 - rho) s + rho b,   s in S, a in A, b in B, 0 <= rho <= 1.
//
// There x - y = rho (a - b), and the Jacobian rho^(4 - m) (1 - rho)^(m - 1) cancels the singularity. What is left is
// as smooth as 1 / |a - b|. So slivers, sharp wedges and narrow gaps have one cure: cut A and B until their pieces lie
// apart. Triangles that do not touch are the case m = 0, rho = 1.
import { gaussLegendre, type QuadratureRule, simplexRule } from "@proj/fem";
import { InputError, type Scope } from "@proj/runtime";
import { BATCH, COLUMN, DEEPEST, ENTRY, PIECE } from "../layout";

export interface PairQuadrature {
  /** Gauss points in each direction, for triangles that touch. */
  readonly singularPoints: number;
  /** The degrees of the rules on triangles that are near each other, and far apart. */
  readonly nearDegree: number;
  readonly farDegree: number;
  /** Triangles are far apart if their centroids are, by this many times the larger diameter. */
  readonly farRatio: number;
  /** Pieces are cut until their centres are apart by the smaller radius plus this many times the larger. */
  readonly separation: number;
  /** The most cuts on the way to a pair of pieces. */
  readonly bisections: number;
}

/** The most radians along an edge that any rule here follows. */
const MOST_PHASE = 20;

/** Beyond it the cause is nearly always a unit. */
export function requireFollowable(phase: number): void {
  if (phase <= MOST_PHASE) return;
  throw new InputError(
    `The longest edge spans ${phase.toPrecision(3)} radians of the wave, too many to integrate.`,
    "Refine the mesh, or check the unit of the wavenumber.",
  );
}

/** The Gauss points that follow a Green's function which decays by exp(-`decay`) along the longest edge. */
function pointsForDecay(degree: number, decay: number): number {
  const most = Math.min(12, Math.floor(BATCH / faceRule(2, 2 * degree).length));
  const points = Math.ceil(2 + 1.7 * Math.sqrt(decay));
  if (points <= most) return points;
  throw new InputError(
    `The longest edge spans ${decay.toPrecision(3)} decay lengths of the Green's function, too many to integrate.`,
    `Refine the mesh until it spans at most ${Math.floor(((most - 2) / 1.7) ** 2)}.`,
  );
}

/** The quadrature for elements and geometry of this degree, with any settings that are given in place of the defaults. */
export function pairQuadrature(degree: number, settings: Partial<PairQuadrature> = {}, decay = 0): PairQuadrature {
  const quadrature: PairQuadrature = {
    singularPoints: settings.singularPoints ?? Math.max(degree < 4 ? 4 : 5, pointsForDecay(degree, decay)),
    nearDegree: 2 * degree + 3,
    farDegree: 2 * degree,
    farRatio: 2,
    separation: 1.3,
    bisections: 26,
    ...settings,
  };
  const { farRatio, separation, bisections } = quadrature;
  // With a smaller ratio, triangles that touch could pass for far apart.
  if (farRatio >= 1.5 && separation >= 0 && Number.isInteger(bisections) && bisections >= 0 && bisections <= DEEPEST)
    return quadrature;
  throw new InputError(
    "The settings of the quadrature are out of range.",
    `Give a farRatio from 1.5, a separation from 0, and from 0 to ${DEEPEST} bisections.`,
  );
}

/** A point on a face, the cone's coordinate, and a weight. */
export type RulePoint = readonly [xi: number, eta: number, rho: number, weight: number];

export function pointsOf({ count, points, weights }: QuadratureRule): RulePoint[] {
  const dimension = points.length / count;
  return Array.from(weights, (weight, q) => [points[dimension * q], dimension > 1 ? points[2 * q + 1] : 0, 1, weight]);
}

const faceRule = (dimension: number, degree: number): RulePoint[] =>
  dimension === 0 ? [[0, 0, 1, 1]] : pointsOf(simplexRule(dimension, degree));

/** The rules in the order of `layout.ts`: on faces of dimension 0 to 2, near, far, and for the cones of m = 0 to 3. */
export function pairRules(degree: number, { singularPoints, nearDegree, farDegree }: PairQuadrature): RulePoint[][] {
  const radial = pointsOf(gaussLegendre(singularPoints));
  // Along S the kernel of flat triangles is constant, which leaves the product of two basis functions.
  const cone = (shared: number): RulePoint[] =>
    faceRule(shared - 1, 2 * degree).flatMap(([xi, eta, , along]) =>
      radial.map(
        ([rho, , , weight]): RulePoint => [
          xi,
          eta,
          rho,
          along * weight * rho ** (4 - shared) * (1 - rho) ** (shared - 1),
        ],
      ),
    );
  const rules = [
    faceRule(0, 0),
    faceRule(1, 2 * singularPoints - 1),
    faceRule(2, 2 * singularPoints - 3),
    faceRule(2, nearDegree),
    faceRule(2, farDegree),
    faceRule(0, 0),
    ...[1, 2, 3].map(cone),
  ];
  if (rules.every((rule) => rule.length <= BATCH)) return rules;
  throw new InputError(
    `A rule of the quadrature has more than ${BATCH} points.`,
    "Lower `singularPoints`, or the degree.",
  );
}

/** The bytes of scratch space that `usePairRules` takes. */
export function pairScratch(functions: number, { bisections }: PairQuadrature): number {
  return COLUMN * (68 + 16 * functions) + PIECE * (bisections + 2) + ENTRY * functions ** 2;
}

/** The rules as `usePairRules` takes them. */
export function ruleTables(
  degree: number,
  quadrature: PairQuadrature,
  scope: Scope,
): { rules: Float64Array; ruleStart: Int32Array } {
  const rules = pairRules(degree, quadrature);
  const ruleStart = Int32Array.from([...rules, []], (_, r) => rules.slice(0, r).flat().length);
  return { rules: scope.hold(Float64Array.from(rules.flat(2))), ruleStart: scope.hold(ruleStart) };
}
