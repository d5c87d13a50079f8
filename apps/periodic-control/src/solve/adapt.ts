// Solves, bounds and refines, until the accuracy or a budget is reached.
import { controlConstants, domainConstants } from "@proj/estimators";
import { type Vectors, widthOf } from "@proj/linalg";
import { bisect, prolong, type RefinementStep } from "@proj/mesh";
import { formatBytes, InputError, MemoryError, type Monitor, type Progress, Resource } from "@proj/runtime";
import { type Context, counted } from "@proj/study";
import { buildModel, type Model } from "../problem/model";
import { type Problem, type WrittenProblem, withHarmonics } from "../schema";
import { harmonicsFor } from "./data";
import { unknownsOf } from "./discrete";
import { type Bracket, type Plan, planHarmonics, planRefinement, solverNoise, stateNorm } from "./refinement";
import { algebraicCycle, memoryOf, Step, type StepOptions } from "./step";

export interface HistoryRow extends Bracket {
  readonly cells: number;
  readonly harmonics: number;
  readonly unknowns: number;
  readonly iterations: number;
}

/** The tolerances for integrating the data that are tried in turn; the first is the default. */
const DATA_TOLERANCES = [undefined, 1e-7, 1e-9];
/** Refinement gives up after this many steps that do not narrow the bounds by a tenth. */
const PATIENCE = 12;

export const choosesHarmonics = (written: WrittenProblem): boolean =>
  written.kind !== "diffusion" && written.harmonics === "auto";

function requireDiscretization(written: WrittenProblem): void {
  if (written.kind !== "diffusion") return;
  const { discretization, penalty, solver } = written;
  if (discretization === "dg" && solver.method !== "auto")
    throw new InputError(
      '"discretization: dg" is always solved by conjugate gradients.',
      'Leave "solver.method" out.',
      "solver.method",
    );
  if (discretization !== "dg" && penalty !== undefined)
    throw new InputError(
      "Continuous elements have no jumps to penalise.",
      'Add "discretization: dg", or leave "penalty" out.',
      "penalty",
    );
}

/** The problem of the first step. */
export function firstProblem(written: WrittenProblem, model: Model): Problem {
  requireDiscretization(written);
  if (written.accuracy !== undefined && !written.certify) {
    throw new InputError(
      '"accuracy" is judged by the bounds, which "certify: false" turns off.',
      "Leave one of the two out.",
      "accuracy",
    );
  }
  if (written.kind === "diffusion" || written.harmonics !== "auto")
    return withHarmonics(written, written.kind === "diffusion" ? 0 : Number(written.harmonics));
  // With bounds the first step may have few, as they will say if it needs more.
  const [share, most] = written.certify ? [1e-2, 8] : [1e-6, 64];
  const needed = harmonicsFor(model, written.period, share, most);
  // Clipping makes harmonics that the data does not have.
  const clips = needed > 0 && written.kind === "control" && (written.control.min ?? written.control.max) !== undefined;
  return withHarmonics(
    written,
    Math.min(written.budget.harmonics, clips && !written.certify ? Math.max(16, needed) : needed),
  );
}

const prolonged = (steps: readonly RefinementStep[], x: Vectors): Vectors => {
  const data = prolong(steps, x.data, widthOf(x));
  return { ...x, rows: data.length / widthOf(x), data };
};

/** Refinement keeps the domain, so those of the first mesh serve all. */
function constantsOf(model: Model, progress: Progress): Omit<StepOptions, "monitor"> {
  const options = { preconditioner: algebraicCycle };
  const constants = domainConstants(model.mesh, model.diffusion, { ...options, progress });
  return {
    constants,
    controlConstants: model.target.length > 0 ? controlConstants(model, constants, options) : undefined,
  };
}

/** The last of a sequence of steps, and what all of them have shown. */
export class Adaptation extends Resource {
  step: Step;
  readonly history: HistoryRow[] = [];
  /** Why the accuracy was not reached, if it was not. */
  shortfall: string | undefined;
  private readonly started = performance.now();
  private readonly monitor: Monitor;
  private readonly options: StepOptions;
  private tightenings = 0;

  constructor(
    written: WrittenProblem,
    model: Model,
    context: Context,
    { guess, matrices }: Pick<StepOptions, "guess" | "matrices"> = {},
  ) {
    super();
    const { monitor, keep, loadMesh, writtenBesides } = context;
    this.monitor = monitor;
    const domain = [
      loadMesh(written.mesh),
      writtenBesides("target", "source", "regularization", "harmonics", "outputs", "solver"),
    ];
    const problem = monitor.phase("data", () => firstProblem(written, model));
    this.options = {
      monitor,
      ...(problem.certify &&
        keep("constants", domain, () => monitor.phase("bounds", (progress) => constantsOf(model, progress)))),
    };
    this.step = new Step(problem, model, { ...this.options, guess, matrices, isGuessForeign: guess !== undefined });
    this.scope.own({ dispose: () => this.step.dispose() });
    try {
      while (this.advance(choosesHarmonics(written)));
    } catch (error) {
      if (error instanceof MemoryError) this.shortfall = "the memory ran out";
      else {
        this.dispose();
        throw error;
      }
    }
  }

  /** Every step bounds the same optimal cost, so their brackets intersect. An error belongs to the last state alone. */
  get bracket(): Bracket | undefined {
    if (!this.step.costBounds) return this.history.at(-1);
    return {
      lower: Math.max(...this.history.map(({ lower }) => lower)),
      upper: Math.min(...this.history.map(({ upper }) => upper)),
    };
  }

  private advance(autoHarmonics: boolean): boolean {
    const { step } = this;
    const { problem, model, solved } = step;
    const bounds = step.costBounds ?? step.errorBounds;
    if (!bounds) return false;
    const { lower, upper } = bounds;
    this.history.push({
      cells: model.mesh.cellCount,
      harmonics: problem.harmonics,
      unknowns: solved.unknowns,
      iterations: solved.report.iterations,
      lower,
      upper,
    });

    const plan =
      problem.accuracy === undefined
        ? autoHarmonics && planHarmonics(step, bounds.parts)
        : this.planFor(problem.accuracy);
    if (!plan) return false;
    const obstacle = this.take(plan);
    if (problem.accuracy !== undefined) this.shortfall = obstacle;
    return obstacle === undefined;
  }

  private planFor(accuracy: number): Plan | undefined {
    const { step } = this;
    const bounds = step.costBounds ?? step.errorBounds;
    const { lower, upper } = this.bracket as Bracket;
    const [width, goal] = step.costBounds
      ? [upper - lower, accuracy * upper]
      : [upper, Math.max(accuracy * stateNorm(step), solverNoise(step))];
    if (!bounds || (width <= goal && upper < Infinity)) return undefined;
    const widths = this.history.map((row) => (step.costBounds ? row.upper - row.lower : row.upper));
    if (!(upper < Infinity)) this.shortfall = "there is no finite bound";
    else if (!step.solved.report.converged) this.shortfall = "a linear solve did not converge";
    else if (widths.length > PATIENCE && widths[widths.length - 1] > 0.9 * widths[widths.length - 1 - PATIENCE])
      this.shortfall = "refinement no longer narrows the bounds";
    return this.shortfall ? undefined : planRefinement(step, bounds, goal);
  }

  /** Takes the next step, or says what stands in its way. */
  private take({ harmonics: wanted, marked, times, tightenData }: Plan): string | undefined {
    const { problem: last, model: lastModel, solved } = this.step;
    const { budget } = last;
    const harmonics = Math.max(last.harmonics, Math.min(wanted, budget.harmonics));
    const tightens = tightenData && this.tightenings + 1 < DATA_TOLERANCES.length;
    if (!marked && !tightens && harmonics === last.harmonics) {
      return wanted > harmonics
        ? `the budget of ${counted(budget.harmonics, "harmonic")} is spent`
        : "the data cannot be integrated more accurately";
    }
    if (performance.now() - this.started > 1000 * (budget.time ?? Infinity))
      return `the budget of ${budget.time} s is spent`;

    const problem = withHarmonics(last, harmonics);
    const { model, steps } = this.monitor.phase("refinement", (progress) => {
      const finer = marked && bisect(lastModel.mesh, marked, { times, progress });
      return { model: finer ? buildModel(problem, finer.mesh) : lastModel, steps: finer?.steps ?? [] };
    });
    if (unknownsOf(problem, model.mesh) > budget.unknowns)
      return `the budget of ${counted(budget.unknowns, "unknown")} is spent`;
    if (budget.memory && memoryOf(problem, model) > budget.memory)
      return `the budget of ${formatBytes(budget.memory)} is spent`;

    if (tightens) this.tightenings++;
    const state = prolonged(steps, solved.state);
    const guess = { state, adjoint: solved.optimum ? prolonged(steps, solved.optimum.adjoint) : state };
    const next = new Step(problem, model, { ...this.options, guess, dataTolerance: DATA_TOLERANCES[this.tightenings] });
    this.step.dispose();
    this.step = next;
    return undefined;
  }
}
