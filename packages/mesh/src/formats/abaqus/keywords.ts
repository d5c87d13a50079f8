// The keyword lines of an input file, and the data lines below each.
import type { Cursor } from "../cursor";
import type { Include } from "../format";

export interface Keyword {
  /** In capitals, without spaces. */
  readonly name: string;
  /** By their names in capitals. One without a value has "". */
  readonly parameters: ReadonlyMap<string, string>;
  /** Where its own line starts. */
  readonly start: number;
  /** The bytes of its data lines. */
  readonly from: number;
  to: number;
}

const [STAR, COMMA] = [42, 44];

export const fieldsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((field) => field.replaceAll('"', "").trim()).filter(Boolean);

export function readKeywords(cursor: Cursor): Keyword[] {
  const keywords: Keyword[] = [];
  while (cursor.skipSpace()) {
    const start = cursor.offset;
    if (cursor.next !== STAR) {
      cursor.skipLine();
      continue;
    }
    let line = cursor.restOfLine();
    if (line.startsWith("**")) continue;
    // A comma at the end continues the line, though programs also leave one before data.
    while (line.endsWith(",") && line.length < 4096 && /[a-z]/i.test(String.fromCharCode(cursor.peekInLine()))) {
      line += cursor.restOfLine();
    }
    const [name = "", ...rest] = fieldsOf(line.slice(1));
    const plain = (text: string): string => text.replace(/\s/g, "").toUpperCase();
    const parameters = new Map(rest.map((field) => [plain(field.split("=")[0]), field.replace(/^[^=]*=?\s*/, "")]));
    if (keywords.length > 0) keywords[keywords.length - 1].to = start;
    keywords.push({ name: plain(name), parameters, start, from: cursor.offset, to: cursor.size });
  }
  return keywords;
}

/** Any lines may come from another file, and so may the data lines of nodes and elements. */
export function includesOf(cursor: Cursor): Include[] {
  return readKeywords(cursor).flatMap(({ name, parameters, start, from }) => {
    const path = parameters.get("INPUT");
    if (!path || !/^(INCLUDE|NODE|ELEMENT)$/.test(name)) return [];
    return [{ path, from: name === "INCLUDE" ? start : from, to: from }];
  });
}

/** Calls `read` at the start of each data line. */
export function eachLine(cursor: Cursor, { from, to }: Keyword, read: () => void): void {
  for (cursor.offset = from; cursor.skipSpace() && cursor.offset < to; ) {
    if (cursor.next === STAR) cursor.skipLine();
    else read();
  }
}

/** Adds the numbers of the line to a list, an empty field as 0. Returns whether a comma ends the line. */
export function readNumbers(cursor: Cursor, numbers: number[]): boolean {
  let comma = false;
  for (let next = cursor.peekInLine(); next >= 0; next = cursor.peekInLine()) {
    numbers.push(next === COMMA ? 0 : cursor.textFloat());
    comma = cursor.peekInLine() === COMMA;
    if (comma) cursor.offset++;
  }
  return comma;
}
