import { InputError } from "@proj/runtime";

const [NEWLINE, SPACE, PLUS, MINUS, POINT, ZERO] = [10, 32, 43, 45, 46, 48];
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LONGEST_WORD = 128;
const LONGEST_LINE = 4096;
const decoder = new TextDecoder();

/** Reads text and binary numbers from a file's bytes. It makes no string of the whole, and stops at the end. */
export class Cursor {
  offset: number;
  /** Whether places are told in bytes or in lines. */
  binary = false;
  littleEndian = true;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly fileName: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.offset = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  }

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  fail(problem: string, remedy: string = "Export the mesh again."): never {
    let line = 1;
    if (!this.binary) for (let i = 0; i < this.offset; i++) if (this.bytes[i] === NEWLINE) line++;
    throw new InputError(problem, remedy, `${this.fileName}, ${this.binary ? `byte ${this.offset}` : `line ${line}`}`);
  }

  cutShort(missing: string = "the rest of its data"): never {
    this.offset = this.bytes.length;
    this.fail(`The file ends before ${missing}: it may have been cut short.`, "Copy or export it again.");
  }

  /** Moves to the next word, and says whether there is one. */
  skipSpace(): boolean {
    const { bytes } = this;
    let i = this.offset;
    while (i < bytes.length && bytes[i] <= SPACE) i++;
    this.offset = i;
    return i < bytes.length;
  }

  /** The next word, or "" at the end of the file. */
  word(): string {
    this.skipSpace();
    const start = this.offset;
    const end = Math.min(this.bytes.length, start + LONGEST_WORD);
    let word = "";
    while (this.offset < end && this.bytes[this.offset] > SPACE) word += String.fromCharCode(this.bytes[this.offset++]);
    return word;
  }

  expect(word: string): void {
    const found = this.word();
    if (found !== word) this.unexpected(found, word);
  }

  /** The rest of the line, trimmed. The cursor moves to the start of the next. */
  line(): string {
    const start = this.offset;
    const end = this.bytes.indexOf(NEWLINE, start);
    if (end < 0) this.cutShort();
    this.offset = end + 1;
    return decoder.decode(this.bytes.slice(start, Math.min(end, start + LONGEST_LINE))).trim();
  }

  /** Moves to just after the next occurrence of an ASCII text. */
  skipPast(text: string): void {
    const { bytes } = this;
    const first = text.charCodeAt(0);
    for (let at = bytes.indexOf(first, this.offset); at >= 0; at = bytes.indexOf(first, at + 1)) {
      let matched = 1;
      while (matched < text.length && bytes[at + matched] === text.charCodeAt(matched)) matched++;
      if (matched < text.length) continue;
      this.offset = at + matched;
      return;
    }
    this.cutShort(printable(text));
  }

  textInteger(): number {
    this.skipSpace();
    const { bytes } = this;
    const negative = bytes[this.offset] === MINUS;
    const start = negative ? this.offset + 1 : this.offset;
    let value = 0;
    let i = start;
    for (; i < bytes.length && isDigit(bytes[i]); i++) value = 10 * value + (bytes[i] - ZERO);
    if (i === start || i - start > 15 || !(bytes[i] <= SPACE)) this.unexpected(this.word(), "a whole number");
    this.offset = i;
    return negative ? 0 - value : value;
  }

  textFloat(): number {
    this.skipSpace();
    const { bytes } = this;
    const sign = bytes[this.offset];
    const start = sign === MINUS || sign === PLUS ? this.offset + 1 : this.offset;
    let digits = 0;
    let point = -1;
    let i = start;
    for (; i < bytes.length; i++) {
      if (isDigit(bytes[i])) digits = 10 * digits + (bytes[i] - ZERO);
      else if (bytes[i] === POINT && point < 0) point = i;
      else break;
    }
    const decimals = point < 0 ? 0 : i - point - 1;
    // One division of two exact numbers is correctly rounded. Anything else is left to the engine.
    if (bytes[i] <= SPACE && isDigit(bytes[start]) && digits < 2 ** 53 && decimals < POWERS_OF_TEN.length) {
      this.offset = i;
      return (sign === MINUS ? -digits : digits) / POWERS_OF_TEN[decimals];
    }
    const word = this.word();
    if (this.remaining === 0 || !DECIMAL.test(word)) this.unexpected(word, "a number");
    return Number(word);
  }

  int32(): number {
    return this.view.getInt32(this.advance(4), this.littleEndian);
  }

  uint64(): number {
    const at = this.advance(8);
    const first = this.view.getUint32(at, this.littleEndian);
    const second = this.view.getUint32(at + 4, this.littleEndian);
    return this.littleEndian ? first + 2 ** 32 * second : second + 2 ** 32 * first;
  }

  float64(): number {
    return this.view.getFloat64(this.advance(8), this.littleEndian);
  }

  /** Refuses a count that the rest of the file could not hold, before any room is made for it. */
  plausible(count: number, leastBytesEach: number, things: string): number {
    if (count < 0) this.fail(`The number of ${things} is ${count}.`);
    if (count * leastBytesEach <= this.remaining) return count;
    this.fail(
      `The file is too short for the ${count} ${things} that it announces: it may have been cut short.`,
      "Copy or export it again.",
    );
  }

  unexpected(found: string, wanted: string): never {
    if (this.remaining === 0) this.cutShort(wanted);
    this.fail(`Expected ${wanted}, but found "${printable(found)}".`);
  }

  private advance(size: number): number {
    const at = this.offset;
    if (at + size > this.bytes.length) this.cutShort();
    this.offset = at + size;
    return at;
  }
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

function printable(text: string): string {
  return text.slice(0, 40).replace(/[^ -~]/g, "?");
}
