// The factors in time of a sum of products g(x) h(t).
import { lengthOf, SAFETY, type Signals } from "../time/analysis";
import { analyseChecked, type CheckedAnalysis, chooseRule } from "../time/choose";
import type { Spectrum } from "../time/series";
import { type SpaceTimeFunction, valuesOf } from "./function";
import { panelEnds } from "./hints";

export interface TimeFactors extends Pick<CheckedAnalysis, "amplitudes" | "norms" | "errors"> {
  /** The integral over one period of the tail of factor i times that of factor j. */
  tailProduct(i: number, j: number): number;
}

const ORIGIN = { count: 1, dimension: 3, coordinates: new Float64Array(3) };
const AT_ORIGIN = { count: 1, dimension: 3, lower: ORIGIN.coordinates, upper: ORIGIN.coordinates };
/** A sample of a factor is cheap, so the rule is exacting. */
const AIM = { tolerance: 1e-11, budget: 2 ** 16, least: 32 };

export function analyseFactors(factors: readonly SpaceTimeFunction[], spectrum: Spectrum): TimeFactors {
  const count = factors.length;
  const scaled = (scales: ArrayLike<number>): Signals => ({
    count,
    sample(times) {
      const out = new Float64Array(times.length * count);
      factors.forEach((factor, i) => {
        const values = valuesOf(factor, ORIGIN, times);
        for (let j = 0; j < times.length; j++) out[j * count + i] = scales[i] * values[j];
      });
      return out;
    },
  });
  const breakpoints = factors.flatMap((factor) => panelEnds(factor, AT_ORIGIN, spectrum.period));
  const signals = scaled(factors.map(() => 1));
  let rule = chooseRule(signals, spectrum, { ...AIM, breakpoints });
  let analysis = analyseChecked(signals, spectrum, rule);
  // A small factor may have a large partner in space, so each must be accurate by itself.
  const sizes = analysis.norms.filter((norm) => norm > 0);
  const unequal = Math.max(...sizes) > 100 * Math.min(...sizes);
  if (unequal) {
    rule = chooseRule(scaled(analysis.norms.map((norm) => 1 / (norm || 1))), spectrum, { ...AIM, breakpoints });
    analysis = analyseChecked(signals, spectrum, rule);
  }
  const { amplitudes, norms, residuals } = analysis;
  const { weights, unsettled } = rule;
  const sizeOf = (i: number): number => (unequal ? Math.sqrt(count) * norms[i] : lengthOf(norms));
  const products = new Float64Array(count * count).map((_, n) => {
    const [i, j] = [Math.floor(n / count), n % count];
    return (
      spectrum.period * weights.reduce((sum, w, q) => sum + w * residuals[q * count + i] * residuals[q * count + j], 0)
    );
  });
  return {
    amplitudes,
    norms,
    errors: analysis.errors.map((error, i) => Math.max(error, SAFETY * unsettled * sizeOf(i))),
    tailProduct: (i, j) => products[i * count + j],
  };
}
