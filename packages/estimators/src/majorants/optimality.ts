// Bounds on the errors of a state and its adjoint (Langer, Repin and Wolfmayr, 2016; Wolfmayr, 2020). Each takes
// `controlResiduals`, or one of its harmonics.
import { InputError } from "@proj/runtime";
import { Bound } from "./bound";
import type { ControlNorms } from "./control-residuals";
import { dualBound, requireCapacity, stability } from "./survey";

function requireStateTracking({ tracksGradient }: ControlNorms): void {
  if (tracksGradient) {
    throw new InputError(
      "This majorant holds for a target of the state, not of its gradient.",
      "Use `controlErrorMajorants`, which covers both.",
    );
  }
}

export function requireYoungWeights(...weights: readonly number[]): void {
  const bad = weights.findIndex((weight) => !(weight > 0 && weight < Infinity));
  if (bad >= 0)
    throw new InputError(`A weight of Young's inequality cannot be ${weights[bad]}.`, "Give positive numbers.");
}

/** At least x + y, and equal to it for weight = y / x. */
export const young = (x: Bound, y: Bound, weight: number): Bound =>
  Bound.hypot(x.times(Math.sqrt(1 + weight)), y.times(Math.sqrt(1 + 1 / weight)));

/** Bounds the H^{1,1/2} seminorm of the state's distance from the exact state of the control -adjoint / regularization. */
export function stateMajorant({ constants, state }: ControlNorms): Bound {
  return dualBound(constants, state).times(1 / stability(constants));
}

/** The same for the adjoint's distance from the exact adjoint of the given state. */
export function adjointMajorant({ constants, adjoint }: ControlNorms): Bound {
  return dualBound(constants, adjoint).times(1 / stability(constants));
}

/**
 * Bounds the H^{1,1/2} seminorm of the pair of errors from the optimal state and adjoint. With `weights` its square is
 * a quadratic form in the fluxes: alpha splits the equations, beta the state's terms, and gamma the adjoint's.
 */
export function optimalitySeminormMajorant(
  norms: ControlNorms,
  weights?: { readonly alpha: number; readonly beta: number; readonly gamma: number },
): Bound {
  requireStateTracking(norms);
  const { constants, regularization, state, adjoint } = norms;
  const factor = Math.max(regularization, 1 / regularization) / stability(constants);
  if (!weights) return dualBound(constants, state).plus(dualBound(constants, adjoint)).times(factor);
  const { alpha, beta, gamma } = weights;
  requireYoungWeights(alpha, beta, gamma);
  const a = young(state.balance.times(constants.friedrichs), state.distance, beta);
  const b = young(adjoint.balance.times(constants.friedrichs), adjoint.distance, gamma);
  return young(a, b, alpha).times(factor);
}

/** Bounds the H^{1,1/2} norm of that pair. */
export function optimalityNormMajorant(norms: ControlNorms): Bound {
  requireStateTracking(norms);
  const { constants, regularization, state, adjoint } = norms;
  const spread = Math.max(regularization, 1 / regularization);
  const least = Math.min(
    1 / Math.sqrt(regularization),
    constants.leastDiffusivity,
    requireCapacity(constants.leastCapacity),
  );
  const factor = Math.sqrt(spread * (1 + 2 * spread)) / least;
  return Bound.hypot(state.balance, state.distance, adjoint.balance, adjoint.distance).times(factor);
}

/**
 * Bounds the root of regularization |state's error|^2 + |adjoint's error|^2, in which the coupling of the equations
 * cancels. The norm is that member of `ErrorNorms`. The capacity may vanish.
 */
export function balancedMajorant(norms: ControlNorms, norm: "diffusive" | "energy" = "diffusive"): Bound {
  requireStateTracking(norms);
  const { regularization, state, adjoint } = norms;
  return Bound.hypot(state.dual.times(Math.sqrt(regularization)), adjoint.dual).times(
    norm === "energy" ? Math.SQRT2 : 1,
  );
}
