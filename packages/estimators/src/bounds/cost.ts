import type { RealCoefficient } from "@proj/fem";
import type { ResidualBound } from "../residual/flux";
import { controlConstants } from "./control-constants";
import { above, aboveForControl, below } from "./duality";
import { addIndicators, Estimation, spreadOver } from "./estimation";
import { times } from "./gains";
import { type BatchCosts, batchCosts, type HarmonicCost } from "./harmonic-costs";
import { type ControlApproximation, type ControlProblem, Objective, requireZeroOnFixed } from "./objective";
import type { BoundOptions, WidthParts } from "./problem";
import { errorResponse, tailCosts } from "./unresolved";
import { type WholeResiduals, wholeResiduals } from "./varying";

export interface HarmonicBounds {
  readonly lagrangian: number;
  /** Without limits or a varying transfer, bounds on this harmonic's optimal cost, with no integral over time. */
  readonly lower: number;
  readonly upper: number;
  /** The dual norms of the residuals of the two equations. */
  readonly stateResidual: number;
  readonly adjointResidual: number;
}

export interface CostBounds {
  /** The Lagrangian, with the harmonics that are not kept left uncontrolled. */
  readonly value: number;
  /** The optimal cost of the continuous problem lies between these. */
  readonly lower: number;
  readonly upper: number;
  /** At least the distance of the control from the optimal one, in the norm over space and one period. */
  readonly controlDistance: number;
  readonly harmonics: readonly HarmonicBounds[];
  /** Each cell's share of the width. */
  readonly indicators: Float64Array;
  readonly parts: WidthParts;
}

/** Allows for the rounding of sums over cells, relative to their terms. */
const ROUNDING = 1e-12;

/** Sources and targets, by their norms, that would make harmonic 0 balance exactly on the floating components. */
interface Rebalancing {
  readonly source: number;
  readonly target: number;
  /** At least the norm of the constant control that balances a source of norm 1, or a flux of norm 1. */
  readonly perSource: number;
  readonly perFlux: number;
}

function rebalance(estimation: Estimation, objective: Objective, { imbalances }: BatchCosts): Rebalancing {
  const measures = (region: RealCoefficient): number[] =>
    estimation.floating.map((component) =>
      estimation.integral(component, (cell) => (typeof region === "number" ? region : region[cell])),
    );
  const [whole, observed, controlled] = [1, objective.observed, objective.controlled].map(measures);
  const norm = (totals: number[] = [], over: number[]): number =>
    Math.hypot(...totals.map((total, i) => (over[i] > 0 ? total / Math.sqrt(over[i]) : 0)));
  const most = (size: (i: number) => number): number =>
    Math.sqrt(Math.max(0, ...controlled.map((measure, i) => (measure > 0 ? size(i) / measure : 0))));
  const surface = estimation.domain.boundaryMeasures.reduce((sum, area) => sum + area, 0);
  return {
    source: norm(imbalances?.state, whole),
    target: norm(imbalances?.adjoint, observed),
    perSource: most((i) => whole[i]),
    perFlux: most(() => surface),
  };
}

/** Bounds on the optimal cost, from any continuous, piecewise linear state and adjoint. */
export function costBounds(
  problem: ControlProblem,
  approximation: ControlApproximation,
  options: BoundOptions = {},
): CostBounds {
  const { regularization, boundaryDefect } = problem;
  const { limits } = approximation;
  using estimation = new Estimation(problem, approximation.state, options);
  const constants = problem.controlConstants ?? controlConstants(problem, estimation.constants, options);
  const objective = new Objective(problem, constants);
  estimation.requireSpectrum(objective.components);
  requireZeroOnFixed(problem, approximation.adjoint);
  const { fixed, transfer } = estimation.domain.conditions;
  const common = {
    body: estimation.mixes ? undefined : constants.body,
    objective,
    regularization,
    limited: limits !== undefined,
    transfers: transfer.some((alpha, facet) => alpha > 0 && !fixed[facet]),
  };

  const adjointFluxes = estimation.transferFluxes(approximation.adjoint);
  const costs: HarmonicCost[] = [];
  const harmonics: (HarmonicBounds & { ofControl: number })[] = [];
  const indicators = new Float64Array(problem.mesh.cellCount);
  let balance: Rebalancing = { source: 0, target: 0, perSource: 0, perFlux: 0 };
  estimation.forEachBatch((batch) => {
    const computed = batchCosts(estimation, objective, regularization, approximation, batch, costs, adjointFluxes);
    if (computed.imbalances) balance = rebalance(estimation, objective, computed);
    const sensitivities = computed.costs.map((cost, lane) => {
      const k = batch.members[lane];
      const gains = estimation.gains(k);
      const setting = { ...common, frequency: estimation.frequency(k) };
      const widened = (bound: ResidualBound, by: number): ResidualBound => ({
        ...bound,
        l2: bound.l2 + (k === 0 ? by : 0),
      });
      const state = widened(
        { ...cost.state, l2: cost.state.l2 + cost.mismatch },
        balance.source + (estimation.floating.length > 0 ? cost.mismatch : 0),
      );
      const adjoint = widened(cost.adjoint, balance.target);
      const lagrangian = (cost.misfit + regularization * cost.effort) / 2 + cost.coupling;
      const rounding =
        ROUNDING * (cost.misfit + regularization * cost.effort + Math.abs(cost.coupling) + Math.abs(cost.slack));
      costs.push(cost);
      harmonics.push({
        lagrangian,
        lower: lagrangian - below(setting, gains, state, adjoint) - rounding,
        upper: lagrangian + above(setting, gains, state, adjoint) + rounding,
        ofControl: lagrangian + aboveForControl(setting, gains, state, adjoint) + rounding,
        stateResidual: gains.dualNorm(state),
        adjointResidual: gains.dualNorm(adjoint),
      });
      // The derivative of the width by each squared residual, from a step of a fifth.
      const width = (y: number, p: number): number =>
        [below, above].reduce(
          (sum, side) =>
            sum + side(setting, gains, { l2: 0, energy: y * state.energy }, { l2: 0, energy: p * adjoint.energy }),
          0,
        );
      const slope = (narrower: number, { energy }: ResidualBound): number =>
        (estimation.weight(k) * (width(1, 1) - narrower)) / (0.2 * energy ** 2);
      return [slope(width(Math.sqrt(0.8), 1), state), slope(width(1, Math.sqrt(0.8)), adjoint)];
    });
    for (const [i, { indicators: own }] of [computed.state, computed.adjoint].entries())
      addIndicators(
        indicators,
        own,
        sensitivities.map((each) => each[i]),
      );
  });

  const total = (of: (k: number) => number): number =>
    harmonics.reduce((sum, _, k) => sum + estimation.weight(k) * of(k), 0);
  const tail = tailCosts(estimation, objective, regularization, approximation);
  const effort = (regularization * (limits?.controlTail ?? 0)) / 2;
  const lagrangian = total((k) => harmonics[k].lagrangian);
  const gap = limits ? total((k) => costs[k].slack) - limits.support + (regularization * limits.multiplierTail) / 2 : 0;
  let kept = {
    lower: total((k) => (limits ? harmonics[k].lower : Math.max(0, harmonics[k].lower))) - gap,
    upper: total((k) => harmonics[k].upper) + effort,
    ofControl: total((k) => harmonics[k].ofControl) + effort,
  };
  let all = { lower: kept.lower + tail.lower, upper: kept.upper + tail.upper, ofControl: kept.ofControl + tail.upper };
  if (estimation.mixes) {
    const [setting, gains] = [{ ...common, frequency: 0 }, estimation.gains(0)];
    const around = (centre: number, { state, dualState, adjoint }: WholeResiduals): typeof kept => ({
      lower: centre * (1 - ROUNDING) - gap - below(setting, gains, dualState, adjoint),
      upper: centre * (1 + ROUNDING) + effort + above(setting, gains, state, adjoint),
      ofControl: centre * (1 + ROUNDING) + effort + aboveForControl(setting, gains, state, adjoint),
    });
    const residuals = wholeResiduals(estimation, objective, costs, adjointFluxes, approximation);
    [kept, all] = [around(lagrangian, residuals.kept), around(lagrangian + tail.value, residuals.all)];
  }

  // The root of twice the cost is a norm, so a change of the data moves it by no more than its effect on the misfit.
  const root = Math.sqrt(problem.period);
  const unbalanced = root * (balance.source + (estimation.floating.length > 0 ? costs[0].mismatch : 0));
  const fluxError = (problem.fluxes ?? []).reduce((sum, { data }) => sum + data.error, 0);
  const compensation = balance.perSource * (unbalanced + (problem.source?.error ?? 0)) + balance.perFlux * fluxError;
  const dataShift =
    objective.size("error") +
    root * balance.target +
    objective.seen(errorResponse(estimation, unbalanced + compensation)) +
    Math.sqrt(regularization) * compensation;
  const boundaryShift = objective.seen(estimation.defect("kept"));
  const tailShift = estimation.mixes ? objective.seen(estimation.defect("tail")) : 0;
  const shifted = (cost: number, sign: number): number =>
    Math.max(0, Math.sqrt(2 * Math.max(0, cost)) + sign * (dataShift + boundaryShift + tailShift)) ** 2 / 2;
  const [lower, upper, ofControl] = [shifted(all.lower, -1), shifted(all.upper, 1), shifted(all.ofControl, 1)];

  const widthOfShift = (shift: number): number => times(2 * shift, Math.sqrt(2 * all.upper)) + shift ** 2 / 2;
  spreadOver(indicators, boundaryDefect?.indicators, widthOfShift(boundaryShift));
  return {
    value: Math.min(upper, Math.max(lower, lagrangian + effort + tail.value)),
    lower,
    upper,
    controlDistance: Math.sqrt((2 * (ofControl - lower)) / regularization) + compensation,
    harmonics: harmonics.map(({ ofControl: _, ...bounds }) => bounds),
    indicators,
    parts: {
      mesh: kept.upper - kept.lower + widthOfShift(boundaryShift),
      truncation: estimation.mixes
        ? all.upper - all.lower - (kept.upper - kept.lower) + widthOfShift(tailShift)
        : tail.upper - tail.lower,
      data: widthOfShift(dataShift),
    },
  };
}
