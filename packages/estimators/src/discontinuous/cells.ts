// Integrals over the cells, batch by batch. Data at the points of a batch is planar, as [component][cell][point].
import { type AnySpace, CellQuadrature, type QuadratureRule, type RealCoefficient, sample } from "@proj/fem";
import { vectors } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { valueIn } from "../constants/body";
import { type CellTensor, entryOf } from "./conductor";
import type { DiscreteField, Setting } from "./setting";

/** Few enough that all planes of a batch stay in the cache. */
const BATCH_POINTS = 2 ** 13;

/** Some consecutive cells. The planes that it gives out last until the next batch. */
export class Cells {
  /** The number of points. */
  readonly count: number;
  private readonly points: Float64Array;
  private readonly weights: Float64Array;

  constructor(
    private readonly pass: Pass,
    readonly begin: number,
    readonly end: number,
  ) {
    const { setting, rule } = pass;
    this.count = (end - begin) * rule.count;
    this.points = this.planes(setting.mesh.dimension + 1);
    pass.quadrature(setting.solution.space).points(begin, end, this.points);
    this.weights = this.points.subarray(-this.count);
  }

  /** Zeros. */
  planes(components: number): Float64Array {
    return this.pass.planes(components * this.count);
  }

  source(): Float64Array {
    const { setting, rule } = this.pass;
    const { points, count } = this;
    const out = this.planes(1);
    if (!setting.data.source) return out;
    const kept =
      setting.keptSource(rule)?.subarray(this.begin * rule.count, this.end * rule.count) ?? out.fill(Number.NaN);
    if (kept.includes(Number.NaN))
      kept.set(sample(setting.data.source, { points, count, axes: setting.mesh.dimension }, 1));
    out.set(kept);
    return out;
  }

  /** Of a scalar or, with the dimension as `components`, of a vector. */
  value({ space, values }: DiscreteField, components = 1): Float64Array {
    const out = this.planes(components);
    this.pass.quadrature(space).interpolate(this.begin, this.end, this.pass.held(values), out);
    return out;
  }

  gradient({ space, values }: DiscreteField, components: number = space.mesh.dimension): Float64Array {
    const out = this.planes(components);
    this.pass.quadrature(space).interpolateGradients(this.begin, this.end, this.pass.held(values), out);
    return out;
  }

  divergence(flux: DiscreteField): Float64Array {
    return this.gradient(flux, 1);
  }

  /** Adds factor times coefficient times x to y, plane by plane, and returns y. */
  add(y: Float64Array, factor: number, x: Float64Array, coefficient: RealCoefficient = 1): Float64Array {
    if (typeof coefficient === "number") {
      const scale = factor * coefficient;
      for (let p = 0; scale !== 0 && p < x.length; p++) y[p] += scale * x[p];
      return y;
    }
    const { count: points } = this.pass.rule;
    for (let p = 0; p < x.length; ) {
      for (let cell = this.begin; cell < this.end; cell++) {
        const scale = factor * coefficient[cell];
        for (const last = p + points; p < last; p++) y[p] += scale * x[p];
      }
    }
    return y;
  }

  times(tensor: CellTensor, x: Float64Array): Float64Array {
    const { count } = this;
    const d = x.length / count;
    const out = this.planes(d);
    for (let a = 0; a < d; a++) {
      for (let b = 0; b < d; b++)
        this.add(out.subarray(a * count), 1, x.subarray(b * count, (b + 1) * count), entryOf(tensor, a, b));
    }
    return out;
  }

  /** Adds the integral of weight x . y over each cell to its entry of `sums`. */
  integrate(sums: Float64Array, x: Float64Array, y: Float64Array, weight: RealCoefficient = 1): void {
    const { weights } = this;
    const { count: points } = this.pass.rule;
    for (let p = 0; weight !== 0 && p < x.length; ) {
      for (let cell = this.begin, q = 0; cell < this.end; cell++) {
        let sum = 0;
        for (const last = p + points; p < last; p++, q++) sum += weights[q] * x[p] * y[p];
        sums[cell] += valueIn(weight, cell) * sum;
      }
    }
  }

  /** Splits a scalar into its mean on each cell, which is returned, and the rest, which is left in x. */
  takeMean(x: Float64Array): Float64Array {
    const { weights } = this;
    const { count: points } = this.pass.rule;
    const means = this.planes(1);
    for (let first = 0; first < x.length; first += points) {
      let sum = 0;
      let measure = 0;
      for (let p = first; p < first + points; p++) {
        sum += weights[p] * x[p];
        measure += weights[p];
      }
      const mean = sum / measure;
      for (let p = first; p < first + points; p++) {
        means[p] = mean;
        x[p] -= mean;
      }
    }
    return means;
  }

  /** Adds the integrals of x against the values of a space's functions, or against their derivatives. */
  addLoads(space: AnySpace, of: "value" | "derivative", x: Float64Array, loads: Float64Array): void {
    const quadrature = this.pass.quadrature(space);
    quadrature[of === "value" ? "addLoads" : "addGradientLoads"](this.begin, this.end, x, vectors(loads));
  }
}

/** What the batches of one pass share. */
class Pass {
  private readonly quadratures = new Map<AnySpace, CellQuadrature<AnySpace>>();
  private readonly copies = new Map<Float64Array, Float64Array>();
  private readonly buffers: Float64Array[] = [];
  private used = 0;

  constructor(
    readonly setting: Setting,
    readonly rule: QuadratureRule,
    private readonly scope: Scope,
  ) {}

  quadrature(space: AnySpace): CellQuadrature<AnySpace> {
    if (!this.quadratures.has(space)) this.quadratures.set(space, this.scope.own(new CellQuadrature(space, this.rule)));
    return this.quadratures.get(space) as CellQuadrature<AnySpace>;
  }

  /** In kernel memory, so that no batch copies it. */
  held(values: Float64Array): ReturnType<typeof vectors> {
    if (!this.copies.has(values)) this.copies.set(values, this.scope.hold(values));
    return vectors(this.copies.get(values) as Float64Array);
  }

  planes(length: number): Float64Array {
    if (!(this.buffers[this.used]?.length >= length)) this.buffers[this.used] = this.scope.f64(length);
    return this.buffers[this.used++].subarray(0, length).fill(0);
  }

  batch(begin: number, end: number): Cells {
    this.used = 0;
    return new Cells(this, begin, end);
  }
}

/** Visits all cells, or the chosen ones. */
export function overCells(
  setting: Setting,
  rule: QuadratureRule,
  visit: (cells: Cells) => void,
  isChosen: (cell: number) => boolean = () => true,
): void {
  using scope = new Scope();
  const pass = new Pass(setting, rule, scope);
  const { cellCount } = setting.mesh;
  const most = Math.ceil(BATCH_POINTS / rule.count);
  for (let begin = 0; begin < cellCount; ) {
    let end = begin;
    while (end < cellCount && end - begin < most && isChosen(end)) end++;
    if (end > begin) visit(pass.batch(begin, end));
    begin = Math.max(end, begin + 1);
  }
}

/** The flux A grad u of a field, and what is left of the source, f - c u. */
export function stateOf(
  { conductor, method }: Setting,
  cells: Cells,
  ...terms: readonly DiscreteField[]
): { value: Float64Array; gradient: Float64Array; flux: Float64Array; source: Float64Array } {
  const sum = (part: (term: DiscreteField) => Float64Array): Float64Array =>
    terms.map(part).reduce((total, each) => cells.add(total, 1, each));
  // Only the reaction looks at the values.
  const value = method.reaction === 0 ? cells.planes(1) : sum((term) => cells.value(term));
  const gradient = sum((term) => cells.gradient(term));
  const source = cells.add(cells.source(), -1, value, method.reaction);
  return { value, gradient, flux: cells.times(conductor.tensor, gradient), source };
}
