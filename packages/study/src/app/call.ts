// What goes into a call of an app, and what comes out.
import type { Mesh } from "@proj/mesh";
import type { MonitorOptions } from "@proj/runtime";
import type { OutputFile, Result, RunReport } from "../results/result";
import type { Table } from "../results/tables";

/** Plain data, or the text or the bytes of a YAML or JSON file. */
export type ProblemInput = string | Uint8Array | object;

export interface SolveOptions extends MonitorOptions {
  /** Threads that run kernels, in this call and from then on. At first there is one for each core. */
  readonly threads?: number;
  /** Reads a file that the problem names, by its path as written there. One beyond `mostBytes` will be refused. */
  readonly readFile?: (path: string, mostBytes?: number) => Uint8Array | string | undefined;
  /** A mesh in metres, which takes the place of the problem's key `mesh`. */
  readonly mesh?: Mesh;
  /** Changes to the problem, each written `path.to.key=value`. */
  readonly set?: readonly string[];
  /** What messages call the problem: the name of its file. */
  readonly name?: string;
}

/** All that the command writes and prints. */
export interface Solution<Report extends RunReport = RunReport> {
  /** The contents of `result.json`. */
  readonly result: Result<Report>;
  readonly tables: readonly Table[];
  /** The ParaView files. Each is built when its `contents` is called. */
  readonly fields: readonly OutputFile[];
  readonly summary: string;
}
