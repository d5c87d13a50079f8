// Raising the order, and then refining the mesh, until two steps agree.
import { refine } from "@proj/mesh";
import { Resource } from "@proj/runtime";
import { type Context, counted, formatNumber } from "@proj/study";
import { Body } from "../body/body";
import { HIGHEST_ORDER } from "../constants";
import { hertz } from "../diagnosis/warnings";
import { Discretization } from "../potentials/discretization";
import type { Plan } from "../potentials/plan";
import type { Setting } from "../problem/setting";
import { patternRule, totalOf } from "../results/far-field";
import type { ScatteringReport } from "../results/report";
import type { Solution } from "../results/solution";
import { type ComplexVector, plus, times } from "../vector";
import { isAffordable, type Preparation, planned } from "./prepare";

/** One frequency, solved. */
export interface Solved {
  readonly discretization: Discretization;
  readonly plan: Plan;
  readonly solution: Solution;
  readonly orderReason: string;
  /** For each illumination, under `accuracy`. */
  readonly estimates?: readonly Pick<ScatteringReport, "errorEstimate" | "refinements">[];
}

export type Solver = (discretization: Discretization, plan: Plan) => Solution;

/** Ever finer discretizations, which all frequencies share. */
export class Ladder extends Resource {
  private readonly steps: { discretization: Discretization; refinements: number }[];

  constructor(
    private readonly prepared: Preparation,
    private readonly accuracy: number,
    private readonly context: Context,
  ) {
    super();
    const { discretization, problem } = prepared;
    // The order below is cheap, and may show that this one is enough.
    const lower = discretization.order > 1 && (problem.order === "auto" || discretization.order === HIGHEST_ORDER);
    const first = lower ? [this.scope.own(new Discretization(discretization.body, discretization.order - 1))] : [];
    this.steps = [...first, discretization].map((each) => ({ discretization: each, refinements: 0 }));
  }

  /** The estimate of a step is its distance from the one before, which exceeds its error if a step halves that. */
  climb(setting: Setting, solve: Solver): Solved {
    const { prepared, accuracy } = this;
    const rule = patternRule(setting.wavenumber * prepared.discretization.body.radius, prepared.spindle);
    const directions = rule.map(({ direction }) => direction);
    let last: { solved: Solved; patterns: ComplexVector[][]; worst: number } | undefined;
    for (let index = 0; ; index++) {
      const { discretization, refinements } = this.step(index);
      const {
        plans: [plan],
        memory,
      } = planned(discretization, prepared, [setting]);
      if (last && discretization !== prepared.discretization && !isAffordable(memory)) {
        this.giveUp(setting, last.worst);
        return last.solved;
      }
      const solution = solve(discretization, plan);
      const patterns = this.context.monitor.phase("far field", () =>
        solution.farField([...solution.outcomes.keys()], directions),
      );
      const errors = patterns.map((pattern, e) => {
        const before = last?.patterns[e];
        const change =
          before &&
          totalOf(
            rule,
            pattern.map((F, d) => plus(F, times(-1, before[d]))),
          );
        return change === undefined ? null : change && Math.sqrt(change / totalOf(rule, pattern));
      });
      const estimates = errors.map((errorEstimate) => ({ errorEstimate, refinements }));
      const worst = errors.reduce<number>((most, error) => Math.max(most, error ?? Infinity), 0);
      const orderReason = `for the accuracy${refinements ? `, with ${counted(refinements, "refinement")} of the mesh` : ""}`;
      const solved = { discretization, plan, solution, estimates, orderReason };
      if (worst <= accuracy || solution.outcomes.some(({ converged }) => !converged)) return solved;
      last = { solved, patterns, worst };
    }
  }

  private giveUp(setting: Setting, worst: number): void {
    const reached = worst < Infinity ? `The estimated error is ${formatNumber(worst, 2)}.` : "There is no estimate.";
    this.context.warn(
      `At ${hertz(setting.frequency)}, the accuracy ${formatNumber(this.accuracy)} was not reached, as the next step would not fit into memory. ${reached} Ask for less, or give a mesh that is fine only where the field varies fast.`,
    );
  }

  private step(index: number): Ladder["steps"][number] {
    if (index < this.steps.length) return this.steps[index];
    const { discretization, refinements } = this.steps[index - 1];
    const { body, order } = discretization;
    const raised = order < HIGHEST_ORDER;
    const finer = raised ? body : new Body(refine(body.original, 1), body);
    this.steps.push({
      discretization: this.scope.own(new Discretization(finer, raised ? order + 1 : order)),
      refinements: refinements + Number(!raised),
    });
    return this.steps[index];
  }
}
