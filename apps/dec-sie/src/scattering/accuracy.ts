// Raising the order, and then refining the mesh, until the estimated error is small enough.
import { refine } from "@proj/mesh";
import { Resource } from "@proj/runtime";
import { type Context, counted, formatNumber } from "@proj/study";
import { Body } from "../body/body";
import { HIGHEST_ORDER } from "../constants";
import { hertz, resolutionWarnings } from "../diagnosis/warnings";
import { areAlike, isBackground } from "../media/medium";
import { Discretization } from "../potentials/discretization";
import type { Plan } from "../potentials/plan";
import type { Setting } from "../problem/setting";
import { patternRule, totalOf } from "../results/far-field";
import type { ScatteringReport } from "../results/report";
import type { Solution } from "../results/solution";
import type { SphereRule } from "../sphere-rule";
import { type ComplexVector, plus, times } from "../vector";
import { estimateOf, STALLED } from "./estimate";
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

/** The least that an unknown of order 4 takes, and the least factor by which halving the cells multiplies them. */
const [BYTES_PER_UNKNOWN, GROWTH] = [4000, 6];

const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** Over all directions, relative to the first pattern. */
function distanceOf(rule: SphereRule, pattern: ComplexVector[], other: ComplexVector[]): number {
  const differences = pattern.map((F, d) => plus(F, times(-1, other[d])));
  const square = totalOf(rule, differences);
  return square && Math.sqrt(square / totalOf(rule, pattern));
}

/** Ever finer discretizations, which all frequencies share. */
export class Ladder extends Resource {
  private readonly steps: { discretization: Discretization; refinements: number }[];

  constructor(
    private readonly prepared: Preparation,
    private readonly accuracy: number,
    private readonly context: Context,
  ) {
    super();
    const { discretization } = prepared;
    const { body, order } = discretization;
    // The orders below are cheap, and may show that this one is enough.
    const lower = [order - 2, order - 1].filter((each) => each >= 1);
    const first = lower.map((each) => this.scope.own(new Discretization(body, each)));
    this.steps = [...first, discretization].map((each) => ({ discretization: each, refinements: 0 }));
  }

  climb(setting: Setting, solve: Solver): Solved {
    const { prepared, accuracy } = this;
    const { body, order: least } = prepared.discretization;
    const rule = patternRule(setting.wavenumber * body.radius, prepared.spindle);
    const directions = rule.map(({ direction }) => direction);
    const sharp = setting.media.some(
      (medium, _, all) => !isBackground(medium) && body.creasesOf(all.map((other) => areAlike(medium, other))).sharp,
    );
    let last: { solved: Solved; patterns: ComplexVector[][]; changes?: number[]; worst: number } | undefined;
    for (let index = 0; ; index++) {
      const { discretization, refinements } = this.step(index);
      const { order } = discretization;
      const { plans, memory } = planned(discretization, prepared, [setting]);
      if (last && (order > least || refinements > 0) && !isAffordable(memory)) {
        this.giveUp(setting, last.worst, "the next step would not fit into memory");
        return last.solved;
      }
      const solution = solve(discretization, plans[0]);
      const patterns = this.context.monitor.phase("far field", () =>
        solution.farField([...solution.outcomes.keys()], directions),
      );
      const changes = last?.patterns.map((before, e) => distanceOf(rule, patterns[e], before));
      const errors = changes?.map((change, e) => estimateOf({ order, refinements }, sharp, change, last?.changes?.[e]));
      const estimates = patterns.map((_, e) => ({ errorEstimate: errors?.[e] ?? null, refinements }));
      const worst = errors ? largest(errors) : Infinity;
      const orderReason = `for the accuracy${refinements ? `, with ${counted(refinements, "refinement")} of the mesh` : ""}`;
      const solved = { discretization, plan: plans[0], solution, estimates, orderReason };
      if (order >= least && (worst <= accuracy || solution.outcomes.some(({ converged }) => !converged))) return solved;
      const [change, before] = [changes, last?.changes].map((list) => (list ? largest(list) : Infinity));
      // Until the waves are resolved, the changes say nothing of those to come.
      if (order === HIGHEST_ORDER && this.resolves(refinements)) {
        // At sharp edges, halving the cells at best quarters the error.
        const halvings = sharp ? Math.ceil(Math.log2(worst / accuracy) / 2) : 0;
        const cause =
          refinements > 0 && change > STALLED * before
            ? "refining has stopped helping"
            : !isAffordable(BYTES_PER_UNKNOWN * discretization.unknowns * GROWTH ** halvings) &&
              "the steps that it would take do not fit into memory";
        if (cause) {
          this.giveUp(setting, worst, cause);
          return solved;
        }
      }
      last = { solved, patterns, changes, worst };
    }
  }

  private resolves(refinements: number): boolean {
    const halved = this.prepared.demands.map((demand) => ({ ...demand, size: demand.size / 2 ** refinements }));
    return resolutionWarnings(halved, HIGHEST_ORDER - 1).length === 0;
  }

  private giveUp(setting: Setting, worst: number, cause: string): void {
    const reached = worst < Infinity ? `The estimated error is ${formatNumber(worst, 2)}.` : "There is no estimate.";
    this.context.warn(
      `At ${hertz(setting.frequency)}, the accuracy ${formatNumber(this.accuracy)} was not reached, as ${cause}. ${reached} Ask for less, or give a mesh that is fine only where the field varies fast.`,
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
