import { lagrange } from "@proj/fem";
import type { KrylovReport } from "@proj/linalg";
import {
  type HarmonicLoads,
  harmonicLoads,
  optimalControl,
  type PeriodicDiffusion,
  periodicDiffusion,
  type SolverOptions,
  simulate,
} from "@proj/multiharmonic";
import { requireMemory, Scope } from "@proj/runtime";
import { type Context, counted, formatNumber, type RunOutput, type RunReport } from "@proj/study";
import { blockSolver, expectedMemory } from "./choices";
import { buildModel, coefficient } from "./model";
import { type Fields, fieldFiles, type Probe, probeOutputs } from "./outputs";
import type { ControlProblem, Problem, SimulationProblem } from "./schema";

export interface PeriodicRun extends RunReport {
  readonly harmonics: number;
  readonly method: string;
  /** The largest relative residual of any harmonic. */
  readonly residual: number;
  /** Of a control problem. */
  readonly cost?: { readonly value: number; readonly lower: number | null; readonly upper: number | null };
  /** Of a simulation. */
  readonly error?: { readonly lower: number | null; readonly upper: number | null };
  readonly probes: readonly Probe[];
}

interface Outcome extends Pick<PeriodicRun, "method" | "cost" | "error"> {
  readonly fields: Fields;
  readonly report: KrylovReport;
}

function solverOptions(problem: Problem, system: PeriodicDiffusion): SolverOptions {
  const { tolerance, maxIterations } = problem.solver;
  return { tolerance, maxIterations, mustConverge: false, blocks: blockSolver(problem, system) };
}

function analyse(
  problem: Problem,
  system: PeriodicDiffusion,
  interpolate: boolean,
  { monitor, warn }: Context,
): HarmonicLoads {
  const [name, data] = problem.kind === "control" ? ["target", problem.target] : (["source", problem.source] as const);
  const loads = monitor.phase("data", (progress) => harmonicLoads(system, data, { interpolate, progress }));
  const { error, tailShare } = loads.rule;
  if (error > 1e-2) {
    warn(
      `The ${name} jumps or varies too fast in time: its harmonics may be off by about ${formatNumber(100 * error, 1)}%. Smooth it.`,
    );
  }
  if (tailShare > 0.1) {
    warn(
      `About ${formatNumber(100 * tailShare, 2)}% of the ${name}'s mean square lies beyond harmonic ${problem.harmonics}, which the solution does not follow. Raise "harmonics".`,
    );
  }
  return loads;
}

function runSimulation(problem: SimulationProblem, system: PeriodicDiffusion, context: Context, scope: Scope): Outcome {
  using source = analyse(problem, system, !problem.certify, context);
  const method = problem.solver.method === "auto" ? "cocg" : problem.solver.method;
  const { state, report } = context.monitor.phase("solve", (progress) =>
    scope.own(simulate(system, { loads: source.vectors }, { ...solverOptions(problem, system), method, progress })),
  );
  return { fields: { state }, report, method, error: { lower: null, upper: null } };
}

function runControl(
  problem: ControlProblem,
  system: PeriodicDiffusion,
  context: Context,
  scope: Scope,
  interpolate: boolean,
): Outcome {
  using target = analyse(problem, system, interpolate, context);
  const { regularization, solver } = problem;
  const options = {
    ...solverOptions(problem, system),
    method: solver.method === "auto" ? undefined : solver.method,
  };
  const optimum = context.monitor.phase("solve", (progress) =>
    scope.own(
      optimalControl(
        system,
        { target: { loads: target.vectors, squaredNorm: target.squaredNorm }, regularization },
        { ...options, progress },
      ),
    ),
  );
  const { state, control, cost, report, method } = optimum;
  // A state this close to the target is at the mercy of the interpolation's error.
  if (cost < 100 * target.interpolationError ** 2 * target.squaredNorm) {
    for (const each of [optimum, target]) each.dispose();
    return runControl(problem, system, context, scope, false);
  }
  return { fields: { state, control }, report, method, cost: { value: cost, lower: null, upper: null } };
}

export function* solve(problem: Problem, context: Context): Generator<RunOutput<PeriodicRun>> {
  using scope = new Scope();
  const { monitor, warn } = context;
  const { period, harmonics } = problem;
  const model = monitor.phase("mesh", () => buildModel(problem, context));
  const [capacity, diffusivity] = [coefficient(model, "capacity"), coefficient(model, "diffusivity")];
  requireMemory(
    expectedMemory(problem, model.mesh, typeof capacity === "number"),
    `Solving on ${counted(model.mesh.cellCount, "cell")} with ${counted(harmonics, "harmonic")}`,
    "Use a coarser mesh or fewer harmonics.",
  );

  const system = monitor.phase("assembly", () =>
    scope.own(periodicDiffusion(scope.own(lagrange(model.mesh)), { period, harmonics, capacity, diffusivity })),
  );
  const { fields, report, ...answer } =
    problem.kind === "control"
      ? runControl(problem, system, context, scope, !problem.certify)
      : runSimulation(problem, system, context, scope);
  if (report.roundingLimited && report.converged) {
    warn(
      `The residual stalled at ${formatNumber(report.residual, 2)}, above the tolerance, because rounding allows no better.`,
    );
  }

  const { probes, tables } = monitor.phase("probes", () => probeOutputs(problem, model, system.space, fields));
  const { converged, iterations, residual } = report;
  const unknowns = system.free.length * (2 * harmonics + 1) * Object.keys(fields).length;
  yield {
    report: { converged, unknowns, iterations, residual, harmonics, ...answer, probes },
    tables,
    fields: () => fieldFiles(problem, model, fields),
  };
}
