// The error of a solution, from how far it lies from the coarser ones before it.

export interface Step {
  readonly order: number;
  /** How many times the mesh was halved. */
  readonly refinements: number;
}

/** At an edge the error falls only like a power of h / order^2: 4/3 for a conducting cube. This one leaves a margin. */
const SINGULAR_POWER = 0.8;
/** A step that leaves more than this share of the error has gained nothing. */
export const STALLED = 0.9;

/** The least share of the error that this step is trusted to have left. */
function leastShare({ order, refinements }: Step, sharp: boolean): number {
  if (sharp) return (refinements > 0 ? 0.5 : (1 - 1 / order) ** 2) ** SINGULAR_POWER;
  // Cubic cells follow a sphere hardly better than quadratic ones.
  return order === 3 ? 1 / 3 : 1 / 5;
}

/**
 * If each step leaves the share q of the error, the changes still to come add up to q / (1 - q) times the last.
 * q is that last change over the one before, or 1/2 if there was none; and never less than the kind of body allows.
 */
export function estimateOf(step: Step, sharp: boolean, change: number, changeBefore?: number): number {
  const seen = changeBefore ? change / changeBefore : 0.5;
  const share = Math.min(STALLED, Math.max(seen, leastShare(step, sharp)));
  return (change * share) / (1 - share);
}
