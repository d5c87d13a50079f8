import type { Monitor } from "@proj/runtime";
import { type OutputFile, type Run, type RunReport, toJsonData } from "../results/result";
import { describeParameters, summarizeRuns } from "../results/summary";
import { csvFile, joinTables, type Table, withParameters } from "../results/tables";
import type { Solution } from "./call";
import type { AppDefinition, BaseProblem } from "./definition";
import type { Session } from "./session";

/** The seconds by phase since the last call. */
function takeTimings({ timings }: Monitor): Record<string, number> {
  const taken = Object.entries(timings).map(([phase, seconds]) => [phase, Number(seconds.toFixed(6))] as const);
  for (const [phase] of taken) delete timings[phase];
  return Object.fromEntries(taken);
}

/** Drives an app's `solve` and gathers what its runs yield. */
export async function collectRuns<Problem extends BaseProblem, Report extends RunReport>(
  app: AppDefinition<Problem, Report>,
  problem: Problem,
  session: Session,
): Promise<Solution<Report>> {
  const runs: Run<Report>[] = [];
  const answers: (readonly string[])[] = [];
  const tables: Table[] = [];
  const fields: OutputFile[] = [];

  for await (const output of app.solve(problem, session)) {
    // Timers, abort events and the collector run only when the event loop turns.
    if (runs.length > 0) await new Promise((resume) => setTimeout(resume));
    const { report, parameters = {} } = output;
    if (output.fields && problem.outputs?.fields !== false) {
      session.monitor.phase("fields", () => fields.push(...(output.fields?.() ?? [])));
    }
    tables.push(...(output.tables ?? []).map((table) => withParameters(table, parameters)));

    const run: Run<Report> = { parameters, ...report, timings: takeTimings(session.monitor), reused: false };
    const { data, notFinite } = toJsonData(run);
    const label = describeParameters(parameters);
    const subject = label ? `The run with ${label}` : "The run";
    if (notFinite.length > 0) {
      const places =
        notFinite.slice(0, 3).join(", ") + (notFinite.length > 3 ? ` and ${notFinite.length - 3} more` : "");
      session.warn(
        `${subject} gave numbers that are not finite (${places}). They are null, and it is marked as not converged.`,
      );
    } else if (!run.converged) session.warn(`${subject} did not reach its tolerance.`);
    runs.push({ ...data, converged: run.converged && notFinite.length === 0 });
    answers.push(app.summarize(run, problem));
  }

  const joined = joinTables(tables);
  const files = [...joined.map(csvFile), ...fields].map(({ name }) => name);
  const stray = files.find((name) => !/^\w[\w.-]*$/.test(name));
  if (stray !== undefined) throw new Error(`${JSON.stringify(stray)} is no plain name for a result file.`);
  if (new Set(files).size < files.length) throw new Error(`Two result files have one name: ${files.join(", ")}.`);
  return {
    result: { formatVersion: 1, kind: problem.kind, runs, warnings: [...session.warnings], files },
    tables: joined,
    fields,
    summary: summarizeRuns(problem.kind, runs, answers),
  };
}
