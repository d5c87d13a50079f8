// Bulk data in free, small and large fields.
import type { Cursor } from "../cursor";
import type { Include } from "../format";

/** An entry of the bulk data with its continuations. Its data fields count from 0. */
export class Card {
  readonly fields: string[] = [];

  constructor(
    readonly name: string,
    private readonly cursor: Cursor,
    readonly offset: number,
  ) {}

  fail(problem: string, remedy?: string): never {
    this.cursor.offset = this.offset;
    this.cursor.fail(problem, remedy);
  }

  /** 0 if the field is blank. */
  integer(k: number): number {
    const text = this.fields[k] ?? "";
    return /^[-+]?\d{0,15}$/.test(text) && !Number.isNaN(Number(text))
      ? Number(text)
      : this.refuse(k, "a whole number");
  }

  /** The letter of an exponent may be left out: 1.5-3 is 0.0015. */
  real(k: number): number {
    const [, digits, exponent] =
      /^([-+]?(?:\d+\.?\d*|\.\d+))(?:(?:[ED]|(?=[-+]))([-+]?\d+))?$/i.exec(this.fields[k] || "0") ?? [];
    return digits ? Number(`${digits}e${exponent ?? 0}`) : this.refuse(k, "a number");
  }

  private refuse(k: number, wanted: string): never {
    const text = this.fields[k].slice(0, 20).replace(/[^ -~]/g, "?");
    return this.fail(
      `Field ${k + 2} of ${this.name} is "${text}", and must be ${wanted}.`,
      "Check the widths of the fields.",
    );
  }
}

function expandTabs(line: string): string {
  return line.split("\t").reduce((left, right) => left.padEnd(8 * Math.floor(left.length / 8) + 8) + right);
}

/** The first field, and the data fields without the mark of a continuation. A star in the first makes them large. */
function fieldsOf(line: string): [head: string, data: string[]] {
  const free = line.slice(0, 80).includes(",") ? line.split(",").map((field) => field.trim()) : undefined;
  const text = free ? "" : expandTabs(line);
  const head = free?.[0] ?? text.slice(0, 8).trim();
  const [count, width] = head.includes("*") ? [4, 16] : [8, 8];
  if (!free)
    return [head, Array.from({ length: count }, (_, k) => text.slice(8 + k * width, 8 + (k + 1) * width).trim())];
  // Some programs put a whole entry on one line.
  const isMark = free.length === count + 2 && !/^\d+$|^[-+]?\d*\.\d*/.test(free[count + 1]);
  const data = free.slice(1, isMark ? -1 : undefined);
  return [head, Array.from({ length: Math.max(count, data.length) }, (_, k) => data[k] ?? "")];
}

/** Visits the lines that start with a letter, in either case, and skips the others quickly. */
function* linesStarting(cursor: Cursor, letter: string): Generator<{ from: number; text: string }> {
  while (cursor.remaining > 0) {
    const from = cursor.offset;
    if ((cursor.peekInLine() | 32) === letter.charCodeAt(0)) yield { from, text: cursor.restOfLine() };
    else cursor.skipLine();
  }
}

/** Where the line ENDDATA starts. */
function endOfData(cursor: Cursor): number {
  for (const { from, text } of linesStarting(cursor, "e")) if (/^ENDDATA/i.test(text)) return from;
  const remedy = "Copy or export it again. If it is whole, add a last line ENDDATA.";
  return cursor.fail("The file ends before ENDDATA: it may have been cut short.", remedy);
}

/** A path in quotes may run over several lines. */
export function includesOf(cursor: Cursor): Include[] {
  const includes: Include[] = [];
  for (const { from, text } of linesStarting(cursor, "i")) {
    let line = text;
    while (/^INCLUDE\s*'[^']{0,1024}$/i.test(line) && cursor.remaining > 0) line += cursor.restOfLine();
    const [, quoted, bare] = /^INCLUDE\s*(?:['"](.*?)['"]|(\S+))/i.exec(line) ?? [];
    if (quoted || bare) includes.push({ path: quoted ?? bare, from, to: cursor.offset });
  }
  return includes;
}

/** Visits each entry up to ENDDATA, and each comment. */
export function readCards(cursor: Cursor, visit: (card: Card) => void, comment: (text: string) => void): void {
  let card: Card | undefined;
  const [start, end] = [cursor.offset, endOfData(cursor)];
  for (cursor.offset = start; ; ) {
    const { offset } = cursor;
    const whole = cursor.rawLine();
    const line = whole.split("$", 1)[0].trimEnd();
    if (line === "") {
      comment(whole);
      continue;
    }
    const [head, data] = fieldsOf(line);
    if (card && offset < end && (head === "" || /^[+*]/.test(head))) {
      card.fields.push(...data);
      continue;
    }
    if (card) {
      const next = cursor.offset;
      visit(card);
      cursor.offset = next;
    }
    if (offset >= end) return;
    card = new Card(head.replace(/[\s*].*/, "").toUpperCase(), cursor, offset);
    card.fields.push(...data);
  }
}
