import { formatPath, type KeyPath } from "../problem/key-path";

export type Parameters = Readonly<Record<string, number | string | boolean>>;

/** What an app says of every run. It adds the numbers of its own kind. */
export interface RunReport {
  readonly converged: boolean;
  readonly unknowns: number;
  /** The most that any outer linear solve took. */
  readonly iterations: number;
}

export type Run<Report extends RunReport = RunReport> = Report & {
  readonly parameters: Parameters;
  /** Seconds by phase. */
  readonly timings: Readonly<Record<string, number>>;
  /** Whether an earlier command had saved this run. */
  readonly reused: boolean;
  /** The answers come from neighbouring frequencies. Diagnostics of the solver are missing. */
  readonly interpolated?: true;
  /** Why this point of a sweep has no answers at all. */
  readonly failure?: string;
  /** Where the ParaView files of this point of a sweep are. */
  readonly folder?: string;
};

/** The contents of `result.json`. */
export interface Result<Report extends RunReport = RunReport> {
  readonly formatVersion: 1;
  readonly kind: string;
  /** The parameters that were swept, the last varying fastest. */
  readonly sweep?: readonly string[];
  readonly runs: readonly Run<Report>[];
  readonly warnings: readonly string[];
  /** The other files of this result. The next one in the same folder replaces these and no others. */
  readonly files: readonly string[];
}

export interface OutputFile {
  /** The name in the folder of results, with its extension. */
  readonly name: string;
  /** Where the contents are on disk, if they have been saved. */
  readonly path?: string;
  contents(): string | Uint8Array;
}

/** A copy that JSON holds without loss: typed arrays become lists, and each number that must become null is named. */
export function toJsonData<T>(original: T): { data: T; notFinite: string[] } {
  const notFinite: string[] = [];
  const copy = (value: unknown, path: KeyPath): unknown => {
    if (typeof value === "number" && !Number.isFinite(value)) {
      notFinite.push(`${formatPath(path)} = ${value}`);
      return null;
    }
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value) || ArrayBuffer.isView(value)) {
      return Array.from(value as ArrayLike<unknown>, (item, i) => copy(item, [...path, i]));
    }
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, [...path, key])]));
  };
  return { data: copy(original, []) as T, notFinite };
}
