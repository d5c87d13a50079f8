import Papa from "papaparse";
import type { OutputFile, Parameters } from "./result";

export type Cell = number | string | boolean | null;

/** The contents of a CSV file. */
export interface Table {
  /** The file's name without ".csv". */
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

/** Puts a run's parameters in front, unless the table has them already, with or without a unit after the name. */
export function withParameters(table: Table, parameters: Parameters): Table {
  const present = new Set(table.columns.map((column) => column.replace(/ [([].*$/, "")));
  const names = Object.keys(parameters).filter((name) => !present.has(name));
  const values = names.map((name) => parameters[name]);
  return {
    name: table.name,
    columns: [...names, ...table.columns],
    rows: table.rows.map((row) => [...values, ...row]),
  };
}

/** A table whose rows come in blocks, so that they need not be in memory together. */
export interface LongTable extends Omit<Table, "rows"> {
  blocks(): Iterable<Table["rows"]>;
}

/** The columns of tables that are joined by name. */
export class JoinedColumns {
  private readonly tables = new Map<string, Set<string>>();

  add({ name, columns }: Table): void {
    const joined = this.tables.get(name) ?? new Set();
    for (const column of columns) joined.add(column);
    this.tables.set(name, joined);
  }

  list(): Omit<Table, "rows">[] {
    return [...this.tables].map(([name, columns]) => ({ name, columns: [...columns] }));
  }
}

/** Numbers keep all their digits. Text that a spreadsheet would run gets an apostrophe in front. */
export function* csvPieces({ columns, blocks }: LongTable): Generator<string> {
  const lines = (rows: Table["rows"]): string =>
    `${Papa.unparse([...rows], { newline: "\n", escapeFormulae: /^\s*[=+\-@]|^[\t\r]/ })}\n`;
  yield lines([columns]);
  for (const rows of blocks()) if (rows.length > 0) yield lines(rows);
}

export function csvFile(table: Table): OutputFile {
  return {
    name: `${table.name}.csv`,
    contents: () => [...csvPieces({ ...table, blocks: () => [table.rows] })].join(""),
  };
}
