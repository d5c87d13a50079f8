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

/** One table for each name. A column that a part lacks is empty in its rows. */
export function joinTables(tables: readonly Table[]): Table[] {
  return [...new Set(tables.map((table) => table.name))].map((name) => {
    const parts = tables.filter((table) => table.name === name);
    const columns = [...new Set(parts.flatMap((part) => part.columns))];
    const rows = parts.flatMap((part) => {
      const places = columns.map((column) => part.columns.indexOf(column));
      return part.rows.map((row) => places.map((place) => row[place] ?? null));
    });
    return { name, columns, rows };
  });
}

/** The file of a table. Numbers keep all their digits. Text that a spreadsheet would run gets an apostrophe in front. */
export function csvFile({ name, columns, rows }: Table): OutputFile {
  return {
    name: `${name}.csv`,
    contents: () => `${Papa.unparse([columns, ...rows], { newline: "\n", escapeFormulae: /^\s*[=+\-@]|^[\t\r]/ })}\n`,
  };
}
