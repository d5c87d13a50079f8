import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Progress } from "@proj/runtime";
import type { Solution } from "../app/call";
import { csvFile } from "../results/tables";
import { errorCode, onDisk } from "./files";

const RESULT = "result.json";
/** New files wait in a folder of this name, followed by the process's id, until all are complete. */
const STAGING = ".unfinished-results-";

function writing<T>(folder: string, work: () => T): T {
  return onDisk(`Results cannot be written to "${folder}"`, () => "Choose another folder with --out.", work);
}

function makeStaging(folder: string): string {
  return mkdtempSync(join(folder, `${STAGING}${process.pid}-`));
}

/** Tries out the folder, or its nearest ancestor that exists, and leaves nothing behind. */
export function requireWritable(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  writing(folder, () => rmdirSync(makeStaging(existing)));
}

/** The files of the result that the folder holds now. */
function earlierFiles(folder: string): string[] {
  try {
    const { formatVersion, files } = JSON.parse(readFileSync(join(folder, RESULT), "utf8"));
    if (formatVersion === undefined) return [];
    const isFileHere = (name: string): boolean | undefined =>
      basename(name) === name && lstatSync(join(folder, name), { throwIfNoEntry: false })?.isFile();
    return [...files.filter(isFileHere), RESULT];
  } catch {
    return [];
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== "ESRCH";
  }
}

/** Clears up after commands that were killed while they wrote. */
function removeAbandoned(folder: string): void {
  for (const name of readdirSync(folder).filter((each) => each.startsWith(STAGING))) {
    if (!isRunning(Number.parseInt(name.slice(STAGING.length), 10)))
      rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** Makes all the moves, or none. */
function moveAll(moves: readonly (readonly [from: string, to: string])[]): void {
  let done = 0;
  try {
    for (; done < moves.length; done++) renameSync(...moves[done]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) renameSync(to, from);
    throw error;
  }
}

function backupName(folder: string, name: string): string {
  let number = 1;
  while (existsSync(join(folder, `${name}.backup${number}`))) number++;
  return `${name}.backup${number}`;
}

/**
 * Replaces the folder's earlier result by this one. Nothing there changes until every new file is complete, and
 * `result.json` comes last. A file of the user's that is in the way is renamed. Returns the solution with a warning for each such.
 */
export function writeResults<S extends Solution>(folder: string, solution: S, progress?: Progress): S {
  return writing(folder, () => {
    mkdirSync(folder, { recursive: true });
    removeAbandoned(folder);
    const earlier = earlierFiles(folder);
    const names = [...solution.result.files, RESULT];
    const backups = names
      .filter((name) => !earlier.includes(name) && existsSync(join(folder, name)))
      .map((name) => [name, backupName(folder, name)]);
    const notes = backups.map(
      ([name, backup]) => `${name} was not part of an earlier result, so it is kept as ${backup}.`,
    );
    const result = { ...solution.result, warnings: [...solution.result.warnings, ...notes] };

    const staging = makeStaging(folder);
    try {
      const files = [...solution.tables.map(csvFile), ...solution.fields];
      files.forEach((file, i) => {
        progress?.(i / files.length);
        writeFileSync(join(staging, file.name), file.contents());
      });
      writeFileSync(join(staging, RESULT), `${JSON.stringify(result, undefined, 2)}\n`, { flush: true });
      const retired = mkdtempSync(join(staging, "earlier-"));
      moveAll([
        ...backups.map(([name, backup]) => [join(folder, name), join(folder, backup)] as const),
        ...earlier.filter((name) => name !== RESULT).map((name) => [join(folder, name), join(retired, name)] as const),
        ...names.map((name) => [join(staging, name), join(folder, name)] as const),
      ]);
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
    return { ...solution, result };
  });
}
