// Undoes what may have been done to a file of any format: gzip, UTF-16, and the line ends of old Macs.
import { formatBytes, InputError } from "@proj/runtime";
import { Gunzip } from "fflate";
import { LIMITS, mostExpanded } from "./limits";

/** So little input that what it expands to is small. */
const STEP = 2 ** 14;

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** fflate skips the checksum, and one wrong bit of compressed data can be a wrong digit. */
function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc;
}

function gunzip(bytes: Uint8Array, fileName: string): Uint8Array {
  const parts: Uint8Array[] = [];
  let [size, read] = [0, 0];
  /** Where each member of the archive starts, in it and in the result. */
  const members = [[0, 0]];
  const damaged = (): InputError =>
    new InputError("The gzip data is damaged, or was cut short.", "Copy it again.", `${fileName}, byte ${read}`);
  const stream = new Gunzip((part) => {
    size += part.length;
    parts.push(part);
  });
  stream.onmember = (offset) => members.push([offset, size]);
  while (read < bytes.length) {
    const from = read;
    read = Math.min(bytes.length, read + STEP);
    try {
      stream.push(bytes.subarray(from, read), read === bytes.length);
    } catch {
      throw damaged();
    }
    if (size <= mostExpanded(read)) continue;
    const limit = `${LIMITS.expansion} times its size, or ${formatBytes(LIMITS.bytes)}`;
    throw new InputError(
      `The file expands beyond ${limit}.`,
      "If it is a mesh, unpack it first.",
      `${fileName}, byte ${read}`,
    );
  }
  const whole = concatenate(parts);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  members.forEach(([, from], k) => {
    const [end, to] = members[k + 1] ?? [bytes.length, size];
    if (end < 18 || view.getInt32(end - 8, true) !== crc32(whole.subarray(from, to))) throw damaged();
  });
  return whole;
}

function fromUtf16(bytes: Uint8Array, encoding: string): Uint8Array {
  const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
  const parts: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; at += 2 ** 24) {
    parts.push(encoder.encode(decoder.decode(bytes.slice(at, at + 2 ** 24), { stream: true })));
  }
  return concatenate(parts);
}

/** UTF-16 if every other byte at the top is zero. A binary file has zeros in both places, or no text among them. */
function utf16Of(bytes: Uint8Array): string | undefined {
  const top = bytes.subarray(2, 258);
  const isText = (byte: number): boolean => byte >= 32 || (byte >= 9 && byte <= 13);
  const fits = (low: number): boolean => top.every((byte, i) => (i % 2 === low ? isText(byte) : byte === 0));
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (top.length > 16 && fits(0))) return "utf-16le";
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || (top.length > 16 && fits(1)) ? "utf-16be" : undefined;
}

export function unpack(given: Uint8Array, fileName: string): Uint8Array {
  if (given.length > LIMITS.bytes) {
    throw new InputError(`The file is larger than ${formatBytes(LIMITS.bytes)}.`, "Save it in binary.", fileName);
  }
  const unzipped = given[0] === 0x1f && given[1] === 0x8b && given[2] === 8 ? gunzip(given, fileName) : given;
  const encoding = utf16Of(unzipped);
  const bytes = encoding ? fromUtf16(unzipped, encoding) : unzipped;
  const top = bytes.subarray(0, 4096);
  const onlyReturns = top.includes(13) && !top.includes(10) && !top.includes(0);
  // A view of the plain kind: Node's Buffer differs from it in `slice`, and two kinds would slow every loop.
  const plain = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  return onlyReturns ? plain.map((byte) => (byte === 13 ? 10 : byte)) : plain;
}
