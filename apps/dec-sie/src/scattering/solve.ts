import { requireMemory } from "@proj/runtime";
import { type Context, counted, type RunOutput } from "@proj/study";
import { solveNodal } from "../nodal/solution";
import { sceneOf } from "../potentials/scene";
import type { Problem } from "../problem/schema";
import { isDrawn } from "../report/views";
import type { ScatteringReport } from "../results/report";
import { Ladder, type Solver } from "./accuracy";
import { prepare, wantsCells } from "./prepare";
import { Runs } from "./runs";

/** One run for each frequency and each plane wave. */
export function* solveScattering(problem: Problem, context: Context): Generator<RunOutput<ScatteringReport>> {
  const prepared = context.keep("prepared", problem, () => prepare(problem, context));
  const { discretization, choice, settings, plans, illuminations, observers } = prepared;
  requireMemory(
    prepared.memory,
    `Solving for ${counted(discretization.unknowns, "unknown")}`,
    "Use a coarser mesh or a lower order, or ask for fewer outputs.",
  );
  const { accuracy } = problem;
  const ladder =
    accuracy === undefined
      ? undefined
      : context.keep("ladder", prepared, () => new Ladder(prepared, accuracy, context));
  const wishes = {
    points: observers.pointsIn(discretization.body),
    cellField: (e: number) => wantsCells(problem, illuminations[e]),
    fieldAt: (e: number) => isDrawn(prepared, e),
  };
  // ParaView opens numbered files as one series.
  const shown = illuminations.filter(({ hidden }) => !hidden).length;
  let run = (context.part ?? 0) * shown;
  const suffix = (): string => (settings.length * shown > 1 ? `-${++run}` : "");

  for (const f of context.part === undefined ? settings.keys() : [context.part]) {
    const setting = settings[f];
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
