import { type Vectors, widthOf, zeros } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { lengthOf, transposed } from "../time/analysis";
import { analyseChecked, chooseRule } from "../time/choose";
import type { CheckedRule } from "../time/panels";
import { requireSpectrum, type Spectrum } from "../time/series";
import { analyseFactors } from "./factors";
import { type Points, type SpaceTimeFunction, valuesOf } from "./function";
import { panelEnds, START } from "./hints";

/** In ordinary arrays, with a row or an entry for each point. Norms are over one period. */
export interface PointHarmonics {
  readonly amplitudes: Vectors;
  /** The norm of the harmonics that are not kept. */
  readonly tails: Float64Array;
  /** An estimate from above of the error of the amplitudes and the tail together. */
  readonly errors: Float64Array;
}

const BATCH = 512;
const AIM = { tolerance: 1e-9, budget: 2048, least: 8 };

/** The harmonics of a function at some points. */
export function pointHarmonics(f: SpaceTimeFunction, points: Points, spectrum: Spectrum): PointHarmonics {
  requireSpectrum(spectrum);
  const { count, dimension, coordinates } = points;
  if (coordinates.length < count * dimension)
    throw new InputError(
      `${coordinates.length} numbers are too few for ${count} points.`,
      `Give ${dimension} for each.`,
    );
  const amplitudes = zeros({ rows: count, lanes: spectrum.harmonics + 1, field: "complex" });
  const out = { amplitudes, tails: new Float64Array(count), errors: new Float64Array(count) };
  if (count > 0 && f.products) ofProducts(f.products, points, spectrum, out);
  else if (count > 0) ofGeneral(f, points, spectrum, out);
  return out;
}

function ofProducts(
  products: NonNullable<SpaceTimeFunction["products"]>,
  points: Points,
  spectrum: Spectrum,
  { amplitudes, tails, errors }: PointHarmonics,
): void {
  if (products.length === 0) return;
  const time = analyseFactors(
    products.map((product) => product.time),
    spectrum,
  );
  const g = products.map(({ space }) => valuesOf(space, points, START));
  const width = widthOf(amplitudes);
  for (let p = 0; p < points.count; p++) {
    let square = 0;
    for (let i = 0; i < g.length; i++) {
      for (let column = 0; column < width; column++)
        amplitudes.data[p * width + column] += g[i][p] * time.amplitudes[column * g.length + i];
      for (let j = 0; j < g.length; j++) square += g[i][p] * g[j][p] * time.tailProduct(i, j);
      errors[p] += Math.abs(g[i][p]) * time.errors[i];
    }
    tails[p] = Math.sqrt(Math.max(0, square));
  }
}

/** A rule serves one batch of points after another, for as long as it is good enough. */
function ofGeneral(f: SpaceTimeFunction, points: Points, spectrum: Spectrum, out: PointHarmonics): void {
  const { dimension } = points;
  const width = widthOf(out.amplitudes);
  const axes = Array.from({ length: dimension }, (_, axis) =>
    points.coordinates.subarray(axis * points.count, (axis + 1) * points.count),
  );
  const [lower, upper] = [Math.min, Math.max].map((pick) =>
    Float64Array.from(axes, (values) => values.reduce((a, b) => pick(a, b))),
  );
  const breakpoints = panelEnds(f, { count: 1, dimension, lower, upper }, spectrum.period);
  let rule: CheckedRule | undefined;
  for (let begin = 0; begin < points.count; begin += BATCH) {
    const count = Math.min(BATCH, points.count - begin);
    const coordinates = new Float64Array(dimension * count);
    for (const [axis, values] of axes.entries()) coordinates.set(values.subarray(begin, begin + count), axis * count);
    const signals = { count, sample: (times: Float64Array) => valuesOf(f, { count, dimension, coordinates }, times) };
    let analysis = rule && analyseChecked(signals, spectrum, rule);
    if (!analysis || lengthOf(analysis.errors) > 10 * AIM.tolerance * lengthOf(analysis.norms)) {
      rule = chooseRule(signals, spectrum, { ...AIM, breakpoints });
      analysis = analyseChecked(signals, spectrum, rule);
    }
    out.amplitudes.data.set(transposed(analysis.amplitudes, width), begin * width);
    out.tails.set(analysis.tails, begin);
    out.errors.set(analysis.errors, begin);
  }
}
