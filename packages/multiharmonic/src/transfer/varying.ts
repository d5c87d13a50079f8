import { cellwiseLoads, type PeriodicData, SimplexList, type Simplices } from "@proj/fem";
import { type Vectors, widthOf, zeros } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { type SpaceTimeFunction, valuesOf } from "../data/function";
import { panelEnds } from "../data/hints";
import { analyse, type Signals, transposed } from "../time/analysis";
import { analyseChecked, chooseRule } from "../time/choose";
import type { CheckedRule } from "../time/panels";
import { type Spectrum, synthesize } from "../time/series";

const ORIGIN = { count: 1, dimension: 3, coordinates: new Float64Array(3) };
const AT_ORIGIN = { count: 1, dimension: 3, lower: ORIGIN.coordinates, upper: ORIGIN.coordinates };
const SPANS = 1024;

/** Bounds on a coefficient of time alone, from interval arithmetic. It must not be negative. */
export function transferRange(
  f: SpaceTimeFunction,
  period: number,
  where?: string,
): { least: number; greatest: number } {
  const times = Float64Array.from({ length: SPANS }, (_, j) => ((j + 0.5) * period) / SPANS);
  const negative = valuesOf(f, ORIGIN, times).findIndex((value) => value < 0);
  if (negative >= 0)
    throw new InputError(
      `The transfer coefficient is negative at t = ${times[negative]}.`,
      "Give zero or more.",
      where,
    );
  const range = { least: Infinity, greatest: 0 };
  for (let j = 0; j < SPANS; j++) {
    const out = { lower: Float64Array.of(0), upper: Float64Array.of(Infinity) };
    f.enclose?.(AT_ORIGIN, [(j * period) / SPANS, ((j + 1) * period) / SPANS], out);
    range.least = Math.min(range.least, Math.max(0, out.lower[0]));
    range.greatest = Math.max(range.greatest, out.upper[0]);
  }
  if (range.greatest < Infinity) return range;
  throw new InputError(
    "No bound on the transfer coefficient could be found.",
    "Give a bounded expression, or limit it with min().",
    where,
  );
}

/** f times a function of time alone. */
export function modulated(f: SpaceTimeFunction, signal: SpaceTimeFunction): SpaceTimeFunction {
  return {
    sample(points, times, out) {
      f.sample(points, times, out);
      valuesOf(signal, ORIGIN, times).forEach((factor, j) => {
        for (let i = j * points.count; i < (j + 1) * points.count; i++) out[i] *= factor;
      });
    },
    // On request, as a factor's own products are itself again.
    get products() {
      return f.products?.map(({ space, time }) => ({ space, time: modulated(time, signal) }));
    },
    smoothInSpace: f.smoothInSpace,
    switches: f.switches,
    breakpoints: (period) =>
      [...new Set([f, signal].flatMap((each) => panelEnds(each, AT_ORIGIN, period)))].sort((a, b) => a - b),
  };
}

/** A transfer coefficient alpha(t) on some boundary facets. Multiplying by it mixes the harmonics. */
export class VaryingTransfer {
  /** The distinct vertices of the facets, and the place among them of each corner. */
  readonly vertices: Int32Array;
  private readonly places: Int32Array;
  private readonly rule: CheckedRule;

  constructor(
    private readonly facets: Simplices,
    private readonly alpha: SpaceTimeFunction,
    private readonly spectrum: Spectrum,
  ) {
    this.vertices = Int32Array.from(new Set(facets.cells));
    const place = new Map(Array.from(this.vertices, (vertex, i) => [vertex, i]));
    this.places = facets.cells.map((vertex) => place.get(vertex) as number);
    const signal = { count: 1, sample: (times: Float64Array) => valuesOf(alpha, ORIGIN, times) };
    const breakpoints = panelEnds(alpha, AT_ORIGIN, spectrum.period);
    // A product of two kept harmonics has twice their frequency.
    this.rule = chooseRule(
      signal,
      { ...spectrum, harmonics: 2 * spectrum.harmonics + 1 },
      { tolerance: 1e-11, budget: 4096, least: 8, breakpoints },
    );
  }

  /** The kept harmonics of the inward flux (level - alpha) field, tested against the hat functions. */
  loads(field: Vectors, level: number): Vectors {
    const { amplitudes } = analyse(this.signals(field, level), this.spectrum, this.rule);
    return cellwiseLoads(this.facets, { values: this.atCorners(amplitudes, [...Array(field.lanes).keys()]) });
  }

  /** The same flux as bounds need it. Its tail is overestimated, by lumping the facets' mass. */
  flux(field: Vectors, level: number): PeriodicData {
    const { amplitudes, tails, errors } = analyseChecked(this.signals(field, level), this.spectrum, this.rule);
    using list = new SimplexList(this.facets);
    const { corners, measures, count } = list;
    const norm = (ofVertex: Float64Array): number =>
      Math.sqrt(
        this.places.reduce(
          (sum, place, slot) => sum + (measures[Math.floor(slot / corners)] / corners) * ofVertex[place] ** 2,
          0,
        ),
      );
    return {
      spectrum: this.spectrum,
      tail: norm(tails),
      error: norm(errors),
      project: (harmonics) => ({
        values: this.atCorners(amplitudes, harmonics),
        remainders: new Float64Array(count * harmonics.length),
      }),
    };
  }

  private signals(field: Vectors, level: number): Signals {
    const count = this.vertices.length;
    const width = widthOf(field);
    const own = zeros({ ...field, rows: count });
    for (const [i, vertex] of this.vertices.entries())
      own.data.set(field.data.subarray(vertex * width, (vertex + 1) * width), i * width);
    return {
      count,
      sample: (times) => {
        const alpha = valuesOf(this.alpha, ORIGIN, times);
        return transposed(synthesize(own, this.spectrum.period, times).data, count).map(
          (value, n) => value * (level - alpha[Math.floor(n / count)]),
        );
      },
    };
  }

  private atCorners(amplitudes: Float64Array, harmonics: readonly number[]): Vectors {
    const [count, lanes] = [this.vertices.length, harmonics.length];
    const columns = [...harmonics, ...harmonics.map((k) => this.spectrum.harmonics + 1 + k)];
    const values = zeros({ rows: this.places.length, lanes, field: "complex" });
    for (let slot = 0; slot < values.rows; slot++) {
      for (let c = 0; c < 2 * lanes; c++)
        values.data[2 * lanes * slot + c] = amplitudes[columns[c] * count + this.places[slot]];
    }
    return values;
  }
}
