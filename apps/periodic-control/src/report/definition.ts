import { type Answer, type Block, formatBound, formatNumber, formatPoint, rangeOf, type Scene } from "@proj/report";
import type { ReportDefinition } from "@proj/study";
import { PROBE_TIMES } from "../results/outputs";
import type { PeriodicRun } from "../solve/run";
import { bracketCharts, probeBlocks, spectrumCharts } from "./charts";
import { type Units, unitsOf } from "./units";

const PROBES_SHOWN = 3;

function ofControl(run: PeriodicRun, units: Units): Answer[] {
  if (!run.cost) return [];
  const { cost, controlDistance: distance } = run;
  const { lower, upper } = cost;
  const bounded = lower !== null && upper !== null;
  const note = bounded ? "guaranteed, on the meshed domain" : "of the discrete problem, without bounds";
  // Enough to tell the bounds apart.
  const digits = bounded && upper > lower ? Math.min(12, Math.max(5, Math.ceil(2 - Math.log10(1 - lower / upper)))) : 7;
  const width = { label: "Relative width of the bracket", digits: 2, note: "(upper − lower) / upper" };
  const away = { label: "Distance from the optimal control", digits: 3, note: "guaranteed, in L2 over space and time" };
  return [
    { label: "Optimal cost", ...cost, digits, unit: units.cost, note },
    ...(bounded && upper > 0 ? [{ ...width, value: 1 - lower / upper }] : []),
    ...(typeof distance === "number" ? [{ ...away, value: distance, upper: distance, unit: units.distance }] : []),
  ];
}

function ofSimulation({ error }: PeriodicRun, { energy: unit }: Units): Answer[] {
  if (!error) return [];
  const { lower, upper, stateNorm } = error;
  const share =
    upper !== null && stateNorm > 0 ? `; about ${formatNumber((100 * upper) / stateNorm, 2)}% of the state's norm` : "";
  const note = upper === null ? "no bound was computed" : `guaranteed${share}`;
  return [
    { label: "Error in the energy norm", value: upper, lower, upper, unit, digits: 3, note },
    { label: "Energy norm of the state", value: stateNorm, unit },
  ];
}

function ofProbes({ probes }: PeriodicRun, { state: unit }: Units): Answer[] {
  return probes.slice(0, PROBES_SHOWN).map(({ point, state }, i) => {
    const [least, greatest] = rangeOf(state);
    const isSparse = state.length > 1 && state.length < PROBE_TIMES;
    const place = formatPoint(point) + (isSparse ? `, of the ${state.length} given times` : "");
    const [label, note] =
      state.length > 1 ? ["Greatest state", `at ${place}; least ${formatNumber(least, 5)}`] : ["State", `at ${place}`];
    const value = Number.isFinite(greatest) ? greatest : null;
    return { label: `${label} at probe ${i + 1}`, value, unit, note, group: `${label} at the probes` };
  });
}

/** Views are made from the parsed problem, which no longer knows its units. */
function inUnits(scene: Scene, { state, control, gradient }: Units): Scene {
  const units: Record<string, string | undefined> = { state, target: state, control, source: control };
  const unitOf = (name: string): string | undefined => (name.startsWith("|") ? gradient : units[name]);
  return { ...scene, fields: scene.fields.map((field) => ({ unit: unitOf(field.name), ...field })) };
}

export const report: ReportDefinition<PeriodicRun> = {
  parameters: { period: { unit: "s" } },

  answers: (run, problem) =>
    [ofControl, ofSimulation, ofProbes].flatMap((part) => part(run, unitsOf(problem, run.dimension))),

  figures(run, problem, views): Block[] {
    const units = unitsOf(problem, run.dimension);
    const [fields, ...errors] = (views?.scenes ?? []).map((scene) => inUnits(scene, units));
    return [
      ...(fields ? [fields] : []),
      ...probeBlocks(run, units, views),
      ...spectrumCharts(units, views),
      ...bracketCharts(run, run.cost ? units.cost : units.energy),
      ...errors,
    ];
  },

  convergence: ({ residual, method, harmonics, cells, history }, problem) => ({
    rows: [
      ["relative residual", residual],
      ["method", method],
      ["cells", cells],
      ...(problem.kind === "diffusion" ? [] : [["highest harmonic", harmonics] as [string, number]]),
    ],
    history: history && [
      {
        kind: "table",
        title: "Steps of the refinement",
        columns: ["cells", "harmonics", "unknowns", "iterations", "lower", "upper"],
        rows: history.map(({ cells: count, harmonics: kept, unknowns, iterations, lower, upper }) => [
          ...[count, kept, unknowns, iterations],
          lower === null ? null : formatBound(lower, "lower", 8),
          upper === null ? null : formatBound(upper, "upper", 8),
        ]),
      },
    ],
  }),
};
