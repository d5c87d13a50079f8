// Arrays of VTK's number types, from bytes or from text.
import type { Cursor } from "../cursor";

export interface NumberType {
  readonly bytes: number;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

const long = (view: DataView, at: number, little: boolean): number =>
  view.getUint32(at + (little ? 0 : 4), little) + 2 ** 32 * view.getInt32(at + (little ? 4 : 0), little);

/** Each type under its name in XML files, then those in legacy files. */
const TYPES: readonly [names: string, bytes: number, read: NumberType["read"]][] = [
  ["int8 char signed_char", 1, (view, at) => view.getInt8(at)],
  ["uint8 unsigned_char", 1, (view, at) => view.getUint8(at)],
  ["int16 short", 2, (view, at, little) => view.getInt16(at, little)],
  ["uint16 unsigned_short", 2, (view, at, little) => view.getUint16(at, little)],
  ["int32 int vtkidtype", 4, (view, at, little) => view.getInt32(at, little)],
  ["uint32 unsigned_int", 4, (view, at, little) => view.getUint32(at, little)],
  ["int64 uint64 long unsigned_long", 8, long],
  ["float32 float", 4, (view, at, little) => view.getFloat32(at, little)],
  ["float64 double", 8, (view, at, little) => view.getFloat64(at, little)],
];

export function numberType(cursor: Cursor, name: string): NumberType {
  const plain = name.toLowerCase().replace(/^vtktype/, "");
  const [, bytes, read] =
    TYPES.find(([names]) => names.split(" ").includes(plain)) ?? cursor.unexpected(name, "a type of number");
  return { bytes, read };
}

export function decodeNumbers(data: Uint8Array, { bytes, read }: NumberType, littleEndian: boolean): Float64Array {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const numbers = new Float64Array(Math.floor(data.length / bytes));
  for (let i = 0; i < numbers.length; i++) numbers[i] = read(view, bytes * i, littleEndian);
  return numbers;
}

export function textNumbers(cursor: Cursor, count: number): Float64Array {
  const numbers = new Float64Array(cursor.plausible(count, 1, "numbers"));
  for (let i = 0; i < count; i++) numbers[i] = cursor.textFloat();
  return numbers;
}
