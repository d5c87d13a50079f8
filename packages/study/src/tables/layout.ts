// Finds the rows of a table file, and the lines above them.
import { InputError } from "@proj/runtime";
import { LIMITS, requireLength } from "../limits";
import { plainSigns } from "../units/typed";
import { cellsOf, type Separator, separatorOf } from "./cells";
import { isNumber } from "./numbers";
import { STAMP, type Stamp, takeStamps } from "./stamps";

export interface Line {
  readonly text: string;
  readonly number: number;
  readonly isComment: boolean;
}

export interface Row {
  readonly cells: readonly string[];
  /** What the first `STAMP` among the cells stands for. */
  readonly stamp?: Stamp;
  readonly line: Line;
}

export interface Layout {
  readonly above: readonly Line[];
  readonly rows: readonly Row[];
  readonly separator: Separator;
}

/** A spreadsheet's "#DIV/0!", "#N/A" or "###" in the first cell is a fault, and no comment. */
const COMMENT = /^\s*(?!#[A-Z/0]+[!?]|#N\/?[AV]\b|#+[,;\t]\s*[-\d])(#|%|\/\/)+/;
const BLANK = /^[\s,;"|]*$|^```\w*\s*$|^[\s|+]*[-=_]{3}[-=_\s|+:]*$/;
const DIGIT = new RegExp(`[\\d${STAMP}]`);

export const isValue = (cell = ""): boolean => cell === STAMP || isNumber(cell);
const median = (numbers: number[]): number => numbers.sort((a, b) => a - b)[numbers.length >> 1];

function linesOf(text: string, name: string): Line[] {
  const lines = plainSigns(text).split("\n", LIMITS.tableLines + 1);
  if (lines.length > LIMITS.tableLines) {
    throw new InputError(
      `The table has more than ${LIMITS.tableLines} lines.`,
      "Thin it out, or cut it to the part needed.",
      name,
    );
  }
  return lines.flatMap((line, i) => {
    requireLength(line, LIMITS.tableLineLength, "line", `${name}:${i + 1}`);
    const bare = line.replace(COMMENT, "");
    return BLANK.test(line) ? [] : [{ text: bare, number: i + 1, isComment: bare !== line }];
  });
}

/** `count` is the least number of columns. */
export function layoutOf(text: string, name: string, count: number): Layout {
  const lines = linesOf(text, name);
  const candidates = lines
    .filter(({ isComment }) => !isComment)
    .map((line) => ({ line, ...takeStamps(line.text.replace(/\s#.*/, "")) }));
  // Titles stand at the top, so the end of the file shows best what a row looks like.
  const numeric = candidates.slice(-1000).filter(({ text }) => DIGIT.test(text));
  const leading = numeric.filter(({ text }) => isValue(/[^\s,;|"']+/.exec(text)?.[0]));
  const sample = leading.length > 0 && 2 * leading.length >= numeric.length ? leading : numeric;
  const separator = separatorOf(sample.map(({ text }) => text));
  const cut = candidates.map(({ line, text, stamp }) => ({ line, stamp, cells: cellsOf(text, separator) }));

  const valuesIn = ({ cells }: Row): number => cells.filter(isValue).length;
  const startsWithValue = ({ cells }: Row): boolean => isValue(cells.find(Boolean));
  const last = cut.slice(-1000).filter((row) => valuesIn(row) > 0);
  if (last.length === 0) {
    throw new InputError("No line is a row of numbers.", `Give a table of at least ${count} columns.`, name);
  }
  const fitsMost = median(last.map((row) => Number(startsWithValue(row)))) === 1 ? startsWithValue : valuesIn;
  const enough = Math.min(count, median(last.map(valuesIn)));
  let first = cut.findIndex((row) => valuesIn(row) >= enough && fitsMost(row));
  if (first < 0) first = cut.indexOf(last[0]);
  // A damaged row at the top must be reported, and not taken for a title.
  while (first > 0 && fitsMost(cut[first - 1]) && (cut[first - 1].cells.length > 1 || !cut[first - 1].stamp)) first--;

  const body = cut.slice(first);
  // A spreadsheet leaves empty columns on the left.
  const margin = body.reduce((least, { cells }) => Math.min(least, Math.max(0, cells.findIndex(Boolean))), Infinity);
  return {
    above: lines.filter(({ number }) => number < body[0].line.number),
    rows: margin > 0 ? body.map((row) => ({ ...row, cells: row.cells.slice(margin) })) : body,
    separator,
  };
}
