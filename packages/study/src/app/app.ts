import * as z from "zod";
import { type JsonSchema, jsonSchemaOf } from "../problem/outline";
import { validate } from "../problem/validate";
import type { RunReport } from "../results/result";
import { studyKeys } from "../sweep/axes";
import { runStudy, startThreads } from "../sweep/run";
import { Study } from "../sweep/study";
import type { ProblemInput, Solution, SolveOptions } from "./call";
import { Collection } from "./collect";
import type { AnyApp, AppDefinition, Assessment, BaseProblem } from "./definition";
import { PointSolver } from "./point";

export interface CheckResult extends Assessment {
  readonly kind: string;
  readonly warnings: readonly string[];
}

/** A solver as a library. Its functions may be exported by themselves. */
export interface App<Report extends RunReport = RunReport> {
  readonly name: string;
  readonly description: string;
  readonly definition: AnyApp;
  /**
   * Rejects with an `InputError` on bad input. A missed tolerance shows in the run's `converged` and in a warning, and so
   * does a point of a sweep that fails while others do not.
   */
  readonly solve: (problem: ProblemInput, options?: SolveOptions) => Promise<Solution<Report>>;
  /** Validates a problem and sizes it up, without solving. Of a sweep it sizes up the first point. */
  readonly check: (problem: ProblemInput, options?: SolveOptions) => Promise<CheckResult>;
  /** The JSON Schema of a problem file, for editors. */
  readonly jsonSchema: () => JsonSchema;
}

/** Of a longer axis, `check` validates this many values. */
const MOST_CHECKED = 1000;

/** Reads a problem while the workers start. */
export async function openStudy(app: AnyApp, input: ProblemInput, options: SolveOptions): Promise<Study> {
  const started = startThreads(options);
  const study = new Study(app, input, options);
  await started();
  return study;
}

async function check(study: Study, options: SolveOptions): Promise<CheckResult> {
  const solver = new PointSolver(study.app, options);
  try {
    for (const combination of study.diagonal(MOST_CHECKED).slice(1))
      validate(study.app.schema, study.dataOf(combination));
    const found = await solver.check({ data: study.dataOf(0) });
    if (study.axes.length === 0) return found;
    const sweep = `${study.points.length} points, of which this is the first`;
    return { ...found, details: { ...found.details, sweep } };
  } catch (error) {
    throw study.locate(error);
  } finally {
    solver.dispose();
  }
}

export function defineApp<Problem extends BaseProblem, Report extends RunReport>(
  definition: AppDefinition<Problem, Report>,
): App<Report> {
  const { name, description, schema } = definition;
  return {
    name,
    description,
    definition,
    async solve(input, options = {}) {
      const study = await openStudy(definition, input, options);
      return { ...new Collection(study, await runStudy(study, options)).solution<Report>() };
    },
    check: async (input, options = {}) => check(await openStudy(definition, input, options), options),
    jsonSchema: () => ({
      ...jsonSchemaOf(schema, jsonSchemaOf(z.object(studyKeys())).properties),
      title: `A problem for ${name}`,
    }),
  };
}
