import { type Block, type Chart, formatPoint, rangeOf, type Series, type Table, withUnit } from "@proj/report";
import type { Views } from "@proj/study";
import type { PeriodicRun } from "../solve/run";
import type { Units } from "./units";

/** Probes in one chart. */
const TOGETHER = 6;
const FEWEST_JOINED = 8;

function waveformsOf(
  probes: PeriodicRun["probes"],
  targets: readonly (readonly (number | null)[])[],
  units: Units,
): Chart[] {
  const curve = (name: string, times: readonly number[], values: readonly (number | null)[]): Series => {
    const order = [...times.keys()].sort((a, b) => times[a] - times[b]);
    return { name, x: order.map((j) => times[j]), y: order.map((j) => values[j]) };
  };
  const chart = (label: "state" | "control", title: string, series: Series[]): Chart => ({
    kind: "chart",
    title: probes.length > 1 ? `${title} at the probes` : `${title} at ${formatPoint(probes[0].point)}`,
    x: { label: "time", unit: "s" },
    y: { label, unit: units[label] },
    series,
  });
  const states = probes.flatMap(({ point, times, state }, i) => [
    curve(probes.length > 1 ? formatPoint(point) : "state", times, state),
    ...(targets[i]?.length === times.length ? [{ ...curve("target", times, targets[i]), dashed: true }] : []),
  ]);
  const controls = probes.flatMap(({ point, times, control }) =>
    control ? [curve(formatPoint(point), times, control)] : [],
  );
  return [chart("state", "State", states), ...(controls.length > 0 ? [chart("control", "Control", controls)] : [])];
}

function tableOf(probes: PeriodicRun["probes"], units: Units): Table {
  const names = probes[0].control ? (["state", "control"] as const) : (["state"] as const);
  const timed = <T>(cell: T): T[] => (probes[0].times.length > 1 || probes[0].times[0] !== 0 ? [cell] : []);
  return {
    kind: "table",
    title: "At the probes",
    columns: ["point", ...timed("time (s)"), ...names.map((name) => withUnit(name, units[name]))],
    rows: probes.flatMap((probe) =>
      probe.times.map((time, j) => [
        formatPoint(probe.point),
        ...timed(time),
        ...names.map((name) => probe[name]?.[j] ?? null),
      ]),
    ),
  };
}

/** Waveforms, and a table of the run's own values if they are too few to be joined by lines. */
export function probeBlocks(run: PeriodicRun, units: Units, views?: Views): Block[] {
  if (run.probes.length === 0) return [];
  const table = run.probes[0].times.length < FEWEST_JOINED ? [tableOf(run.probes, units)] : [];
  const { times, states, controls } = (views?.curves ?? {}) as Partial<Record<string, number[][]>>;
  if (!times && table.length > 0) return table;
  const probes = run.probes.map((probe, i) =>
    times && states ? { ...probe, times: times[0], state: states[i], control: controls?.[i] } : probe,
  );
  const options = Array.from({ length: Math.ceil(probes.length / TOGETHER) }, (_, group) => {
    const [first, end] = [TOGETHER * group, Math.min(probes.length, TOGETHER * (group + 1))];
    const targets = views?.curves?.targets?.slice(first, end) ?? [];
    return { name: `${first + 1} to ${end}`, blocks: waveformsOf(probes.slice(first, end), targets, units) };
  });
  const waveforms: Block[] = options.length > 1 ? [{ kind: "choice", label: "Probes", options }] : options[0].blocks;
  return [...waveforms, ...table];
}

/** Harmonics this far below the strongest are rounding, or the solver's residual. */
const NEGLIGIBLE = 1e-10;

export function spectrumCharts(units: Units, views?: Views): Chart[] {
  return (views?.curves?.spectra ?? []).map((sizes, i) => {
    const name = i === 0 ? "state" : "control";
    const floor = NEGLIGIBLE * rangeOf(sizes)[1];
    const y = sizes.map((size) => (size !== null && size >= floor ? size : null));
    const [least, greatest] = rangeOf(y);
    return {
      kind: "chart",
      style: "bars",
      title: `Harmonics of the ${name}`,
      caption: `The root mean square of each amplitude over ${i === 0 ? "the domain" : "where it acts"}. Harmonic 0 is the mean in time.`,
      x: { label: "harmonic" },
      y: { label: "amplitude", unit: units[name], scale: greatest > 30 * least ? "log" : "linear" },
      series: [{ name, x: [...sizes.keys()], y }],
    };
  });
}

/** The bounds at each step of the refinement. */
export function bracketCharts({ history, cost }: PeriodicRun, unit?: string): Chart[] {
  if (!history) return [];
  const x = history.map(({ unknowns }) => unknowns);
  const [lower, upper] = [history.map((row) => row.lower), history.map((row) => row.upper)];
  const common = { kind: "chart", x: { label: "unknowns", scale: "log" } } as const;
  const bracket: Chart = {
    ...common,
    title: cost ? "The bracket on the optimal cost" : "The bracket on the error",
    y: { label: cost ? "cost" : "error in the energy norm", unit, scale: cost ? "linear" : "log" },
    series: [
      { name: "upper bound", x, y: upper, lower, upper },
      { name: "lower bound", x, y: lower },
    ],
  };
  if (!cost) return [bracket];
  const widths = history.map((row) => (row.upper && row.lower !== null ? 1 - row.lower / row.upper : null));
  const y = { label: "(upper − lower) / upper", scale: "log" } as const;
  return [bracket, { ...common, title: "Its relative width", y, series: [{ name: "width", x, y: widths }] }];
}
