import { InputError } from "@proj/runtime";
import { gaussJacobi, type QuadratureRule } from "./gauss";

/** The share of the measure that each point has, and all but the last barycentric coordinate of one point. */
type Orbit = readonly [weight: number, ...coordinates: number[]];

const equal = (weight: number, a: number, times: number): Orbit => [weight, ...Array<number>(times).fill(a)];

/** Rules with positive weights and interior points that no renumbering of the vertices changes. */
function symmetricOrbits(dimension: number, degree: number): Orbit[] | undefined {
  if (dimension === 2) {
    if (degree <= 2) return [equal(1 / 3, 1 / 6, 2)];
    if (degree <= 4)
      return [equal(0.22338158967801147, 0.4459484909159649, 2), equal(0.10995174365532187, 0.09157621350977074, 2)];
    if (degree === 5) {
      const pair = [Math.sqrt(15), -Math.sqrt(15)].map((root) => equal((155 + root) / 1200, (6 + root) / 21, 2));
      return [equal(9 / 40, 1 / 3, 2), ...pair];
    }
    if (degree === 6)
      return [
        equal(0.11678627572637937, 0.24928674517091043, 2),
        equal(0.05084490637020682, 0.06308901449150223, 2),
        [0.08285107561837357, 0.3103524510337844, 0.053145049844816945],
      ];
  }
  if (dimension === 3) {
    if (degree <= 2) return [equal(1 / 4, (5 - Math.sqrt(5)) / 20, 3)];
    if (degree <= 5)
      return [
        equal(0.11268792571801585, 0.3108859192633006, 3),
        equal(0.07349304311636196, 0.09273525031089122, 3),
        [0.042546020777081466, 0.04550370412564965, 0.04550370412564965, 0.45449629587435036],
      ];
    if (degree === 6)
      return [
        equal(0.039922750258167494, 0.21460287125915203, 3),
        equal(0.010077211055320643, 0.04067395853461135, 3),
        equal(0.055357181543654724, 0.3223378901422755, 3),
        [27 / 560, 0.06366100187501753, 0.06366100187501753, 0.2696723314583158],
      ];
  }
  return undefined;
}

/** The distinct orders of a list, in which numbers that differ only by rounding count as equal. */
function permutations(list: number[]): number[][] {
  if (list.length === 0) return [[]];
  return list.flatMap((first, i) =>
    list.findIndex((other) => Math.abs(other - first) < 1e-12) < i
      ? []
      : permutations(list.toSpliced(i, 1)).map((rest) => [first, ...rest]),
  );
}

function fromOrbits(orbits: Orbit[], measure: number): QuadratureRule {
  const points: number[] = [];
  const weights: number[] = [];
  for (const [weight, ...coordinates] of orbits) {
    for (const point of permutations([coordinates.reduce((rest, x) => rest - x, 1), ...coordinates])) {
      points.push(...point.slice(1));
      weights.push(weight * measure);
    }
  }
  return { count: weights.length, points: Float64Array.from(points), weights: Float64Array.from(weights) };
}

/** A simplex is a stack of shrinking simplices of one dimension less; the Gauss weight takes up the shrinking. */
function collapsedGauss(dimension: number, n: number): QuadratureRule {
  const height = gaussJacobi(n, dimension - 1);
  if (dimension === 1) return height;
  const base = collapsedGauss(dimension - 1, n);
  const count = n * base.count;
  const points = new Float64Array(count * dimension);
  const weights = new Float64Array(count);
  for (let q = 0; q < count; q++) {
    const [level, b] = [Math.floor(q / base.count), q % base.count];
    const t = height.points[level];
    for (let a = 0; a < dimension - 1; a++) points[q * dimension + a] = (1 - t) * base.points[b * (dimension - 1) + a];
    points[(q + 1) * dimension - 1] = t;
    weights[q] = height.weights[level] * base.weights[b];
  }
  return { count, points, weights };
}

/** A rule on the interval, triangle or tetrahedron that is exact for polynomials of this total degree. */
export function simplexRule(dimension: number, degree: number): QuadratureRule {
  if (![1, 2, 3].includes(dimension)) {
    throw new InputError(`There is no rule for a simplex of dimension ${dimension}.`, "Give 1, 2 or 3.");
  }
  if (!Number.isInteger(degree) || degree < 0) {
    throw new InputError(`A quadrature rule cannot have degree ${degree}.`, "Give a whole number from 0 on.");
  }
  const orbits = degree <= 1 ? [equal(1, 1 / (dimension + 1), dimension)] : symmetricOrbits(dimension, degree);
  return orbits
    ? fromOrbits(orbits, 1 / [1, 2, 6][dimension - 1])
    : collapsedGauss(dimension, Math.ceil((degree + 1) / 2));
}
