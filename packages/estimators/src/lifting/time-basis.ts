// Signals of unit mean square in which the data is expanded: the kept waves, and shapes that span the data's tails.
import type { Boxes, Points } from "@proj/fem";
import { multiplyDense } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import type { BoundaryFunction, Signals, Spectrum, TimeAnalysis, TimeRule } from "./data";

/** The coordinates of some signals. The lanes are the cosines, the sines, and the shapes found so far. */
export interface Coordinates {
  readonly lanes: number;
  /** [lane][signal] */
  readonly data: Float64Array;
  /** The root mean square of what each signal has beyond the lanes. */
  readonly rest: Float64Array;
}

interface Shape {
  readonly values: Float64Array;
  /** The same with the kept harmonics of the data that it came from, and so without the ripples of truncation. */
  readonly whole: Float64Array;
}

/** A tail below this share of the data is rounding. */
export const NEGLIGIBLE = 1e-11;
const AIM = { tolerance: 1e-11, budget: 2048, least: 4 };
const MOST_SHAPES = 96;
const SAMPLES_AT_ONCE = 2 ** 20;
/** Allows for the peaks that fall between the nodes. */
const VARIATION_MARGIN = 1.2;

function product(a: Float64Array, b: Float64Array, inner: number, rows: number, columns: number): Float64Array {
  const c = new Float64Array(rows * columns);
  multiplyDense({ rows, inner, columns, a, b, c });
  return c;
}

function sampled(f: BoundaryFunction, points: Points, at: Float64Array): Float64Array {
  const out = new Float64Array(points.count * at.length);
  f.sample(points, at, out);
  if (out.every(Number.isFinite)) return out;
  throw new InputError("A boundary value is not finite.", "It must be finite on all of its facets, at all times.");
}

function slice({ count, dimension, coordinates }: Points, begin: number, end: number): Points {
  const part = new Float64Array(dimension * (end - begin));
  for (let axis = 0; axis < dimension; axis++) {
    part.set(coordinates.subarray(axis * count + begin, axis * count + end), axis * (end - begin));
  }
  return { count: end - begin, dimension, coordinates: part };
}

/** Functions, each at some points of its own. */
export type Scouts = readonly (readonly [BoundaryFunction, Points])[];

/** The functions at their points, or their factors in time. */
function signalsOf(scouts: Scouts): Signals {
  const sources = scouts.flatMap(
    ([f, points]): Scouts => f.products?.map(({ time }) => [time, slice(points, 0, 1)]) ?? [[f, points]],
  );
  const count = sources.reduce((sum, [, points]) => sum + points.count, 0);
  return {
    count,
    sample(at) {
      const out = new Float64Array(count * at.length);
      let first = 0;
      for (const [f, points] of sources) {
        sampled(f, points, at).forEach((value, k) => {
          out[Math.floor(k / points.count) * count + first + (k % points.count)] = value;
        });
        first += points.count;
      }
      return out;
    },
  };
}

export class TimeBasis {
  readonly keptLanes: number;
  readonly rule: TimeRule & { readonly unsettled: number };
  /** The greatest coordinate met so far. */
  scale = 0;
  private readonly analysis: Float64Array;
  private readonly synthesis: Float64Array;
  private readonly shapes: Shape[] = [];
  private readonly factors = new Map<BoundaryFunction, Coordinates>();

  constructor(
    readonly spectrum: Spectrum,
    time: TimeAnalysis,
    scouts: Scouts,
    domain: Boxes,
  ) {
    const breakpoints = [...new Set(scouts.flatMap(([f]) => time.panelEnds(f, domain, spectrum.period)))];
    // Equal steps might integrate a signal without resolving it, and its variation is needed too.
    this.rule = time.adaptPanels(signalsOf(scouts), spectrum, { ...AIM, breakpoints });
    const { weights } = this.rule;
    const [lanes, nodes] = [2 * (spectrum.harmonics + 1), weights.length];
    this.keptLanes = lanes;
    const plain = time.analysisMatrix(spectrum, this.rule).map((value, k) => value / this.peak(Math.floor(k / nodes)));
    this.synthesis = plain.map((_, k) => {
      const node = Math.floor(k / lanes);
      return plain[(k % lanes) * nodes + node] / weights[node];
    });
    // One step towards least squares, so that data within the kept harmonics leaves no tail whatever the rule's error.
    const twice = product(product(plain, this.synthesis, nodes, lanes, lanes), plain, lanes, lanes, nodes);
    this.analysis = plain.map((value, k) => 2 * value - twice[k]);
  }

  get lanes(): number {
    return this.keptLanes + this.shapes.length;
  }

  harmonicOf(lane: number): number {
    return lane % (this.spectrum.harmonics + 1);
  }

  /** The amplitude of the wave of a kept lane. */
  peak(lane: number): number {
    return this.harmonicOf(lane) === 0 ? 1 : Math.SQRT2;
  }

  /** The total variation over a period of a signal whose tail is the shape of this lane. */
  variation(lane: number): number {
    const { values, whole } = this.shapes[lane - this.keptLanes];
    const of = (q: Float64Array): number =>
      q.reduce((sum, value, j) => sum + Math.abs(value - q[(j + 1) % q.length]), 0);
    return VARIATION_MARGIN * Math.min(of(values), of(whole));
  }

  /** With `tails`, shapes are added until they span the tails at these points. Without, only the kept lanes are made. */
  coordinates(f: BoundaryFunction, points: Points, tails: boolean): Coordinates {
    const result = f.products ? this.ofProducts(f.products, points, tails) : this.ofSamples(f, points, tails);
    this.scale = result.data.reduce((high, value) => Math.max(high, Math.abs(value)), this.scale);
    return result;
  }

  private ofProducts(products: Required<BoundaryFunction>["products"], points: Points, tails: boolean): Coordinates {
    const { count } = points;
    const signals = products.map(({ time }) => {
      const known = tails ? this.factors.get(time) : undefined;
      const own = known ?? this.expand(sampled(time, slice(points, 0, 1), this.rule.times), 1, tails, 0);
      if (tails) this.factors.set(time, own);
      return own;
    });
    const lanes = tails ? this.lanes : this.keptLanes;
    const [data, rest] = [new Float64Array(lanes * count), new Float64Array(count)];
    products.forEach(({ space }, p) => {
      const values = sampled(space, points, Float64Array.of(0));
      signals[p].data.forEach((factor, lane) => {
        for (let i = 0; i < count; i++) data[lane * count + i] += factor * values[i];
      });
      for (let i = 0; i < count; i++) rest[i] += signals[p].rest[0] * Math.abs(values[i]);
    });
    return { lanes, data, rest };
  }

  private ofSamples(f: BoundaryFunction, points: Points, tails: boolean): Coordinates {
    const { count } = points;
    const step = Math.ceil(SAMPLES_AT_ONCE / this.rule.times.length);
    const batches = Array.from({ length: Math.ceil(count / step) }, (_, b) => {
      const part = slice(points, b * step, Math.min(count, (b + 1) * step));
      return this.expand(sampled(f, part, this.rule.times), part.count, tails, this.scale);
    });
    const lanes = tails ? this.lanes : this.keptLanes;
    const [data, rest] = [new Float64Array(lanes * count), new Float64Array(count)];
    batches.forEach((batch, b) => {
      const size = batch.rest.length;
      rest.set(batch.rest, b * step);
      for (let lane = 0; lane < batch.lanes; lane++) {
        data.set(batch.data.subarray(lane * size, (lane + 1) * size), lane * count + b * step);
      }
    });
    return { lanes, data, rest };
  }

  /** Expands samples given as [node][signal], by Gram and Schmidt's method with the largest tail first. */
  private expand(samples: Float64Array, count: number, tails: boolean, scale: number): Coordinates {
    const { weights } = this.rule;
    const [nodes, kept] = [weights.length, this.keptLanes];
    const amplitudes = product(this.analysis, samples, nodes, kept, count);
    const rest = new Float64Array(count);
    if (!tails) return { lanes: kept, data: amplitudes, rest };

    const left = samples.slice();
    const subtract = { rows: nodes, columns: count, c: left, factor: -1, accumulate: true };
    multiplyDense({ ...subtract, inner: kept, a: this.synthesis, b: amplitudes });
    const floor = NEGLIGIBLE * samples.reduce((high, value) => Math.max(high, Math.abs(value)), scale);
    const parts = [amplitudes];
    for (let r = 0; ; r++) {
      if (r === this.shapes.length) {
        rest.fill(0);
        for (let j = 0; j < nodes; j++)
          for (let i = 0; i < count; i++) rest[i] += weights[j] * left[j * count + i] ** 2;
        const worst = rest.reduce((best, square, i) => (square > rest[best] ? i : best), 0);
        if (rest[worst] <= floor ** 2 || r === MOST_SHAPES) break;
        this.addShape(weights.map((_, j) => samples[j * count + worst]));
      }
      const { values } = this.shapes[r];
      const weighted = values.map((value, j) => value * weights[j]);
      parts.push(product(weighted, left, nodes, 1, count));
      multiplyDense({ ...subtract, inner: 1, a: values, b: parts[r + 1] });
    }
    const data = new Float64Array(this.lanes * count);
    for (const [r, part] of parts.entries()) data.set(part, r === 0 ? 0 : (kept + r - 1) * count);
    return { lanes: this.lanes, data, rest: rest.map(Math.sqrt) };
  }

  private addShape(whole: Float64Array): void {
    const { weights } = this.rule;
    const [nodes, kept] = [weights.length, this.keptLanes];
    const mean = (p: Float64Array, q: Float64Array): number => weights.reduce((sum, w, j) => sum + w * p[j] * q[j], 0);
    const values = whole.slice();
    // A second pass restores the orthogonality that cancellation costs a small tail.
    for (let pass = 0; pass < 2; pass++) {
      const low = product(this.synthesis, product(this.analysis, values, nodes, kept, 1), kept, nodes, 1);
      for (let j = 0; j < nodes; j++) values[j] -= low[j];
      for (const earlier of this.shapes) {
        const share = mean(values, earlier.values);
        for (let j = 0; j < nodes; j++) {
          values[j] -= share * earlier.values[j];
          whole[j] -= share * earlier.whole[j];
        }
      }
    }
    const norm = Math.sqrt(mean(values, values));
    this.shapes.push({ values: values.map((value) => value / norm), whole: whole.map((value) => value / norm) });
  }
}
