// The answers of many runs, against the values that were swept.
import type { Answer, Axis, Block, Chart, Mark, Series, Table } from "./blocks";
import { formatQuantity, rangeOf, spread, withUnit } from "./numbers";

type Value = number | string | boolean;

export interface SweptRun {
  readonly parameters: Readonly<Record<string, Value>>;
  /** None if the run failed. */
  readonly answers: readonly Answer[];
  readonly mark?: Mark;
}

/** The label and the unit of a parameter. */
export type AxisOf = (parameter: string) => Axis;

const MOST = { lines: 12, charts: 16, axes: 4 };

const distinct = <T>(values: readonly T[]): T[] => [...new Set(values)];
const valuesOf = (runs: readonly SweptRun[], name: string): Value[] =>
  distinct(runs.map(({ parameters }) => parameters[name]).filter((value) => value !== undefined));

/** The parameters that vary. Of two that always change together, as frequency and wavelength do, the later one. */
export function sweptParameters(runs: readonly SweptRun[]): string[] {
  const patterns = new Map<string, string>();
  for (const name of distinct(runs.flatMap(({ parameters }) => Object.keys(parameters)))) {
    const values = runs.map(({ parameters }) => parameters[name]);
    const numbers = new Map(distinct(values).map((value, i) => [value, i]));
    if (numbers.size > 1) patterns.set(values.map((value) => numbers.get(value)).join(), name);
  }
  return [...patterns.values()];
}

/** "frequency 2.4 GHz, polarization theta" */
export function nameOfRun({ parameters }: SweptRun, names: readonly string[], axisOf: AxisOf): string {
  const words = (name: string): string => {
    const [{ label, unit }, value] = [axisOf(name), parameters[name]];
    return `${label} = ${typeof value === "number" ? formatQuantity(value, unit) : value}`;
  };
  return names
    .filter((name) => name in parameters)
    .map(words)
    .join(", ");
}

/** Whether sorted values are more evenly spaced by their ratios than by their differences. */
function isGeometric(values: readonly number[]): boolean {
  const [first, middle, last] = [values[0], values[values.length >> 1], values[values.length - 1]];
  if (!(values.length > 2 && first > 0 && last >= 8 * first)) return false;
  const place = (values.length >> 1) / (values.length - 1);
  const byRatio = Math.log(middle / first) / Math.log(last / first);
  return Math.abs(byRatio - place) < Math.abs((middle - first) / (last - first) - place);
}

function seriesOf(
  name: string,
  runs: readonly SweptRun[],
  x: (run: SweptRun) => number | string,
  label: string,
): Series {
  const answers = runs.map((run) => run.answers.find((answer) => answer.label === label));
  const bounded = answers.some((answer) => typeof answer?.lower === "number" && typeof answer.upper === "number");
  return {
    name,
    x: runs.map(x),
    y: answers.map((answer) => answer?.value ?? null),
    ...(bounded && {
      lower: answers.map((answer) => answer?.lower ?? null),
      upper: answers.map((answer) => answer?.upper ?? null),
    }),
    ...(runs.some(({ mark }) => mark) && { marks: runs.map(({ mark }) => mark ?? null) }),
  };
}

/** One of each label that has a value somewhere. */
function answersOf(runs: readonly SweptRun[]): Answer[] {
  const valued = runs.flatMap(({ answers }) => answers.filter(({ value }) => value !== null));
  return [...new Map(valued.map((answer) => [answer.label, answer])).values()];
}

/** A value that was refused may have stayed text, which must not turn an axis of numbers into one of names. */
function placeable(runs: readonly SweptRun[], name: string): readonly SweptRun[] {
  const placed = runs.filter((run) => typeof run.parameters[name] === "number" || run.answers.length > 0);
  return placed.length > 0 && placed.every((run) => typeof run.parameters[name] === "number") ? placed : runs;
}

function chartsAgainst(all: readonly SweptRun[], name: string, others: readonly string[], axisOf: AxisOf): Chart[] {
  const values = valuesOf(all, name);
  const numeric = values.every((value) => typeof value === "number");
  const x = ({ parameters }: SweptRun): number | string => (numeric ? Number : String)(parameters[name]);
  const lines = new Map<string, SweptRun[]>();
  for (const run of all.filter(({ parameters }) => name in parameters)) {
    const key = JSON.stringify(others.map((other) => run.parameters[other]));
    lines.get(key)?.push(run) ?? lines.set(key, [run]);
  }
  const answered = [...lines.values()].filter((runs) => runs.some(({ answers }) => answers.length > 0));
  const shown = spread(answered, MOST.lines);
  if (numeric) for (const runs of shown) runs.sort((a, b) => Number(x(a)) - Number(x(b)));
  const scale = numeric && isGeometric(values.map(Number).sort((a, b) => a - b)) ? "log" : "linear";

  const answers = answersOf(all);
  const titleOf = ({ group, label }: Answer): string => (shown.length === 1 && group ? group : label);
  return distinct(answers.map(titleOf))
    .slice(0, MOST.charts)
    .map((title) => {
      const members = answers.filter((answer) => titleOf(answer) === title);
      const series = members.flatMap(({ label }) =>
        shown.map((runs) => seriesOf(shown.length > 1 ? nameOfRun(runs[0], others, axisOf) : label, runs, x, label)),
      );
      const [least, greatest] = rangeOf(series.flatMap(({ y }) => y));
      const wide = least > 0 && greatest > (scale === "log" ? 10 : 1e3) * least;
      return {
        kind: "chart",
        title,
        caption: [
          series.some(({ lower }) => lower) ? "The band lies between the bounds." : "",
          answered.length > shown.length ? `${shown.length} of ${answered.length} curves, evenly spread.` : "",
        ]
          .join(" ")
          .trim(),
        x: { ...axisOf(name), scale },
        y: { label: title, unit: members[0].unit, scale: wide ? "log" : "linear" },
        series,
      };
    });
}

function tableOf(runs: readonly SweptRun[], names: readonly string[], axisOf: AxisOf): Table {
  const answers = answersOf(runs);
  const cell = (value?: Value): string | number | null => (typeof value === "boolean" ? `${value}` : (value ?? null));
  return {
    kind: "table",
    title: `All ${runs.length} runs as a table`,
    folded: true,
    columns: [...[...names.map(axisOf), ...answers].map(({ label, unit }) => withUnit(label, unit)), "status"],
    rows: runs.map((run) => [
      ...names.map((name) => cell(run.parameters[name])),
      ...answers.map(({ label }) => cell(run.answers.find((answer) => answer.label === label)?.value ?? undefined)),
      run.answers.length === 0 ? "failed" : (run.mark ?? "solved"),
    ]),
  };
}

/** Each answer against a swept value, with a curve for each combination of the others; then all runs as a table. */
export function acrossRuns(runs: readonly SweptRun[], axisOf: AxisOf = (label) => ({ label })): Block[] {
  const names = sweptParameters(runs);
  if (names.length === 0) return [];
  const merit = (name: string): number => {
    const values = valuesOf(placeable(runs, name), name);
    return values.length + (values.every((value) => typeof value === "number") ? runs.length : 0);
  };
  const options = [...names]
    .sort((a, b) => merit(b) - merit(a))
    .slice(0, MOST.axes)
    .map((name) => ({
      name: axisOf(name).label,
      blocks: chartsAgainst(
        placeable(runs, name),
        name,
        names.filter((other) => other !== name),
        axisOf,
      ),
    }));
  const charts: Block[] = options.length > 1 ? [{ kind: "choice", label: "Plot against", options }] : options[0].blocks;
  return [...charts, tableOf(runs, names, axisOf)];
}
