// The two residuals and the Lagrangian of each harmonic of a control problem.
import { combine, scale, uninitialized, type Vectors } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import type { MeasuredResidual, ResidualBound } from "../residual/flux";
import { Residual, type ResidualParts } from "../residual/residual";
import type { Batch, Estimation } from "./estimation";
import type { ControlApproximation, Objective } from "./objective";
import type { BoundaryFlux } from "./problem";

export interface HarmonicCost {
  /** |state - target|^2 and |control|^2, on their regions. */
  readonly misfit: number;
  readonly effort: number;
  /** The state equation's residual at the adjoint, which is zero for an exact discrete solution. */
  readonly coupling: number;
  readonly state: ResidualBound;
  readonly adjoint: ResidualBound;
  /** With limits: what the dual function lacks of the Lagrangian, before the support of the limits is added. */
  readonly slack: number;
  /** With limits: the norm of the control less (multiplier - adjoint) / regularization. */
  readonly mismatch: number;
}

export interface BatchCosts {
  readonly costs: HarmonicCost[];
  readonly state: MeasuredResidual;
  readonly adjoint: MeasuredResidual;
  /** Of harmonic 0, on each floating component. */
  readonly imbalances?: { readonly state: number[]; readonly adjoint: number[] };
}

/** The residual of the adjoint equation is these parts, the misfit, and the adjoint's own terms. */
function misfitParts(objective: Objective, batch: Batch, state: Vectors, scope: Scope): ResidualParts {
  const target = objective.components.map((component) => component.project(batch.members, scope));
  const term = { weight: objective.observed, field: state };
  return objective.tracksGradient
    ? { lanes: state.lanes, tracked: term, vectorData: target }
    : { lanes: state.lanes, drive: term, data: target[0], dataFactor: -1 };
}

export function batchCosts(
  estimation: Estimation,
  objective: Objective,
  regularization: number,
  approximation: ControlApproximation,
  batch: Batch,
  earlier: readonly HarmonicCost[],
  adjointFluxes: readonly BoundaryFlux[] = [],
): BatchCosts {
  const { domain } = estimation;
  const { limits } = approximation;
  const [y, p] = [approximation.state, approximation.adjoint].map((field) => batch.take(field));
  const given = limits && approximation.control;
  if (limits && !given) throw new InputError("Limits were given without their control.", "Pass `control` too.");
  const u = given ? batch.take(given) : uninitialized(p, batch.scope);
  if (!limits) scale(-1 / regularization, p, u);
  const { lanes } = y;
  const onControlled = (field: Vectors): { paired: number[]; squared: number[] } => {
    using function_ = new Residual(domain, { lanes, drive: { weight: objective.controlled, field } });
    return function_.integrate(p);
  };
  const before = (equation: "state" | "adjoint"): number =>
    earlier.reduce((sum, each, k) => sum + estimation.weight(k) * each[equation].energy ** 2, 0);
  const hasMean = batch.members[0] === 0;

  // One equation after the other, so that only one's data is held at a time.
  using scope = new Scope();
  const stateResidual = batch.stateResidual(y, { weight: objective.controlled, field: u }, scope);
  const coupling = stateResidual.integrate(p).paired;
  const state = estimation.measure(stateResidual, batch, before("state"), batch.scope);
  const stateImbalances = hasMean ? estimation.imbalances(stateResidual) : [];
  scope.dispose();

  const parts = misfitParts(objective, batch, y, scope);
  const misfit = scope.own(new Residual(domain, parts)).integrate().squared;
  const adjointResidual = scope.own(
    new Residual(domain, {
      ...parts,
      potential: p,
      rate: batch.rate(p, 1),
      boundaryData: batch.onBoundary(adjointFluxes, scope),
    }),
  );
  const adjoint = estimation.measure(adjointResidual, batch, before("adjoint"), batch.scope);

  const control = onControlled(u);
  let [slack, mismatch] = [control.squared.map(() => 0), control.squared.map(() => 0)];
  if (limits) {
    const dual = batch.take(limits.multiplier);
    combine(-1 / regularization, p, 1 / regularization, dual);
    slack = onControlled(dual).squared.map(
      (square, lane) => (regularization * (square + control.squared[lane])) / 2 + control.paired[lane],
    );
    combine(-1, u, 1, dual);
    mismatch = onControlled(dual).squared.map(Math.sqrt);
  }
  return {
    costs: batch.members.map((_, lane) => ({
      misfit: misfit[lane],
      effort: control.squared[lane],
      coupling: coupling[lane],
      state: state.bounds[lane],
      adjoint: adjoint.bounds[lane],
      slack: slack[lane],
      mismatch: mismatch[lane],
    })),
    state,
    adjoint,
    imbalances: hasMean ? { state: stateImbalances, adjoint: estimation.imbalances(adjointResidual) } : undefined,
  };
}
