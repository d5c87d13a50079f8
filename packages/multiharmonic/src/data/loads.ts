import { cellQuadrature, type Space } from "@proj/fem";
import { combine, multiplyDense, rowRange, scaleRows, uninitialized, type Vectors, widthOf, zeros } from "@proj/linalg";
import { InputError, type Progress, Resource, Scope } from "@proj/runtime";
import { interleave, weightedSquares } from "../generated/samples";
import type { PeriodicDiffusion } from "../system";
import { type AdaptedRule, adaptRule } from "../time/rule";
import { analysisMatrix, type Spectrum } from "../time/series";
import type { Points, SpaceTimeFunction } from "./function";
import { interpolationError, sampled, scoutSignals } from "./scouts";

export interface LoadOptions {
  /** Allows smooth data that the mesh resolves to be sampled at the vertices alone, which is many times faster. */
  readonly interpolate?: boolean;
  readonly progress?: Progress;
}

const DEGREE = 5;
/** Samples in one batch: few enough to stay in the cache. */
const BATCH = 2 ** 18;
const LARGEST_INTERPOLATION_ERROR = 0.02;
const START = Float64Array.of(0);

/** Visits the quadrature points of all cells in batches, for `planes` numbers at each point. */
function forEachBatch(
  space: Space,
  planes: number,
  progress: Progress | undefined,
  visit: (points: Points, weights: Float64Array, addLoads: (values: Float64Array, loads: Vectors) => void) => void,
): void {
  using scope = new Scope();
  const quadrature = scope.own(cellQuadrature(space, DEGREE));
  const { cellCount, dimension } = space.mesh;
  const step = Math.ceil(BATCH / (planes * quadrature.pointsPerCell));
  const buffer = scope.f64((dimension + 1) * step * quadrature.pointsPerCell);
  for (let begin = 0; begin < cellCount; begin += step) {
    progress?.(begin / cellCount);
    const end = Math.min(cellCount, begin + step);
    const count = (end - begin) * quadrature.pointsPerCell;
    quadrature.points(begin, end, buffer);
    const points = { count, dimension, coordinates: buffer.subarray(0, dimension * count) };
    visit(points, buffer.subarray(dimension * count, (dimension + 1) * count), (values, loads) =>
      quadrature.addLoads(begin, end, values, loads),
    );
  }
}

/** Samples f at a rule's times, for one batch of points after another. */
class Transform extends Resource {
  /** The sum so far of weight times the mean of f^2. */
  square = 0;
  private readonly matrix: Float64Array;
  private readonly columns: number;

  constructor(
    private readonly f: SpaceTimeFunction,
    spectrum: Spectrum,
    private readonly rule: AdaptedRule,
  ) {
    super();
    this.matrix = this.scope.hold(analysisMatrix(spectrum, rule));
    this.columns = 2 * (spectrum.harmonics + 1);
  }

  /** The amplitudes as [column][point]. */
  amplitudes(points: Points, pointWeights: Float64Array, scope: Scope): Float64Array {
    const { count } = points;
    const { times, weights } = this.rule;
    const [samples, c] = [times.length, this.columns].map((planes) =>
      scope.array(Float64Array, planes * count, { zero: false }),
    );
    this.f.sample(points, times, samples);
    const grain = 512;
    const partials = scope.f64(Math.ceil(count / grain));
    weightedSquares(
      { count, grain },
      { grain, points: count, planes: times.length, planeWeights: weights, pointWeights, samples, partials },
    );
    this.square += partials.reduce((sum, each) => sum + each, 0);
    multiplyDense({ rows: this.columns, inner: times.length, columns: count, a: this.matrix, b: samples, c });
    return c;
  }
}

/** The harmonics of a function, tested against the basis of a space. */
export class HarmonicLoads extends Resource {
  /** Lane k has the integrals of amplitude k times each basis function. */
  readonly vectors: Vectors;
  /** The integral of f^2 over the mesh and one period, with all harmonics. */
  readonly squaredNorm: number;
  readonly rule: AdaptedRule;
  /** The estimated relative error of interpolation, or 0 if the function was integrated. */
  readonly interpolationError: number = 0;

  constructor(system: PeriodicDiffusion, f: SpaceTimeFunction, { interpolate = false, progress }: LoadOptions) {
    super();
    const { space, spectrum } = system;
    this.vectors = zeros({ rows: space.size, lanes: spectrum.harmonics + 1, field: "complex" }, this.scope);
    try {
      let square: number;
      if (f.products) ({ square, rule: this.rule } = this.ofProducts(system, f.products, progress));
      else {
        // Each further sample costs a pass over the mesh, so this rule is less exacting than that of products.
        this.rule = adaptRule(scoutSignals(space.mesh, f, spectrum.period), spectrum, { tolerance: 1e-7, budget: 256 });
        const error = interpolate && f.smoothInSpace ? interpolationError(space.mesh, f, this.rule.times) : Infinity;
        using transform = new Transform(f, spectrum, this.rule);
        if (error <= LARGEST_INTERPOLATION_ERROR) {
          this.interpolationError = error;
          this.atVertices(system, transform, progress);
        } else this.atQuadraturePoints(space, transform, progress);
        square = transform.square;
      }
      this.squaredNorm = spectrum.period * square;
      if (!Number.isFinite(this.squaredNorm))
        throw new InputError("The data is so large that its square overflows.", "Scale it down.");
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** For a sum of products g(x) h(t), the integrals over space and over time are taken apart. */
  private ofProducts(
    { space, spectrum }: PeriodicDiffusion,
    products: NonNullable<SpaceTimeFunction["products"]>,
    progress?: Progress,
  ): { square: number; rule: AdaptedRule } {
    using scope = new Scope();
    const count = products.length;
    const loads = zeros({ rows: space.size, lanes: count, field: "real" }, scope);
    const gram = products.map(() => new Float64Array(count));
    forEachBatch(space, count, progress, (points, weights, addLoads) => {
      using batch = new Scope();
      const values = batch.f64(count * points.count);
      const planes = products.map((_, j) => values.subarray(j * points.count, (j + 1) * points.count));
      for (const [j, product] of products.entries()) product.space.sample(points, START, planes[j]);
      addLoads(values, loads);
      planes.forEach((p, i) => {
        for (const [j, q] of planes.entries()) gram[i][j] += weightedProduct(weights, p, q);
      });
    });

    const origin = { count: 1, dimension: 3, coordinates: new Float64Array(3) };
    const factors = (times: Float64Array): Float64Array[] => products.map(({ time }) => sampled(time, origin, times));
    // Scaled by its partner in space, each factor in time counts as much as it matters.
    const sample = (times: Float64Array): Float64Array => {
      const values = factors(times);
      return Float64Array.from(
        { length: times.length * count },
        (_, n) => values[n % count][Math.floor(n / count)] * Math.sqrt(gram[n % count][n % count]),
      );
    };
    const breakpoints = [...new Set(products.flatMap(({ time }) => time.breakpoints?.(spectrum.period) ?? []))].sort(
      (a, b) => a - b,
    );
    const rule = adaptRule({ count, sample, breakpoints }, spectrum, { tolerance: 1e-12, budget: 8192 });

    const h = factors(rule.times);
    const columns = widthOf(this.vectors);
    const matrix = analysisMatrix(spectrum, rule);
    const amplitudes = new Float64Array(count * columns);
    for (const [j, b] of h.entries())
      multiplyDense({
        rows: columns,
        inner: b.length,
        columns: 1,
        a: matrix,
        b,
        c: amplitudes.subarray(j * columns, (j + 1) * columns),
      });
    multiplyDense({ rows: space.size, inner: count, columns, a: loads.data, b: amplitudes, c: this.vectors.data });
    const square = gram.reduce(
      (sum, row, i) => row.reduce((inner, value, j) => inner + value * weightedProduct(rule.weights, h[i], h[j]), sum),
      0,
    );
    return { square, rule };
  }

  private atQuadraturePoints(space: Space, transform: Transform, progress?: Progress): void {
    forEachBatch(space, Math.min(256, this.rule.times.length), progress, (points, weights, addLoads) => {
      using batch = new Scope();
      addLoads(transform.amplitudes(points, weights, batch), this.vectors);
    });
  }

  /**
   * With values f at the vertices, M f overstates the smoothing by a basis function and the lumped L f leaves it out,
   * by equal amounts to leading order. So the loads are their mean, and f^T L f is the norm that goes with it.
   */
  private atVertices({ space, fullMass }: PeriodicDiffusion, transform: Transform, progress?: Progress): void {
    using scope = new Scope();
    const { dimension, vertices } = space.mesh;
    const [ones, lumped] = [0, 1].map(() => zeros({ rows: space.size, lanes: 1, field: "real" }, scope));
    ones.data.fill(1);
    fullMass.apply(ones, lumped);
    const values = uninitialized(this.vectors, scope);
    const step = Math.ceil(BATCH / Math.min(256, this.rule.times.length));
    for (let begin = 0; begin < space.size; begin += step) {
      progress?.(begin / space.size);
      using batch = new Scope();
      const count = Math.min(step, space.size - begin);
      const coordinates = batch.f64(dimension * count);
      for (let i = 0; i < count; i++) {
        for (let axis = 0; axis < dimension; axis++)
          coordinates[axis * count + i] = vertices[(begin + i) * dimension + axis];
      }
      const samples = transform.amplitudes(
        { count, dimension, coordinates },
        lumped.data.subarray(begin, begin + count),
        batch,
      );
      interleave(
        { count, grain: 512 },
        { points: count, planes: widthOf(values), samples, rows: rowRange(values, begin, begin + count).data },
      );
    }
    fullMass.apply(values, this.vectors);
    scaleRows(lumped.data, values);
    combine(0.5, values, 0.5, this.vectors);
  }
}

function weightedProduct(weights: Float64Array, p: Float64Array, q: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < weights.length; i++) sum += weights[i] * p[i] * q[i];
  return sum;
}

/** The loads of a source or a target. */
export function harmonicLoads(
  system: PeriodicDiffusion,
  f: SpaceTimeFunction,
  options: LoadOptions = {},
): HarmonicLoads {
  return new HarmonicLoads(system, f, options);
}
