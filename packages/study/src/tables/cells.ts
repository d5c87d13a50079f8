// Cuts the lines of a table file into cells.
import Papa from "papaparse";
import { STAMP } from "./stamps";

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "|" | "\t" | "," | " ";

/** What most rows use. A comma counts last, since in "0,5 1,5" it is a decimal sign. */
export function separatorOf(rows: readonly string[]): Separator {
  const most = (pattern: RegExp): boolean => 2 * rows.filter((row) => pattern.test(row)).length > rows.length;
  if (most(/;/)) return ";";
  if (most(/\|/)) return "|";
  // Tabs that only align the columns vary in number. Those of a spreadsheet do not, and may enclose an empty cell.
  if (most(/\t/) && !most(/,\t/) && new Set(rows.map((row) => row.split("\t").length)).size === 1) return "\t";
  if (most(/",\s*"|^[^\s,"]+,"/)) return ",";
  const spaced = most(new RegExp(`[\\d."'${STAMP}]\\s+["']?[-+.\\d${STAMP}]`));
  return spaced || !rows.some((row) => row.includes(",")) ? " " : ",";
}

/** The trimmed cells of one line, without empty ones at its end. */
export function cellsOf(line: string, separator: Separator): string[] {
  const text = separator === " " ? line.trim().replace(/\s+/g, " ") : line;
  // Only quotes need the parser, which is slow to start for each of many lines.
  const cells = text.includes('"')
    ? Papa.parse<string[]>(text.replace(/([,;])\s+"/g, '$1"'), { delimiter: separator }).data[0]
    : text.split(separator);
  const trimmed = cells.map((cell) => cell.trim().replace(/^'(.*?)'?$|^="(.*)"$/, "$1$2"));
  while (trimmed.at(-1) === "") trimmed.pop();
  return trimmed;
}
