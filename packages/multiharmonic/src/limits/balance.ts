// On a floating body the mean control must cancel the source. Under limits that decides the constant in the demand.
import type { Vectors } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { type Body, shown } from "../solve/floating";
import type { Tracking } from "../solve/problem";
import type { Interval, Projection } from "./projection";
import { type Point, rootBetween } from "./root";

/** The mean control that balances a body, over the lumped masses of its control region. */
export interface Balance {
  readonly body: Body;
  readonly weights: Float64Array;
  readonly mean: number;
}

/** Refuses a source that the limits cannot balance, and takes off it what they miss by rounding. */
export function balancesOf(
  tracking: Tracking,
  source: Vectors | undefined,
  { least, most }: Interval,
  allowance?: number,
): Balance[] {
  return tracking.bodies.flatMap((body) => {
    const { weights, measure } = body.lumped(tracking.actuation);
    if (measure === 0) return [];
    const needed = -body.total(source) / measure;
    const mean = Math.min(most, Math.max(least, needed));
    if (Math.abs(mean - needed) * measure > body.slack(source, allowance)) {
      throw new InputError(
        `A body with flux conditions all round needs a mean control of ${shown(needed)} to balance, and its limits leave an imbalance of ${shown((mean - needed) * measure)}.`,
        "Widen the limits, or give part of the boundary a value or a transfer.",
        "control",
      );
    }
    if (source) body.shift(source, needed - mean, weights);
    return [{ body, weights: weights.map((weight) => weight / measure), mean }];
  });
}

/** Projects the demand, after shifting it on each body until the control balances. */
export function projectBalanced(
  projection: Projection,
  balances: readonly Balance[],
  demand: Vectors,
  control: Vectors,
): void {
  projection.project(demand, control);
  for (const { body, weights, mean } of balances) {
    let shifted = 0;
    const excess = (shift: number): number => {
      body.shift(demand, shift - shifted);
      shifted = shift;
      projection.project(demand, control);
      return body.total(control, weights) - mean;
    };
    const tolerance = 4 * Number.EPSILON * (Math.abs(mean) + body.size(control, weights));
    let near: Point = [0, body.total(control, weights) - mean];
    // The mean control moves no faster than the demand, so the root is at least this far away.
    for (let shift = -near[1]; Math.abs(near[1]) > tolerance && Number.isFinite(shift); shift *= 4) {
      const far: Point = [shift, excess(shift)];
      if (Math.abs(far[1]) > tolerance && far[1] * near[1] < 0) {
        rootBetween(excess, near[1] < 0 ? near : far, near[1] < 0 ? far : near, tolerance);
        break;
      }
      // With all of the control at a limit, what is left is the rounding of the sum.
      if (far[1] === near[1] && Math.abs(far[1]) < weights.length * tolerance) break;
      near = far;
    }
  }
}
