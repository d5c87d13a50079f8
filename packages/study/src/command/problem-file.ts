import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { meshWithGmsh } from "@proj/mesh/node";
import { type App, openStudy } from "../app/app";
import type { Solution, SolveOptions } from "../app/call";
import { Collection } from "../app/collect";
import { LIMITS } from "../limits";
import type { RunReport } from "../results/result";
import { readInput } from "./files";
import { inFolder } from "./in-folder";

export const PROBLEM_FILE = "problem.yaml";

export interface FileOptions extends SolveOptions {
  /** The folder to write the results into. Without it nothing is written. */
  readonly out?: string;
  /** Of the calling program. Points that this version has saved in `out` are reused; without it, none is. */
  readonly version?: string;
}

/** A folder stands for the `problem.yaml` in it. */
function problemPath(location: string | URL): string {
  const path = typeof location === "string" ? location : fileURLToPath(location);
  return existsSync(join(path, PROBLEM_FILE)) ? join(path, PROBLEM_FILE) : path;
}

/** Beside the problem: `results` for problem.yaml, and `wall-results` for wall.yaml. */
export function defaultFolder(location: string): string {
  const { dir, name } = parse(problemPath(location));
  return join(dir, name === "problem" ? "results" : `${name}-results`);
}

/** The arguments of `app.solve` or `app.check` for a problem file, whose paths are relative to it. */
export function openProblem(location: string | URL, options: SolveOptions): [Uint8Array, SolveOptions] {
  const name = problemPath(location);
  const readFile = (written: string, mostBytes?: number): Uint8Array => {
    const path = written.replaceAll("\\", "/");
    const whole = isAbsolute(path) ? path : join(dirname(name), path);
    // macOS stores an accent apart from its letter, and Linux tells the two forms apart.
    const stored = [whole, whole.normalize("NFC"), whole.normalize("NFD")].find((form) => existsSync(form));
    return readInput(stored ?? whole, "Paths are relative to the problem file.", mostBytes);
  };
  return [readInput(name, undefined, LIMITS.problemBytes), { name, readFile, mesher: meshWithGmsh, ...options }];
}

/** Solves a problem file, as the command does. */
export async function solveFile<Report extends RunReport>(
  app: App<Report>,
  location: string | URL,
  { out, version, ...options }: FileOptions = {},
): Promise<Solution<Report>> {
  const [input, opened] = openProblem(location, options);
  if (out === undefined) return app.solve(input, opened);
  // A mesh or a plug-in that is handed in as a value has no hash.
  const unknown = version === undefined || options.mesh !== undefined || options.plugins !== undefined;
  const study = await openStudy(app.definition, input, { ...opened, views: true });
  return inFolder(
    study,
    { ...opened, out, program: unknown ? randomUUID() : `${app.name} ${version}` },
    async (outcomes, write) => {
      const collection = new Collection(study, outcomes);
      await write(collection);
      return { ...collection.solution<Report>() };
    },
  );
}
