// From the limits of a problem to the projection and the start that Newton's method needs.
import { combine, type KrylovReport, uninitialized, widthOf, worstOf, zeros } from "@proj/linalg";
import { InputError, partOf, Scope } from "@proj/runtime";
import { amplitudeShape } from "../solve/forcing";
import type { ControlOptions } from "../solve/optimality";
import type { ControlProblem, Loads, Tracking } from "../solve/problem";
import { solveUnlimited } from "../solve/unlimited";
import { ActiveSets } from "./active-sets";
import { Clipping } from "./clipping";
import { solveLimited } from "./iteration";
import type { Fields } from "./newton";
import { type Interval, intervalOf, lumped } from "./projection";

export interface ControlLimits extends Interval {
  readonly pointwise: boolean;
}

/** The limits of a problem, if it has any. */
export function limitsOf({ control = {} }: ControlProblem, options: ControlOptions): ControlLimits | undefined {
  const pointwise = intervalOf(control, "control");
  const harmonic = intervalOf(control.harmonicLimits ?? {}, "control.harmonicLimits");
  if (pointwise && harmonic) {
    throw new InputError(
      "The control is limited both pointwise and by harmonic.",
      "Keep one kind of limit.",
      "control",
    );
  }
  if (harmonic && (harmonic.least > 0 || harmonic.most < 0)) {
    throw new InputError(
      "The limits on the harmonics exclude zero, which all those beyond the kept ones are.",
      "Give min <= 0 <= max, or limit the control itself.",
      "control.harmonics",
    );
  }
  if (pointwise && options.method === "minres") {
    throw new InputError(
      "Pointwise limits make a system that is not symmetric.",
      "Leave out the method.",
      "solver.method",
    );
  }
  const interval = pointwise ?? harmonic;
  return interval && { ...interval, pointwise: interval === pointwise };
}

/** Limits that exclude zero hold the control at one of them on the fixed dofs, which is a source for the free ones. */
function withFixedControl(tracking: Tracking, loads: Loads, { least, most }: Interval, scope: Scope): Loads {
  const level = Math.min(most, Math.max(least, 0));
  if (level === 0) return loads;
  using temporary = new Scope();
  const { system } = tracking;
  const control = zeros(amplitudeShape(system), temporary);
  const width = widthOf(control);
  for (let dof = 0; dof < control.rows; dof++) control.data[dof * width] = level;
  for (const dof of system.free) control.data[dof * width] = 0;
  const image = uninitialized(control, temporary);
  tracking.fullActuation.apply(control, image);
  const source = system.restrict(image, scope);
  if (loads.source) combine(1, loads.source, 1, source);
  return { ...loads, source };
}

/** Starts from the guess in `fields`, or else from the optimum without limits. */
export function underLimits(
  tracking: Tracking,
  limits: ControlLimits,
  fields: Fields,
  options: ControlOptions,
): { report: KrylovReport; steps: number } {
  using scope = new Scope();
  const { system, actuation } = tracking;
  const loads = withFixedControl(tracking, tracking.loads(scope, options.imbalance), limits, scope);
  const start = { ...options, mustConverge: false, progress: partOf(options.progress, 0, 0.1) };
  const first = options.guess ? undefined : solveUnlimited(tracking, fields, start);
  const projection = scope.own(
    limits.pointwise
      ? new Clipping(system.spectrum, limits, lumped(actuation))
      : new ActiveSets(system.spectrum, limits, actuation),
  );
  const progress = partOf(options.progress, 0.1, 1);
  const { report, steps } = solveLimited(tracking, projection, loads, fields, { ...options, progress });
  const iterations = Math.max(report.iterations, first?.iterations ?? 0);
  return { report: worstOf([{ ...report.lanes[0], iterations }]), steps: steps + (first ? 1 : 0) };
}
