// A point is the unit that is solved, saved and handed to a worker. It is plain data both ways.
import type { Monitor } from "@proj/runtime";
import { inOtherFile } from "../problem/document";
import { validate } from "../problem/validate";
import { type SavedViews, saveViews } from "../report/views";
import { type OutputFile, type Run, type RunReport, toJsonData } from "../results/result";
import type { Table } from "../results/tables";
import { bind } from "./bind";
import type { SolveOptions } from "./call";
import type { AppDefinition, Assessment, BaseProblem, Share } from "./definition";
import { Keeper } from "./keeper";
import { loadSignals } from "./load-signals";
import { asPlugin } from "./plugins";
import { type Circumstances, Session } from "./session";

export type ProblemData = Readonly<Record<string, unknown>>;

export interface Task extends Circumstances {
  /** A problem without a sweep. Tasks that follow each other with the same object share its parsing. */
  readonly data: ProblemData;
  /** Whether the report shows this point's fields. */
  readonly views?: boolean;
}

export interface SolvedRun {
  /** With the app's own parameters, and not yet those of the sweep. */
  readonly run: Run;
  /** The places of the numbers that became null. */
  readonly notFinite: readonly string[];
  readonly summary: readonly string[];
  readonly tables: readonly Table[];
  readonly views?: SavedViews;
}

export interface SolvedPoint {
  readonly runs: readonly SolvedRun[];
  readonly fields: readonly OutputFile[];
  readonly warnings: readonly string[];
  /** The files that it depends on, as the problem writes their paths. */
  readonly inputs: readonly string[];
}

/** What became of a point. Its numbers are loaded on demand, so that a long sweep does not grow. */
export type Outcome =
  | { readonly source: "solved" | "reused" | "interpolated"; load(): SolvedPoint }
  | { readonly source: "failed"; readonly error: unknown };

/** Timers, abort events and the collector run only when the event loop turns. */
export const nextTurn = (): Promise<void> => new Promise((resume) => setTimeout(resume));

/** The seconds by phase since the last call. */
function takeTimings({ timings }: Monitor): Record<string, number> {
  const taken = Object.entries(timings).map(([phase, seconds]) => [phase, Number(seconds.toFixed(6))] as const);
  for (const [phase] of taken) delete timings[phase];
  return Object.fromEntries(taken);
}

/** Solves points one after another, and keeps what they have in common. */
export class PointSolver<Problem extends BaseProblem = BaseProblem, Report extends RunReport = RunReport> {
  private readonly keepers = { frame: new Keeper(), app: new Keeper() };
  private readonly session: Session;

  constructor(
    private readonly app: AppDefinition<Problem, Report>,
    private readonly options: SolveOptions,
  ) {
    this.session = new Session(options, this.keepers);
  }

  check(task: Task): Promise<Assessment & { kind: string; warnings: string[] }> {
    return this.withProblem(task, (problem, session) => ({
      kind: problem.kind,
      ...this.app.check(problem, session),
      warnings: [...session.effects.warnings],
    }));
  }

  solve(task: Task): Promise<SolvedPoint> {
    return this.withProblem(task, async (problem, session) => {
      const { monitor } = session;
      const runs: SolvedRun[] = [];
      const fields: OutputFile[] = [];
      for await (const output of this.app.solve(problem, session)) {
        if (runs.length > 0) await nextTurn();
        const { report, parameters = {}, tables = [] } = output;
        if (output.fields && problem.outputs?.fields !== false)
          monitor.phase("fields", () => fields.push(...(output.fields?.() ?? [])));
        const shown = task.views && problem.outputs?.report !== false;
        const views = shown ? monitor.phase("report", () => saveViews(output, problem)) : undefined;
        const run: Run<Report> = { parameters, ...report, timings: takeTimings(monitor), reused: false };
        const { data, notFinite } = toJsonData(run);
        const converged = run.converged && notFinite.length === 0;
        runs.push({ run: { ...data, converged }, notFinite, summary: this.app.summarize(run, problem), tables, views });
      }
      const stray = [...fields, ...runs.flatMap(({ tables }) => tables)].find(({ name }) => !isPlainName(name));
      if (stray) throw new Error(`${JSON.stringify(stray.name)} is no plain name for a result file.`);
      return { runs, fields, warnings: [...session.effects.warnings], inputs: [...session.effects.inputs] };
    });
  }

  solveShare(task: Task, share: Share): Promise<unknown> {
    return this.withProblem(task, (problem, session) => this.app.sharing?.solve(problem, session, share));
  }

  dispose(): void {
    this.keepers.app.dispose();
    this.keepers.frame.dispose();
  }

  private async withProblem<T>(task: Task, work: (problem: Problem, session: Session) => T | Promise<T>): Promise<T> {
    const { session } = this;
    session.begin(task.data, task);
    takeTimings(session.monitor);
    try {
      const problem = session.keepInFrame("problem", task.data, () => {
        const parsed = validate(this.app.schema, task.data);
        const plugins = (this.options.plugins ?? []).map((plugin) => asPlugin(plugin));
        bind(parsed, { signals: loadSignals(parsed, session), plugins });
        return parsed;
      });
      return await work(problem, session);
    } catch (error) {
      // What the app has kept may be half changed.
      this.keepers.app.dispose();
      throw session.isInTable(error) ? inOtherFile(error) : error;
    }
  }
}

export const isPlainName = (name: string): boolean => /^\w[\w.-]*$/.test(name);
