// A transfer that varies in time mixes the harmonics, so the bounds are taken over space and time at once. They use the
// least transfer in the energy, and the rest of it, times the approximation, as a given flux.
import type { ResidualBound } from "../residual/flux";
import type { Estimation } from "./estimation";
import type { HarmonicCost } from "./harmonic-costs";
import type { ControlApproximation, Objective } from "./objective";
import type { BoundaryFlux } from "./problem";
import { tailResponse, toFlux } from "./unresolved";

export interface WholeResiduals {
  /** For the control itself, and for its counterpart in the dual problem. */
  readonly state: ResidualBound;
  readonly dualState: ResidualBound;
  readonly adjoint: ResidualBound;
}

/** Bounds on the residuals over one period: of the kept harmonics alone, and of all. */
export function wholeResiduals(
  estimation: Estimation,
  objective: Objective,
  costs: readonly HarmonicCost[],
  adjointFluxes: readonly BoundaryFlux[],
  { limits }: ControlApproximation,
): { kept: WholeResiduals; all: WholeResiduals } {
  const gains = estimation.gains(0);
  const norm = (of: (cost: HarmonicCost) => number): number =>
    Math.sqrt(costs.reduce((sum, cost, k) => sum + estimation.weight(k) * of(cost) ** 2, 0));
  const state = { energy: norm((cost) => cost.state.energy), l2: norm((cost) => cost.state.l2 + cost.mismatch) };
  const adjoint = { energy: norm((cost) => cost.adjoint.energy), l2: norm((cost) => cost.adjoint.l2) };

  const withTail = (square = 0): ResidualBound => ({
    ...state,
    energy: Math.hypot(
      state.energy,
      tailResponse(estimation).energy + objective.driven(gains, Math.sqrt(square)).energy,
    ),
  });
  const ofFluxes = (part: "tail" | "error"): number =>
    adjointFluxes.reduce((sum, flux) => sum + toFlux(estimation, gains, flux, flux.data[part]).energy, 0);
  const target = objective.size("tail");
  const [inEnergy, inL2] = objective.tracksGradient ? [target / Math.sqrt(objective.leastDiffusivity), 0] : [0, target];
  return {
    kept: { state, dualState: state, adjoint },
    all: {
      state: withTail(limits?.controlTail),
      dualState: withTail(limits?.multiplierTail),
      adjoint: {
        energy: Math.hypot(adjoint.energy, inEnergy + ofFluxes("tail")) + ofFluxes("error"),
        l2: Math.hypot(adjoint.l2, inL2),
      },
    },
  };
}
