// Expands data in the modes of a box by plain quadrature, independently of the solver's own analysis.
import type { PeriodicBox, SineMode } from "@proj/analytic";
import { gaussLegendre } from "@proj/fem";

/** signal(t) times a factor for each axis, which may move in time. */
export interface ProductData {
  readonly factors: readonly ((x: number, t: number) => number)[];
  readonly signal?: (t: number) => number;
  /** Where each factor, and where the signal, jumps or kinks. */
  readonly cuts?: readonly (readonly number[])[];
  readonly switches?: readonly number[];
}

/** Pairs of node and weight on (0, length), for integrands of up to `waves` half-waves. */
export function compositeRule(length: number, cuts: readonly number[], waves: number): [number, number][] {
  const { points, weights } = gaussLegendre(12);
  const panels = Math.ceil(waves / 3) + 4;
  const ends = [...Array.from({ length: panels + 1 }, (_, i) => (i * length) / panels), ...cuts].sort((a, b) => a - b);
  return ends
    .slice(1)
    .flatMap((to, i) =>
      Array.from(points, (x, q): [number, number] => [ends[i] + x * (to - ends[i]), weights[q] * (to - ends[i])]),
    );
}

/** The first `terms` sines on each axis and the harmonics up to `harmonics`, and the squared norm of the whole. */
export function sineSeries(
  box: PeriodicBox,
  data: ProductData,
  terms: number,
  harmonics: number,
): { modes: SineMode[]; squaredNorm: number } {
  const { lengths, period } = box;
  const count = terms ** lengths.length;
  const sums = new Float64Array(2 * count * (harmonics + 1));
  const axes = lengths.map((length, axis) => {
    const rule = compositeRule(length, data.cuts?.[axis] ?? [], terms);
    const sines = Array.from({ length: terms }, (_, m) =>
      rule.map(([x, w]) => ((2 * w) / length) * Math.sin(((m + 1) * Math.PI * x) / length)),
    );
    return { rule, sines };
  });
  let squaredNorm = 0;
  for (const [t, weight] of compositeRule(period, data.switches ?? [], 2 * harmonics)) {
    let products = [data.signal?.(t) ?? 1];
    let square = products[0] ** 2;
    axes.forEach(({ rule, sines }, axis) => {
      const values = rule.map(([x]) => data.factors[axis](x, t));
      square *= values.reduce((sum, value, q) => sum + rule[q][1] * value * value, 0);
      const coefficients = sines.map((sine) => values.reduce((sum, value, q) => sum + value * sine[q], 0));
      products = coefficients.flatMap((coefficient) => products.map((product) => product * coefficient));
    });
    squaredNorm += weight * square;
    for (let k = 0; k <= harmonics; k++) {
      const [cos, sin] = [Math.cos, Math.sin].map(
        (wave) => ((k === 0 ? 1 : 2) * weight * wave((2 * Math.PI * k * t) / period)) / period,
      );
      for (let i = 0; i < count; i++) {
        sums[2 * (k * count + i)] += cos * products[i];
        sums[2 * (k * count + i) + 1] += sin * products[i];
      }
    }
  }
  const modes = Array.from(
    { length: sums.length / 2 },
    (_, n): SineMode => ({
      indices: lengths.map((_length, axis) => (Math.floor(n / terms ** axis) % terms) + 1),
      harmonic: Math.floor(n / count),
      amplitude: [sums[2 * n], sums[2 * n + 1]],
    }),
  );
  return { modes, squaredNorm };
}
