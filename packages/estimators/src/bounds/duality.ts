// The bracket of one harmonic, as distances from its Lagrangian L. docs/guarantees.md has the proofs.
import type { ResidualBound } from "../residual/flux";
import { type BodyConstants, type Gains, pair, times, withMeanPinned } from "./gains";
import type { Objective } from "./objective";

export interface Setting {
  readonly objective: Objective;
  readonly regularization: number;
  readonly limited: boolean;
  /** Whether the energy has a term on the boundary. */
  readonly transfers: boolean;
  readonly frequency: number;
  readonly body?: BodyConstants;
}

/** How far below L the optimal cost can be, from a feasible point of the dual problem. */
export function below(
  { objective, regularization, limited, transfers, frequency, body }: Setting,
  gains: Gains,
  state: ResidualBound,
  adjoint: ResidualBound,
): number {
  const root = Math.sqrt(regularization);
  const shift = gains.respond(adjoint);
  // Make the adjoint exact for the given state.
  const options = [
    pair(state, shift) + objective.felt(withMeanPinned(shift, adjoint, frequency, body)) ** 2 / (2 * regularization),
  ];
  // Or let the state take its share of the correction, which is far better for a small regularization.
  if (!objective.tracksGradient && objective.controlledAreObserved) {
    options.push(pair(state, shift) + (times(adjoint.l2, shift.l2) + adjoint.energy ** 2 / 4) / root);
  }
  if (objective.tracksGradient && objective.observesAll && !transfers)
    options.push((objective.greatestDiffusivity * gains.dualNorm(adjoint) ** 2) / 2);
  if (!limited) options.push(symmetric(objective, root, gains, state, adjoint));
  return Math.min(...options);
}

/** How far above L the cost of the given control can be. */
export function aboveForControl(
  { objective, frequency, body }: Setting,
  gains: Gains,
  state: ResidualBound,
  adjoint: ResidualBound,
): number {
  const shift = gains.respond(state);
  return pair(adjoint, shift) + objective.seen(withMeanPinned(shift, state, frequency, body)) ** 2 / 2;
}

/** How far above L the optimal cost can be. */
export function above(setting: Setting, gains: Gains, state: ResidualBound, adjoint: ResidualBound): number {
  const { objective, regularization, limited } = setting;
  const options = [aboveForControl(setting, gains, state, adjoint)];
  if (!limited && !objective.tracksGradient && objective.observedAreControlled) {
    const [root, shift] = [Math.sqrt(regularization), gains.respond(state)];
    options.push(
      pair(adjoint, shift) + root * (times(state.l2, shift.l2) + state.energy ** 2 / 4),
      symmetric(objective, root, gains, state, adjoint),
    );
  }
  return Math.min(...options);
}

/** Where control and observation of the state share one region, their coupling cancels from the error's energy. */
function symmetric(
  objective: Objective,
  root: number,
  gains: Gains,
  state: ResidualBound,
  adjoint: ResidualBound,
): number {
  if (objective.tracksGradient || !objective.controlledAreObserved || !objective.observedAreControlled) return Infinity;
  return (root * gains.dualNorm(state) ** 2 + gains.dualNorm(adjoint) ** 2 / root) / 2;
}
