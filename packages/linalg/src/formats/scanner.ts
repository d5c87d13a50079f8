import { InputError } from "@proj/runtime";

const [LINE_FEED, RETURN, SPACE, PERCENT, ZERO] = [10, 13, 32, 37, 48];
/** Bytes decoded at a time. A whole file may be longer than a string can be. */
const WINDOW = 1 << 20;
/** Fortran writes D for E, and leaves the letter out before three digits. */
const FORTRAN = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[dDqQ]([+-]?\d+)|([+-]\d{3}))$/;

/** Reads the words of a text line by line, whatever its line ends. Comments start with %. */
export class Scanner {
  line = 1;
  private at = 0;
  private window = "";
  private windowStart = 0;
  private readonly decoder = new TextDecoder("latin1");

  constructor(
    private readonly bytes: Uint8Array,
    private readonly name: string,
  ) {
    if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) this.at = 3;
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  error(problem: string, remedy: string): InputError {
    return new InputError(problem, remedy, `${this.name}:${this.line}`);
  }

  /** Moves to the next word, over blank lines and comments. False at the end of the file. */
  nextLine(): boolean {
    const { bytes } = this;
    for (let comment = false; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === LINE_FEED || byte === RETURN) {
        if (byte === LINE_FEED || bytes[this.at + 1] !== LINE_FEED) this.line++;
        comment = false;
      } else if (byte === PERCENT) comment = true;
      else if (byte > SPACE && !comment) return true;
    }
    return false;
  }

  /** The next word of this line, or "". */
  word(): string {
    const { bytes } = this;
    this.skipBlanks();
    const start = this.at;
    let end = start;
    while (end < bytes.length && bytes[end] > SPACE) end++;
    this.at = end;
    if (start === end) return "";
    if (end > this.windowStart + this.window.length) {
      this.windowStart = start;
      this.window = this.decoder.decode(bytes.subarray(start, start + WINDOW));
    }
    return this.window.slice(start - this.windowStart, end - this.windowStart);
  }

  /** A whole number from `least` to `most`. */
  whole(what: string, least: number, most: number): number {
    const { bytes } = this;
    this.skipBlanks();
    let [end, value] = [this.at, 0];
    for (; bytes[end] >= ZERO && bytes[end] <= ZERO + 9; end++) value = 10 * value + bytes[end] - ZERO;
    if (end === this.at || bytes[end] > SPACE || value < least || value > most)
      throw this.unexpected(this.word(), `${what} from ${least} to ${most}`);
    this.at = end;
    return value;
  }

  number(word: string): number {
    // `Number` also takes 0x, 0o and 0b.
    const value = word === "" || /^0[xob]/i.test(word) ? Number.NaN : Number(word);
    if (Number.isFinite(value)) return value;
    const parts = FORTRAN.exec(word);
    const fortran = parts ? Number(`${parts[1]}e${parts[2] ?? parts[3]}`) : Number.NaN;
    if (Number.isFinite(fortran)) return fortran;
    throw this.unexpected(word, "a finite number");
  }

  endLine(): void {
    this.skipBlanks();
    if (this.bytes[this.at] > SPACE && this.bytes[this.at] !== PERCENT)
      throw this.unexpected(this.word(), "the end of the line");
  }

  private skipBlanks(): void {
    while (this.bytes[this.at] === SPACE || this.bytes[this.at] === 9) this.at++;
  }

  private unexpected(word: string, wanted: string): InputError {
    if (word === "" && this.remaining === 0) return this.error("The file is cut short.", "Copy or write it again.");
    const found = word === "" ? "the end of the line" : JSON.stringify(word.slice(0, 40));
    return this.error(`Expected ${wanted}, but found ${found}.`, "Check this line against the header and the sizes.");
  }
}
