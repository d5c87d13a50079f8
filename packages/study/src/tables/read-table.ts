import { InputError } from "@proj/runtime";
import { decodeTable } from "../problem/decode";
import { atKey } from "../problem/key-path";
import { listed } from "../problem/outline";
import type { Measure } from "../units/dimensions";
import { cellsOf, isNumber, numberIn, requireOneDecimalSign, type Separator, separatorOf } from "./cells";
import { type Conversion, conversionOf, titlesOf } from "./header";

export interface TableFile<Column extends string> {
  /** Finite numbers in the measures' own units, and at least one row. */
  readonly columns: Readonly<Record<Column, Float64Array>>;
  /** "load.csv:12", for the `where` of an error in a row. */
  readonly placeOf: (row: number) => string;
  readonly warnings: readonly string[];
}

interface Line {
  readonly text: string;
  readonly number: number;
}

/** A spreadsheet's "#DIV/0!", "#N/A" or "###" in the first cell is a fault, and no comment. */
const COMMENT = /^\s*(?!#[A-Z/0]+[!?]|#N\/?[AV]\b|#+[,;\t]\s*[-\d])(#|%|\/\/)+/;
const FULL_WIDTH = /[\uFF01-\uFF5E]/g;
const BLANK = /^[\s,;"]*$/;
const STARTS_WITH_NUMBER = /^[\s,;"']*[-+]?[.,]?\d/;

/** Reads a table file whose columns are the keys of `measures`, in their order. `name` is for messages. */
export function readTable<Column extends string>(
  contents: Uint8Array | string,
  name: string,
  measures: Readonly<Record<Column, Measure>>,
): TableFile<Column> {
  const names = Object.keys(measures) as Column[];
  const lines = decodeTable(contents, name)
    .replaceAll("−", "-")
    .replace(FULL_WIDTH, (sign) => sign.normalize("NFKC"))
    .split("\n")
    .map((text, i) => ({ text, number: i + 1 }))
    .filter(({ text }) => !BLANK.test(text));
  const first = lines.findIndex(({ text }) => STARTS_WITH_NUMBER.test(text));
  const wanted = `Give the columns ${listed(names, "and")}`;
  if (first < 0) throw new InputError("No line starts with a number.", `${wanted}, and no others.`, name);

  const body = lines.slice(first).filter(({ text }) => !COMMENT.test(text));
  const placeOf = (row: number): string => `${name}:${body[row].number}`;
  const texts = body.map(({ text }) => text.replace(/\s#.*/, ""));
  const separator = separatorOf(texts);
  const rows = rowsOf(texts, separator);
  const long = rows.findIndex((cells) => cells.length > names.length);
  if (long >= 0) {
    throw new InputError(
      `"${body[long].text.trim().slice(0, 60)}" has ${rows[long].length} cells, not ${names.length}.`,
      `${wanted}, and no others. Write decimal points, and no thousands separators.`,
      placeOf(long),
    );
  }

  const warnings: string[] = [];
  const conversions = readHeader(lines.slice(0, first), name, Object.values(measures), warnings);
  const columns = {} as Record<Column, Float64Array>;
  names.forEach((column, k) => {
    const numbers = Float64Array.from(rows, (cells, row) => numberIn(cells[k] ?? "", column, () => placeOf(row)));
    columns[column] = numbers.map((value) => conversions[k]?.(value) ?? value);
  });
  requireOneDecimalSign(rows, separator, placeOf);
  return { columns, placeOf, warnings };
}

/** Without the empty columns that a spreadsheet leaves on the left. */
function rowsOf(lines: readonly string[], separator: Separator): string[][] {
  const rows = lines.map((line) => cellsOf(line, separator));
  const margin = rows.reduce((least, cells) => Math.min(least, Math.max(0, cells.findIndex(Boolean))), Infinity);
  return margin > 0 ? rows.map((cells) => cells.slice(margin)) : rows;
}

/** Of the lines above the numbers, the last two may hold the names and the units, even as comments. */
function readHeader(
  above: readonly Line[],
  name: string,
  measures: readonly Measure[],
  warnings: string[],
): (Conversion | undefined)[] {
  const conversions: (Conversion | undefined)[] = [];
  const plain = above.filter(({ text }) => !COMMENT.test(text));
  const candidates = (plain.length > 0 ? plain : above).slice(-2).reverse();
  for (const line of candidates) {
    const where = `${name}:${line.number}`;
    const text = line.text.replace(COMMENT, "").trim();
    const titles = titlesOf(text, measures.length);
    const doubt = (unit: string): void => {
      warnings.push(
        `${where}: "${unit}" is not taken for a unit. If it is one, write it as in "time (h), power (kW)".`,
      );
    };
    const isHeader = line === plain.at(-1);
    if (isHeader && titles?.some(isNumber) && /[,;\t]/.test(text)) {
      throw new InputError(`"${text}" is neither a header nor a row of numbers.`, "Correct it, or remove it.", where);
    }
    if (!titles && line === candidates[0] && /[([/]/.test(text)) doubt(text);
    titles?.forEach((title, k) => {
      try {
        conversions[k] ??= atKey(where, () => conversionOf(title, measures[k], doubt));
      } catch (error) {
        // A comment or a title may have anything in brackets.
        if (isHeader || !(error instanceof InputError)) throw error;
        doubt(title);
      }
    });
    // Only a row of units has the names above it. Anything else up there is a title.
    if (isHeader && titles?.some((title) => /^[^([]*\p{L}{4}/u.test(title))) break;
  }
  return conversions;
}
