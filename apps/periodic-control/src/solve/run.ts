import { curve } from "@proj/mesh";
import { type Context, formatNumber, type RunOutput, type RunReport, type Table } from "@proj/study";
import { buildModel, type Model, requireFiniteData } from "../problem/model";
import { viewsOf } from "../report/views";
import { fieldFiles, type Probe, probeOutputs } from "../results/outputs";
import { type WrittenProblem, withHarmonics } from "../schema";
import { Adaptation, type HistoryRow } from "./adapt";
import { stateNorm } from "./refinement";
import { Start } from "./reuse";

/** A bound is null if it was not asked for, or if none could be proved. */
interface Bounds {
  readonly lower: number | null;
  readonly upper: number | null;
}

export interface PeriodicRun extends RunReport {
  readonly harmonics: number;
  /** Of the last mesh. */
  readonly cells: number;
  readonly dimension: number;
  readonly method: string;
  /** Of a stationary problem. */
  readonly discretization?: "conforming" | "dg";
  /** The largest relative residual of any harmonic. */
  readonly residual: number;
  /** Of a control problem: the optimal cost, and a bound on the distance from the optimal control. */
  readonly cost?: Bounds & { readonly value: number };
  readonly controlDistance?: number | null;
  /** Of a simulation: the error, and the state's own size in the same norm. */
  readonly error?: Bounds & { readonly stateNorm: number };
  readonly probes: readonly Probe[];
  /** Each step of the refinement, if there was more than one. */
  readonly history?: readonly (Omit<HistoryRow, keyof Bounds> & Bounds)[];
}

const finite = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? value : null;

export function loadModel(written: WrittenProblem, { loadMesh, keep, monitor }: Context): Model {
  // The elements are linear, so they live on straight cells.
  const given = loadMesh(written.mesh);
  const mesh = keep("straight mesh", given, () => curve(given, 1));
  return monitor.phase("mesh", () => {
    const problem = withHarmonics(written, 0);
    const model = buildModel(problem, mesh);
    requireFiniteData(model, problem.period);
    return model;
  });
}

function answerOf({ step, bracket }: Adaptation): Pick<PeriodicRun, "cost" | "controlDistance" | "error"> {
  const bounds = { lower: finite(bracket?.lower), upper: finite(bracket?.upper) };
  const { optimum } = step.solved;
  if (!optimum) return { error: { ...bounds, stateNorm: stateNorm(step) } };
  const value = Math.min(bounds.upper ?? Infinity, Math.max(bounds.lower ?? 0, optimum.cost));
  return { cost: { value, ...bounds }, controlDistance: finite(step.costBounds?.controlDistance) };
}

function warningsOf({ step, bracket, shortfall }: Adaptation): string[] {
  const { report } = step.solved;
  const warnings = [...step.warnings];
  if (report.roundingLimited && report.converged) {
    warnings.push(
      `The residual stalled at ${formatNumber(report.residual, 2)}, above the tolerance, because rounding allows no better.`,
    );
  }
  if (!report.converged) {
    const remedy = step.solved.optimum?.limits ? ' or "regularization"' : "";
    warnings.push(
      `The solver stopped at a residual of ${formatNumber(report.residual, 2)}, so only the bounds can be trusted. Raise "solver.maxIterations"${remedy}.`,
    );
  }
  if (bracket && finite(bracket.upper) === null) {
    warnings.push(
      step.valuesJump
        ? "There is no upper bound: the boundary values jump in space, so the gradient of the true state is not square-integrable, or they change too sharply for this mesh to tell. Refine it, join them continuously, or give a large transfer coefficient in their place."
        : "There is no upper bound, as no Friedrichs constant could be proved. A part of the mesh may hang on by an edge or a vertex alone, or only by a transfer that falls to zero.",
    );
  }
  const { preconditioner } = step.problem.solver;
  if (typeof preconditioner !== "string" && !preconditioner.isUsed && report.iterations > 0)
    warnings.push(
      `This optimality system is indefinite, so multigrid took the place of the preconditioner "${preconditioner}".`,
    );
  if (shortfall)
    warnings.push(
      `The accuracy of ${step.problem.accuracy} was not reached: ${shortfall}. The bounds are the best so far.`,
    );
  return warnings;
}

export function* solve(written: WrittenProblem, context: Context): Generator<RunOutput<PeriodicRun>> {
  const { monitor, warn } = context;
  const start = new Start(written, context);
  using adaptation = new Adaptation(written, loadModel(written, context), context, start);
  const { step, shortfall } = adaptation;
  start.remember(step);
  const { report, method, unknowns } = step.solved;
  for (const warning of warningsOf(adaptation)) warn(warning);

  const { probes, tables } = monitor.phase("probes", () => probeOutputs(step));
  const history = adaptation.history.map((row) => ({ ...row, lower: finite(row.lower), upper: finite(row.upper) }));
  const refinement: Table[] =
    history.length > 1
      ? [{ name: "refinement", columns: Object.keys(history[0]), rows: history.map(Object.values) }]
      : [];
  yield {
    report: {
      converged: report.converged && !shortfall,
      unknowns,
      iterations: Math.max(report.iterations, start.iterations, ...history.map(({ iterations }) => iterations)),
      residual: report.residual,
      harmonics: step.problem.harmonics,
      cells: step.model.mesh.cellCount,
      dimension: step.model.mesh.dimension,
      method,
      discretization: step.problem.discretization,
      ...monitor.phase("bounds", () => answerOf(adaptation)),
      probes,
      history: history.length > 1 ? history : undefined,
    },
    tables: [...tables, ...refinement],
    fields: () => fieldFiles(step),
    views: () => viewsOf(step, probes, written.kind === "diffusion"),
  };
}
