// Gauss rules on parts of the period, for signals that are not smooth or do not join up at its end.
import { gaussLegendre } from "@proj/fem";
import type { Signals } from "./analysis";
import type { Spectrum, TimeRule } from "./series";

export interface PanelOptions {
  /** The error to aim for, relative to the norm of all signals together. */
  readonly tolerance: number;
  /** Refinement stops after adding this many samples. */
  readonly budget: number;
  /** Times at which panels must end. */
  readonly breakpoints: readonly number[];
  /** The fewest panels. */
  readonly least: number;
}

export interface CheckedRule extends TimeRule {
  /** A better rule with other nodes. */
  readonly reference: TimeRule;
  /** If the budget ran out, the relative error that the panels' own comparisons add up to; else 0. */
  readonly unsettled: number;
  /** Whether the steps are equal. */
  readonly even: boolean;
}

interface Panel {
  readonly from: number;
  readonly to: number;
  readonly order: number;
}

interface UnitRule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

const HIGHEST_ORDER = 12;
/** Relative to the period: breakpoints are known about this well. */
const RESOLUTION = 1e-14;

/** It has nodes at the ends, so it notices a jump that lies outside all nodes of a Gauss rule. */
function clenshawCurtis(steps: number): UnitRule {
  const angles = Float64Array.from({ length: steps + 1 }, (_, j) => (Math.PI * j) / steps);
  const weights = angles.map((angle, j) => {
    let sum = 1;
    for (let k = 2; k <= steps; k += 2) sum -= ((k === steps ? 1 : 2) * Math.cos(k * angle)) / (k * k - 1);
    return (j % steps === 0 ? 0.5 : 1) * (sum / steps);
  });
  return { points: angles.map((angle) => (1 - Math.cos(angle)) / 2), weights };
}

const pairs: (readonly [rule: UnitRule, check: UnitRule])[] = [];

function composite(panels: readonly Panel[], period: number, which: 0 | 1): TimeRule {
  const times: number[] = [];
  const weights: number[] = [];
  for (const { from, to, order } of panels) {
    pairs[order] ??= [gaussLegendre(order), clenshawCurtis(2 * order + 2)];
    const unit = pairs[order][which];
    const margin = Math.min(RESOLUTION * period, (to - from) / 4);
    for (let q = 0; q < unit.points.length; q++) {
      times.push(Math.max(from + margin, Math.min(to - margin, from + unit.points[q] * (to - from))));
      weights.push((unit.weights[q] * (to - from)) / period);
    }
  }
  return { times: new Float64Array(times), weights: new Float64Array(weights) };
}

/** A panel's share of the mean square, and how its two rules differ in the amplitudes and in that share. */
interface Assessed extends Panel {
  readonly square: number;
  readonly gap: number;
  readonly squareGap: number;
}

/** The mean and the highest harmonic stand for all, so that the work does not grow with their number. */
function assess(signals: Signals, { period, harmonics }: Spectrum, panels: readonly Panel[]): Assessed[] {
  const { count } = signals;
  const step = Math.ceil(4096 / count);
  const differences = new Float64Array(4 * count);
  const assessed: Assessed[] = [];
  for (let begin = 0; begin < panels.length; begin += step) {
    const batch = panels.slice(begin, begin + step);
    const rules = [composite(batch, period, 0), composite(batch, period, 1)];
    const samples = rules.map(({ times }) => signals.sample(times));
    const next = [0, 0];
    for (const { from, to, order } of batch) {
      differences.fill(0);
      let square = 0;
      for (const which of [0, 1]) {
        const values = samples[which];
        for (let q = 0; q < pairs[order][which].points.length; q++) {
          const j = next[which]++;
          const weight = (2 * which - 1) * rules[which].weights[j];
          const phase = (2 * Math.PI * harmonics * (rules[which].times[j] - from)) / period;
          const cos = Math.cos(phase);
          const sin = Math.sin(phase);
          for (let i = 0; i < count; i++) {
            const term = weight * values[j * count + i];
            differences[4 * i] += term;
            differences[4 * i + 1] += term * cos;
            differences[4 * i + 2] += term * sin;
            differences[4 * i + 3] += term * values[j * count + i];
            square += which * term * values[j * count + i];
          }
        }
      }
      let gap = 0;
      let squareGap = 0;
      for (let n = 0; n < differences.length; n++) {
        if (n % 4 < 3) gap += differences[n] ** 2;
        else squareGap += Math.abs(differences[n]);
      }
      assessed.push({ from, to, order, square, gap: Math.sqrt((harmonics + 1) * gap), squareGap });
    }
  }
  return assessed;
}

/** No panel is longer than a wave of the highest harmonic, and each has the order that the square of that wave needs. */
function firstPanels({ period, harmonics }: Spectrum, { breakpoints, tolerance, least }: PanelOptions): Panel[] {
  const longest = period / Math.max(least, harmonics);
  const inner = breakpoints.filter((time) => time > 0 && time < period).sort((a, b) => a - b);
  const ends = [0, ...inner, period];
  return ends.slice(1).flatMap((to, i) => {
    const pieces = Math.ceil((to - ends[i]) / longest);
    const phase = (4 * Math.PI * (to - ends[i])) / pieces / longest;
    let order = 2;
    while (order < HIGHEST_ORDER && ((Math.E * phase) / (8 * order)) ** (2 * order) > tolerance / 10) order++;
    const at = (piece: number): number => (piece === pieces ? to : ends[i] + ((to - ends[i]) * piece) / pieces);
    return Array.from({ length: pieces }, (_, piece) => ({ from: at(piece), to: at(piece + 1), order }));
  });
}

function improved({ from, to, order }: Panel): Panel[] {
  if (order < HIGHEST_ORDER) return [{ from, to, order: Math.min(HIGHEST_ORDER, 2 * order) }];
  const middle = (from + to) / 2;
  return [
    { from, to: middle, order },
    { from: middle, to, order },
  ];
}

/** The worst panels get a higher order, and then are halved, until the errors add up to the tolerance. */
export function adaptPanels(signals: Signals, spectrum: Spectrum, options: PanelOptions): CheckedRule {
  const { period } = spectrum;
  let panels = assess(signals, spectrum, firstPanels(spectrum, options));
  let room = options.budget;
  let unsettled = 0;
  for (;;) {
    const square = panels.reduce((sum, panel) => sum + panel.square, 0) || Number.MIN_VALUE;
    const errorOf = ({ gap, squareGap }: Assessed): number => gap / Math.sqrt(square) + squareGap / square;
    const total = panels.reduce((sum, panel) => sum + errorOf(panel), 0);
    if (!(total > options.tolerance)) break;
    const worst = panels
      .filter(
        (panel) => errorOf(panel) >= total / panels.length / 2 && panel.to - panel.from > 100 * RESOLUTION * period,
      )
      .sort((a, b) => errorOf(b) - errorOf(a))
      .slice(0, Math.max(0, Math.ceil(room / HIGHEST_ORDER / 2)));
    if (worst.length === 0) {
      unsettled = Math.sqrt(panels.reduce((sum, panel) => sum + errorOf(panel) ** 2, 0));
      break;
    }
    room -= worst.reduce((sum, { order }) => sum + order, 0);
    const replaced = new Set(worst);
    panels = panels.filter((panel) => !replaced.has(panel)).concat(assess(signals, spectrum, worst.flatMap(improved)));
  }
  panels.sort((a, b) => a.from - b.from);
  return { ...composite(panels, period, 0), reference: composite(panels, period, 1), unsettled, even: false };
}
