import type { Mesh } from "@proj/mesh";
import { InputError, Monitor } from "@proj/runtime";
import { LIMITS } from "../limits";
import { atKey } from "../problem/key-path";
import type { MeshSpec } from "../schema/mesh";
import { readTable, type TableFile, type TableOptions } from "../tables/read-table";
import type { Measure } from "../units/dimensions";
import type { SolveOptions } from "./call";
import type { Context } from "./definition";
import { type Effects, type Keeper, noEffects } from "./keeper";
import { loadMesh } from "./load-mesh";

/** What a point is told of its place in a study. */
export type Circumstances = Partial<Pick<Context, "part" | "swept" | "pointsLeft" | "shares">>;

/**
 * The context of one point after another, so that a value which is kept may hold on to it. Its methods are bound, so an
 * app may take them apart.
 */
export class Session implements Context {
  readonly monitor: Monitor;
  part?: number;
  swept?: readonly number[];
  pointsLeft = 0;
  shares?: readonly unknown[];
  /** Those of the point, or of the kept value that is being made. */
  effects: Effects = noEffects();

  private data: Readonly<Record<string, unknown>> = {};
  private readonly tableFiles = new Set<string>();

  constructor(
    private readonly options: SolveOptions,
    private readonly keepers: Readonly<Record<"frame" | "app", Keeper>>,
  ) {
    this.monitor = new Monitor(options);
  }

  begin(data: Readonly<Record<string, unknown>>, { part, swept, pointsLeft = 0, shares }: Circumstances): void {
    Object.assign(this, { data, part, swept, pointsLeft, shares, effects: noEffects() });
  }

  readonly warn = (text: string): void => {
    this.effects.warnings.add(text);
  };

  readonly keep = <T extends object>(name: string, key: unknown, make: () => T): T =>
    this.keepIn(this.keepers.app, name, key, make);

  readonly writtenBesides = (...keys: readonly string[]): string =>
    JSON.stringify(Object.entries(this.data).filter(([key]) => !keys.includes(key)));

  /** For immutable values, which outlive a point that fails. */
  keepInFrame<T extends object>(name: string, key: unknown, make: () => T): T {
    return this.keepIn(this.keepers.frame, name, key, make);
  }

  readonly loadMesh = (spec: MeshSpec): Mesh =>
    this.options.mesh ??
    this.keepInFrame("mesh", JSON.stringify(spec), () =>
      this.monitor.phase("mesh", () => loadMesh(spec, this, this.options.mesher)),
    );

  readonly loadTable = <Column extends string>(
    path: string,
    key: string,
    measures: Readonly<Record<Column, Measure>>,
    options?: TableOptions<Column>,
  ): TableFile<Column> => {
    const bytes = this.readFile(path, key, LIMITS.tableBytes);
    this.tableFiles.add(path);
    const table = readTable(bytes, path, measures, options);
    for (const warning of table.warnings) this.warn(warning);
    return table;
  };

  /** Whether the error's place is a table file or a line of one, and so no key path. */
  isInTable(error: unknown): error is InputError {
    return error instanceof InputError && this.tableFiles.has((error.where ?? "").replace(/:\d+$/, ""));
  }

  readonly readFile = (path: string, key: string, mostBytes?: number): Uint8Array => {
    const contents = atKey(key, () => this.options.readFile?.(path, mostBytes));
    if (contents === undefined) {
      throw new InputError(`The file "${path}" was not supplied.`, "Return it from the option readFile.", key);
    }
    this.effects.inputs.add(path);
    return typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  };

  private keepIn<T extends object>(keeper: Keeper, name: string, key: unknown, make: () => T): T {
    const outer = this.effects;
    return keeper.keep(name, key, outer, (effects) => {
      this.effects = effects;
      try {
        return make();
      } finally {
        this.effects = outer;
      }
    });
  }
}
