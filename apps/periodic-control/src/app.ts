import { extremes } from "@proj/fem";
import { formatBound } from "@proj/report";
import { type App, counted, defineApp, formatNumber, type Run } from "@proj/study";
import { check } from "./check";
import { report } from "./report/definition";
import { schema } from "./schema";
import { sharingOf } from "./solve/reuse";
import { loadModel, type PeriodicRun, solve } from "./solve/run";

const PROBES_SHOWN = 4;

function answer({ cost, controlDistance, error }: Run<PeriodicRun>): string[] {
  const { lower, upper } = cost ?? error ?? {};
  const digits = cost ? 8 : 3;
  const bracket =
    typeof lower === "number" && typeof upper === "number"
      ? `between ${formatBound(lower, "lower", digits)} and ${formatBound(upper, "upper", digits)}`
      : undefined;
  if (error)
    return bracket
      ? [`error in the energy norm ${bracket}, of a state of norm ${formatNumber(error.stateNorm, 3)}`]
      : [];
  return [
    `cost ${formatNumber(cost?.value ?? Number.NaN, digits)}`,
    ...(bracket && upper
      ? [`the optimal cost lies ${bracket} (relative width ${formatNumber(1 - Number(lower) / upper, 2)})`]
      : []),
    ...(typeof controlDistance === "number"
      ? [`the control is within ${formatBound(controlDistance, "upper", 3)} of the optimal one, in L2`]
      : []),
  ];
}

function summarize(run: Run<PeriodicRun>): string[] {
  const { probes, history } = run;
  const range = (values: readonly number[]): string =>
    [...new Set(extremes(Float64Array.from(values)).map((value) => formatNumber(value, 4)))].join(" to ");
  const harmonics = run.discretization ? "" : ` and ${counted(run.harmonics, "harmonic")}`;
  return [
    ...(history ? [`${counted(history.length, "step")}, ending with ${counted(run.cells, "cell")}${harmonics}`] : []),
    ...answer(run),
    ...probes
      .slice(0, PROBES_SHOWN)
      .map(
        ({ point, state, control }) =>
          `at (${point.join(", ")}): state ${range(state)}${control ? `, control ${range(control)}` : ""}`,
      ),
  ];
}

export const app: App<PeriodicRun> = defineApp({
  name: "periodic-control",
  description: "Time-periodic diffusion and its optimal control, with guaranteed bounds",
  schema,
  check,
  solve,
  summarize,
  sharing: sharingOf(loadModel),
  report,
});
