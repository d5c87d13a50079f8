import { isRecord } from "../problem/key-path";
import type { Parameters, Run } from "../results/result";
import type { Cell, Table } from "../results/tables";

/** What tells of the command that made a run, and not of its answer, or has a column of its own. */
const LEFT_OUT = ["parameters", "timings", "reused", "converged", "interpolated"];

function scalarsOf(value: unknown, path: string): [string, Cell][] {
  if (isRecord(value)) return Object.entries(value).flatMap(([key, item]) => scalarsOf(item, `${path}.${key}`));
  const isCell = value === null || typeof value === "number" || path === "failure" || path === "folder";
  return isCell ? [[path, value as Cell]] : [];
}

/** A run's row in the tidy table: its parameters, then each number outside a list, named by its path. */
export function sweepRow(run: Run, marks?: Parameters): Table {
  const answers = Object.entries(run)
    .filter(([key]) => !LEFT_OUT.includes(key))
    .flatMap(([key, value]) => scalarsOf(value, key))
    // A swept `harmonics: auto` has an answer of the same name.
    .map(([name, cell]) => [name in run.parameters ? `run.${name}` : name, cell] as const);
  const cells = [...Object.entries({ ...run.parameters, converged: run.converged, ...marks }), ...answers];
  return { name: "sweep", columns: cells.map(([name]) => name), rows: [cells.map(([, cell]) => cell)] };
}
