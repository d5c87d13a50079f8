import type { Progress } from "@proj/runtime";

/** Decides which lanes still iterate. A lane that is done stays as it is, so it does not depend on its neighbours. */
export class Watch {
  readonly active: boolean[];
  readonly iterations: number[];
  /** For each lane, the relative residual at the start and after each step. */
  readonly history: number[][];
  private readonly atRestart: number[];
  /** Whether the recurrence itself believed the lane to be finished. */
  private readonly claimed: boolean[];

  constructor(
    private readonly sizes: readonly number[],
    private readonly tolerance: number,
    private readonly maxIterations: number,
    private readonly progress?: Progress,
  ) {
    this.active = sizes.map(() => true);
    this.iterations = sizes.map(() => 0);
    this.history = sizes.map(() => []);
    this.atRestart = sizes.map(() => Infinity);
    this.claimed = sizes.map(() => false);
  }

  get busy(): boolean {
    return this.active.includes(true);
  }

  /** Takes the true residuals, and says whether another run is needed and likely to help. */
  restart(residuals: readonly number[]): boolean {
    residuals.forEach((residual, lane) => {
      this.history[lane][this.iterations[lane]] = residual && residual / this.sizes[lane];
      // A run that claimed success and gained little has met rounding. A run that was cut short may gain slowly.
      const gained = residual < (this.claimed[lane] ? 0.5 : 0.9999) * this.atRestart[lane];
      this.active[lane] =
        gained && residual > this.tolerance * this.sizes[lane] && this.iterations[lane] < this.maxIterations;
      this.atRestart[lane] = this.active[lane] ? residual : 0;
      this.claimed[lane] = false;
    });
    return this.busy;
  }

  /** Counts one step, after which the recurrence puts the residuals at `estimates`. */
  step(estimates: readonly number[]): void {
    let done = 1;
    estimates.forEach((estimate, lane) => {
      if (!this.active[lane]) return;
      this.iterations[lane]++;
      this.history[lane].push(estimate / this.sizes[lane]);
      // Below rounding level an estimate says nothing, so the true residual is consulted.
      const target = Math.max(this.tolerance * this.sizes[lane], Number.EPSILON * this.atRestart[lane]);
      this.claimed[lane] = estimate <= target;
      this.active[lane] = estimate > target && estimate < Infinity && this.iterations[lane] < this.maxIterations;
      done = Math.min(done, Math.log(estimate / this.sizes[lane]) / Math.log(target / this.sizes[lane]));
    });
    this.progress?.(Math.max(0, done || 0));
  }

  /** The share of its residual that each lane may still leave, for the lane that has the furthest to go. */
  slack(estimates: readonly number[]): number {
    return Math.min(
      ...estimates.map((estimate, lane) => (this.active[lane] ? (this.tolerance * this.sizes[lane]) / estimate : 1)),
    );
  }

  /** Ends this run of a lane whose recurrence broke down. */
  stop(lane: number): void {
    this.active[lane] = false;
  }
}
