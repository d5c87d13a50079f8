// Interpolated points of a spectrum, made from the numbers of the solved ones.
import type { Outcome, SolvedPoint, SolvedRun } from "../app/point";
import { childOf } from "../problem/key-path";
import type { Parameters, Run } from "../results/result";
import { combination } from "./rational";
import { sampleAdaptively } from "./sampling";
import type { Spectrum } from "./study";

export interface Interpolation extends Spectrum {
  readonly tolerance: number;
  /** The keys of a run that are smooth in the frequency. */
  readonly answers: readonly string[];
  parametersAt(value: number): Parameters;
}

/** A number near zero is judged against this share of the largest that has its unit in its table. */
const LEAST_SCALE = 0.03;
/** The choice of frequencies looks at this many numbers of one table at most. */
const MOST_WATCHED = 1000;

/** A copy in which each number is replaced, in a fixed order. */
function mapNumbers<T>(value: T, replace: (number: number) => number): T {
  if (typeof value === "number") return replace(value) as T;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => mapNumbers(item, replace)) as T;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapNumbers(item, replace)])) as T;
}

interface Sample {
  readonly point: SolvedPoint;
  /** All that is interpolated, and the same with zeros for numbers. Samples combine only if those agree. */
  readonly numbers: Float64Array;
  readonly layout: string;
}

const smoothPart = ({ runs }: SolvedPoint, answers: readonly string[]) =>
  runs.map(({ run, tables }) => ({
    answers: Object.fromEntries(Object.entries(run).filter(([key]) => answers.includes(key))),
    tables,
  }));

function sampleOf(point: SolvedPoint, answers: readonly string[]): Sample {
  const numbers: number[] = [];
  const layout = JSON.stringify(mapNumbers(smoothPart(point, answers), (number) => 0 * numbers.push(number)));
  return { point, numbers: Float64Array.from(numbers), layout };
}

/** The numbers of the tables, which alone have units, in groups of one table and one unit. */
function groupsOf({ runs }: SolvedPoint): number[][] {
  return runs.flatMap(({ tables }) =>
    tables.flatMap(({ columns, rows }) => {
      const stride = Math.ceil((rows.length * columns.length) / MOST_WATCHED);
      const watched = rows.filter((_, row) => row % stride === 0);
      const groups = new Map<string, number[]>();
      columns.forEach((column, c) => {
        const unit = /\(([^()]*)\)$/.exec(column)?.[1] ?? "";
        const cells = watched.map((row) => row[c]).filter((cell) => typeof cell === "number");
        groups.set(unit, [...(groups.get(unit) ?? []), ...cells]);
      });
      return [...groups.values()];
    }),
  );
}

function scalesOf(values: Float64Array, groupSizes: readonly number[]): Float64Array {
  const scales = values.map(Math.abs);
  let start = 0;
  for (const size of groupSizes) {
    const group = scales.subarray(start, start + size);
    const least = LEAST_SCALE * group.reduce((most, each) => Math.max(most, each), 0);
    for (let i = 0; i < size; i++) group[i] = Math.max(group[i], least);
    start += size;
  }
  return scales;
}

/** What all samples agree on is kept exactly: an angle, a probe's place, the order. Other diagnostics are left out. */
function blend(samples: readonly Sample[], factors: Float64Array, at: number, settings: Interpolation): SolvedPoint {
  const [first] = samples;
  const sum = combination(
    factors,
    samples.map(({ numbers }) => numbers),
  );
  let next = 0;
  const smooth = mapNumbers(smoothPart(first.point, settings.answers), (number) => {
    const c = next++;
    return samples.every(({ numbers }) => numbers[c] === number) ? number : sum[c];
  });
  const runs = smooth.map(({ answers, tables }, r): SolvedRun => {
    const solved = samples.map(({ point }) => point.runs[r].run);
    const common = Object.entries(solved[0]).filter(
      ([key, value]) => typeof value !== "object" && solved.every((run) => childOf(run, key) === value),
    );
    const parameters = { ...solved[0].parameters, ...settings.parametersAt(at) };
    const counts = { converged: true, unknowns: solved[0].unknowns, iterations: 0 };
    const run: Run = {
      parameters,
      ...Object.fromEntries(common),
      ...counts,
      ...answers,
      timings: {},
      reused: false,
      interpolated: true,
    };
    return { run, tables, notFinite: [], summary: [] };
  });
  return { runs, fields: [], warnings: [], inputs: [] };
}

/** Has `solve` solve some parts of a spectrum. Returns how to make each of the others, by its part. */
export async function interpolateSpectrum(
  solve: (parts: readonly number[]) => Promise<Outcome[]>,
  settings: Interpolation,
): Promise<Map<number, () => SolvedPoint>> {
  const { values, tolerance, answers } = settings;
  const sorted = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const isRepeat = (i: number): boolean => values[sorted[i]] === values[sorted[i - 1]];
  const parts = sorted.filter((_, i) => !isRepeat(i));
  await solve(sorted.filter((_, i) => isRepeat(i)));

  const samples = new Map<number, Sample>();
  let model: { layout: string; groupSizes: number[] } | undefined;
  const watch = (outcome: Outcome, index: number): Float64Array | undefined => {
    if (outcome.source === "failed") return undefined;
    const point = outcome.load();
    const [sample, groups] = [sampleOf(point, answers), groupsOf(point)];
    if (!point.runs.every(({ run }) => run.converged) || !sample.numbers.every(Number.isFinite)) return undefined;
    model ??= { layout: sample.layout, groupSizes: groups.map(({ length }) => length) };
    const watched = Float64Array.from(groups.flat());
    if (sample.layout !== model.layout || watched.length === 0) return undefined;
    samples.set(index, sample);
    return watched;
  };
  const recipes = await sampleAdaptively({
    places: parts.map((part) => values[part]),
    tolerance,
    sample: async (indices) =>
      (await solve(indices.map((i) => parts[i]))).map((outcome, k) => watch(outcome, indices[k])),
    scalesOf: (watched) => scalesOf(watched, model?.groupSizes ?? []),
  });
  return new Map(
    [...recipes].map(([i, { sources, factors }]) => [
      parts[i],
      () =>
        blend(
          sources.map((source) => samples.get(source) as Sample),
          factors,
          values[parts[i]],
          settings,
        ),
    ]),
  );
}
