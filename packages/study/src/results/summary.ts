import { formatNumber } from "@proj/report";
import type { Parameters, Run } from "./result";

/** A long list of runs is cut to this many at each end. */
const RUNS_SHOWN = 5;

export { formatNumber };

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
export class RunSummary {
  private readonly blocks: string[] = [];
  private readonly counts = { reused: 0, interpolated: 0, failed: 0 };
  private total = 0;

  constructor(private readonly kind: string) {}

  add(run: Run, answer: readonly string[]): void {
    this.total++;
    if (run.reused) this.counts.reused++;
    if (run.failure) this.counts.failed++;
    if (run.interpolated) {
      this.counts.interpolated++;
      return;
    }
    const seconds = Object.values(run.timings).reduce((sum, time) => sum + time, 0);
    const title = [this.kind, describeParameters(run.parameters)].filter(Boolean).join(", ");
    const facts = [counted(run.unknowns, "unknown"), counted(run.iterations, "iteration"), `${seconds.toFixed(2)} s`];
    if (run.reused) facts.push("reused");
    if (!run.converged) facts.push("NOT CONVERGED");
    this.blocks.push([`${title}: ${run.failure ? "FAILED" : facts.join(", ")}`, ...answer].join("\n  "));
    if (this.blocks.length > 2 * RUNS_SHOWN + 1) this.blocks.splice(RUNS_SHOWN, 1);
  }

  toString(): string {
    const blocks = [...this.blocks];
    const hidden = this.total - this.counts.interpolated - 2 * RUNS_SHOWN;
    if (hidden > 1) blocks[RUNS_SHOWN] = `... and ${hidden} more runs ...`;
    const notable = Object.entries(this.counts).flatMap(([name, count]) => (count > 0 ? [`${count} ${name}`] : []));
    if (this.total > 1 && notable.length > 0) blocks.push(`${counted(this.total, "run")}: ${notable.join(", ")}`);
    return blocks.join("\n");
  }
}
