// Limits on each cosine and sine coefficient of the control (Kollmann and Kolmbauer, 2011). The control is the
// projection of the demand onto that box, in the norm of the consistent mass matrix.
import {
  asReal,
  cg,
  clear,
  combine,
  dots,
  type Operator,
  type Shape,
  type SparseMatrix,
  scaleRows,
  uninitialized,
  type Vectors,
  widthOf,
  zeros,
} from "@proj/linalg";
import { type Range, Resource, Scope } from "@proj/runtime";
import * as kernels from "../generated/box";
import { upTo } from "../solve/batches";
import { parsevalWeight, type Spectrum } from "../time/series";
import { type Interval, type LimitTerms, lumped, type Projection } from "./projection";

/** The side of an entry that is zero whatever the demand, as the kernels know it. Inactive entries have 0. */
const HELD = 3;
/** Takes the error of a projected gradient iteration on a mass matrix, which contracts by 4/5, to rounding level. */
const GRADIENT_STEPS = 170;

/** The inverse of a mass matrix on the inactive entries of each column. It is part of an operator, so it is exact. */
export class InactiveMass extends Resource {
  /** For each entry of the amplitudes; zero where it is inactive. */
  readonly sides: Uint8Array;
  /** The reciprocals of the lumped masses, or zero. */
  readonly reciprocals: Float64Array;
  readonly range: Range;
  private readonly ones: Float64Array;

  constructor(
    readonly mass: SparseMatrix,
    private readonly shape: Shape,
  ) {
    super();
    const width = widthOf(shape);
    this.range = { count: shape.rows, grain: Math.ceil(16384 / width) };
    this.reciprocals = this.scope.copy(lumped(mass).map((each) => (each > 0 ? 1 / each : 0)));
    this.ones = this.scope.f64(shape.rows).fill(1);
    this.sides = this.scope.u8(shape.rows * width);
    for (let row = 0; row < shape.rows; row++) {
      if (this.reciprocals[row] === 0) this.sides.fill(HELD, row * width, (row + 1) * width);
    }
  }

  /** Changes the inactive entries of `u` so that it comes as near to `x` as it can. */
  approach(x: Vectors, u: Vectors): void {
    using scope = new Scope();
    const { mass, ones, reciprocals } = this;
    const [gap, force] = [0, 1].map(() => asReal(uninitialized(x, scope)));
    combine(1, asReal(x), -1, asReal(u), gap);
    const operator = (apply: Operator["apply"]): Operator => ({ rows: x.rows, columns: x.rows, field: "real", apply });
    const A = operator((v, out) => {
      mass.apply(v, out);
      this.keep(ones, out, out);
    });
    A.apply(gap, force);
    clear(gap);
    const preconditioner = operator((r, out) => scaleRows(reciprocals, r, out));
    cg(A, force, { preconditioner, norm: "preconditioner", tolerance: 1e-14, solution: gap, mustConverge: false });
    combine(1, gap, 1, asReal(u));
  }

  /** The projection of x onto the vectors whose active entries are zero. */
  follow(x: Vectors, out: Vectors): void {
    this.keep(this.ones, x, out);
    this.approach(x, out);
  }

  private keep(weights: Float64Array, x: Vectors, out: Vectors): void {
    kernels.keepInactive(this.range, {
      width: widthOf(this.shape),
      sides: this.sides,
      weights,
      x: x.data,
      out: out.data,
    });
  }
}

/** What an update did to the active sets. */
export type Outcome = "settled" | "changed" | "cycled";

export class ActiveSets extends Resource implements Projection {
  readonly groups: number[][];
  private readonly inactive: InactiveMass;

  constructor(
    private readonly spectrum: Spectrum,
    readonly interval: Interval,
    mass: SparseMatrix,
  ) {
    super();
    const lanes = spectrum.harmonics + 1;
    this.groups = upTo(lanes).map((k) => [k]);
    this.inactive = this.scope.own(new InactiveMass(mass, { rows: mass.rows, lanes, field: "complex" }));
    // The mean has no sine.
    for (let row = 0; row < mass.rows; row++) this.inactive.sides[(2 * row + 1) * lanes] = HELD;
  }

  /** The control for the present sets, which need not obey the limits. */
  recover(demand: Vectors, control: Vectors): void {
    const { sides } = this.inactive;
    kernels.placeLimits(this.entries, { ...this.interval, sides, x: demand.data, out: control.data });
    this.inactive.approach(demand, control);
  }

  /** The primal-dual update, from the control that `recover` gave. `seen` collects the sets, to find a cycle. */
  update(demand: Vectors, control: Vectors, seen: Set<string>): Outcome {
    using scope = new Scope();
    const { range, sides, reciprocals: weights } = this.inactive;
    const force = this.force(demand, control, scope).data;
    const partials = new Int32Array(2 * Math.ceil(range.count / range.grain));
    const slack = 1e-13 * Math.max(...[this.interval.least, this.interval.most].filter(Number.isFinite).map(Math.abs));
    const sets = { width: widthOf(demand), grain: range.grain, sides, slack, partials };
    kernels.chooseSides(range, { ...this.interval, ...sets, weights, u: control.data, force });
    if (partials.every((value, i) => i % 2 === 1 || value === 0)) return "settled";
    const key = partials.filter((_, i) => i % 2 === 1).join();
    if (seen.has(key)) return "cycled";
    seen.add(key);
    return "changed";
  }

  project(demand: Vectors, control: Vectors): void {
    const seen = new Set<string>();
    let outcome: Outcome;
    do {
      this.recover(demand, control);
      outcome = this.update(demand, control, seen);
    } while (outcome === "changed");
    this.clamp(control);
    if (outcome === "settled") return;
    // A consistent mass matrix is no M-matrix, so the sets can cycle. Projected gradients cannot.
    for (let step = 0; step < GRADIENT_STEPS; step++) {
      using scope = new Scope();
      const force = this.force(demand, control, scope);
      scaleRows(this.inactive.reciprocals, force);
      combine(1, force, 1, control);
      this.clamp(control);
    }
    this.update(demand, control, seen);
  }

  derivative(direction: Vectors, change: Vectors): void {
    this.inactive.follow(direction, change);
  }

  freedom(harmonics: readonly number[]): Float64Array {
    const { sides, reciprocals } = this.inactive;
    const lanes = this.spectrum.harmonics + 1;
    const columns = harmonics.flatMap((k) => (k === 0 ? [0] : [k, lanes + k]));
    return Float64Array.from(reciprocals, (_, row) => {
      let count = 0;
      for (const column of columns) if (sides[2 * lanes * row + column] === 0) count++;
      return count / columns.length;
    });
  }

  product(demand: Vectors, control: Vectors): number {
    using scope = new Scope();
    const weighted = uninitialized(control, scope);
    this.inactive.mass.apply(control, weighted);
    return dots(demand, weighted).reduce((sum, [re], k) => sum + parsevalWeight(this.spectrum, k) * re, 0);
  }

  private get entries(): Range {
    return { count: this.inactive.sides.length, grain: 16384 };
  }

  private clamp(control: Vectors): void {
    kernels.clamp(this.entries, { ...this.interval, x: control.data });
  }

  /** G (demand - control), which is the multiplier over the regularization. */
  private force(demand: Vectors, control: Vectors, scope: Scope): Vectors {
    const [gap, force] = [0, 1].map(() => uninitialized(demand, scope));
    combine(1, demand, -1, control, gap);
    this.inactive.mass.apply(gap, force);
    return force;
  }
}

/** The terms for amplitudes whose rows have these lumped masses. The multiplier belongs to `scope`. */
export function coefficientTerms(
  spectrum: Spectrum,
  { least, most }: Interval,
  masses: Float64Array,
  { control, adjoint, regularization }: { control: Vectors; adjoint: Vectors; regularization: number },
  scope: Scope,
): LimitTerms {
  const multiplier = zeros(control, scope);
  const { data, lanes } = multiplier;
  combine(regularization, control, 1, adjoint, multiplier);
  let support = 0;
  for (let row = 0, i = 0; row < masses.length; row++) {
    for (let column = 0; column < 2 * lanes; column++, i++) {
      const limit = data[i] > 0 ? least : most;
      if (masses[row] === 0 || column === lanes || !Number.isFinite(limit)) data[i] = 0;
      else support += masses[row] * parsevalWeight(spectrum, column % lanes) * data[i] * limit;
    }
  }
  return { multiplier, support, controlTail: 0, multiplierTail: 0 };
}
