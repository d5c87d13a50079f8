// The numbers of an XML DataArray: as text, in base64 or appended, compressed or not.
import { unzlibSync } from "fflate";
import type { Cursor } from "../cursor";
import { LIMITS, mostExpanded } from "../limits";
import { expandLz4 } from "./lz4";
import { decodeNumbers, type NumberType, numberType, textNumbers } from "./numbers";
import type { XmlElement } from "./xml";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const SEXTETS = Int8Array.from({ length: 256 }, (_, byte) => ALPHABET.indexOf(String.fromCharCode(byte)));
const PADDING = 61;

/** Gives the next bytes of base64. Some programs encode a header and its data apart, so padding may come anywhere. */
function base64Stream(cursor: Cursor): (count: number) => Uint8Array {
  let [bits, held] = [0, 0];
  return (count) => {
    const out = new Uint8Array(cursor.plausible(count, 1, "bytes"));
    const text = cursor.take(cursor.remaining);
    let i = 0;
    for (let at = 0; at < count; i++) {
      if (i === text.length) cursor.cutShort();
      const sextet = SEXTETS[text[i]];
      if (sextet >= 0) {
        bits = (bits << 6) | sextet;
        held += 6;
        if (held < 8) continue;
        held -= 8;
        out[at++] = bits >> held;
      } else if (text[i] === PADDING) held = 0;
      else if (text[i] > 32) {
        cursor.offset -= text.length - i;
        cursor.fail("The base64 data is damaged, or ends too early.");
      }
    }
    cursor.offset -= text.length - i;
    return out;
  };
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let i = 0; i < bytes.length; i++) {
    low = (low + bytes[i]) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}

function expandZlib(data: Uint8Array, out: Uint8Array): boolean {
  try {
    unzlibSync(data, { out });
  } catch {
    return false;
  }
  return data.subarray(-4).reduce((sum, byte) => 256 * sum + byte, 0) === adler32(out);
}

const COMPRESSORS = new Map([
  ["vtkZLibDataCompressor", expandZlib],
  ["vtkLZ4DataCompressor", expandLz4],
]);

export class DataArrays {
  private readonly littleEndian: boolean;
  private readonly headerType: NumberType;
  private readonly compressor?: string;
  private readonly appended?: { readonly start: number; readonly raw: boolean };
  /** The bytes that arrays may still expand to. */
  private room: number;

  constructor(
    private readonly cursor: Cursor,
    { attributes, children }: XmlElement,
  ) {
    this.littleEndian = attributes.get("byte_order") !== "BigEndian";
    this.headerType = numberType(cursor, attributes.get("header_type") ?? "UInt32");
    this.compressor = attributes.get("compressor") || undefined;
    this.room = mostExpanded(cursor.size);
    const appended = children.find(({ name }) => name === "AppendedData");
    if (!appended) return;
    cursor.offset = Math.max(appended.from, cursor.size - 4096);
    cursor.skipPast("</VTKFile>");
    cursor.offset = appended.from;
    cursor.skipPast("_");
    this.appended = { start: cursor.offset, raw: appended.attributes.get("encoding") === "raw" };
    cursor.binary = this.appended.raw;
  }

  /** The array's `count` numbers. */
  read({ attributes, from }: XmlElement, count: number): Float64Array {
    const { cursor, appended } = this;
    cursor.offset = from;
    const type = numberType(cursor, attributes.get("type") ?? "");
    const format = attributes.get("format") ?? "ascii";
    if (!Number.isSafeInteger(count) || count < 0) cursor.fail(`An array cannot have ${count} numbers.`);
    if (count === 0) return new Float64Array(0);
    if (format === "ascii") {
      const numbers = textNumbers(cursor, count);
      if (!cursor.skipSpace() || cursor.next !== cursor.delimiter)
        cursor.fail(`An array has more than its ${count} numbers.`);
      return numbers;
    }
    if (format === "appended") {
      const offset = Number(attributes.get("offset"));
      if (!appended || !Number.isSafeInteger(offset) || offset < 0) {
        return cursor.fail("An array's appended data is missing.");
      }
      cursor.offset = appended.start;
      cursor.take(offset);
    } else if (format !== "binary") cursor.unexpected(format, "ascii, binary or appended");
    const take = format === "appended" && appended?.raw ? (size: number) => cursor.take(size) : base64Stream(cursor);
    return decodeNumbers(this.bytes(take, count * type.bytes), type, this.littleEndian);
  }

  private bytes(take: (count: number) => Uint8Array, size: number): Uint8Array {
    const { cursor, headerType, compressor } = this;
    const header = (count: number): Float64Array =>
      decodeNumbers(take(count * headerType.bytes), headerType, this.littleEndian);
    const requireSize = (found: number): void => {
      if (found !== size) cursor.fail(`An array has ${found} bytes, where its piece needs ${size}.`);
    };
    this.room -= size;
    if (this.room < 0) {
      const problem = `The arrays claim more than ${LIMITS.expansion} times the size of the file.`;
      cursor.fail(problem, "If it is a mesh, save it without compression.");
    }
    if (!compressor) {
      requireSize(header(1)[0]);
      return take(size);
    }
    const expand =
      COMPRESSORS.get(compressor) ??
      cursor.fail("This compressor is not read.", "Save the file with zlib, LZ4 or none.");
    const [blocks, blockSize, lastSize] = header(3);
    requireSize((blocks - 1) * blockSize + (lastSize || blockSize));
    const lengths = header(cursor.plausible(blocks, headerType.bytes, "blocks"));
    const out = new Uint8Array(size);
    lengths.forEach((length, k) => {
      if (!expand(take(length), out.subarray(k * blockSize, (k + 1) * blockSize)))
        cursor.fail("Compressed data is damaged.");
    });
    return out;
  }
}
