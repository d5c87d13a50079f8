import type { Answer, Axis, Block, Scene } from "@proj/report";
import type { Run, RunReport } from "../results/result";

/** What a report shows of a run beyond its entry in `result.json`. It is saved as JSON. */
export interface Views {
  readonly scenes?: readonly Scene[];
  /** From `meshBlocks`. */
  readonly mesh?: readonly Block[];
  /** From `residualCharts`. */
  readonly convergence?: readonly Block[];
  /** Further numbers for the app's own charts. */
  readonly curves?: Readonly<Record<string, readonly (readonly (number | null)[])[]>>;
}

/** The problem as its file has it, with the changes of `--set`. It is empty if it was not saved. */
export type WrittenData = Readonly<Record<string, unknown>>;

/**
 * An app's part of its report. The frame adds warnings, plots over a sweep, the problem, the mesh and the timings. A run
 * is given as `result.json` has it, so any number may be null. One that failed is never given, and one that is
 * interpolated lacks the solver's diagnostics.
 */
export interface ReportDefinition<Report extends RunReport> {
  /** The numbers that the report leads with. In a sweep each is plotted against the swept values. */
  answers(run: Run<Report>, problem: WrittenData): Answer[];
  /** The plots of the run's kind. By default they are the scenes of its views. */
  figures?(run: Run<Report>, problem: WrittenData, views?: Views): Block[];
  /** Rows for the table on the solver, and any history of its steps. */
  convergence?(run: Run<Report>, problem: WrittenData): { rows: [string, string | number | null][]; history?: Block[] };
  /** The labels and units of the app's parameters, by the last part of their key. */
  readonly parameters?: Readonly<Record<string, Partial<Axis>>>;
}
