import { InputError } from "@proj/runtime";

/** A rule on the reference simplex, whose vertices are the origin and the unit points of the axes. */
export interface QuadratureRule {
  readonly count: number;
  /** Reference coordinates, interleaved. They are the barycentric coordinates of vertices 1 to d. */
  readonly points: Float64Array;
  /** They add up to the measure of the reference simplex: 1, 1/2 or 1/6. */
  readonly weights: Float64Array;
}

/** The Jacobi polynomial P_n^(alpha, 0) and its derivative at x in (-1, 1), for n >= 1. */
function jacobi(n: number, alpha: number, x: number): [value: number, slope: number] {
  let previous = 1;
  let value = (alpha + (alpha + 2) * x) / 2;
  for (let k = 2; k <= n; k++) {
    const c = 2 * k + alpha;
    const next = (c - 1) * (c * (c - 2) * x + alpha * alpha) * value - 2 * (k + alpha - 1) * (k - 1) * c * previous;
    previous = value;
    value = next / (2 * k * (k + alpha) * (c - 2));
  }
  const c = 2 * n + alpha;
  return [value, (n * ((alpha - c * x) * value + 2 * (n + alpha) * previous)) / (c * (1 - x) * (1 + x))];
}

/** The n-point Gauss rule on [0, 1] for the weight (1 - t)^alpha. */
export function gaussJacobi(n: number, alpha: number): QuadratureRule {
  if (!Number.isInteger(n) || n < 1) {
    throw new InputError(`A Gauss rule cannot have ${n} points.`, "Give a whole number from 1 on.");
  }
  const roots = new Float64Array(n);
  for (let k = 0; k < n; k++) {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (n + (alpha + 1) / 2));
    for (let step = 1, iteration = 0; Math.abs(step) > 1e-15 && iteration < 100; iteration++) {
      const [value, slope] = jacobi(n, alpha, x);
      // Dividing out the known roots keeps Newton's method from finding one twice.
      let known = 0;
      for (let j = 0; j < k; j++) known += 1 / (x - roots[j]);
      step = value / (slope - known * value);
      x -= step;
    }
    roots[k] = x;
  }
  return {
    count: n,
    points: roots.map((x) => (1 + x) / 2),
    weights: roots.map((x) => 1 / ((1 - x) * (1 + x) * jacobi(n, alpha, x)[1] ** 2)),
  };
}

/** The n-point Gauss rule on [0, 1], exact to degree 2 n - 1. Its points ascend. */
export function gaussLegendre(n: number): QuadratureRule {
  return gaussJacobi(n, 0);
}
