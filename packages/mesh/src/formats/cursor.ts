import { InputError } from "@proj/runtime";
import { fromDecimal } from "./decimal";

const [NEWLINE, SPACE, PLUS, MINUS, POINT, ZERO] = [10, 32, 43, 45, 46, 48];
const NOT_FINITE = /^[+-]?(nan|inf)/i;
const LONGEST_WORD = 256;
const LONGEST_LINE = 2 ** 16;

/** UTF-8, or else the Western code page. */
export function decodeName(bytes: Uint8Array): string {
  if (bytes.length < 256 && bytes.every((byte) => byte < 128)) return String.fromCharCode.apply(null, bytes as never);
  const text = new TextDecoder().decode(bytes.slice());
  return text.includes("\uFFFD") ? new TextDecoder("windows-1252").decode(bytes.slice()) : text;
}

/** The top of a file, by which a format is recognised. */
export function openingOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes.slice(0, 2 ** 16));
}

/** Reads text and binary numbers from a file's bytes. It makes no string of the whole, and stops at the end. */
export class Cursor {
  offset: number;
  /** Whether places are told in bytes or in lines. */
  binary = false;
  littleEndian = true;
  /** A byte that may follow a number, as a space may. */
  delimiter = -1;
  /** A byte from which the rest of a line counts as space. */
  comment = -1;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly fileName: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.offset = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  }

  get size(): number {
    return this.bytes.length;
  }

  /** The byte at the cursor, or -1 at the end. */
  get next(): number {
    return this.bytes[this.offset] ?? -1;
  }

  get endsWithNewline(): boolean {
    return this.bytes.findLast((byte) => byte === NEWLINE || byte > SPACE) === NEWLINE;
  }

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  /** Without a remedy of its own, a fault at the very end is put down to the file having been cut there. */
  fail(problem: string, remedy?: string): never {
    if (remedy === undefined && this.remaining <= 0 && !this.endsWithNewline) this.cutShort();
    let line = 1;
    if (!this.binary) for (let i = 0; i < this.offset; i++) if (this.bytes[i] === NEWLINE) line++;
    const place = this.binary ? `byte ${this.offset}` : `line ${line}`;
    throw new InputError(problem, remedy ?? "Export the mesh again.", `${this.fileName}, ${place}`);
  }

  cutShort(missing: string = "the rest of its data"): never {
    this.offset = this.bytes.length;
    this.fail(`The file ends before ${missing}: it may have been cut short.`, "Copy or export it again.");
  }

  /** Moves to the next word, and says whether there is one. */
  skipSpace(): boolean {
    const { bytes } = this;
    let i = this.offset;
    for (; i < bytes.length && (bytes[i] <= SPACE || bytes[i] === this.comment); i++) {
      if (bytes[i] === this.comment) i = this.lineEnd(i) - 1;
    }
    this.offset = i;
    return i < bytes.length;
  }

  /** Moves to the next word of this line, and returns its first byte, or -1 if there is none. */
  peekInLine(): number {
    while (this.next >= 0 && this.next <= SPACE && this.next !== NEWLINE) this.offset++;
    return this.next === NEWLINE ? -1 : this.next;
  }

  /** The next word, or "" at the end of the file. */
  word(): string {
    this.skipSpace();
    const start = this.offset;
    const end = Math.min(this.bytes.length, start + LONGEST_WORD);
    while (this.offset < end && this.bytes[this.offset] > SPACE) this.offset++;
    return decodeName(this.bytes.subarray(start, this.offset));
  }

  expect(word: string): void {
    const found = this.word();
    if (found !== word) this.unexpected(found, word);
  }

  /** Moves to the start of the next line, or to the end. */
  skipLine(): void {
    this.offset = Math.min(this.size, this.lineEnd(this.offset) + 1);
  }

  /** The rest of the line, which may be the file's last and have no end. */
  rawLine(): string {
    const [start, end] = [this.offset, this.lineEnd(this.offset)];
    if (end - start > LONGEST_LINE) this.fail(`A line is longer than ${LONGEST_LINE} characters.`);
    this.skipLine();
    return decodeName(this.bytes.subarray(start, end));
  }

  /** The same, trimmed. */
  restOfLine(): string {
    return this.rawLine().trim();
  }

  /** The same, for a line that must have its end. */
  line(): string {
    if (this.lineEnd(this.offset) === this.size) this.cutShort();
    return this.restOfLine();
  }

  /** Moves past a word, in any case, that is among the next few. */
  skipPastWord(word: string): void {
    for (let skipped = 0, found = this.word(); !found.toLowerCase().endsWith(word); found = this.word()) {
      if (++skipped > 8) this.unexpected(found, `"${word}"`);
    }
  }

  /** The next bytes, not copied. */
  take(count: number): Uint8Array {
    if (!(count >= 0)) this.fail(`A block of data cannot have ${count} bytes.`);
    return this.bytes.subarray(this.advance(count), this.offset);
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
    const start = negative || bytes[this.offset] === PLUS ? this.offset + 1 : this.offset;
    let value = 0;
    let i = start;
    for (; i < bytes.length && isDigit(bytes[i]); i++) value = 10 * value + (bytes[i] - ZERO);
    if (i === start || i - start > 15 || !this.endsNumber(i)) this.unexpected(this.word(), "a whole number");
    this.offset = i;
    return negative ? 0 - value : value;
  }

  textFloat(): number {
    this.skipSpace();
    const { bytes } = this;
    const sign = bytes[this.offset];
    const start = sign === MINUS || sign === PLUS ? this.offset + 1 : this.offset;
    // The first 15 significant digits and the rest are each exact in a double.
    let [leading, tail, tailLength, point, i] = [0, 0, 0, -1, start];
    for (; i < bytes.length; i++) {
      const digit = bytes[i] - ZERO;
      if (digit >= 0 && digit <= 9) {
        if (leading < 1e14) leading = 10 * leading + digit;
        else {
          tail = 10 * tail + digit;
          tailLength++;
        }
      } else if (bytes[i] === POINT && point < 0) point = i;
      else break;
    }
    let exponent = point < 0 ? 0 : point + 1 - i;
    let valid = i - start > (point < 0 ? 0 : 1);
    // E or D, in either case.
    if ((bytes[i] | 33) === 101) {
      const negative = bytes[++i] === MINUS;
      if (negative || bytes[i] === PLUS) i++;
      valid &&= isDigit(bytes[i]);
      let power = 0;
      for (; isDigit(bytes[i]); i++) power = 10 * power + (bytes[i] - ZERO);
      exponent += negative ? -power : power;
    }
    if (!valid || !this.endsNumber(i) || i - start > LONGEST_WORD) {
      const word = this.word();
      if (NOT_FINITE.test(word)) this.fail(`A number is not finite: "${printable(word)}".`);
      this.unexpected(word, "a number");
    }
    this.offset = i;
    let value = fromDecimal(leading, tail, tailLength, exponent);
    if (Number.isNaN(value)) value = Number(decodeName(bytes.subarray(start, i)).replace(/d/i, "e"));
    return sign === MINUS ? -value : value;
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

  int64(): number {
    return Number(this.view.getBigInt64(this.advance(8), this.littleEndian));
  }

  float32(): number {
    return this.view.getFloat32(this.advance(4), this.littleEndian);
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

  private endsNumber(at: number): boolean {
    return !(this.bytes[at] > SPACE) || this.bytes[at] === this.delimiter;
  }

  private lineEnd(from: number): number {
    const end = this.bytes.indexOf(NEWLINE, from);
    return end < 0 ? this.size : end;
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
