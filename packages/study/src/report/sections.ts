// The parts of a report that are the same for every kind of problem.
import { type Answer, type Block, formatQuantity, notes } from "@proj/report";
import { stringify } from "yaml";
import { isRecord } from "../problem/key-path";
import type { Run, RunReport } from "../results/result";
import type { ReportDefinition, WrittenData } from "./definition";
import type { SavedViews } from "./views";

const FRAME_KEYS = ["parameters", "timings", "unknowns", "iterations"];

/** For an app that describes no report: the numbers of a run that are in no list. */
export function plainAnswers(run: object, prefix = ""): Answer[] {
  return Object.entries(run).flatMap(([key, value]): Answer[] => {
    if (!prefix && FRAME_KEYS.includes(key)) return [];
    if (typeof value === "number") return [{ label: prefix + key, value }];
    return isRecord(value) ? plainAnswers(value, `${prefix}${key}.`) : [];
  });
}

export function answerBlocks(run: Run, answers: readonly Answer[]): Block[] {
  if (run.failure !== undefined) return [notes("failure", `This run failed, and has no answer. ${run.failure}`)];
  return [
    ...(run.converged ? [] : [notes("failure", "This run did not reach its tolerance. See the warnings.")]),
    ...(run.interpolated ? [notes("remark", "This run was not solved, but interpolated from other frequencies.")] : []),
    { kind: "answers", answers },
  ];
}

export function problemBlocks(problem: WrittenData, views: SavedViews | undefined, swept: boolean): Block[] {
  const written: Block = { kind: "listing", title: "As it was written", text: stringify(problem) };
  if (!views) return [written];
  const caption = `In SI units and degrees, with the defaults filled in${swept ? "; for one point of the sweep" : ""}.`;
  return [{ kind: "table", title: "As it was understood", caption, rows: views.understood }, written];
}

export function convergenceBlocks(
  run: Run,
  own: ReturnType<NonNullable<ReportDefinition<RunReport>["convergence"]>>,
): Block[] {
  const rows = [
    ["converged", run.converged ? "yes" : "no"],
    ["unknowns", run.unknowns],
    ["iterations", run.iterations],
    ...own.rows,
  ];
  return [{ kind: "table", title: "Solver", rows }, ...(own.history ?? [])];
}

export function timingBlocks({ timings, reused }: Run): Block[] {
  const phases = Object.entries(timings).sort(([, a], [, b]) => b - a);
  if (phases.length === 0) return [];
  const total = phases.reduce((sum, [, seconds]) => sum + seconds, 0);
  return [
    {
      kind: "chart",
      style: "bars",
      title: `${formatQuantity(total, "s", 3)} in all`,
      caption: reused ? "This run was saved by an earlier command, and these are its times." : undefined,
      x: { label: "phase" },
      y: { label: "wall time", unit: "s" },
      series: [{ name: "time", x: phases.map(([phase]) => phase), y: phases.map(([, seconds]) => seconds) }],
    },
  ];
}
