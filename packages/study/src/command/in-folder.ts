import { hostname } from "node:os";
import { resolve } from "node:path";
import { Monitor } from "@proj/runtime";
import type { Collection } from "../app/collect";
import type { Outcome, PointSolver } from "../app/point";
import { addReport, hasReport, REPORT, REPORT_DATA } from "../report/files";
import { Inputs, sha256 } from "../saving/inputs";
import { FolderStore } from "../saving/store";
import { type Executor, type RunOptions, runStudy } from "../sweep/run";
import type { Study } from "../sweep/study";
import { ResultFolder } from "./result-folder";
import { RESULT } from "./writing";

export interface FolderOptions extends Omit<RunOptions, "store" | "executor"> {
  readonly out: string;
  /** All that decides a result besides the problem and its files. */
  readonly program: string;
  /** Whether to solve saved points again. */
  readonly fresh?: boolean;
  /** Hands the points to other machines. The `name` is the same whenever this command is repeated. */
  readonly remote?: (name: string, inputs: Inputs) => Promise<Remote>;
}

export interface Remote {
  readonly executor: (local: PointSolver) => Executor;
  close(): Promise<void>;
}

/** Runs a study in its folder of results, which stays locked until `finish` is done. */
export async function inFolder<T>(
  study: Study,
  options: FolderOptions,
  finish: (outcomes: Outcome[], write: (collection: Collection) => Promise<void>) => Promise<T>,
): Promise<T> {
  const { out, shard, program, fresh } = options;
  const role = shard ? `${shard.index}of${shard.count}` : "all";
  const folder = new ResultFolder(out, role);
  try {
    if (!shard) folder.requireFree([RESULT, ...(hasReport(study) ? [REPORT, REPORT_DATA] : [])]);
    const inputs = new Inputs(options.readFile);
    const store = new FolderStore(folder.saved, {
      program,
      fresh,
      inputs,
      prefix: folder.lock.prefix,
      writing: folder.writing,
    });
    const onProgress: RunOptions["onProgress"] = (event) => {
      folder.lock.touch();
      options.onProgress?.(event);
    };
    const remote = await options.remote?.(sha256(`${hostname()} ${resolve(out)} ${role}`).slice(0, 16), inputs);
    const running = runStudy(study, {
      ...options,
      onProgress,
      store,
      readFile: inputs.read,
      executor: remote?.executor,
    });
    const outcomes = await running.finally(() => remote?.close());

    return await finish(outcomes, async (collection) => {
      await addReport(collection, options.name);
      const { head, tables, fields } = collection;
      const results = { head, tables, entries: collection.entries(), files: fields };
      const notes = new Monitor({ ...options, onProgress }).phase("write", (progress) =>
        folder.write(results, progress),
      );
      collection.warnings.push(...notes);
      folder.writing(() => store.prune());
    });
  } finally {
    folder.close();
  }
}
