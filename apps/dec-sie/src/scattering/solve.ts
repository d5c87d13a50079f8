import { requireMemory, Scope } from "@proj/runtime";
import { type Context, counted, type RunOutput } from "@proj/study";
import { solveNodal } from "../nodal/solution";
import { sceneOf } from "../potentials/scene";
import type { Problem } from "../problem/schema";
import type { ScatteringReport } from "../results/report";
import { Ladder, type Solver } from "./accuracy";
import { prepare, wantsCells } from "./prepare";
import { Runs } from "./runs";

/** One run for each frequency and each plane wave. */
export function* solveScattering(problem: Problem, context: Context): Generator<RunOutput<ScatteringReport>> {
  using scope = new Scope();
  const prepared = prepare(problem, context, scope);
  const { discretization, choice, settings, plans, illuminations, observers } = prepared;
  requireMemory(
    prepared.memory,
    `Solving for ${counted(discretization.unknowns, "unknown")}`,
    "Use a coarser mesh or a lower order, or ask for fewer outputs.",
  );
  const ladder =
    problem.accuracy === undefined ? undefined : scope.own(new Ladder(prepared, problem.accuracy, context));
  const wishes = {
    points: observers.pointsIn(discretization.body),
    cellField: (e: number) => wantsCells(problem, illuminations[e]),
  };
  // ParaView opens numbered files as one series.
  const several = settings.length * illuminations.filter(({ hidden }) => !hidden).length > 1;
  let run = 0;
  const suffix = (): string => (several ? `-${++run}` : "");

  for (const [f, setting] of settings.entries()) {
    const solve: Solver = (on, plan) =>
      solveNodal(on, sceneOf(on.body, setting, illuminations), {
        plan,
        solver: problem.solver,
        wishes,
        monitor: context.monitor,
      });
    const solved = ladder?.climb(setting, solve) ?? {
      discretization,
      plan: plans[f],
      solution: solve(discretization, plans[f]),
      orderReason: choice.reason,
    };
    yield* new Runs(prepared, setting, solved, context).outputs(suffix);
  }
}
