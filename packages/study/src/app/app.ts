import type { Mesh } from "@proj/mesh";
import type { MonitorOptions } from "@proj/runtime";
import { type JsonSchema, jsonSchemaOf } from "../problem/outline";
import type { OutputFile, Result, RunReport } from "../results/result";
import type { Table } from "../results/tables";
import { collectRuns } from "./collect";
import type { AppDefinition, Assessment, BaseProblem } from "./definition";
import { withProblem } from "./session";

/** Plain data, or the text or the bytes of a YAML or JSON file. */
export type ProblemInput = string | Uint8Array | object;

export interface SolveOptions extends MonitorOptions {
  /** Threads that run kernels, in this call and from then on. At first there is one for each core. */
  readonly threads?: number;
  /** Reads a file that the problem names, by its path as written there. */
  readonly readFile?: (path: string) => Uint8Array | string | undefined;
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

export interface CheckResult extends Assessment {
  readonly kind: string;
  readonly warnings: readonly string[];
}

/** A solver as a library. Its functions may be exported by themselves. */
export interface App<Report extends RunReport = RunReport> {
  readonly name: string;
  readonly description: string;
  /** Rejects with an `InputError` on bad input. A missed tolerance shows in the run's `converged` and in a warning. */
  readonly solve: (problem: ProblemInput, options?: SolveOptions) => Promise<Solution<Report>>;
  /** Validates a problem and sizes it up, without solving. */
  readonly check: (problem: ProblemInput, options?: SolveOptions) => Promise<CheckResult>;
  /** The JSON Schema of a problem file, for editors. */
  readonly jsonSchema: () => JsonSchema;
}

export function defineApp<Problem extends BaseProblem, Report extends RunReport>(
  definition: AppDefinition<Problem, Report>,
): App<Report> {
  const { name, description, schema } = definition;
  return {
    name,
    description,
    solve: (input, options = {}) =>
      withProblem(schema, input, options, (problem, session) => collectRuns(definition, problem, session)),
    check: (input, options = {}) =>
      withProblem(schema, input, options, (problem, session) => ({
        kind: problem.kind,
        ...definition.check(problem, session),
        warnings: [...session.warnings],
      })),
    jsonSchema: () => ({ ...jsonSchemaOf(schema), title: `A problem for ${name}` }),
  };
}
