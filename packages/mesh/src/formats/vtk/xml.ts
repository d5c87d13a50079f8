// The tags of an XML file. Parsers on npm need the file as one string, which rules out large files and raw appended data.
import { type Cursor, decodeName } from "../cursor";
import { LIMITS } from "../limits";

export interface XmlElement {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: XmlElement[];
  /** Where its content starts: just after its opening tag, or after a child that comes before any text. */
  from: number;
}

const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
const LONGEST_TAG = 2 ** 16;
const [OPEN, CLOSE, QUOTE, APOSTROPHE] = [60, 62, 34, 39];

/** Only the built-in entities are expanded, so a file cannot make itself grow or reach another. */
function unescaped(text: string): string {
  return text.replace(/&(?:#(\d{1,6}|x[\da-f]{1,5})|(lt|gt|amp|quot|apos));/gi, (whole, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? whole),
  );
}

/** What lies between the next "<" and its ">". */
function nextTag(cursor: Cursor): string {
  for (;;) {
    cursor.skipPast("<");
    if (cursor.next !== 33 && cursor.next !== 63) break;
    cursor.skipPast(cursor.next === 33 && cursor.take(2)[1] === 45 ? "-->" : ">");
  }
  const from = cursor.offset;
  for (let quote = 0; quote !== 0 || cursor.next !== CLOSE; ) {
    const [byte] = cursor.take(1);
    if (byte === quote) quote = 0;
    else if (quote === 0 && (byte === QUOTE || byte === APOSTROPHE)) quote = byte;
    if (byte === OPEN || cursor.offset - from > LONGEST_TAG) cursor.fail("A tag is not closed.");
  }
  const length = cursor.offset - from;
  cursor.offset = from;
  return decodeName(cursor.take(length + 1).subarray(0, length));
}

/** The root element. Reading stops at the element `last`, whose content need not be XML. */
export function readXml(cursor: Cursor, last: string): XmlElement {
  const open: XmlElement[] = [];
  for (;;) {
    const parent = open.at(-1);
    const onlyTagsSoFar = parent?.from === cursor.offset && cursor.skipSpace() && cursor.next === OPEN;
    const tag = nextTag(cursor);
    if (tag.startsWith("/")) {
      if (!parent || tag.slice(1).trim() !== parent.name) cursor.unexpected(`<${tag}>`, `</${parent?.name ?? ""}>`);
      open.pop();
      if (open.length === 0) return parent;
      const outer = open[open.length - 1];
      if (outer.from < 0) outer.from = cursor.offset;
      continue;
    }
    const pairs = [...tag.matchAll(/\s([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)];
    const attributes = new Map(pairs.map(([, key, double, single]) => [key, unescaped(double ?? single)]));
    const element = { name: /^[^\s/]*/.exec(tag)?.[0] ?? "", attributes, children: [], from: cursor.offset };
    parent?.children.push(element);
    if (element.name === last || (!parent && tag.endsWith("/"))) return open[0] ?? element;
    if (parent && onlyTagsSoFar) parent.from = tag.endsWith("/") ? cursor.offset : -1;
    if (!tag.endsWith("/") && open.push(element) > LIMITS.xmlNesting) {
      cursor.fail(`Elements are nested more than ${LIMITS.xmlNesting} deep.`);
    }
  }
}
