import {
  closeSync,
  constants,
  copyFileSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  renameSync,
  rmdirSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import type { OutputFile, Result, Run } from "../results/result";
import { csvLines, type Table, type TableHead } from "../results/tables";

export const RESULT = "result.json";

export interface Results {
  /** Its `files` are those below. */
  readonly head: Omit<Result, "runs">;
  readonly tables: readonly TableHead[];
  readonly entries: Iterable<{ readonly run: Run; readonly tables: readonly Table[] }>;
  readonly files: readonly OutputFile[];
}

/** Makes all the moves, or none. */
export function moveAll(moves: readonly (readonly [from: string, to: string])[]): void {
  let done = 0;
  try {
    for (; done < moves.length; done++) renameSync(...moves[done]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) renameSync(to, from);
    throw error;
  }
}

/** Writes `result.json` and the tables in one pass over the runs. Those come last, so the rest can be read without them. */
export function writeNumbers(
  folder: string,
  { head, tables, entries }: Omit<Results, "files">,
  fileOf: (name: string) => string,
  tick: () => void,
): void {
  const open = new Map<string, number>();
  const append = (name: string, text: string): number => {
    const file = open.get(name) ?? openSync(join(folder, name), "w");
    open.set(name, file);
    writeFileSync(file, text);
    return file;
  };
  try {
    append(RESULT, `${JSON.stringify(head, undefined, 2).slice(0, -2)},\n  "runs": [`);
    for (const { name, columns } of tables) append(fileOf(`${name}.csv`), csvLines([columns]));
    let separator = "";
    for (const entry of entries) {
      tick();
      const indented = JSON.stringify([[entry.run]], undefined, 2).slice("[\n  [".length, -"\n  ]\n]".length);
      append(RESULT, separator + indented);
      separator = ",";
      for (const { name, rows } of entry.tables) append(fileOf(`${name}.csv`), csvLines(rows));
    }
    fsyncSync(append(RESULT, "\n  ]\n}\n"));
  } finally {
    for (const file of open.values()) closeSync(file);
  }
}

/** A saved file gets a second name, and so takes no more space, where the file system allows it. */
export function place(file: OutputFile, target: string): void {
  mkdirSync(dirname(target), { recursive: true });
  if (file.path === undefined) writeFileSync(target, file.contents());
  else {
    try {
      linkSync(file.path, target);
    } catch {
      copyFileSync(file.path, target, constants.COPYFILE_FICLONE);
    }
  }
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something, or another shard was quicker.
  }
}
