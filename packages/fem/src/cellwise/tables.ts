// The rules that fits are made with, as the kernels read them: four numbers for each point.
import { simplexRule } from "../quadrature/simplex";

/** Points by their barycentric coordinates. */
export interface Nodes {
  readonly points: number;
  readonly hats: Float64Array;
}

export interface FitRule extends Nodes {
  /** They add up to 1. */
  readonly weights: Float64Array;
  /** What each sample adds to the fit's value at each corner. */
  readonly duals: Float64Array;
}

/** A rule is known by its level in this list, and checked against the next. Remainders need degree 4 at least. */
const DEGREES = [5, 6, 9, 13, 17];
export const TOP_LEVEL: number = DEGREES.length - 2;

const known = new Map<string, unknown>();
function remembered<T>(key: string, make: () => T): T {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as T;
}

const table = (rows: number[][]): Float64Array =>
  Float64Array.from(rows.flatMap((row) => [0, 1, 2, 3].map((k) => row[k] ?? 0)));

export function fitRule(corners: number, level: number): FitRule {
  return remembered(`fit ${corners} ${level}`, () => {
    const dimension = corners - 1;
    // Three points on a segment would leave no null rule.
    const rule = simplexRule(dimension, DEGREES[level] + (dimension === 1 ? 2 : 0));
    const weights = rule.weights.map((weight) => weight * [1, 2, 6][dimension - 1]);
    const hats = Array.from(weights, (_, q) => {
      const rest = [...rule.points.subarray(q * dimension, (q + 1) * dimension)];
      return [rest.reduce((left, x) => left - x, 1), ...rest];
    });
    const duals = hats.map((row, q) => row.map((hat) => weights[q] * corners * ((corners + 1) * hat - 1)));
    return { points: rule.count, hats: table(hats), weights, duals: table(duals) };
  });
}

/** Orthonormal combinations of the samples of the lowest rule that vanish for all quadratics. */
export function nullRules(corners: number): Float64Array {
  return remembered(`null ${corners}`, () => {
    const { points, hats, weights } = fitRule(corners, 0);
    const roots = Array.from(weights, Math.sqrt);
    const quadratics = edgesOf(corners, 0).map(([j, k]) =>
      roots.map((root, q) => root * hats[4 * q + j] * hats[4 * q + k]),
    );
    const basis: number[][] = [];
    for (let v of [...quadratics, ...roots.map((_, p) => roots.map((_, q) => (p === q ? 1 : 0)))]) {
      for (const b of [...basis, ...basis]) {
        const along = b.reduce((sum, x, q) => sum + x * v[q], 0);
        v = v.map((x, q) => x - along * b[q]);
      }
      const length = Math.hypot(...v);
      if (length > 1e-6 && basis.length < points) basis.push(v.map((x) => x / length));
    }
    return table(roots.map((root, q) => basis.slice(quadratics.length).map((b) => root * b[q])));
  });
}

/** The pairs of corners j and k with k >= j + gap. */
export function edgesOf(corners: number, gap = 1): [number, number][] {
  const pairs: [number, number][] = [];
  for (let j = 0; j < corners; j++) for (let k = j + gap; k < corners; k++) pairs.push([j, k]);
  return pairs;
}

const mixed = (corners: number, j: number, k: number): number[] =>
  Array.from({ length: corners }, (_, i) => (Number(i === j) + Number(i === k)) / 2);

/** The corners, the midpoints of the edges, and then an irregular inner point towards each corner. */
export function switchNodes(corners: number): Nodes {
  return remembered(`switch ${corners}`, () => {
    const rows = Array.from({ length: corners }, (_, k) => mixed(corners, k, k));
    rows.push(...edgesOf(corners).map(([j, k]) => mixed(corners, j, k)));
    for (let k = 0; k < corners; k++) {
      const shares = Array.from({ length: corners }, (_, i) => (i === k ? 3 * corners : Math.sqrt(2 + i)));
      rows.push(shares.map((share) => share / shares.reduce((sum, each) => sum + each)));
    }
    return { points: rows.length, hats: table(rows) };
  });
}

/** Just inside each corner, where a function with a jump along the boundary still has the simplex's own value. */
export function innerCorners(corners: number): Nodes {
  return remembered(`inner ${corners}`, () => {
    const rows = Array.from({ length: corners }, (_, k) =>
      mixed(corners, k, k).map((x) => x + 1e-7 * (1 - corners * x)),
    );
    return { points: corners, hats: table(rows) };
  });
}
