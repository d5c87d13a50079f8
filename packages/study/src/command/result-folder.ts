import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError, type Progress } from "@proj/runtime";
import type { OutputFile } from "../results/result";
import { counted } from "../results/summary";
import { FolderLock } from "../saving/lock";
import { makeFolder, onDisk } from "./files";
import { moveAll, place, RESULT, type Results, removeIfEmpty, writeNumbers } from "./writing";

/** Holds the saved points, the lock, and new files until all are complete. */
const SAVED = ".saved-points";
/** Lists the files that are ours: those of both results while one replaces the other, in case of a kill just then. */
const JOURNAL = "own-files.json";
const OWN_NAME = /^(point-\d+\/)?\w[\w.-]*$/;

/** The files that a result, or the journal, lists. */
function filesIn(path: string): string[] {
  try {
    const bytes = readFileSync(path);
    const end = bytes.indexOf(',\n  "runs": [');
    const isHeadFirst = end > 0 && bytes.lastIndexOf('\n  "files": [', end) > 0;
    const { formatVersion, files } = JSON.parse(isHeadFirst ? `${bytes.subarray(0, end)}}` : `${bytes}`.trim());
    return formatVersion === undefined ? [] : [...files.filter((name: string) => OWN_NAME.test(name)), RESULT];
  } catch {
    return [];
  }
}

type Backup = readonly [name: string, backup: string];

const describeBackup = ([name, backup]: Backup): string =>
  `The list of the earlier result's files is damaged, so ${name} is kept as ${backup}.`;

/** A folder of results, locked until it is closed. If nothing was written, closing leaves no trace of it. */
export class ResultFolder {
  /** Where points are saved. */
  readonly saved: string;
  readonly lock: FolderLock;
  /** The outermost folder that had to be made. */
  private readonly made?: string;

  /** @param role "all", or a shard as in "2of8" */
  constructor(
    readonly path: string,
    role = "all",
  ) {
    this.saved = join(path, SAVED);
    const first = this.writing(() => makeFolder(this.saved));
    // Another shard may be about to use the empty folder.
    this.made = role === "all" ? first : undefined;
    this.writing(() => accessSync(path, constants.W_OK));
    this.lock = this.writing(() => new FolderLock(this.saved, role, path));
  }

  readonly writing = <T>(work: () => T): T =>
    onDisk(
      `Results cannot be written to "${this.path}"`,
      () => "Mend that and repeat the command, which resumes, or choose another folder with --out.",
      work,
    );

  /** Refuses names that files of the user's have, which is best known before any solving. */
  requireFree(names: readonly string[]): void {
    this.backupsFor(names, this.earlierFiles());
  }

  /**
   * Replaces the earlier result by this one. Nothing changes until every new file is complete, and `result.json` comes
   * last. A table gives way to a file of the user's, which may be an input. The other names are fixed or referred to, so
   * there nothing is written. Returns warnings.
   */
  write({ head, tables, entries, files }: Results, progress?: Progress): string[] {
    return this.writing(() => {
      const earlier = this.earlierFiles();
      const renamed = this.freeTableNames(head.files, earlier);
      const fileOf = (name: string): string => renamed.get(name) ?? name;
      const names = [...head.files.map(fileOf), RESULT];
      const folders = new Set(names.map(dirname).filter((name) => name !== "."));
      const blocked = [...folders].filter((name) => !this.entry(name)?.isDirectory());
      const backups = this.backupsFor([...names, ...blocked], earlier);
      const notes = [
        ...[...renamed].map(
          ([name, other]) => `${name} was not part of an earlier result, so the table is in ${other}.`,
        ),
        ...backups.map(describeBackup),
      ];

      const staging = mkdtempSync(join(this.saved, this.lock.prefix));
      try {
        const warnings = [...head.warnings, ...notes];
        writeNumbers(staging, { head: { ...head, warnings, files: names.slice(0, -1) }, tables, entries }, fileOf, () =>
          progress?.(0),
        );
        for (const [i, file] of files.entries()) {
          progress?.((i + 1) / (files.length + 1));
          place(file, join(staging, file.name));
        }
        this.moveAside(backups);
        this.replace(staging, names, earlier);
      } finally {
        rmSync(staging, { recursive: true, force: true });
      }
      return notes;
    });
  }

  /** Adds a file to the result that is there, or replaces one of its own. */
  add(file: OutputFile): string[] {
    return this.writing(() => {
      const [earlier, { name }] = [this.earlierFiles(), file];
      const backups = this.backupsFor([name], earlier);
      const staging = mkdtempSync(join(this.saved, this.lock.prefix));
      try {
        place(file, join(staging, name));
        writeFileSync(join(staging, JOURNAL), JSON.stringify({ formatVersion: 1, files: [...earlier.add(name)] }));
        this.moveAside(backups);
        renameSync(join(staging, JOURNAL), join(this.saved, JOURNAL));
        renameSync(join(staging, name), join(this.path, name));
      } finally {
        rmSync(staging, { recursive: true, force: true });
      }
      return backups.map(describeBackup);
    });
  }

  close(): void {
    this.lock.release();
    if (this.made === undefined) return;
    for (let folder = resolve(this.saved); folder.startsWith(this.made); folder = dirname(folder))
      removeIfEmpty(folder);
  }

  private replace(staging: string, names: readonly string[], earlier: ReadonlySet<string>): void {
    const retired = mkdtempSync(join(staging, ".earlier-"));
    const claim = (files: readonly string[]): void => {
      writeFileSync(join(retired, JOURNAL), JSON.stringify({ formatVersion: 1, files }));
      renameSync(join(retired, JOURNAL), join(this.saved, JOURNAL));
    };
    claim([...earlier, ...names]);
    for (const folder of new Set(names.map(dirname))) mkdirSync(join(this.path, folder), { recursive: true });
    // The old result.json goes first, so that it never describes the files of another.
    const leaving = [...earlier].sort((a, b) => Number(b === RESULT) - Number(a === RESULT));
    moveAll([
      ...leaving.map((name, i) => [join(this.path, name), join(retired, `${i}`)] as const),
      ...names.map((name) => [join(staging, name), join(this.path, name)] as const),
    ]);
    for (const folder of new Set(leaving.map(dirname))) if (folder !== ".") removeIfEmpty(join(this.path, folder));
    claim(names);
  }

  private entry(name: string): Stats | undefined {
    try {
      return lstatSync(join(this.path, name));
    } catch {
      return undefined;
    }
  }

  private earlierFiles(): Set<string> {
    const listed = [join(this.path, RESULT), join(this.saved, JOURNAL)].flatMap(filesIn);
    return new Set(listed.filter((name) => this.entry(name)?.isFile()));
  }

  /** Then a file that is not listed may well be ours. */
  private get isJournalDamaged(): boolean {
    const journal = join(this.saved, JOURNAL);
    return existsSync(journal) && filesIn(journal).length === 0;
  }

  /** A file that is in the way is moved aside if it may be ours. If it cannot be, it stays, and the command ends. */
  private backupsFor(names: readonly string[], earlier: ReadonlySet<string>): Backup[] {
    const taken = names.filter((name) => !earlier.has(name) && this.entry(name));
    if (taken.length === 0 || this.isJournalDamaged) return taken.map((name) => [name, this.backupName(name)]);
    const more = taken.length > 1 ? `, like ${counted(taken.length - 1, "more file")} there,` : "";
    throw new InputError(
      `"${join(this.path, taken[0])}"${more} is in the way of a result, and no earlier result in that folder lists it.`,
      "Move it away and repeat the command, which keeps any points already solved, or use another folder.",
    );
  }

  private moveAside(backups: readonly Backup[]): void {
    moveAll(backups.map(([name, backup]) => [join(this.path, name), join(this.path, backup)]));
  }

  /** Other names for the tables whose own are taken. */
  private freeTableNames(names: readonly string[], earlier: ReadonlySet<string>): Map<string, string> {
    if (this.isJournalDamaged) return new Map();
    const isTaken = (name: string): boolean => !earlier.has(name) && this.entry(name) !== undefined;
    const free = (name: string, number = 1): string => {
      const other = name.replace(/csv$/, `${number}.csv`);
      return isTaken(other) ? free(name, number + 1) : other;
    };
    return new Map(
      names.filter((name) => /^[^/]*\.csv$/.test(name) && isTaken(name)).map((name) => [name, free(name)]),
    );
  }

  private backupName(name: string): string {
    let number = 1;
    while (existsSync(join(this.path, `${name}.backup${number}`))) number++;
    return `${name}.backup${number}`;
  }
}
