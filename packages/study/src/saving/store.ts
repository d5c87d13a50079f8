// Finished points on disk. `KEY.json` holds one, and `KEY.0`, `KEY.1`, ... its ParaView files.

import { createHash } from "node:crypto";
import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { InputError } from "@proj/runtime";
import { isPlainName, type ProblemData, type SolvedPoint, type SolvedRun, type Task } from "../app/point";
import type { Cell } from "../results/tables";
import type { PointStore } from "../sweep/run";
import { type Inputs, sha256 } from "./inputs";

/** Points that the latest command did not use are kept up to this size, the newest first. */
const MOST_UNUSED = 2 ** 30;
/** A point that took longer is forced onto the disk, so that it survives a power cut too. */
const FLUSH_SECONDS = 0.2;
const ENTRY = /^([0-9a-f]{40})\.(json|\d+)$/;

interface Fingerprint {
  readonly hash: string;
  readonly size: number;
}

interface Saved extends Pick<SolvedPoint, "runs" | "warnings"> {
  readonly inputs: readonly (Fingerprint & { readonly path: string })[];
  readonly fields: readonly (Fingerprint & { readonly name: string })[];
}

export interface StoreOptions {
  /** All that decides a result besides the problem and its files: the program and its plug-ins. */
  readonly program: string;
  readonly inputs: Inputs;
  /** How the names of temporary files start. */
  readonly prefix: string;
  /** Whether to ignore what earlier commands have saved. */
  readonly fresh?: boolean;
  /** Turns the system's refusals into advice. */
  writing<T>(work: () => T): T;
}

/** Numbers that JSON lacks get a spelling that no text can have. */
const spelling = (value: unknown): unknown =>
  typeof value === "number" && !Number.isFinite(value) ? { $: `${value}` } : value;
const reading = (cell: unknown): Cell =>
  typeof cell === "object" && cell ? Number(Object.values(cell)[0]) : (cell as Cell);

function withCells(runs: readonly SolvedRun[], convert: (cell: Cell) => unknown): SolvedRun[] {
  return runs.map((run) => ({
    ...run,
    tables: run.tables.map((table) => ({ ...table, rows: table.rows.map((row) => row.map(convert) as Cell[]) })),
  }));
}

function hashOfFile(path: string): string {
  const [hash, chunk, file] = [createHash("sha256"), Buffer.allocUnsafe(2 ** 16), openSync(path, "r")];
  try {
    for (let length = readSync(file, chunk); length > 0; length = readSync(file, chunk))
      hash.update(chunk.subarray(0, length));
  } finally {
    closeSync(file);
  }
  return hash.digest("hex");
}

/** The record is JSON that carries the checksum of its own point, and of the key that it was saved under. */
const opening = (key: string, body: string): string => `{"checksum":"${sha256(key + body)}","point":`;

export class FolderStore implements PointStore {
  private readonly used = new Set<string>();
  private readonly hashes = new WeakMap<ProblemData, string>();
  private latest?: { readonly key: string; readonly point: SolvedPoint };

  constructor(
    private readonly folder: string,
    private readonly options: StoreOptions,
  ) {}

  /** A point that is damaged in any way, or whose files have changed, counts as missing. */
  find(task: Task): (() => SolvedPoint) | undefined {
    const key = this.keyOf(task);
    const saved = this.options.fresh ? undefined : this.read(key);
    const { inputs } = this.options;
    if (!saved?.inputs.every(({ path, hash, size }) => inputs.identify(path, size)?.hash === hash)) return undefined;
    try {
      if (!saved.fields.every(({ name, hash }, i) => isPlainName(name) && hashOfFile(this.pathOf(key, i)) === hash))
        return undefined;
    } catch {
      return undefined;
    }
    this.latest = { key, point: this.pointOf(key, saved, withCells(saved.runs, reading)) };
    return this.loader(key);
  }

  save(task: Task, { runs, warnings, fields: files, inputs: paths }: SolvedPoint): () => SolvedPoint {
    const key = this.keyOf(task);
    const flush =
      runs.flatMap(({ run }) => Object.values(run.timings)).reduce((sum, time) => sum + time, 0) > FLUSH_SECONDS;
    const fields = files.map((file, i) => {
      const contents = file.contents();
      this.write(this.pathOf(key, i), contents, flush);
      return { name: file.name, hash: sha256(contents), size: Buffer.byteLength(contents) };
    });
    const inputs = paths.map((path) => ({ path, hash: "", size: 0, ...this.options.inputs.identify(path) }));
    const saved: Saved = { inputs, fields, warnings, runs: withCells(runs, spelling) };
    const body = JSON.stringify(saved);
    this.write(this.pathOf(key, "json"), `${opening(key, body)}${body}}`, flush);
    this.latest = { key, point: this.pointOf(key, saved, runs) };
    return this.loader(key);
  }

  /** Forgets the oldest of the points that this command has not used. */
  prune(): void {
    const unused = new Map<string, { names: string[]; size: number; time: number }>();
    for (const name of readdirSync(this.folder)) {
      const key = ENTRY.exec(name)?.[1];
      if (!key || this.used.has(key)) continue;
      const { size, mtimeMs } = statSync(join(this.folder, name));
      const entry = unused.get(key) ?? { names: [], size: 0, time: mtimeMs };
      unused.set(key, { ...entry, names: [...entry.names, name], size: entry.size + size });
    }
    let total = 0;
    for (const { names, size } of [...unused.values()].sort((a, b) => b.time - a.time)) {
      total += size;
      if (total > MOST_UNUSED) for (const name of names) rmSync(join(this.folder, name));
    }
  }

  private keyOf({ data, part }: Task): string {
    const hash = this.hashes.get(data) ?? sha256(JSON.stringify(data, (_, value) => spelling(value)));
    this.hashes.set(data, hash);
    return sha256(JSON.stringify([this.options.program, hash, part])).slice(0, 40);
  }

  private pathOf(key: string, ending: number | "json"): string {
    return join(this.folder, `${key}.${ending}`);
  }

  private loader(key: string): () => SolvedPoint {
    this.used.add(key);
    return () => {
      if (this.latest?.key === key) return this.latest.point;
      const saved = this.read(key);
      if (!saved)
        throw new InputError(`"${this.pathOf(key, "json")}" was changed while the command ran.`, "Repeat the command.");
      this.latest = { key, point: this.pointOf(key, saved, withCells(saved.runs, reading)) };
      return this.latest.point;
    };
  }

  private pointOf(key: string, { fields, warnings, inputs }: Saved, runs: readonly SolvedRun[]): SolvedPoint {
    const files = fields.map(({ name }, i) => savedFile(name, this.pathOf(key, i)));
    return { runs, warnings, fields: files, inputs: inputs.map(({ path }) => path) };
  }

  private read(key: string): Saved | undefined {
    try {
      const text = readFileSync(this.pathOf(key, "json"), "utf8");
      const body = text.slice(opening("", "").length, -1);
      return text.startsWith(opening(key, body)) ? JSON.parse(body) : undefined;
    } catch {
      return undefined;
    }
  }

  private write(path: string, contents: string | Uint8Array, flush: boolean): void {
    const temporary = join(this.folder, `${this.options.prefix}point`);
    this.options.writing(() => {
      try {
        writeFileSync(temporary, contents, { flush });
        renameSync(temporary, path);
      } catch (error) {
        rmSync(temporary, { force: true });
        throw error;
      }
    });
  }
}

/** Apart from the store, so that it holds on to no point. */
const savedFile = (name: string, path: string) => ({ name, path, contents: (): Uint8Array => readFileSync(path) });
