// The harmonics of a model's data, for the solver and for the bounds.
import { combine, type Vectors, zeros } from "@proj/linalg";
import {
  gradientLoads,
  type HarmonicData,
  harmonicData,
  modulated,
  type Spectrum,
  type TransferTerms,
} from "@proj/multiharmonic";
import { type Progress, partOf, type Scope } from "@proj/runtime";
import { formatNumber } from "@proj/study";
import { type Datum, dataOf, type Model, takeSimplices } from "../problem/model";
import type { Problem } from "../schema";

export interface Data {
  readonly source?: HarmonicData;
  readonly fluxes: readonly HarmonicData[];
  readonly target: readonly HarmonicData[];
  readonly warnings: readonly string[];
}

/** Above this share of a function's mean square in the harmonics that are not kept, the user is told. */
const LARGE_TAIL = 0.1;

function warningsOf({ name }: Datum, { resolved, tailShare }: HarmonicData, { harmonics }: Spectrum): string[] {
  const share = `${formatNumber(100 * tailShare, 2)}%`;
  return [
    ...(resolved
      ? []
      : [
          `"${name}" could not be integrated accurately: it is singular, or varies far faster than the mesh. Smooth it, or refine the mesh.`,
        ]),
    ...(tailShare > LARGE_TAIL
      ? [
          `About ${share} of the mean square of "${name}" lies beyond harmonic ${harmonics}, which the solution does not follow. Raise "harmonics".`,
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
    warnings.push(...warningsOf(datum, data, { period, harmonics }));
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

/** The fewest harmonics, up to `most`, that leave out at most `share` of the mean square of each function, judged on a sample. */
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
      while (harmonics < most && data.tailBeyond(harmonics) ** 2 > share * data.squaredNorm) harmonics++;
      return harmonics;
    }),
  );
  return Math.max(0, ...needs);
}
