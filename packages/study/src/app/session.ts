import type { Mesh } from "@proj/mesh";
import { createRuntime, InputError, Monitor } from "@proj/runtime";
import type { ZodType } from "zod";
import { LIMITS } from "../limits";
import { ProblemDocument } from "../problem/document";
import { atKey } from "../problem/key-path";
import { validate } from "../problem/validate";
import type { MeshSpec } from "../schema/mesh";
import { readTable, type TableFile, type TableOptions } from "../tables/read-table";
import type { Measure } from "../units/dimensions";
import { bindExpressions } from "./bind";
import type { ProblemInput, SolveOptions } from "./call";
import type { BaseProblem, Context } from "./definition";
import { loadMesh } from "./load-mesh";
import { loadSignals } from "./load-signals";

/** The context of one call of `solve` or `check`. Its methods are bound, so an app may take them apart. */
export class Session implements Context {
  readonly monitor: Monitor;
  readonly warnings = new Set<string>();

  private readonly tableFiles = new Set<string>();

  constructor(private readonly options: SolveOptions) {
    this.monitor = new Monitor(options);
  }

  readonly warn = (text: string): void => {
    this.warnings.add(text);
  };

  readonly loadMesh = (spec: MeshSpec): Mesh =>
    this.options.mesh ?? this.monitor.phase("mesh", () => loadMesh(spec, this));

  readonly loadTable = <Column extends string>(
    path: string,
    key: string,
    measures: Readonly<Record<Column, Measure>>,
    options?: TableOptions<Column>,
  ): TableFile<Column> => {
    const bytes = this.readFile(path, key, LIMITS.tableBytes);
    this.tableFiles.add(path);
    const table = readTable(bytes, path, measures, options);
    for (const warning of table.warnings) this.warn(warning);
    return table;
  };

  /** Whether the error's place is a table file or a line of one, and so no key path. */
  isInTable({ where = "" }: InputError): boolean {
    return this.tableFiles.has(where.replace(/:\d+$/, ""));
  }

  readonly readFile = (path: string, key: string, mostBytes?: number): Uint8Array => {
    const contents = atKey(key, () => this.options.readFile?.(path, mostBytes));
    if (contents === undefined) {
      throw new InputError(`The file "${path}" was not supplied.`, "Return it from the option readFile.", key);
    }
    return typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  };
}

/** Reads and validates a problem while the workers start, does `work` on it, and gives errors their file and line. */
export async function withProblem<Problem extends BaseProblem, T>(
  schema: ZodType<Problem>,
  input: ProblemInput,
  options: SolveOptions,
  work: (problem: Problem, session: Session) => T | Promise<T>,
): Promise<T> {
  const starting = createRuntime({ threads: options.threads });
  // A failure to start is reported below, unless the problem fails first.
  starting.catch(() => undefined);

  const document = new ProblemDocument(input, options.name);
  for (const assignment of options.set ?? []) document.assign(assignment);
  if (options.mesh) document.data.mesh = { file: "the given mesh" };
  const session = new Session(options);
  try {
    const problem = validate(schema, document.data);
    bindExpressions(problem, loadSignals(problem, session));
    // A browser starts workers only while their parent yields. Node's join in when they are ready, so there the race
    // only lets a refused number of threads through.
    await (globalThis.process?.versions?.node ? Promise.race([starting, undefined]) : starting);
    return await work(problem, session);
  } catch (error) {
    throw error instanceof InputError && !session.isInTable(error) ? document.locate(error) : error;
  }
}
