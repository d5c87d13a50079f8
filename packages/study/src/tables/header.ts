// What the lines above a table's rows say of its columns.
import { nearestName } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { atKey } from "../problem/key-path";
import { listed } from "../problem/outline";
import type { Measure } from "../units/dimensions";
import type { Separator } from "./cells";
import type { Layout, Line } from "./layout";
import { isNumber } from "./numbers";
import { STAMP } from "./stamps";
import { areUnits, type Conversion, conversionOf, titlesOf } from "./titles";

interface HeaderLine {
  readonly line: Line;
  readonly titles?: readonly string[];
  /** Unlike a comment or a title, in which anything may stand in brackets. */
  readonly isHeader: boolean;
}

const NO_VALUE = /^([-+]?(nan|inf|infinity)|null|#.*)$/i;
const withoutUnit = (title: string): string => title.replace(/\s*([([].*|\sin\s.*|\/.*)$/, "");

/** The lines that may hold names and units, from the bottom up: the last two, unless the layout shows otherwise. */
function candidateLines(above: readonly Line[], width: number, separator: Separator): Line[] {
  const plain = above.filter(({ isComment }) => !isComment);
  const cut = (line?: Line): string[] | undefined =>
    line?.text.includes(separator) ? titlesOf(line.text, width, separator) : undefined;
  // Names, units, and how each value was taken.
  if (cut(plain.at(-1)) && areUnits(cut(plain.at(-2))) && cut(plain.at(-3))) return plain.slice(-3).reverse();
  const last = (plain.length > 0 ? plain : above).slice(-2).reverse();
  const isHeading = (line: Line): boolean => cut(line) !== undefined && (separator !== " " || /[([]/.test(line.text));
  const comment = above.findLast((line) => line.isComment && /[([]/.test(line.text) && isHeading(line));
  return comment && !last.some(isHeading) && (separator !== " " || plain.length === 0) ? [comment] : last;
}

/** The names and the units of the columns, which may stand in comments too. */
export class Header {
  private readonly lines: HeaderLine[] = [];
  readonly warnings: string[] = [];

  constructor(
    { above, rows, separator }: Layout,
    readonly width: number,
    private readonly name: string,
  ) {
    const plain = above.filter(({ isComment }) => !isComment);
    const stamped = rows[0].cells.indexOf(STAMP);
    const candidates = candidateLines(above, width, separator);
    for (const line of candidates) {
      // A date and a clock time are one column, but may have two titles.
      const wider = stamped >= 0 && rows[0].stamp?.date ? titlesOf(line.text, width + 1, separator) : undefined;
      const joined = wider?.toSpliced(stamped, 2, `${wider[stamped]} ${wider[stamped + 1]}`);
      const own = titlesOf(line.text, width, separator);
      const titles = own && (!joined || /[,;\t|]/.test(line.text)) ? own : joined;
      const isHeader = line === plain.at(-1);
      const isDamagedRow = titles?.some(
        (title) => NO_VALUE.test(title) || (isNumber(title) && /[,;\t]/.test(line.text)),
      );
      if (isHeader && isDamagedRow && this.lines.length === 0) {
        const problem = `"${line.text.trim().slice(0, 60)}" is neither a header nor a row of numbers.`;
        throw new InputError(problem, "Correct it, or remove it.", this.placeOf(line));
      }
      if (!titles && this.lines.length === 0 && /[([/]/.test(line.text)) this.doubt(line, line.text.trim());
      this.lines.push({ line, titles, isHeader });
      // Only a row of units has the names above it. Anything else up there is a title.
      const isLast = isHeader && candidates.length < 3 && !areUnits(titles);
      if (isLast && titles?.some((title) => /^[^([]*\p{L}{4}/u.test(title) && !/^(hh|yy|dd|mm)/i.test(title))) break;
    }
  }

  /** The columns' names, if there are any. */
  get titles(): readonly string[] | undefined {
    return this.lines.findLast(({ titles }) => titles)?.titles;
  }

  /** The index of the column with this name, whatever its case and unit, or -1. */
  indexOf(name: string): number {
    return this.titles?.findIndex((title) => withoutUnit(title).toLowerCase() === name.toLowerCase()) ?? -1;
  }

  /** All that is written above a column. */
  textOf(column: number): string {
    return this.lines.map(({ titles }) => titles?.[column] ?? "").join(" ");
  }

  /** The index of the column with this title, or with this number, counted from 1. */
  find(wanted: string | number): number {
    if (typeof wanted === "number") {
      if (wanted <= this.width) return wanted - 1;
      throw new InputError(`There is no column ${wanted}.`, `Count from 1 to ${this.width}.`, this.name);
    }
    const folded = (title: string): string => withoutUnit(title).toLowerCase();
    for (const form of [(title: string) => title, withoutUnit, folded]) {
      for (const { titles = [], line } of this.lines) {
        const same = titles.filter((title) => form(title) === (form === folded ? wanted.toLowerCase() : wanted));
        if (same.length === 1) return titles.indexOf(same[0]);
        if (same.length === 0) continue;
        const problem = `${same.length} columns are called "${wanted}".`;
        throw new InputError(problem, "Give the column's number, counted from 1.", this.placeOf(line));
      }
    }
    const nearest = nearestName(wanted, (this.titles ?? []).map(withoutUnit));
    const remedy = `${nearest ? `Did you mean "${nearest}"? ` : ""}${this.describe()}`;
    throw new InputError(`No column is called "${wanted}".`, remedy, this.name);
  }

  describe(): string {
    const titles = this.titles?.map((title) => `"${title}"`);
    return titles ? `The columns are ${listed(titles, "and")}.` : "No header fits them, so count them from 1.";
  }

  /** From the unit that a column's title states to the measure's own. */
  conversion(column: number, measure: Measure): Conversion | undefined {
    for (const { line, titles, isHeader } of this.lines) {
      const title = titles?.[column];
      if (!title) continue;
      try {
        const found = atKey(this.placeOf(line), () => conversionOf(title, measure, (unit) => this.doubt(line, unit)));
        if (found) return found;
      } catch (error) {
        if (isHeader || !(error instanceof InputError)) throw error;
        this.doubt(line, title);
      }
    }
    return undefined;
  }

  private doubt(line: Line, unit: string): void {
    const advice = 'If it is one, write it as in "time (h), power (kW)".';
    this.warnings.push(`${this.placeOf(line)}: "${unit.slice(0, 80)}" is not taken for a unit. ${advice}`);
  }

  private placeOf({ number }: Line): string {
    return `${this.name}:${number}`;
  }
}
