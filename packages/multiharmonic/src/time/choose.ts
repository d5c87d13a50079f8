// Chooses the times at which data is sampled.
import { type Analysis, analyse, errorsOf, lengthOf, type Signals } from "./analysis";
import { adaptPanels, type CheckedRule, type PanelOptions } from "./panels";
import type { Spectrum, TimeRule } from "./series";

function equispaced(period: number, count: number, offset: number): TimeRule {
  return {
    times: Float64Array.from({ length: count }, (_, j) => ((j + offset) * period) / count),
    weights: new Float64Array(count).fill(1 / count),
  };
}

/** Equal steps converge geometrically for smooth periodic signals, with the fewest samples of all rules. */
function tryEquispaced(
  signals: Signals,
  spectrum: Spectrum,
  { tolerance, least }: PanelOptions,
): CheckedRule | undefined {
  const { period, harmonics } = spectrum;
  let [fewest, enough] = [harmonics + 1, 2 * harmonics + 48];
  // An odd count and an irrational offset, so that the reference shares no alias with any candidate.
  const reference = equispaced(period, Math.max(3 * enough, 24 * least) | 1, Math.SQRT1_2);
  const best = analyse(signals, spectrum, reference);
  const allowed = tolerance * lengthOf(best.norms);
  const candidate = (pairs: number): TimeRule => equispaced(period, 2 * pairs, 0.5);
  const passes = (pairs: number): boolean =>
    lengthOf(errorsOf(analyse(signals, spectrum, candidate(pairs)), best, spectrum)) <= allowed;
  if (allowed === 0 || !passes(enough)) return undefined;
  while (enough - fewest > enough / 32) {
    const middle = Math.floor(Math.sqrt(fewest * enough));
    if (passes(middle)) enough = middle;
    else fewest = middle + 1;
  }
  return { ...candidate(enough), reference, unsettled: 0, even: true };
}

/** A rule that gives the signals' amplitudes and tails. They need not be smooth, nor join up at the period's end. */
export function chooseRule(signals: Signals, spectrum: Spectrum, options: PanelOptions): CheckedRule {
  const smooth = options.breakpoints.length === 0 ? tryEquispaced(signals, spectrum, options) : undefined;
  return smooth ?? adaptPanels(signals, spectrum, options);
}

export interface CheckedAnalysis extends Analysis {
  /** For each signal, an estimate from above in the norm over one period. */
  readonly errors: Float64Array;
}

export function analyseChecked(signals: Signals, spectrum: Spectrum, rule: CheckedRule): CheckedAnalysis {
  const analysis = analyse(signals, spectrum, rule);
  return { ...analysis, errors: errorsOf(analysis, analyse(signals, spectrum, rule.reference), spectrum) };
}
