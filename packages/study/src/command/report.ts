// The subcommand `report`.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "@proj/runtime";
import * as z from "zod";
import type { AnyApp } from "../app/definition";
import type { Material } from "../report/compose";
import { pageOf, REPORT, REPORT_DATA, type ReportData } from "../report/files";
import type { Result } from "../results/result";
import { readInput } from "./files";
import { ResultFolder } from "./result-folder";
import type { Terminal } from "./terminal";
import { RESULT } from "./writing";

const AGAIN = "Solve the problem again.";

function readSaved<T>(path: string, shape: z.ZodRawShape): T {
  const text = new TextDecoder().decode(readInput(path, "Give the folder that the solve wrote its results to."));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new InputError("This is not JSON; the file may have been cut short.", AGAIN, path);
  }
  const [issue] = z.object({ formatVersion: z.literal(1), ...shape }).safeParse(value).error?.issues ?? [];
  if (!issue) return value as T;
  const key = issue.path.join(".") || "its contents";
  throw new InputError(`This is no result in the format of this version: see ${key}.`, AGAIN, path);
}

function materialIn(folder: string, app: AnyApp): Material {
  const path = join(folder, RESULT);
  const mapping = z.record(z.string(), z.unknown());
  const result = readSaved<Result>(path, {
    kind: z.string(),
    warnings: z.array(z.string()),
    runs: z.array(z.object({ converged: z.boolean(), parameters: mapping, timings: mapping })).min(1),
  });
  if (app.schema.safeParse({ kind: result.kind }).error?.issues.some((issue) => issue.path[0] === "kind"))
    throw new InputError(
      `${app.name} has no problems of the kind "${result.kind}".`,
      "Use the command that solved it.",
      path,
    );
  // Data that the result does not list was left by another.
  const saved = join(folder, REPORT_DATA);
  const data =
    result.files?.includes(REPORT_DATA) && existsSync(saved)
      ? readSaved<ReportData>(saved, { problem: mapping, views: z.array(z.tuple([z.number(), mapping])) })
      : undefined;
  return {
    head: result,
    runs: result.runs,
    name: data?.name,
    problem: data?.problem ?? {},
    views: new Map(data?.views),
  };
}

/** Makes the report of a folder's result anew, without solving. */
export async function rebuildReport(app: AnyApp, terminal: Terminal, given: string): Promise<void> {
  const path = basename(given) === RESULT && existsSync(given) && statSync(given).isFile() ? dirname(given) : given;
  // Opening a folder would make it.
  if (!existsSync(join(path, RESULT))) materialIn(path, app);
  const folder = new ResultFolder(path);
  try {
    const material = materialIn(path, app);
    const page = await pageOf(app, material).catch((error) => {
      throw new InputError(`The saved result is incomplete or was changed (${error.message}).`, AGAIN, path);
    });
    for (const warning of folder.add(page)) terminal.err(`warning: ${warning}\n`);
  } finally {
    folder.close();
  }
  terminal.out(`The report is ${join(path, REPORT)}\n`);
}
