// Which frequencies to solve, so that the others follow from them.
import { combination, fitRational, type Rational } from "./rational";

export interface Sampling {
  /** Ascending. */
  readonly places: readonly number[];
  readonly tolerance: number;
  /** Solves at these indices. A point that cannot serve gives undefined. */
  sample(indices: readonly number[]): Promise<(Float64Array | undefined)[]>;
  /** The size against which each of a point's numbers is judged. */
  scalesOf(values: Float64Array): Float64Array;
}

/** The value at an index is the sum of those at `sources` times the factors. */
export interface Recipe {
  readonly sources: readonly number[];
  readonly factors: Float64Array;
}

const FIRST_SAMPLES = 9;
/** New solves in a row that must come out as predicted. */
const CONFIRMATIONS = 3;
/** A band that needs more is halved, which bounds the degree and the cost of a fit. */
const MOST_SAMPLES = 64;
/** The fit is this much tighter than the tolerance, so that it notices the flank of a narrow resonance. */
const FIT_MARGIN = 1e-3;
/** The predictions are compared at checks only, so they must be this much better than the tolerance. */
const CHECK_MARGIN = 0.3;

class Sampler {
  readonly recipes = new Map<number, Recipe>();
  private readonly solved = new Map<number, Float64Array | undefined>();

  constructor(private readonly sampling: Sampling) {}

  /** Leaves every index from `first` to `last` solved, or with a recipe. */
  async cover(first: number, last: number): Promise<void> {
    const { places, tolerance } = this.sampling;
    const band = Array.from({ length: last - first + 1 }, (_, i) => first + i);
    const known = (): number[] => band.filter((i) => this.solved.get(i));
    const open = (): number[] => band.filter((i) => !this.solved.has(i));
    if (known().length < FIRST_SAMPLES) {
      // Halfway between even and Chebyshev spacing: the ends matter more, but resonances are anywhere.
      const shares = Array.from({ length: FIRST_SAMPLES }, (_, i) => i / (FIRST_SAMPLES - 1));
      await this.solve(
        shares.map((s) => first + Math.round(((last - first) * (s + Math.sin((Math.PI * s) / 2) ** 2)) / 2)),
      );
    }
    let before: Map<number, Float64Array> | undefined;
    for (let confirmed = 0; open().length > 0; ) {
      const [sources, targets] = [known(), open()];
      if (band.length - sources.length - targets.length > CONFIRMATIONS) return this.solve(targets);
      if (sources.length > MOST_SAMPLES) {
        const middle = sources[sources.length >> 1];
        await this.cover(first, middle);
        return this.cover(middle, last);
      }
      const values = sources.map((i) => this.solved.get(i) as Float64Array);
      const rational = this.fit(sources, values);
      const predicted = new Map(targets.map((i) => [i, combination(rational(places[i]), values)]));
      const changes = targets.map((i) => this.distance(before?.get(i), predicted.get(i)));
      const change = changes.reduce((most, each) => Math.max(most, each));
      const settled = change <= CHECK_MARGIN * tolerance;
      if (settled && confirmed >= CONFIRMATIONS) {
        for (const i of targets) this.recipes.set(i, { sources, factors: rational(places[i]) });
        return;
      }
      const next =
        before && (!settled || confirmed % 2 === 1) ? targets[changes.indexOf(change)] : this.loneliest(targets);
      await this.solve([next]);
      const miss = this.distance(predicted.get(next), this.solved.get(next));
      confirmed = miss <= CHECK_MARGIN * tolerance ? confirmed + 1 : 0;
      before = predicted;
    }
  }

  private async solve(indices: readonly number[]): Promise<void> {
    const wanted = [...new Set(indices)].filter((i) => !this.solved.has(i));
    for (const [k, values] of (await this.sampling.sample(wanted)).entries()) this.solved.set(wanted[k], values);
  }

  /** Each number enters in units of its typical scale, so that no kind of them drowns the others. */
  private fit(sources: readonly number[], values: readonly Float64Array[]): Rational {
    const { places, scalesOf, tolerance } = this.sampling;
    const scales = values.map(scalesOf);
    const typical = scales[0].map(
      (_, c) => Float64Array.from(scales, (each) => each[c]).sort()[scales.length >> 1] || 1,
    );
    const scaled = values.map((each) => each.map((value, c) => value / typical[c]));
    return fitRational(
      sources.map((i) => places[i]),
      scaled,
      FIT_MARGIN * tolerance,
    );
  }

  private distance(guess: Float64Array | undefined, truth: Float64Array | undefined): number {
    if (!guess || !truth) return Infinity;
    const scales = this.sampling.scalesOf(truth);
    const worst = truth.reduce(
      (most, value, c) => (value === guess[c] ? most : Math.max(most, Math.abs(value - guess[c]) / scales[c])),
      0,
    );
    return Number.isNaN(worst) ? Infinity : worst;
  }

  /** The one farthest from any solved index. */
  private loneliest(targets: readonly number[]): number {
    const solved = [...this.solved.keys()];
    const gaps = targets.map((i) => solved.reduce((least, j) => Math.min(least, Math.abs(i - j)), Infinity));
    return targets[gaps.indexOf(gaps.reduce((most, gap) => Math.max(most, gap)))];
  }
}

/**
 * Solves where the last two fits differ most, until they agree and further solves come out as predicted. Returns a recipe
 * for each index that was not solved. The error is an estimate: a resonance that leaves no trace at any sample is missed.
 */
export async function sampleAdaptively(sampling: Sampling): Promise<Map<number, Recipe>> {
  const sampler = new Sampler(sampling);
  await sampler.cover(0, sampling.places.length - 1);
  return sampler.recipes;
}
