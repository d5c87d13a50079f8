// The harmonics of a function of place and time, as the columns of a function of place.
import type { Enclosure, SpatialFunction } from "@proj/fem";
import { multiplyDense } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { planeNorms } from "../generated/data";
import { transposed } from "../time/analysis";
import type { CheckedRule } from "../time/panels";
import { analysisMatrix, parsevalWeight, type Spectrum, waves } from "../time/series";
import type { SpaceTimeFunction } from "./function";
import { enclosureAt } from "./hints";

const MOST_INSTANTS = 48;

/** Each column's factor in `allHarmonics`. */
export function columnScales(spectrum: Spectrum): Float64Array {
  const lanes = spectrum.harmonics + 1;
  return new Float64Array(2 * lanes).map((_, column) => Math.sqrt(parsevalWeight(spectrum, column % lanes)));
}

const unset = (scope: Scope, length: number): Float64Array => scope.array(Float64Array, length, { zero: false });

/** A function times a factor, sampled by a rule in time. Its matrices belong to `scope`. */
export class TimeTransform {
  private readonly times: Float64Array;
  private readonly matrix: Float64Array;

  constructor(
    private readonly f: SpaceTimeFunction,
    private readonly factor: number,
    private readonly spectrum: Spectrum,
    private readonly rule: CheckedRule,
  ) {
    this.times = rule.times;
    this.matrix = analysisMatrix(spectrum, rule);
  }

  /** The real and then the imaginary parts of some amplitudes. */
  some(harmonics: readonly number[], scope: Scope): SpatialFunction {
    const inner = this.times.length;
    const rows = [...harmonics, ...harmonics.map((k) => this.spectrum.harmonics + 1 + k)];
    const a = scope.f64(rows.length * inner);
    for (const [n, row] of rows.entries()) a.set(this.matrix.subarray(row * inner, (row + 1) * inner), n * inner);
    return {
      columns: rows.length,
      cost: inner,
      sample: (points, c) => {
        using batch = new Scope();
        const b = unset(batch, inner * points.count);
        this.f.sample(points, this.times, b);
        multiplyDense({ rows: rows.length, inner, columns: points.count, a, b, c, factor: this.factor });
      },
    };
  }

  /** All amplitudes and then the tail, scaled so that their squares add up to the integral of f^2 over one period. */
  all(scope: Scope): SpatialFunction {
    const { f, factor, spectrum, rule, times } = this;
    const inner = times.length;
    const scales = columnScales(spectrum);
    const rows = scales.length;
    const a = scope.hold(this.matrix.map((entry, n) => entry * scales[Math.floor(n / inner)]));
    const tail = this.tailOf(scales, scope);
    return {
      columns: rows + 1,
      normsOnly: 1,
      cost: inner,
      enclosures: this.enclosures(),
      sample(points, out) {
        using batch = new Scope();
        const { count } = points;
        const b = unset(batch, inner * count);
        const c = out.subarray(0, rows * count);
        f.sample(points, times, b);
        multiplyDense({ rows, inner, columns: count, a, b, c, factor });
        const samples = rule.even ? unset(batch, tail.planes * count) : b;
        const product = { rows: tail.planes, columns: count, a: tail.matrix, c: samples };
        if (rule.even) multiplyDense({ ...product, inner, b });
        else if (factor !== 0) multiplyDense({ ...product, inner: rows, b: c, factor: -1 / factor, accumulate: true });
        const norms = out.subarray(rows * count, (rows + 1) * count);
        planeNorms(
          { count, grain: 1024 },
          { points: count, planes: tail.planes, weights: tail.weights, samples, norms },
        );
      },
    };
  }

  /**
   * With equal steps the tail is in the few higher harmonics that the samples hold, and the matrix gives those.
   * Otherwise it is the samples less the kept harmonics, and the matrix gives these.
   */
  private tailOf(scales: Float64Array, scope: Scope): { planes: number; matrix: Float64Array; weights: Float64Array } {
    const { spectrum, rule, times } = this;
    const count = times.length;
    const square = spectrum.period * this.factor ** 2;
    if (!rule.even) {
      const kept = waves(spectrum, times).map((entry, n) => entry / scales[Math.floor(n / count)]);
      const weights = scope.hold(rule.weights.map((weight) => square * weight));
      return { planes: count, matrix: scope.hold(transposed(kept, scales.length)), weights };
    }
    // The times are midpoints, at which the cosine of the last harmonic vanishes and its sine is 1 or -1.
    const last = count / 2;
    const first = spectrum.harmonics + 1;
    const all = waves({ ...spectrum, harmonics: last }, times);
    const planes = 2 * (last - first) + 1;
    const matrix = scope.f64(planes * count);
    matrix.set(all.subarray(first * count, last * count));
    matrix.set(all.subarray((last + 1 + first) * count), (last - first) * count);
    const weights = scope.f64(planes).fill((2 * square) / count ** 2);
    weights[planes - 1] /= 2;
    return { planes, matrix, weights };
  }

  /** At some of the rule's times, each of which stands for its neighbours. */
  private enclosures(): Enclosure[] | undefined {
    const { times, weights } = this.rule;
    const step = Math.ceil(times.length / MOST_INSTANTS);
    const instants = Array.from({ length: Math.ceil(times.length / step) }, (_, n) => {
      const group = weights.subarray(n * step, (n + 1) * step);
      const share = group.reduce((sum, weight) => sum + weight);
      const time = times[n * step + (group.length >> 1)];
      return enclosureAt(this.f, time, this.factor * Math.sqrt(this.spectrum.period * share));
    });
    return instants.every((each) => each !== undefined) ? instants : undefined;
  }
}
