// Cuts the lines of a table file into cells, and reads the numbers in them.
import { InputError } from "@proj/runtime";
import Papa from "papaparse";

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "," | " ";

const NUMBER = /^[-+]?(\d+[.,]?\d*|[.,]\d+)([ed][-+]?\d+)?$/i;
const MAY_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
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

export function numberIn(cell: string, column: string, where: () => string): number {
  const value = isNumber(cell) ? Number(cell.replace(",", ".").replace(/d/i, "e")) : NaN;
  if (Number.isFinite(value)) return value;
  throw new InputError(...refusal(cell, column), where());
}

/** Refuses a table of numbers in which a comma or a point might separate thousands. */
export function requireOneDecimalSign(
  rows: readonly string[][],
  separator: Separator,
  placeOf: (row: number) => string,
): void {
  const cells = rows.flat();
  const [commas, points] = [",", "."].map((sign) => cells.filter((cell) => cell.includes(sign)));
  const refuse = (cell: string, problem: string): never => {
    const row = rows.findIndex((each) => each.includes(cell));
    throw new InputError(
      problem,
      "Write decimal points between commas or spaces, and no thousands separators.",
      placeOf(row),
    );
  };
  if (commas.length > 0 && points.length > 0)
    refuse(commas[0], `"${commas[0]}" has a comma, but "${points[0]}" a point.`);
  // Semicolons go with points for thousands, which would be missing from the small numbers of a column.
  const isUneven = (_: string, k: number): boolean => new Set(rows.map((row) => row[k].includes("."))).size > 1;
  const doubtful = separator === ";" && rows[0].some(isUneven) ? points : commas;
  if (doubtful.length > 0 && doubtful.every((cell) => MAY_BE_THOUSANDS.test(cell))) {
    refuse(doubtful[0], `The sign in "${doubtful[0]}" may mark decimals or thousands.`);
  }
}
