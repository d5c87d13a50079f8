// Chooses the times at which data is sampled.
import { gaussLegendre } from "@proj/fem";
import { multiplyDense } from "@proj/linalg";
import { analysisMatrix, type Spectrum, type TimeRule } from "./series";

/** Some signals that a rule is to integrate. */
export interface Signals {
  readonly count: number;
  /** Returns [time][signal]. */
  sample(times: Float64Array): Float64Array;
  readonly breakpoints: readonly number[];
}

export interface RuleOptions {
  /** The error allowed in the amplitudes and in the mean square, relative to the signals' size. */
  readonly tolerance: number;
  /** Refinement stops after adding this many samples. */
  readonly budget: number;
}

export interface AdaptedRule extends TimeRule {
  /** An estimate of the error, measured like the tolerance. */
  readonly error: number;
  /** An estimate of the share of the mean square that lies beyond the kept harmonics. */
  readonly tailShare: number;
}

/** What a rule makes of the signals: amplitudes as [column][signal], and the sum of their mean squares. */
interface Moments {
  readonly amplitudes: Float64Array;
  readonly square: number;
}

function momentsOf(signals: Signals, spectrum: Spectrum, rule: TimeRule): Moments {
  const { count } = signals;
  const samples = signals.sample(rule.times);
  const rows = 2 * (spectrum.harmonics + 1);
  const amplitudes = new Float64Array(rows * count);
  multiplyDense({
    rows,
    inner: rule.times.length,
    columns: count,
    a: analysisMatrix(spectrum, rule),
    b: samples,
    c: amplitudes,
  });
  let square = 0;
  for (let j = 0; j < rule.weights.length; j++)
    square += rule.weights[j] * squaredDistance(samples.subarray(j * count, (j + 1) * count));
  return { amplitudes, square };
}

function squaredDistance(a: Float64Array, b?: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (b ? a[i] - b[i] : a[i]) ** 2;
  return sum;
}

/** How two rules differ, in the amplitudes and in the mean square. */
type Gap = readonly [amplitudes: number, square: number];
const gapBetween = (a: Moments, b: Moments): Gap => [
  Math.sqrt(squaredDistance(a.amplitudes, b.amplitudes)),
  Math.abs(a.square - b.square),
];
const relative = (gap: Gap, square: number): number => (square > 0 ? gap[0] / Math.sqrt(square) + gap[1] / square : 0);

function adapted(rule: TimeRule, error: number, { amplitudes, square }: Moments, count: number): AdaptedRule {
  const kept = (squaredDistance(amplitudes) + squaredDistance(amplitudes.subarray(0, count))) / 2;
  return { ...rule, error, tailShare: square > 0 ? Math.max(0, 1 - kept / square) : 0 };
}

function equispaced(period: number, count: number, offset: number): TimeRule {
  return {
    times: Float64Array.from({ length: count }, (_, j) => ((j + offset) * period) / count),
    weights: new Float64Array(count).fill(1 / count),
  };
}

/** Equal steps converge geometrically for smooth periodic signals, with the fewest samples of all rules. */
function tryEquispaced(signals: Signals, spectrum: Spectrum, tolerance: number): AdaptedRule | undefined {
  const most = 4 * spectrum.harmonics + 64;
  // An odd count and an irrational offset, so that the reference shares no alias with any candidate.
  const reference = momentsOf(signals, spectrum, equispaced(spectrum.period, 2 * most + 1, Math.SQRT1_2));
  if (reference.square === 0) return undefined;
  for (let count = 2 * spectrum.harmonics + 4; count <= most; count += 2 * Math.ceil(count / 16)) {
    const rule = equispaced(spectrum.period, count, 0.5);
    const error = relative(gapBetween(momentsOf(signals, spectrum, rule), reference), reference.square);
    if (error <= tolerance) return adapted(rule, error, reference, signals.count);
  }
  return undefined;
}

const PANEL_POINTS = 12;

function compositeGauss(period: number, panels: readonly (readonly [number, number])[]): TimeRule {
  const { points, weights } = gaussLegendre(PANEL_POINTS);
  return {
    times: Float64Array.from(panels.flatMap(([from, to]) => Array.from(points, (x) => from + x * (to - from)))),
    weights: Float64Array.from(panels.flatMap(([from, to]) => Array.from(weights, (w) => (w * (to - from)) / period))),
  };
}

/** Gauss panels between the breakpoints, of which the worst is halved until the errors add up to the tolerance. */
function adaptPanels(signals: Signals, spectrum: Spectrum, { tolerance, budget }: RuleOptions): AdaptedRule {
  const { period } = spectrum;
  const assess = (from: number, to: number) => {
    const middle = (from + to) / 2;
    const whole = momentsOf(signals, spectrum, compositeGauss(period, [[from, to]]));
    const halves = momentsOf(
      signals,
      spectrum,
      compositeGauss(period, [
        [from, middle],
        [middle, to],
      ]),
    );
    return { from, middle, to, square: halves.square, gap: gapBetween(whole, halves) };
  };
  // A panel starts no longer than one and a half waves of the highest harmonic.
  const longest = period / Math.max(2, spectrum.harmonics / 1.5);
  const ends = [0, ...signals.breakpoints, period];
  const panels = ends.slice(1).flatMap((to, i) => {
    const pieces = Math.ceil((to - ends[i]) / longest);
    const at = (piece: number): number => ends[i] + ((to - ends[i]) * piece) / pieces;
    return Array.from({ length: pieces }, (_, piece) => assess(at(piece), at(piece + 1)));
  });
  for (let added = 0; ; added += PANEL_POINTS) {
    const square = panels.reduce((sum, panel) => sum + panel.square, 0);
    const errors = panels.map(({ gap }) => relative(gap, square));
    const error = errors.reduce((sum, each) => sum + each, 0);
    if (error <= tolerance || added >= budget) {
      const rule = compositeGauss(
        period,
        panels.map(({ from, to }) => [from, to]),
      );
      return adapted(rule, error, momentsOf(signals, spectrum, rule), signals.count);
    }
    const worst = errors.reduce((best, each, i) => (each > errors[best] ? i : best), 0);
    const { from, middle, to } = panels[worst];
    panels.splice(worst, 1, assess(from, middle), assess(middle, to));
  }
}

/** A rule that gives the signals' amplitudes and mean squares. They need not be smooth, nor join up at the period's end. */
export function adaptRule(signals: Signals, spectrum: Spectrum, options: RuleOptions): AdaptedRule {
  const smooth = signals.breakpoints.length === 0 ? tryEquispaced(signals, spectrum, options.tolerance) : undefined;
  return smooth ?? adaptPanels(signals, spectrum, options);
}
