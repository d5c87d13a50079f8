// From the outcomes of a study's points to its result.
import { ConvergenceError, InputError } from "@proj/runtime";
import type { SavedViews } from "../report/views";
import type { OutputFile, Parameters, Result, Run, RunReport } from "../results/result";
import { counted, describeParameters, RunSummary } from "../results/summary";
import { alignedTo, type Cell, JoinedColumns, type Table, type TableHead, withParameters } from "../results/tables";
import type { Point, Study } from "../sweep/study";
import { sweepRow } from "../sweep/table";
import { SweepWarnings } from "../sweep/warnings";
import type { Solution } from "./call";
import type { Outcome, SolvedPoint, SolvedRun } from "./point";

/** Runs that failed or did not converge for further causes are only counted. */
const MOST_NAMED = 20;

/** The message of a point's error, without a trace. */
export function describeFailure(error: unknown): string {
  const message = error instanceof Error ? error.message : `${error}`;
  return error instanceof InputError || error instanceof ConvergenceError
    ? message
    : `A fault of the program: ${message}`;
}

function doubtAbout({ run, notFinite }: SolvedRun): string {
  if (run.failure) return `failed: ${run.failure}`;
  if (notFinite.length === 0) return "did not reach its tolerance.";
  const places = notFinite.slice(0, 3).join(", ") + (notFinite.length > 3 ? ` and ${notFinite.length - 3} more` : "");
  return `gave numbers that are not finite (${places}). They are null, and it is marked as not converged.`;
}

/** Warnings of the runs that failed or did not converge. Those with the same cause share one. */
class Doubts {
  private readonly byCause = new Map<string, { readonly label: string; others: number }>();
  private unnamed = 0;

  add(solved: SolvedRun): void {
    const cause = doubtAbout(solved);
    const known = this.byCause.get(cause);
    if (known) known.others++;
    else if (this.byCause.size === MOST_NAMED) this.unnamed++;
    else this.byCause.set(cause, { label: describeParameters(solved.run.parameters), others: 0 });
  }

  list(): string[] {
    const named = [...this.byCause].map(([cause, { label, others }]) => {
      const more = others > 0 ? `, like ${counted(others, "more run")},` : "";
      return `The run${label && ` with ${label}`}${more} ${cause}`;
    });
    return this.unnamed > 0 ? [...named, `${counted(this.unnamed, "more run")} failed or did not converge.`] : named;
  }
}

/** A study's result. Runs and rows are loaded anew on each pass, so it can be written without being held. */
export class Collection {
  readonly tables: readonly TableHead[];
  readonly fields: OutputFile[] = [];
  /** By the index of the run. */
  readonly views = new Map<number, SavedViews>();
  readonly warnings: string[];
  readonly summary: string;
  readonly errors: unknown[] = [];
  readonly converged: boolean;
  /** The swept keys, and the list of frequencies. */
  private readonly keys: readonly string[];

  /** If every point has failed there is no result, and the first error is thrown. */
  constructor(
    readonly study: Study,
    private readonly outcomes: readonly Outcome[],
  ) {
    for (const outcome of outcomes) if (outcome.source === "failed") this.errors.push(outcome.error);
    if (this.errors.length === outcomes.length) throw this.errors[0];
    const listed = study.points.find(({ part }) => part !== undefined);
    const spectrum = listed && study.spectrumOf(listed.combination);
    this.keys = [...new Set([...study.axes.map(({ key }) => key), ...(spectrum ? [spectrum.key] : [])])];

    const columns = new JoinedColumns();
    const summary = new RunSummary(study.kind);
    const warned = new SweepWarnings();
    const doubts = new Doubts();
    let count = 0;
    for (const point of study.points) {
      const { runs, fields, warnings } = this.load(point);
      const folder = study.axes.length > 0 ? `${this.folderOf(point)}/` : "";
      this.fields.push(...fields.map((file) => ({ ...file, name: folder + file.name })));
      for (const text of warnings) warned.add(text, point.combination);
      for (const solved of runs) {
        for (const table of this.tablesOf(solved)) columns.add(table);
        summary.add(solved.run, solved.summary);
        if (solved.views && study.isViewed(point)) this.views.set(count, solved.views);
        if (!solved.run.converged) doubts.add(solved);
        count++;
      }
    }
    this.converged = doubts.list().length === 0;
    this.warnings = [...warned.list(study), ...doubts.list()];
    this.summary = summary.toString();
    this.tables = columns.list();
    if (new Set(this.files).size < this.files.length)
      throw new Error(`Two result files have one name: ${this.files.join(", ")}.`);
  }

  get files(): string[] {
    return [...this.tables.map(({ name }) => `${name}.csv`), ...this.fields.map(({ name }) => name)];
  }

  /** All of `result.json` but the runs. */
  get head(): Omit<Result, "runs"> {
    const sweep = this.keys.length > 0 && { sweep: this.keys };
    return { formatVersion: 1, kind: this.study.kind, ...sweep, warnings: this.warnings, files: this.files };
  }

  *runs(): Generator<Run> {
    for (const point of this.study.points) for (const { run } of this.load(point).runs) yield run;
  }

  /** Each run with its rows of the tables. */
  *entries(): Generator<{ run: Run; tables: Table[] }> {
    const columns = new Map(this.tables.map((head) => [head.name, head.columns]));
    for (const point of this.study.points) {
      for (const solved of this.load(point).runs)
        yield {
          run: solved.run,
          tables: this.tablesOf(solved).map((part) => alignedTo(columns.get(part.name) ?? [], part)),
        };
    }
  }

  /** Its result and its tables are built when they are first asked for. */
  solution<Report extends RunReport>(): Solution<Report> {
    const collection = this;
    let [result, tables]: [Result<Report>?, Table[]?] = [];
    return {
      get result() {
        result ??= { ...collection.head, runs: [...collection.runs()] as Run<Report>[] };
        return result;
      },
      get tables() {
        tables ??= collection.wholeTables();
        return tables;
      },
      get views() {
        return this.result.runs.map((_: unknown, i: number) => collection.views.get(i) ?? null);
      },
      fields: this.fields,
      summary: this.summary,
      problem: this.study.document.data,
    };
  }

  private load(point: Point): SolvedPoint {
    const outcome = this.outcomes[point.index];
    const swept = this.study.parametersOf(point.combination);
    if (outcome.source === "failed") return this.failed(point, swept, outcome.error);
    const solved = outcome.load();
    const hasFolder = this.study.axes.length > 0 && solved.fields.length > 0;
    const marks = { reused: outcome.source === "reused", ...(hasFolder && { folder: this.folderOf(point) }) };
    const runs = solved.runs.map((each) => ({
      ...each,
      run: { ...each.run, parameters: { ...swept, ...each.run.parameters }, ...marks },
    }));
    return { ...solved, runs };
  }

  private failed({ combination, part }: Point, swept: Parameters, error: unknown): SolvedPoint {
    const spectrum = this.study.spectrumOf(combination);
    const own = spectrum && part !== undefined && this.study.spectralParameters(spectrum.key, spectrum.values[part]);
    const counts = { converged: false, unknowns: 0, iterations: 0 };
    const run = {
      parameters: { ...swept, ...own },
      ...counts,
      failure: describeFailure(error),
      timings: {},
      reused: false,
    };
    return { runs: [{ run, notFinite: [], summary: [run.failure], tables: [] }], fields: [], warnings: [], inputs: [] };
  }

  private folderOf({ combination }: Point): string {
    return `point-${`${combination + 1}`.padStart(`${this.study.combinations}`.length, "0")}`;
  }

  private tablesOf({ run, tables }: SolvedRun): Table[] {
    const marks = this.study.tolerance ? { interpolated: run.interpolated ?? false } : undefined;
    const own = tables.map((table) => withParameters(table, { ...run.parameters, ...marks }));
    return this.keys.length > 0 ? [sweepRow(run, marks), ...own] : own;
  }

  private wholeTables(): Table[] {
    const rows = new Map(this.tables.map(({ name }) => [name, [] as (readonly Cell[])[]]));
    for (const { tables } of this.entries())
      for (const part of tables) for (const row of part.rows) rows.get(part.name)?.push(row);
    return this.tables.map((head) => ({ ...head, rows: rows.get(head.name) ?? [] }));
  }
}
