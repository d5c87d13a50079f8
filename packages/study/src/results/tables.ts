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

export type TableHead = Omit<Table, "rows">;

/** The columns of tables that are joined by name. */
export class JoinedColumns {
  private readonly tables = new Map<string, Set<string>>();

  add({ name, columns }: Table): void {
    const joined = this.tables.get(name) ?? new Set();
    for (const column of columns) joined.add(column);
    this.tables.set(name, joined);
  }

  list(): TableHead[] {
    return [...this.tables].map(([name, columns]) => ({ name, columns: [...columns] }));
  }
}

/** The rows of `part` under the columns of a joined table. A column that it lacks is empty. */
export function alignedTo(columns: readonly string[], part: Table): Table {
  const places = columns.map((column) => part.columns.indexOf(column));
  return { name: part.name, columns, rows: part.rows.map((row) => places.map((place) => row[place] ?? null)) };
}

/** Numbers keep all their digits. Text that a spreadsheet would run gets an apostrophe in front. */
export function csvLines(rows: Table["rows"]): string {
  return rows.length > 0
    ? `${Papa.unparse([...rows], { newline: "\n", escapeFormulae: /^\s*[=+\-@]|^[\t\r]/ })}\n`
    : "";
}

export function csvFile({ name, columns, rows }: Table): OutputFile {
  return { name: `${name}.csv`, contents: () => csvLines([columns, ...rows]) };
}
