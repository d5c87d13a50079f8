// Cuts the lines of a table file into cells, and reads the numbers in them.
import { InputError } from "@proj/runtime";
import Papa from "papaparse";

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "," | " ";

const NUMBER = /^[-+]?(\d+[.,]?\d*|[.,]\d+)([ed][-+]?\d+)?$/i;
const MAY_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;
const GROUPED = /^[-+]?\d{1,3}([.,'’ _]\d{3})+([.,]\d*)?$/;

export function isNumber(cell: string): boolean {
  return NUMBER.test(cell);
}

/** What most rows use. A comma counts last, since in "0,5 1,5" it is a decimal sign. */
export function separatorOf(rows: readonly string[]): Separator {
  const most = (pattern: RegExp): boolean => 2 * rows.filter((row) => pattern.test(row)).length > rows.length;
  if (most(/;/)) return ";";
  return most(/[\d."']\s+["']?[-+.\d]/) || !rows.some((row) => row.includes(",")) ? " " : ",";
}

/** The trimmed cells of one line, without empty ones at its end. */
export function cellsOf(line: string, separator: Separator | "\t"): string[] {
  const text = separator === " " ? line.trim().replace(/\s+/g, " ") : line;
  // Only quotes need the parser, which is slow to start for each of many lines.
  const cells = text.includes('"')
    ? Papa.parse<string[]>(text.replace(/([,;])\s+"/g, '$1"'), { delimiter: separator }).data[0]
    : text.split(separator);
  const trimmed = cells.map((cell) => cell.trim().replace(/^'(.*)'$/, "$1"));
  while (trimmed.at(-1) === "") trimmed.pop();
  return trimmed;
}

function refusal(cell: string, column: string): [problem: string, remedy: string] {
  if (cell === "") return [`The ${column} is missing.`, "Fill in the cell, or remove the row."];
  if (isNumber(cell) || /^[-+]?(nan|inf|infinity|∞)$/i.test(cell)) {
    return [`The ${column} "${cell}" is not finite.`, "Correct it, or remove the row."];
  }
  if (GROUPED.test(cell)) return [`The ${column} "${cell}" has a thousands separator.`, "Write it without."];
  const remedy = /\d[:/-]\d/.test(cell)
    ? 'Give dates and clock times as the time since the start, with the unit in a header such as "time (h)".'
    : 'Write a plain number, with its unit in the header, or start the line with "#" to make it a comment.';
  return [`The ${column} "${cell}" is not a number.`, remedy];
}

/** The numbers of one column. A comma is a decimal sign only where the column rules out thousands. */
export function numbersOf(cells: readonly string[], column: string, placeOf: (row: number) => string): Float64Array {
  const numbers = Float64Array.from(cells, (cell, row) => {
    const value = isNumber(cell) ? Number(cell.replace(",", ".").replace(/d/i, "e")) : NaN;
    if (Number.isFinite(value)) return value;
    throw new InputError(...refusal(cell, column), placeOf(row));
  });
  const row = cells.findIndex((cell) => cell.includes(","));
  if (row < 0) return numbers;
  const remedy = "Write decimal points, and no thousands separators.";
  const point = cells.find((cell) => cell.includes("."));
  if (point) throw new InputError(`"${cells[row]}" has a comma, but "${point}" a point.`, remedy, placeOf(row));
  if (cells.some((cell) => cell.includes(",") && !MAY_BE_THOUSANDS.test(cell))) return numbers;
  throw new InputError(`The comma in "${cells[row]}" may mark decimals or thousands.`, remedy, placeOf(row));
}
