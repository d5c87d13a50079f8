import { type KrylovReport, scale, scaleRows, type Vectors, widthOf, zeros } from "@proj/linalg";
import { InputError, Resource, Scope } from "@proj/runtime";
import { coefficientTerms } from "../limits/active-sets";
import { Clipping } from "../limits/clipping";
import { limitsOf, underLimits } from "../limits/limited";
import { type LimitTerms, lumped } from "../limits/projection";
import type { PeriodicDiffusion } from "../system";
import { synthesize } from "../time/series";
import { byHarmonic } from "./batches";
import { costOf } from "./cost";
import { freeAmplitudes, withValues } from "./forcing";
import type { ControlMethod, ControlOptions } from "./optimality";
import { type ControlProblem, Tracking } from "./problem";
import { allowingForTransfer } from "./tolerance";
import { methodOf, solveUnlimited } from "./unlimited";

/** The optimum of a `ControlProblem`. Amplitudes are on all dofs, with a harmonic in each lane. */
export class OptimalControl extends Resource {
  readonly state: Vectors;
  /** Nodal values, zero outside the control region. The control is their linear interpolant on its cells alone. */
  readonly control: Vectors;
  /** The target's harmonics beyond the kept ones count in full, as the state does not follow them. */
  readonly cost: number;
  readonly method: ControlMethod | "newton" | "active-set";
  /** With a lane for each harmonic; under limits with one lane, and the most iterations of any linear solve. */
  readonly report: KrylovReport;
  readonly limits?: LimitTerms;
  /** Under limits, the linear systems that were solved. */
  readonly steps?: number;
  private readonly period: number;
  private readonly regularization: number;
  private readonly clipping?: Clipping;
  /** -adjoint / regularization. In the plain case it is the control itself. */
  private readonly demand: Vectors;
  private storedAdjoint: Vectors | undefined;

  constructor(system: PeriodicDiffusion, problem: ControlProblem, options: ControlOptions) {
    super();
    const limits = limitsOf(problem, options);
    using scope = new Scope();
    const tracking = scope.own(new Tracking(system, problem));
    const { regularization } = tracking;
    const method = methodOf(tracking, options);
    this.method = limits ? (limits.pointwise ? "newton" : "active-set") : method;
    this.period = system.spectrum.period;
    this.regularization = regularization;

    const [state, demand] = [options.guess?.state, options.guess?.adjoint].map((x) => freeAmplitudes(system, x, scope));
    if (options.guess) scale(-1 / regularization, demand);
    const control = limits && zeros(state, scope);
    if (system.free.length === 0) this.report = byHarmonic(system.spectrum.harmonics, [], []);
    else if (limits && control) {
      ({ report: this.report, steps: this.steps } = underLimits(tracking, limits, { state, demand, control }, options));
    } else this.report = solveUnlimited(tracking, { state, demand }, options);

    try {
      this.state = withValues(system, state, tracking.forcing, this.scope);
      this.control = this.demand = system.extend(demand, this.scope);
      if (limits?.pointwise) {
        const clipping = this.scope.own(new Clipping(system.spectrum, limits, lumped(tracking.fullActuation)));
        this.control = zeros(this.demand, this.scope);
        clipping.project(this.demand, this.control);
        this.limits = clipping.terms(this.demand, this.control, regularization, this.scope);
        this.clipping = clipping;
      } else if (limits && control) {
        this.control = system.extend(control, this.scope);
        const fields = { control: this.control, adjoint: this.adjoint, regularization };
        this.limits = coefficientTerms(system.spectrum, limits, lumped(tracking.fullActuation), fields, this.scope);
      } else if (tracking.actuation !== system.mass) {
        this.control = zeros(this.demand, this.scope);
        scaleRows(lumped(tracking.fullActuation).map(Math.sign), this.demand, this.control);
      }
      const tail = (regularization / 2) * (this.limits?.controlTail ?? 0);
      this.cost = Math.max(
        0,
        costOf(tracking, { state: this.state, control: this.control, demand: this.demand }) + tail,
      );
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** p, with A* p = D* (D y - target), zero on fixed dofs. Where no limit acts, u = -p / regularization. Made on first use. */
  get adjoint(): Vectors {
    if (!this.storedAdjoint) {
      this.storedAdjoint = zeros(this.demand, this.scope);
      scale(-this.regularization, this.demand, this.storedAdjoint);
    }
    return this.storedAdjoint;
  }

  /** The control's nodal values, with a lane for each time, on some dofs or on all. They obey pointwise limits exactly. */
  controlAt(times: ArrayLike<number>, dofs?: ArrayLike<number>): Vectors {
    const { control, clipping } = this;
    if (!dofs && !clipping) return synthesize(control, this.period, times);
    const stray = Array.from(dofs ?? []).find((dof) => !(Number.isInteger(dof) && dof >= 0 && dof < control.rows));
    if (stray !== undefined)
      throw new InputError(`There is no dof ${stray}.`, `Count the ${control.rows} dofs from 0.`);
    const rows = dofs ? Int32Array.from(dofs) : new Int32Array(control.rows).map((_, row) => row);
    if (clipping) return clipping.values(this.demand, times, rows);
    const [some, width] = [zeros({ ...control, rows: rows.length }), widthOf(control)];
    for (const [i, row] of rows.entries())
      some.data.set(control.data.subarray(row * width, (row + 1) * width), i * width);
    return synthesize(some, this.period, times);
  }
}

export function optimalControl(
  system: PeriodicDiffusion,
  problem: ControlProblem,
  options: ControlOptions = {},
): OptimalControl {
  return new OptimalControl(system, problem, allowingForTransfer(system, options));
}
