// Rational approximation of many functions with one denominator: the AAA algorithm (Nakatsukasa, Sète and Trefethen,
// 2018) in its set-valued form (Lietaert, Meerbergen, Pérez and Vandereycken, 2022).

/** The approximant at x is the sum of the samples' values times these factors, which add up to 1. */
export type Rational = (x: number) => Float64Array;

/** A sample outside the support is trusted to fix this many weights at most. */
const MOST_CONDITIONS = 4;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addMultiple(factor: number, x: Float64Array, y: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

const norm = (x: Float64Array): number => Math.sqrt(dot(x, x));

export function combination(factors: Float64Array, values: readonly Float64Array[]): Float64Array {
  const sum = new Float64Array(values[0].length);
  for (const [j, factor] of factors.entries()) if (factor !== 0) addMultiple(factor, values[j], sum);
  return sum;
}

/** The vectors by their coordinates in a basis of their span, which keeps all distances above `noise`. */
function compressed(values: readonly Float64Array[], sizes: readonly number[], noise: number): Float64Array[] {
  const rest = values.map((each) => each.slice());
  const rows: number[][] = [];
  while (rows.length < values.length) {
    const left = rest.map((each, i) => norm(each) / sizes[i]);
    const pivot = left.indexOf(Math.max(...left));
    if (!(left[pivot] > noise)) break;
    const direction = rest[pivot].map((entry) => entry / (left[pivot] * sizes[pivot]));
    const row = rest.map((each) => dot(direction, each));
    for (const [i, each] of rest.entries()) addMultiple(-row[i], direction, each);
    rows.push(row);
  }
  return values.map((_, i) => Float64Array.from(rows, (row) => row[i]));
}

/** The w that makes |A w| least, for columns scaled to length 1: inverse iteration on R of A = Q R. It overwrites A. */
function leastDirection(columns: readonly Float64Array[]): Float64Array {
  const m = columns.length;
  const lengths = columns.map((column) => norm(column) || 1);
  const R = columns.map(() => new Float64Array(m));
  for (let j = 0; j < m; j++) {
    const length = Math.max(norm(columns[j]), 1e-16 * lengths[j]);
    R[j][j] = length / lengths[j];
    for (let k = j + 1; k < m; k++) {
      const overlap = dot(columns[j], columns[k]) / length;
      R[j][k] = overlap / lengths[k];
      addMultiple(-overlap / length, columns[j], columns[k]);
    }
  }
  let w = Float64Array.from(lengths, (_, j) => Math.cos(j * j));
  for (let step = 0; step < 12; step++) {
    for (let j = 0; j < m; j++) {
      for (let k = 0; k < j; k++) w[j] -= R[k][j] * w[k];
      w[j] /= R[j][j];
    }
    for (let j = m - 1; j >= 0; j--) {
      for (let k = j + 1; k < m; k++) w[j] -= R[j][k] * w[k];
      w[j] /= R[j][j];
    }
    const length = norm(w);
    w = w.map((entry) => entry / length);
  }
  return w.map((entry, j) => entry / lengths[j]);
}

function barycentric(places: readonly number[], support: readonly number[], weights: Float64Array): Rational {
  return (x) => {
    const factors = new Float64Array(places.length);
    const hit = support.find((j) => places[j] === x);
    if (hit !== undefined) return factors.fill(1, hit, hit + 1);
    for (const [k, j] of support.entries()) factors[j] = weights[k] / (x - places[j]);
    const denominator = factors.reduce((sum, term) => sum + term);
    return factors.map((term) => term / denominator);
  };
}

/** Raises the degree until every sample is met to `tolerance`, relative to its norm, or too few are left to fit. */
export function fitRational(places: readonly number[], samples: readonly Float64Array[], tolerance: number): Rational {
  const norms = samples.map(norm);
  const floor = 1e-12 * Math.max(...norms) || 1;
  const sizes = norms.map((size) => Math.max(size, floor));
  const values = compressed(samples, sizes, tolerance / 4);
  const rank = values[0].length;
  const support = [sizes.indexOf(Math.max(...sizes))];
  for (;;) {
    const others = [...places.keys()].filter((i) => !support.includes(i));
    const loewner = support.map((j) => {
      const column = new Float64Array(others.length * rank);
      others.forEach((i, row) => {
        const factor = 1 / ((places[i] - places[j]) * sizes[i]);
        for (let c = 0; c < rank; c++) column[row * rank + c] = (values[i][c] - values[j][c]) * factor;
      });
      return column;
    });
    const rational = barycentric(places, support, leastDirection(loewner));
    const errors = others.map((i) => {
      const difference = combination(rational(places[i]), values);
      addMultiple(-1, values[i], difference);
      const error = norm(difference) / sizes[i];
      return Number.isNaN(error) ? Infinity : error;
    });
    const worst = Math.max(...errors);
    const determined = (others.length - 1) * Math.min(rank, MOST_CONDITIONS) >= support.length;
    if (worst <= tolerance || !determined) return rational;
    support.push(others[errors.indexOf(worst)]);
  }
}
