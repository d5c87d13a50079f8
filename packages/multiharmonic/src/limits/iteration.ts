// Which Newton steps are taken, how accurately, and when they end.
import { type KrylovReport, worstOf } from "@proj/linalg";
import { ConvergenceError } from "@proj/runtime";
import type { ControlOptions } from "../solve/optimality";
import type { Loads, Tracking } from "../solve/problem";
import { ActiveSets } from "./active-sets";
import { type Fields, Newton } from "./newton";
import type { Projection } from "./projection";

/** The plain active set method gets this many steps before the line search takes over. */
const PLAIN_STEPS = 10;
/**
 * The reductions asked of a linear solve. A shortened step shows a control that is nearly bang-bang. The errors of a
 * rough solve would then switch it at random, and shorten the next steps too.
 */
const [ROUGH, ACCURATE] = [0.01, 1e-4];

class Iteration {
  residual = Infinity;
  roundingLimited = false;
  /** The residual before the first searched step, and after each. */
  readonly history: number[] = [];
  private done = 0;
  /** Set when a linear solve has used up its iterations without even a rough step. */
  private exhausted = false;

  constructor(
    private readonly newton: Newton,
    private readonly options: ControlOptions & { readonly tolerance: number; readonly maxSteps: number },
  ) {}

  private get mayStep(): boolean {
    return !this.exhausted && this.newton.steps < this.options.maxSteps;
  }

  /** Reduces the residual of the linear model by this factor, but not far below the tolerance. */
  private solve(residual: number, reduction: number): void {
    const { tolerance, maxIterations = 500, progress } = this.options;
    const wanted = Math.min(0.1, Math.max(reduction, (0.5 * tolerance) / residual));
    const report = this.newton.solve(wanted, () => progress?.(this.done));
    this.exhausted = !report.converged && report.iterations >= maxIterations && report.residual > ROUGH;
  }

  /** The primal-dual active set method, until its sets settle or cycle. */
  plainSteps(sets: ActiveSets): void {
    const { newton } = this;
    const { demand, control } = newton.fields;
    const seen = new Set<string>();
    sets.recover(demand, control);
    while (this.mayStep && newton.steps < PLAIN_STEPS && sets.update(demand, control, seen) === "changed") {
      sets.recover(demand, control);
      this.solve(newton.residual(), ACCURATE);
      newton.advance(1);
      sets.recover(demand, control);
    }
  }

  searchedSteps(): void {
    const { newton, options } = this;
    newton.project();
    this.residual = newton.residual();
    this.history.push(this.residual);
    let reduction = ROUGH;
    while (this.mayStep && this.residual > options.tolerance && !this.roundingLimited) {
      const previous = this.residual;
      this.done = Math.max(this.done, Math.log(previous) / Math.log(options.tolerance));
      this.solve(previous, reduction);
      const length = newton.length();
      newton.advance(length);
      newton.project();
      this.residual = newton.residual();
      this.history.push(this.residual);
      const rate = this.residual / previous;
      reduction = length < 0.4 ? ACCURATE : Math.min(ROUGH, Math.max(ACCURATE, rate ** 2));
      const stalled = rate > 0.5 && this.residual > options.tolerance && this.residual < 1e-6;
      this.roundingLimited = stalled && this.residual <= newton.roundingLevel();
    }
  }
}

/**
 * Takes the fields from a first state and demand to the optimum under limits. However it ends, the control is the
 * projection of the demand and floating bodies balance. The report has one lane, as the harmonics are solved together.
 */
export function solveLimited(
  tracking: Tracking,
  projection: Projection,
  loads: Loads,
  fields: Fields,
  options: ControlOptions,
): { report: KrylovReport; steps: number } {
  const { tolerance = 1e-8, maxSteps = 200, mustConverge = true } = options;
  using newton = new Newton(tracking, projection, loads, fields, options);
  const iteration = new Iteration(newton, { ...options, tolerance, maxSteps });
  // With all of a floating body's control at its limits, a plain step would have no solution.
  if (projection instanceof ActiveSets && tracking.bodies.length === 0) iteration.plainSteps(projection);
  iteration.searchedSteps();

  const [{ residual, roundingLimited, history }, { steps, iterations }] = [iteration, newton];
  const converged = residual <= tolerance || roundingLimited;
  if (mustConverge && !converged) {
    throw new ConvergenceError(
      `Newton's method for the limits stopped after ${steps} steps at a relative residual of ${residual.toExponential(1)}, above ${tolerance}. Allow more steps or iterations, or raise the regularization.`,
      steps,
      residual,
    );
  }
  return { report: worstOf([{ converged, iterations, residual, roundingLimited, history }]), steps };
}
