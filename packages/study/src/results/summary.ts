import type { Parameters, Run } from "./result";

/** A long list of runs is cut to this many at each end. */
const RUNS_SHOWN = 5;

/** A number for a person to read: 0.0123457, 2.4e9. */
export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** "1 cell", "12,288 cells". `toLocaleString` would spend 20 ms loading its tables. */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

export function describeParameters(parameters: Parameters): string {
  return Object.entries(parameters)
    .map(([name, value]) => `${name} = ${typeof value === "number" ? formatNumber(value) : value}`)
    .join(", ");
}

/** A heading for each run, above the lines that the app gave for it. */
export function summarizeRuns(kind: string, runs: readonly Run[], answers: readonly (readonly string[])[]): string {
  const blocks = runs.map((run, i) => {
    const seconds = Object.values(run.timings).reduce((sum, time) => sum + time, 0);
    const title = [kind, describeParameters(run.parameters)].filter(Boolean).join(", ");
    const facts = [counted(run.unknowns, "unknown"), counted(run.iterations, "iteration"), `${seconds.toFixed(2)} s`];
    if (!run.converged) facts.push("NOT CONVERGED");
    return [`${title}: ${facts.join(", ")}`, ...answers[i]].join("\n  ");
  });
  const hidden = blocks.length - 2 * RUNS_SHOWN;
  if (hidden > 1) blocks.splice(RUNS_SHOWN, hidden, `... and ${hidden} more runs ...`);
  return blocks.join("\n");
}
