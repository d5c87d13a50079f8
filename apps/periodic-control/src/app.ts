import { type App, defineApp, formatNumber, type Run } from "@proj/study";
import { check } from "./check";
import { schema } from "./schema";
import { type PeriodicRun, solve } from "./solve";

const PROBES_SHOWN = 4;

function summarize({ cost, probes }: Run<PeriodicRun>): string[] {
  const range = (values: readonly number[]): string =>
    `${formatNumber(
      values.reduce((a, b) => Math.min(a, b)),
      4,
    )} to ${formatNumber(
      values.reduce((a, b) => Math.max(a, b)),
      4,
    )}`;
  return [
    ...(cost ? [`cost ${formatNumber(cost.value, 8)}`] : []),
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
  description: "Time-periodic diffusion and its optimal control, by harmonics",
  schema,
  check,
  solve,
  summarize,
});
