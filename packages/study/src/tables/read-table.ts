import { InputError } from "@proj/runtime";
import { LIMITS, requireFileSize } from "../limits";
import { decodeText } from "../problem/decode";
import { atKey } from "../problem/key-path";
import type { Measure } from "../units/dimensions";
import { chooseColumns } from "./columns";
import { layoutOf } from "./layout";
import { type DecimalSign, decimalSignOf, numberIn } from "./numbers";
import { type DateOrder, isMidnight, STAMP, secondsSinceFirst } from "./stamps";
import { conversion } from "./titles";

export interface TableFile<Column extends string> {
  /** Finite numbers in the measures' own units, and at least one row. */
  readonly columns: Readonly<Record<Column, Float64Array>>;
  /** "load.csv:12", for the `where` of an error in a row. */
  readonly placeOf: (row: number) => string;
  readonly warnings: readonly string[];
}

/** What a file cannot say for itself. */
export interface TableOptions<Column extends string = string> {
  /** Picks columns out of many, by title or by number from 1. Without it the file has just the wanted ones, in order. */
  readonly columns?: Readonly<Partial<Record<Column, string | number>>>;
  readonly decimal?: DecimalSign;
  readonly dates?: DateOrder;
}

/** Reads a table file whose columns are the keys of `measures`. `name` is for messages. */
export function readTable<Column extends string>(
  contents: Uint8Array | string,
  name: string,
  measures: Readonly<Record<Column, Measure>>,
  options: TableOptions<Column> = {},
): TableFile<Column> {
  requireFileSize(contents.length, LIMITS.tableBytes, name);
  const names = Object.keys(measures) as Column[];
  const picks = names.map((column) => options.columns?.[column]);
  const words = picks.filter((pick) => typeof pick === "string");
  const layout = layoutOf(decodeText(contents, name, words), name, names.length);
  const { rows, separator } = layout;
  const placeOf = (row: number): string => `${name}:${rows[row].line.number}`;

  const { header, indices } = chooseColumns(layout, name, measures, picks);
  const cells = indices.map((index) => rows.map((row) => row.cells[index] ?? ""));
  const sign = options.decimal ?? decimalSignOf(cells, separator, placeOf);
  const { warnings } = header;
  const numbers = (column: Column, k: number): Float64Array => {
    const convert = header.conversion(indices[k], measures[column]);
    return Float64Array.from(cells[k], (cell, row) => {
      const { value, unit } = numberIn(cell, sign, column, () => placeOf(row));
      if (!unit && /\D$/.test(cells[k][0]) && !/[.,]$/.test(cells[k][0]) && value !== 0 && !convert) {
        throw new InputError(`The ${column} "${cell}" has no unit, unlike the first.`, "Give it one.", placeOf(row));
      }
      return (unit ? atKey(placeOf(row), () => conversion(unit, measures[column])) : convert)?.(value) ?? value;
    });
  };
  const times = (k: number): Float64Array => {
    const stamps = rows.map(({ stamp }, row) => {
      if (stamp && cells[k][row] === STAMP) return stamp;
      throw new InputError("This row has no date or clock time, unlike the first.", "Give it one.", placeOf(row));
    });
    if (!isMidnight(stamps[0])) warnings.push(`${placeOf(0)}: Time is counted from this row, ${stamps[0].text}.`);
    return secondsSinceFirst(stamps, { title: header.textOf(indices[k]), order: options.dates, placeOf });
  };
  const columns = names.map((column, k) => {
    const stamped = measures[column] === "time" && rows[0].cells.indexOf(STAMP) === indices[k];
    return [column, stamped ? times(k) : numbers(column, k)];
  });
  return { columns: Object.fromEntries(columns), placeOf, warnings };
}
