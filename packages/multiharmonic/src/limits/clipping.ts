// Limits on u(x, t) itself. At each vertex the demand is taken as the piecewise linear function of time that has its
// kept harmonics, and the control is the piecewise linear function through the clipped values.
import { dots, scale, scaleRows, uninitialized, type Vectors, widthOf, zeros } from "@proj/linalg";
import { InputError, type Range, Resource, Scope } from "@proj/runtime";
import * as kernels from "../generated/clipping";
import { upTo } from "../solve/batches";
import { parsevalWeight, type Spectrum } from "../time/series";
import type { Interval, LimitTerms, Projection } from "./projection";

/** Joining samples by lines multiplies a harmonic by this. Its frequency x is in cycles a step. */
const damping = (x: number): number => (x === 0 ? 1 : (Math.sin(Math.PI * x) / (Math.PI * x)) ** 2);

/** The squares of the aliases that the lines add to a harmonic, over its own square: the sum of (x / (x + m))^4. */
function aliasShare(x: number): number {
  const terms = 1000;
  let sum = 2 / (3 * (terms + 0.5) ** 3);
  for (let m = terms; m > 0; m--) sum += (m + x) ** -4 + (m - x) ** -4;
  return x ** 4 * sum;
}

/** The clipping of amplitudes whose rows have these lumped masses. Rows without mass have no control. */
export class Clipping extends Resource implements Projection {
  readonly groups: number[][];
  private readonly times: number;
  private readonly common;
  private readonly range: Range;
  private readonly masses: Float64Array;
  private readonly flags: Uint8Array;
  private readonly counts: Int32Array;

  constructor(
    private readonly spectrum: Spectrum,
    readonly interval: Interval,
    masses: Float64Array,
  ) {
    super();
    const { scope } = this;
    const lanes = spectrum.harmonics + 1;
    const [times, width] = [Math.max(64, 8 * spectrum.harmonics), 2 * lanes];
    const [synthesis, analysis] = [scope.f64(times * width), scope.f64(times * width)];
    for (let j = 0; j < times; j++) {
      for (let column = 0; column < width; column++) {
        const k = column % lanes;
        const wave = (column < lanes ? Math.cos : Math.sin)((2 * Math.PI * ((k * j) % times)) / times);
        synthesis[j * width + column] = wave / damping(k / times);
        analysis[j * width + column] = (wave * damping(k / times) * (k === 0 ? 1 : 2)) / times;
      }
    }
    const rows = scope.copy(new Int32Array(masses.length).map((_, row) => row).filter((row) => masses[row] > 0));
    this.groups = [upTo(lanes)];
    this.times = times;
    this.masses = scope.hold(masses);
    this.common = {
      rows,
      width,
      times,
      synthesis,
      analysis,
      least: interval.least,
      most: interval.most,
      masses: this.masses,
    };
    this.range = { count: rows.length, grain: Math.ceil(2 ** 17 / (times * width)) };
    this.flags = scope.u8(rows.length * times);
    this.counts = scope.i32(rows.length);
  }

  project(demand: Vectors, control: Vectors): void {
    const { flags, counts } = this;
    kernels.clip(this.range, {
      ...this.common,
      flags,
      counts,
      x: demand.data,
      out: control.data,
      samples: 8 * this.times,
    });
  }

  derivative(direction: Vectors, change: Vectors): void {
    const { flags, counts } = this;
    kernels.clipDerivative(this.range, { ...this.common, flags, counts, x: direction.data, out: change.data });
  }

  freedom(): Float64Array {
    const shares = new Float64Array(this.masses.length);
    for (let i = 0; i < this.counts.length; i++) shares[this.common.rows[i]] = this.counts[i] / this.times;
    return shares;
  }

  /** The sum over vertices and times of the product of the values. */
  product(demand: Vectors, control: Vectors): number {
    using scope = new Scope();
    const weighted = uninitialized(control, scope);
    scaleRows(this.masses, control, weighted);
    return dots(demand, weighted).reduce(
      (sum, [re], k) => sum + (parsevalWeight(this.spectrum, k) * re) / damping(k / this.times) ** 2,
      0,
    );
  }

  /** For the control that `project` gave. The multiplier belongs to `scope`. */
  terms(demand: Vectors, control: Vectors, regularization: number, scope: Scope): LimitTerms {
    const { range, times } = this;
    const aliases = Float64Array.from(
      { length: widthOf(demand) },
      (_, c) => aliasShare((c % demand.lanes) / times) / 2,
    );
    const partials = new Float64Array(3 * Math.ceil(range.count / range.grain));
    const multiplier = zeros(demand, scope);
    kernels.clippingSums(range, {
      ...this.common,
      grain: range.grain,
      aliases,
      x: demand.data,
      clipped: control.data,
      excess: multiplier.data,
      partials,
      samples: 16 * times,
    });
    scale(regularization, multiplier);
    const [support, controlTail, multiplierTail] = [0, 1, 2].map(
      (term) => this.spectrum.period * partials.reduce((sum, value, i) => (i % 3 === term ? sum + value : sum), 0),
    );
    return { multiplier, support: regularization * support, controlTail, multiplierTail };
  }

  /** The control in some rows, with a lane for each instant. */
  values(demand: Vectors, instants: ArrayLike<number>, rows: Int32Array): Vectors {
    const places = Float64Array.from(instants, (time) => {
      const periods = time / this.spectrum.period;
      if (!Number.isFinite(periods)) throw new InputError(`A time cannot be ${time}.`, "Give finite times.");
      return (periods - Math.floor(periods)) * this.times;
    });
    const out = zeros({ rows: rows.length, lanes: places.length, field: "real" });
    kernels.clippedValues(
      { count: rows.length, grain: this.range.grain },
      {
        ...this.common,
        rows,
        instants: places.length,
        steps: Int32Array.from(places, (place) => Math.floor(place) % this.times),
        fractions: places.map((place) => place % 1),
        x: demand.data,
        out: out.data,
      },
    );
    return out;
  }
}
