import type { Mesh } from "@proj/mesh";
import type { Monitor } from "@proj/runtime";
import type { ZodType } from "zod";
import type { ReportDefinition, Views } from "../report/definition";
import type { OutputFile, Parameters, Run, RunReport } from "../results/result";
import type { Table } from "../results/tables";
import type { MeshSpec } from "../schema/mesh";
import type { SignalSpecs } from "../schema/signals";
import type { TableFile, TableOptions } from "../tables/read-table";
import type { Measure } from "../units/dimensions";

/** What the frame reads of every parsed problem. */
export interface BaseProblem {
  readonly kind: string;
  readonly signals?: SignalSpecs;
  /** In seconds. The signals repeat by it. */
  readonly period?: number;
  readonly outputs?: { readonly fields?: boolean; readonly report?: boolean };
}

/** What an app is given to work with. */
export interface Context {
  /** Run each step as one of its phases. That times it, moves the progress bar and lets the caller cancel. */
  readonly monitor: Monitor;
  /** The mesh that the key `mesh` describes, in metres, refined, and ordered for locality. */
  loadMesh(spec: MeshSpec): Mesh;
  /** The table file that the problem names at `key`. Its columns are the keys of `measures`, in their order. */
  loadTable<Column extends string>(
    path: string,
    key: string,
    measures: Readonly<Record<Column, Measure>>,
    options?: TableOptions<Column>,
  ): TableFile<Column>;
  /** The bytes of a file that the problem names at `key`, such as "signals.load.file". */
  readFile(path: string, key: string): Uint8Array;
  /** Adds a warning to the result. The same text is kept once. */
  warn(text: string): void;
  /**
   * The value that an earlier point made under this name, if its key was the same: by identity, and a list entry by entry.
   * Otherwise that value is disposed of, and `make` is called. `loadMesh` returns the same object for the same mesh, and
   * the parts of one problem get the same problem. The key must hold all that the value depends on.
   */
  keep<T extends object>(name: string, key: unknown, make: () => T): T;
  /** A text that changes with any key of the problem but these, as part of a key for `keep`. */
  writtenBesides(...keys: readonly string[]): string;
  /** For an app with a `spectrum`: the one entry of the list to solve. If it is undefined, all are wanted. */
  readonly part?: number;
  /** For an app with a `spectrum` whose key is swept: a selection of the values, so that it can prepare for the band. */
  readonly swept?: readonly number[];
  /** About how many points this process will solve after this one. */
  readonly pointsLeft: number;
  /** For an app with `sharing`: what the workers of a cluster have returned. */
  readonly shares?: readonly unknown[];
}

/** What `check` finds out without solving. */
export interface Assessment {
  /** Each region's name and a few words on it: its cells, its material. */
  readonly regions: Readonly<Record<string, string>>;
  readonly unknowns: number;
  /** How well the mesh resolves the problem: "12 points per wavelength". */
  readonly resolution: string;
  /** The bytes that solving is expected to take. */
  readonly memory: number;
  /** Further lines, by label. */
  readonly details?: Readonly<Record<string, string | number>>;
}

/** One finished run. */
export interface RunOutput<Report extends RunReport = RunReport> {
  /** The run's entry in `result.json`. The frame adds `parameters`, `timings` and `reused`. */
  readonly report: Report;
  /** What sets this run apart from the others, such as `{ frequency }`. */
  readonly parameters?: Parameters;
  /** Tables of one name are joined over the runs, with the parameters as their first columns. */
  readonly tables?: readonly Table[];
  /**
   * The ParaView files, under names that no other run uses. This is called while `solve` waits at its `yield`, and not
   * at all under `outputs.fields: false`. A file's `contents` is called later or never, so it may read ordinary arrays only.
   */
  fields?(): Iterable<OutputFile>;
  /** What the report shows of the fields, as plain JSON data. It is called like `fields`, for a few points of a sweep. */
  views?(): Views;
}

/** A list of frequencies whose entries can be solved one at a time, and interpolated. */
export interface SpectrumDefinition {
  /** The problem's keys that may hold the list, parsed to numbers. */
  readonly keys: readonly string[];
  /** The keys of a run that are smooth in the frequency. Its tables must be so too. */
  readonly answers: readonly string[];
  /** The parameters of a run at this entry, if there are more than the key itself. */
  parameters?(key: string, value: number): Parameters;
}

/** One of `count` pieces of a problem, counted from 0. */
export interface Share {
  readonly index: number;
  readonly count: number;
}

/** How a single problem is divided among the workers of a cluster. `solve` then finds their work in `context.shares`. */
export interface Sharing<Problem> {
  /** Into how many pieces it can be divided. With 1 it goes to a worker whole. */
  most(problem: Problem): number;
  /** Returns plain data, which may hold typed arrays. */
  solve(problem: Problem, context: Context, share: Share): unknown;
}

/**
 * The physics and the choices of a solver. An `InputError` from any method, whose `where` is a key path such as
 * "materials.core" or "outputs.probes[2]", reaches the user with the file and the line of that key.
 */
export interface AppDefinition<Problem extends BaseProblem, Report extends RunReport> {
  /** The command's name. */
  readonly name: string;
  readonly description: string;
  /** A `z.discriminatedUnion("kind", ...)` of `z.strictObject`s. */
  readonly schema: ZodType<Problem>;
  check(problem: Problem, context: Context): Assessment;
  /** A generator that yields each run as it is finished. One that misses its tolerance has `converged: false`. */
  solve(problem: Problem, context: Context): Iterable<RunOutput<Report>> | AsyncIterable<RunOutput<Report>>;
  /** A few lines with the run's answer. The frame prints its parameters, unknowns, iterations and time. */
  summarize(run: Run<Report>, problem: Problem): readonly string[];
  /** Without it, the report leads with the numbers of a run as `result.json` names them. */
  readonly report?: ReportDefinition<Report>;
  readonly spectrum?: SpectrumDefinition;
  readonly sharing?: Sharing<Problem>;
}

export type AnyApp = AppDefinition<BaseProblem, RunReport>;
