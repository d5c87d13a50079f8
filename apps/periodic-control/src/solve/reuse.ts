// What the points of a sweep, and the workers of a cluster, hand to a solve.
import { copyLanes, type Vectors, zeros } from "@proj/linalg";
import type { Context, Share, Sharing } from "@proj/study";
import type { Model } from "../problem/model";
import { type WrittenProblem, withHarmonics } from "../schema";
import { Matrices } from "./matrices";
import { Step, type StepOptions } from "./step";

type Guess = NonNullable<StepOptions["guess"]>;

/** One worker's harmonics, side by side. */
interface Group extends Guess {
  readonly harmonics: readonly number[];
  readonly iterations: number;
}

/** Refinement would follow the guess's last digits to another mesh, so only a single solve may have one. */
const isSingleSolve = (written: WrittenProblem): boolean =>
  written.accuracy === undefined &&
  (written.kind === "diffusion" ? written.discretization !== "dg" : written.harmonics !== "auto");

function lanesOf(x: Vectors, lanes: readonly number[]): Vectors {
  const some = zeros({ ...x, lanes: lanes.length });
  copyLanes(
    x,
    some,
    lanes.map((from, to) => ({ from, to })),
  );
  return some;
}

function joined(groups: readonly Group[], field: keyof Guess): Vectors {
  const all = zeros({ ...groups[0][field], lanes: groups.reduce((sum, { harmonics }) => sum + harmonics.length, 0) });
  for (const group of groups)
    copyLanes(
      group[field],
      all,
      group.harmonics.map((to, from) => ({ from, to })),
    );
  return all;
}

function solutionOf({ solved: { state, optimum } }: Step, pick: (x: Vectors) => Vectors): Guess {
  const picked = pick(state);
  return { state: picked, adjoint: optimum ? pick(optimum.adjoint) : picked };
}

/** The first guess: the workers' harmonics, which the solve then only checks, or the solution of the point before. */
export class Start {
  readonly guess?: Guess;
  /** In a sweep, these are kept while only the data changes. */
  readonly matrices?: StepOptions["matrices"];
  /** Those that the guess has taken, if it was made for this problem. */
  readonly iterations: number = 0;
  private readonly last?: { guess?: Guess };

  constructor(
    written: WrittenProblem,
    private readonly context: Context,
  ) {
    const groups = context.shares as readonly Group[] | undefined;
    if (groups) {
      this.guess = { state: joined(groups, "state"), adjoint: joined(groups, "adjoint") };
      this.iterations = Math.max(...groups.map(({ iterations }) => iterations));
    } else if (isSingleSolve(written)) {
      this.last = context.keep("guess", context.loadMesh(written.mesh), () => ({}));
      this.guess = this.last.guess;
      const others = context.writtenBesides("target", "source", "regularization", "observe", "control", "outputs");
      if (context.pointsLeft > 0 || this.guess)
        this.matrices = (problem, model) =>
          context.keep("matrices", [model.mesh, others], () => new Matrices(problem, model));
    }
  }

  remember(step: Step): void {
    if (!this.last) return;
    const isUseful = step.solved.report.converged && this.context.pointsLeft > 0;
    this.last.guess = isUseful ? solutionOf(step, (x) => ({ ...x, data: x.data.slice() })) : undefined;
  }
}

/** The harmonics of a linear problem are independent, unless limits or a varying transfer coefficient tie them. */
export function sharingOf(load: (written: WrittenProblem, context: Context) => Model): Sharing<WrittenProblem> {
  return {
    most(written) {
      if (written.kind === "diffusion" || !isSingleSolve(written)) return 1;
      const limits =
        written.kind === "control" ? [written.control.min, written.control.max, written.control.harmonics] : [];
      const varies = Object.values(written.boundaries).some(({ transfer }) => transfer?.dependsOnTime);
      return varies || limits.some((limit) => limit !== undefined) ? 1 : Number(written.harmonics) + 1;
    },
    solve(written: WrittenProblem, context: Context, { index, count }: Share): Group {
      const problem = withHarmonics(written, written.kind === "diffusion" ? 0 : Number(written.harmonics));
      // Neighbours share a batch; the turns are staggered because data often has only the odd or the even harmonics.
      const harmonics = [...Array(problem.harmonics + 1).keys()].filter(
        (k) => (k + Math.floor(k / count)) % count === index,
      );
      using step = new Step(problem, load(written, context), { monitor: context.monitor, only: harmonics });
      return {
        harmonics,
        iterations: step.solved.report.iterations,
        ...solutionOf(step, (x) => lanesOf(x, harmonics)),
      };
    },
  };
}
