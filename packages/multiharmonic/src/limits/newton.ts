// Semismooth Newton steps for the optimality system with control = projection(demand), on all harmonics at once.
import {
  clear,
  combine,
  dots,
  gmres,
  type KrylovMethod,
  type KrylovReport,
  type LaneMove,
  minres,
  norms,
  type Preconditioner,
  perLane,
  SparseMatrix,
  scale,
  scaleRows,
  type Vectors,
  vectors,
  widthOf,
  zeros,
} from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import { flattened, halves, upTo } from "../solve/batches";
import { blockDiagonal, diagonalScale } from "../solve/block-diagonal";
import { saddleInverses } from "../solve/coupled";
import { stateShifts } from "../solve/forcing";
import { type ControlOptions, OptimalitySystem, residualOf } from "../solve/optimality";
import type { Loads, Tracking, Unknowns } from "../solve/problem";
import { parsevalWeight } from "../time/series";
import { type Balance, balancesOf, projectBalanced } from "./balance";
import type { Projection } from "./projection";
import { rootBetween } from "./root";

const flat = ({ data }: Vectors): Vectors => vectors(data);

/** S G S, where S^2 is the diagonal of `shares`. */
function weighted({ pattern, values }: SparseMatrix, shares: Float64Array): SparseMatrix {
  const roots = shares.map(Math.sqrt);
  const out = new Float64Array(values.length);
  for (let row = 0; row < pattern.rows; row++) {
    for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) {
      out[k] = roots[row] * values[k] * roots[pattern.columnIndex[k]];
    }
  }
  return new SparseMatrix(pattern, out);
}

/** On the free dofs. */
export interface Fields extends Unknowns {
  readonly control: Vectors;
}

/** The parts of a Newton step. They change the fields in place. */
export class Newton extends Resource {
  private readonly optimality: OptimalitySystem;
  private readonly balances: Balance[];
  private readonly method: (scope: Scope) => KrylovMethod;
  /** The right-hand side, the iterate (y, q), its residual and the step. */
  private readonly b: Vectors;
  private readonly x: Vectors;
  private readonly r: Vectors;
  private readonly step: Vectors;
  private readonly work: Vectors;
  private readonly weights: Float64Array;
  private readonly moves: readonly LaneMove[];
  /** What the last residual was relative to. */
  private size = 0;
  /** The linear solves so far, and the most iterations that one took. */
  steps = 0;
  iterations = 0;

  constructor(
    private readonly tracking: Tracking,
    private readonly projection: Projection,
    private readonly loads: Loads,
    readonly fields: Fields,
    private readonly options: ControlOptions,
  ) {
    super();
    const { scope } = this;
    const { state } = fields;
    const byMinres = options.method === "minres";
    try {
      this.balances = balancesOf(tracking, loads.source, projection.interval, options.imbalance);
      this.optimality = scope.own(
        new OptimalitySystem(tracking, byMinres ? diagonalScale(tracking, options) : undefined),
      );
      [this.b, this.x, this.r, this.step] = upTo(4).map(() => zeros({ ...state, rows: 2 * state.rows }, scope));
      this.work = zeros(state, scope);
      this.moves = upTo(state.lanes).map((k) => ({ from: k, to: k }));
      this.optimality.packLoads(loads, this.b, this.moves);
      this.weights = this.entryWeights();
      this.method = byMinres ? this.minimalResidual() : this.wholeSystem();
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  private entryWeights(): Float64Array {
    const width = widthOf(this.b);
    const weights = this.scope.f64(this.b.data.length);
    for (const [k, z] of stateShifts(this.tracking.system).entries()) {
      const ofRows = this.optimality.weights([z]);
      for (let row = 0; row < ofRows.length; row++) {
        weights[row * width + k] = weights[row * width + width / 2 + k] = ofRows[row];
      }
    }
    return weights;
  }

  private minimalResidual(): (scope: Scope) => KrylovMethod {
    const diagonal = blockDiagonal(this.optimality, this.options, this.scope);
    const preconditioner = flattened(diagonal(stateShifts(this.tracking.system), this.scope), this.b.lanes);
    return () => (A, b, krylov) => minres(A, b, { ...krylov, preconditioner });
  }

  /** Each harmonic is preconditioned by itself, with the control weighted by the share in which it is free. */
  private wholeSystem(): (scope: Scope) => KrylovMethod {
    const { optimality, projection, weights, b } = this;
    const inverses = saddleInverses(optimality, this.options, this.scope);
    return (scope) => {
      const parts = projection.groups.map((group): Preconditioner => {
        const lower = scope.own(weighted(optimality.lower, projection.freedom(group)));
        return scope.own(inverses(stateShifts(this.tracking.system, group), lower));
      });
      const preconditioner = flattened(parts.length === 1 ? parts[0] : perLane(parts), b.lanes);
      return (A, r, krylov) => gmres(A, r, { ...krylov, preconditioner, weights, restart: 60 });
    };
  }

  private norm(x: Vectors): number {
    scaleRows(this.weights, flat(x), flat(this.step));
    return norms(flat(this.step))[0];
  }

  /** Makes the control the projection of the demand, and balances the floating bodies. */
  project(): void {
    this.tracking.balanceState(this.loads, this.fields.state);
    projectBalanced(this.projection, this.balances, this.fields.demand, this.fields.control);
  }

  /** The residual for the present control, relative to the loads and to that of the control. */
  residual(): number {
    const { optimality, b, x, r, work, fields } = this;
    clear(r);
    this.tracking.actuation.apply(fields.control, halves(r)[1]);
    this.size = Math.max(this.norm(b), this.norm(r));
    optimality.pack(fields, x, this.moves);
    scale(1 / optimality.gain, fields.control, work);
    residualOf(
      optimality.operator(stateShifts(this.tracking.system), () => work),
      b,
      x,
      r,
    );
    const [target, source] = halves(r);
    this.tracking.level({ target, source });
    const norm = this.norm(r);
    return norm === 0 ? 0 : norm / (this.size || norm);
  }

  /** The relative residual that a few dozen units in the last place of the fields would cause, at most. */
  roundingLevel(): number {
    const { x, weights } = this;
    this.optimality.pack(this.fields, x, this.moves);
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += (x.data[i] / weights[i]) ** 2;
    return (32 * Number.EPSILON * Math.sqrt(sum)) / this.size;
  }

  /** Solves for the step that removes the last residual. */
  solve(tolerance: number, progress: () => void): KrylovReport {
    using scope = new Scope();
    const { step, work } = this;
    const jacobian = this.optimality.operator(stateShifts(this.tracking.system), (q) => {
      this.projection.derivative(q, work);
      return work;
    });
    for (const each of [step, work]) clear(each);
    const { maxIterations = 500 } = this.options;
    const krylov = { tolerance, maxIterations, mustConverge: false, solution: flat(step), progress };
    const { report } = this.method(scope)(flattened(jacobian, step.lanes), flat(this.r), krylov);
    scale(this.optimality.gain, halves(step)[1]);
    this.iterations = Math.max(this.iterations, report.iterations);
    this.steps++;
    return report;
  }

  /**
   * Where the dual function is greatest along the step, roughly. Its slope is written with the Newton equation, so that
   * the errors of an inexact step do not show in it, and the full step is taken once the active sets are right.
   */
  length(): number {
    const { projection, tracking, fields } = this;
    const [dy, dw] = halves(this.step);
    const [[trial, change], { work }] = [halves(this.x), this];
    tracking.observation.apply(dy, trial);
    const misfit =
      dots(dy, trial).reduce((sum, [re], k) => sum + parsevalWeight(tracking.system.spectrum, k) * re, 0) /
      tracking.regularization;
    projection.derivative(dw, work);
    const descent = misfit + projection.product(dw, work);
    const slope = (t: number): number => {
      combine(t, dw, 1, fields.demand, trial);
      projection.project(trial, work);
      combine(1, work, -1, fields.control, change);
      return t * misfit - descent + projection.product(dw, change);
    };
    const atEnd = slope(1);
    const flatEnough = 0.1 * descent;
    return atEnd > flatEnough && descent > 0 ? rootBetween(slope, [0, -descent], [1, atEnd], flatEnough) : 1;
  }

  advance(length: number): void {
    const [dy, dw] = halves(this.step);
    combine(length, dy, 1, this.fields.state);
    combine(length, dw, 1, this.fields.demand);
  }
}
