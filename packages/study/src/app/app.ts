import { type JsonSchema, jsonSchemaOf } from "../problem/outline";
import type { RunReport } from "../results/result";
import type { ProblemInput, Solution, SolveOptions } from "./call";
import { collectRuns } from "./collect";
import type { AppDefinition, Assessment, BaseProblem } from "./definition";
import { withProblem } from "./session";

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
