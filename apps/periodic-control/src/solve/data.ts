// The harmonics of a model's data, for the solver and for the bounds.
import { takeSimplices } from "@proj/fem";
import { combine, type Vectors, zeros } from "@proj/linalg";
import { gradientLoads, type HarmonicData, harmonicData, modulated, type TransferTerms } from "@proj/multiharmonic";
import { InputError, type Progress, partOf, type Scope } from "@proj/runtime";
import { formatNumber } from "@proj/study";
import { type Datum, dataOf, type Model } from "../problem/model";
import type { Problem } from "../schema";

export interface Data {
  readonly source?: HarmonicData;
  readonly fluxes: readonly HarmonicData[];
  readonly target: readonly HarmonicData[];
  readonly warnings: readonly string[];
}

/** Above this share of a function's variation in the harmonics that are not kept, the user is told. */
const LARGE_TAIL = 0.2;

/** The share of the variation in time that lies beyond a harmonic. The mean does not count, as it may be any offset. */
function shareBeyond(data: HarmonicData, harmonic: number): number {
  return data.tailBeyond(harmonic) ** 2 / (data.tailBeyond(0) ** 2 + 1e-12 * data.squaredNorm) || 0;
}

/** Data that cannot be integrated and has no bound is taken to have a pole. */
function requireBounded({ name, simplices, pieces }: Datum, period: number): void {
  const { spaceDimension: dimension, vertices } = simplices;
  const [lower, upper] = [Math.min, Math.max].map((pick) =>
    Float64Array.from({ length: dimension }, (_, axis) =>
      vertices.reduce((end, x, i) => (i % dimension === axis ? pick(end, x) : end), vertices[axis]),
    ),
  );
  for (const { f } of pieces) {
    const range = { lower: new Float64Array(1), upper: new Float64Array(1) };
    f.enclose({ count: 1, dimension, lower, upper }, [0, period], range);
    if (Number.isFinite(range.upper[0] - range.lower[0])) continue;
    throw new InputError(
      `"${f.text}" seems not to be finite somewhere, and cannot be integrated.`,
      "Remove the pole, or limit it with min() and max().",
      f.key ?? name,
    );
  }
}

function warningsOf({ name }: Datum, data: HarmonicData): string[] {
  const { harmonics } = data.spectrum;
  const share = shareBeyond(data, harmonics);
  return [
    ...(data.resolved
      ? []
      : [
          `"${name}" could not be integrated accurately, as it varies far faster than the mesh. Smooth it, or refine the mesh.`,
        ]),
    ...(share > LARGE_TAIL
      ? [
          `About ${formatNumber(100 * share, 2)}% of the variation of "${name}" in time lies beyond harmonic ${harmonics}, which the solution does not follow. Raise "harmonics".`,
        ]
      : []),
  ];
}

export interface IntegrationOptions {
  readonly interpolate: boolean;
  readonly tolerance?: number;
  readonly progress?: Progress;
}

export function integrateData(
  { period, harmonics }: Problem,
  model: Model,
  options: IntegrationOptions,
  scope: Scope,
): Data {
  const all = [...(model.source ? [model.source] : []), ...model.fluxes, ...model.target];
  const warnings: string[] = [];
  const integrate = (datum: Datum): HarmonicData => {
    const progress = partOf(options.progress, all.indexOf(datum) / all.length, (all.indexOf(datum) + 1) / all.length);
    // The loads of a gradient need the means on the cells.
    const interpolate = options.interpolate && !(model.target.length > 1 && model.target.includes(datum));
    const pieces = datum.pieces.map((piece) =>
      piece.signal ? { ...piece, f: modulated(piece.f, piece.signal) } : piece,
    );
    const data = scope.own(
      harmonicData(datum.simplices, pieces, { ...options, period, harmonics, interpolate, progress }),
    );
    if (!data.resolved) requireBounded(datum, period);
    warnings.push(...warningsOf(datum, data));
    return data;
  };
  return {
    source: model.source && integrate(model.source),
    fluxes: model.fluxes.map(integrate),
    target: model.target.map(integrate),
    warnings,
  };
}

function sumOf(parts: readonly (Vectors | undefined)[], scope: Scope): Vectors | undefined {
  const terms = parts.filter((part) => part !== undefined);
  if (terms.length < 2) return terms[0];
  const sum = zeros(terms[0], scope);
  for (const term of terms) combine(1, term, 1, sum);
  return sum;
}

/** The loads of the source and of all fluxes together. */
export function forcingLoads(
  { source, fluxes }: Data,
  terms: TransferTerms | undefined,
  scope: Scope,
): Vectors | undefined {
  return sumOf([source?.loads, ...fluxes.map(({ loads }) => loads), terms?.source], scope);
}

/** How far the mean total of source and fluxes may be from zero for no other reason than their integration. */
export function uncertainBalance({ source, fluxes }: Data): number {
  const doubt = ({ absoluteMean, squaredNorm, error, interpolationError }: HarmonicData): number =>
    squaredNorm > 0 ? absoluteMean * (error / Math.sqrt(squaredNorm) + interpolationError + 1e-12) : 0;
  return [...(source ? [source] : []), ...fluxes].reduce((sum, data) => sum + doubt(data), 0);
}

export function targetLoads(
  { mesh }: Model,
  { target }: Data,
  terms: TransferTerms | undefined,
  scope: Scope,
): { loads: Vectors; squaredNorm: number } {
  const own = target.length > 1 ? gradientLoads(mesh, target, scope) : target[0].loads;
  return {
    loads: sumOf([own, terms?.target?.loads], scope) ?? own,
    squaredNorm: target.reduce((sum, { squaredNorm }) => sum + squaredNorm, terms?.target?.squaredNorm ?? 0),
  };
}

const SAMPLED_SIMPLICES = 256;

/** The fewest harmonics, up to `most`, that leave out at most `share` of each function's variation in time, judged on a sample. */
export function harmonicsFor(model: Model, period: number, share: number, most: number): number {
  const needs = dataOf(model).flatMap(({ simplices, pieces }) =>
    pieces.map(({ f, members }) => {
      if (!f.dependsOnTime) return 0;
      const count = members?.length ?? simplices.cells.length / (simplices.dimension + 1);
      const picks = new Set(
        Array.from({ length: SAMPLED_SIMPLICES }, (_, i) => Math.floor((((i * (Math.sqrt(5) - 1)) / 2) % 1) * count)),
      );
      const sample = takeSimplices(
        simplices,
        Int32Array.from(picks, (i) => members?.[i] ?? i),
      );
      using data = harmonicData(sample, [{ f }], { period, harmonics: most, tolerance: 1e-2 });
      // A function that the sample misses gets the benefit of the doubt.
      if (data.squaredNorm === 0) return most;
      let harmonics = 0;
      while (harmonics < most && shareBeyond(data, harmonics) > share) harmonics++;
      return harmonics;
    }),
  );
  return Math.max(0, ...needs);
}
