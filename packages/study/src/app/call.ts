// What goes into a call of an app, and what comes out.
import type { Mesh, Mesher } from "@proj/mesh";
import type { MonitorOptions } from "@proj/runtime";
import type { OutputFile, Result, RunReport } from "../results/result";
import type { Table } from "../results/tables";
import type { Plugin } from "./plugins";

/** Plain data, or the text or the bytes of a YAML or JSON file. */
export type ProblemInput = string | Uint8Array | object;

export interface PointEvent {
  /** The points that are dealt with, this one included, and all of them. */
  readonly finished: number;
  readonly total: number;
  readonly source: "solved" | "reused" | "interpolated" | "failed";
  readonly failure?: unknown;
}

export interface SolveOptions extends MonitorOptions {
  /** Threads that run kernels, in this call and from then on. At first there is one for each core. */
  readonly threads?: number;
  /** Reads a file that the problem names, by its path as written there. One beyond `mostBytes` will be refused. */
  readonly readFile?: (path: string, mostBytes?: number) => Uint8Array | string | undefined;
  /** Meshes a CAD model that the problem names. For a problem file it is Gmsh. */
  readonly mesher?: Mesher;
  /** A mesh in metres, which takes the place of the problem's key `mesh`. */
  readonly mesh?: Mesh;
  /** Changes to the problem, each written `path.to.key=value`. */
  readonly set?: readonly string[];
  /** What messages call the problem: the name of its file. */
  readonly name?: string;
  /** Further parts that the problem may name, such as preconditioners. */
  readonly plugins?: readonly Plugin[];
  /** Whether to make the `views` that a report needs. Writing to a folder does. */
  readonly views?: boolean;
  readonly onPoint?: (event: PointEvent) => void;
}

/** All that the command writes and prints. */
export interface Solution<Report extends RunReport = RunReport> {
  /** The contents of `result.json`. */
  readonly result: Result<Report>;
  readonly tables: readonly Table[];
  /** The ParaView files. Each is built when its `contents` is called. */
  readonly fields: readonly OutputFile[];
  readonly summary: string;
  /** The problem as plain data, with the changes of `set`. */
  readonly problem: Readonly<Record<string, unknown>>;
  /** For each run, what the report shows of its fields, or null. */
  readonly views: readonly unknown[];
}
