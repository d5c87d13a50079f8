// Projections onto linear functions by other means than the package's: closed forms, and iterated integrals.
import { gaussLegendre } from "@proj/fem";

const { points, weights } = gaussLegendre(7);

/** The integral of a function with four values, in panels between `ends` that are halved until they agree. */
function integrate(f, ends, tolerance) {
  const panel = (from, to) => {
    const sum = [0, 0, 0, 0];
    for (let q = 0; q < points.length; q++) {
      const values = f(from + points[q] * (to - from));
      for (let n = 0; n < 4; n++) sum[n] += weights[q] * (to - from) * values[n];
    }
    return sum;
  };
  const plus = (a, b) => a.map((value, n) => value + b[n]);
  const refine = (from, to, whole, depth) => {
    const middle = (from + to) / 2;
    const halves = [panel(from, middle), panel(middle, to)];
    const sum = plus(halves[0], halves[1]);
    if (depth > 30 || sum.every((value, n) => Math.abs(value - whole[n]) <= tolerance)) return sum;
    return plus(refine(from, middle, halves[0], depth + 1), refine(middle, to, halves[1], depth + 1));
  };
  return ends
    .slice(1)
    .map((to, i) => refine(ends[i], to, panel(ends[i], to), 0))
    .reduce(plus);
}

const between = (from, to, inner) => [from, ...inner.filter((x) => x > from && x < to).sort((a, b) => a - b), to];

export const cornersOf = ({ dimension, spaceDimension, vertices, cells }, cell) =>
  Array.from({ length: dimension + 1 }, (_, k) => {
    const vertex = cells[cell * (dimension + 1) + k];
    return [...vertices.subarray(vertex * spaceDimension, (vertex + 1) * spaceDimension)];
  });

/**
 * The means over a triangle of f times each hat function, and of f^2. `xs` and `ys(x)` are where f has features, and
 * `meets(a, b)` gives the x at which they meet the line through two points.
 */
export function triangleMeans(corners, { f, xs = [], ys = (_x) => [], meets = (_a, _b) => [] }) {
  const [[x0, y0], [x1, y1], [x2, y2]] = corners;
  const twice = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
  const edges = corners.map((corner, k) => [corner, corners[(k + 1) % 3]]).filter(([a, b]) => a[0] !== b[0]);
  const column = (x) => {
    const heights = edges
      .filter(([a, b]) => (x - a[0]) * (x - b[0]) <= 0)
      .map(([a, b]) => a[1] + ((b[1] - a[1]) * (x - a[0])) / (b[0] - a[0]));
    const terms = (y) => {
      const value = f(x, y);
      const u = ((x - x0) * (y2 - y0) - (x2 - x0) * (y - y0)) / twice;
      const v = ((x1 - x0) * (y - y0) - (x - x0) * (y1 - y0)) / twice;
      return [value * (1 - u - v), value * u, value * v, value * value];
    };
    return integrate(terms, between(Math.min(...heights), Math.max(...heights), ys(x)), 1e-14);
  };
  const [left, middle, right] = [x0, x1, x2].sort((a, b) => a - b);
  const inner = [middle, ...xs, ...edges.flatMap(([a, b]) => meets(a, b))];
  return integrate(column, between(left, right, inner), 1e-15).map((sum) => sum / Math.abs(twice / 2));
}

/** The same means for the indicator of where a linear function, with these distinct corner values, is negative. */
export function halfSpaceMeans(values) {
  // The share below zero is a divided difference of a truncated power. A hat function as weight doubles its knot.
  const share = (knots) => {
    const [low, high] = [knots[0], knots.at(-1)];
    if (high <= 0 || low >= 0) return high <= 0 ? 1 : 0;
    return (high * share(knots.slice(1)) - low * share(knots.slice(0, -1))) / (high - low);
  };
  const sorted = (list) => list.toSorted((a, b) => a - b);
  return [...values.map((value) => share(sorted([...values, value])) / values.length), share(sorted(values))];
}

/** The least L2 distance of two functions with this projection and with these means on simplices of these measures. */
export function distance({ values, remainders }, means, measures) {
  let total = 0;
  means.forEach((each, cell) => {
    const moments = each.slice(0, -1);
    const corners = moments.length;
    const mean = moments.reduce((a, b) => a + b);
    const exact = moments.map((moment) => corners * ((corners + 1) * moment - mean));
    const left = Math.max(0, each.at(-1) - exact.reduce((sum, value, k) => sum + value * moments[k], 0));
    const gaps = exact.map((value, k) => value - values.data[cell * corners + k]);
    const square =
      (gaps.reduce((a, b) => a + b) ** 2 + gaps.reduce((a, b) => a + b * b, 0)) / (corners * (corners + 1));
    // As a difference of squares, the oracle's remainder is only this exact.
    const blur = 1e-13 * each.at(-1);
    const root = Math.sqrt(remainders[cell] / measures[cell]);
    const gap = Math.max(0, root - Math.sqrt(left + blur), Math.sqrt(Math.max(0, left - blur)) - root);
    total += measures[cell] * (square + gap ** 2);
  });
  return Math.sqrt(total);
}
