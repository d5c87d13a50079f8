import { InputError } from "@proj/runtime";
import { batchCosts } from "../bounds/harmonic-costs";
import { type ControlApproximation, type ControlProblem, Objective, requireZeroOnFixed } from "../bounds/objective";
import { errorResponse, tailCosts } from "../bounds/unresolved";
import type { MeasuredResidual } from "../residual/flux";
import { Bound } from "./bound";
import { type MajorantConstants, type MajorantOptions, type ResidualNorms, Survey } from "./survey";

export interface EquationNorms extends ResidualNorms {
  /** At least the residual's norm against the energy, with Poincaré's inequality on each cell. */
  readonly dual: Bound;
}

/** Of one harmonic's amplitudes, or over one period. */
export interface ControlNorms {
  readonly constants: MajorantConstants;
  readonly regularization: number;
  readonly tracksGradient: boolean;
  readonly state: EquationNorms;
  readonly adjoint: EquationNorms;
  /** The error of integrating the data moves the root of twice any cost by at most this. */
  readonly dataShift: number;
}

export interface ControlHarmonic extends ControlNorms {
  readonly harmonic: number;
  /** What this harmonic's cost adds to the integral over one period. */
  readonly weight: number;
  /** |state - target|^2, |control|^2, and the state equation's residual at the adjoint. */
  readonly misfit: number;
  readonly effort: number;
  readonly coupling: number;
}

export interface ControlResiduals extends ControlNorms {
  readonly harmonics: readonly ControlHarmonic[];
  /** The other harmonics' least cost is at least `lower`, and their cost without a control at most `upper`. */
  readonly tail: { readonly lower: number; readonly upper: number };
}

function requireCovered(problem: ControlProblem, { limits }: ControlApproximation): void {
  if (limits || [problem.observed, problem.controlled].some((region) => region?.includes(0))) {
    throw new InputError(
      "The majorants need a control without limits, which acts and is observed on the whole mesh.",
      "Use `costBounds` for regions and limits.",
    );
  }
}

/** What the data has beyond its kept harmonics, or what integration has lost of it, in each norm of an equation. */
type Unseen = Record<keyof EquationNorms, number>;
const NAMES = ["balance", "distance", "dual"] as const;

function equationNorms(survey: Survey, measured: MeasuredResidual): EquationNorms[] {
  const { data, lanes, rows } = measured.indicators;
  return survey.squaresOf(measured).map((squares, lane) => {
    const local = new Float64Array(rows).map((_, cell) => data[cell * lanes + lane] ** 2);
    const defect = survey.gains(0).dualNorm({ ...measured.bounds[lane], energy: 0 });
    return { ...survey.norms(squares), dual: Bound.ofCells(local).plus(Bound.of(defect)) };
  });
}

/** Measures any continuous, piecewise linear state and adjoint for the majorants of a control problem. */
export function controlResiduals(
  problem: ControlProblem,
  approximation: ControlApproximation,
  options: MajorantOptions = {},
): ControlResiduals {
  const { regularization, source } = problem;
  const objective = new Objective(problem);
  requireCovered(problem, approximation);
  using survey = new Survey(problem, approximation.state, options);
  survey.requireSpectrum(objective.components);
  requireZeroOnFixed(problem, approximation.adjoint);
  const { tracksGradient } = objective;
  const constants = survey.majorantConstants;

  const costs: Pick<ControlHarmonic, "misfit" | "effort" | "coupling">[] = [];
  const kept = { state: [] as EquationNorms[], adjoint: [] as EquationNorms[] };
  survey.forEachBatch((batch) => {
    const computed = batchCosts(survey, objective, regularization, approximation, batch, []);
    costs.push(...computed.costs.map(({ misfit, effort, coupling }) => ({ misfit, effort, coupling })));
    kept.state.push(...equationNorms(survey, computed.state));
    kept.adjoint.push(...equationNorms(survey, computed.adjoint));
  });

  const unseen = (equation: keyof typeof kept, part: "tail" | "error"): Unseen => {
    const size = equation === "state" ? (source?.[part] ?? 0) : objective.size(part);
    return equation === "adjoint" && tracksGradient
      ? { balance: 0, distance: size, dual: size / Math.sqrt(constants.leastDiffusivity) }
      : { balance: size, distance: 0, dual: survey.gains(0).dualNorm({ l2: size, energy: 0 }) };
  };
  const both = (of: (equation: keyof typeof kept, name: keyof EquationNorms) => Bound) => {
    const [state, adjoint] = (["state", "adjoint"] as const).map((equation) => {
      const [balance, distance, dual] = NAMES.map((name) => of(equation, name));
      return { balance, distance, dual };
    });
    return { constants, regularization, tracksGradient, state, adjoint };
  };

  const dataShift = objective.size("error") + objective.seen(errorResponse(survey));
  const { lower, upper } = tailCosts(survey, objective, regularization, approximation);
  return {
    ...both((equation, name) =>
      survey.overall(
        kept[equation].map((each) => each[name]),
        unseen(equation, "tail")[name],
        unseen(equation, "error")[name],
      ),
    ),
    dataShift,
    tail: { lower, upper },
    harmonics: costs.map((cost, k) => ({
      ...both((equation, name) => survey.ofHarmonic(k, kept[equation][k][name], unseen(equation, "error")[name])),
      ...cost,
      harmonic: k,
      weight: survey.weight(k),
      dataShift: dataShift / Math.sqrt(survey.weight(k)),
    })),
  };
}
