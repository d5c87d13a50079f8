// Arrays as text.
import { rangeOf } from "../numbers";

const TYPES = { u8: Uint8Array, u16: Uint16Array, i32: Int32Array, f32: Float32Array };

export interface Packed {
  readonly type: keyof typeof TYPES;
  readonly base64: string;
  /** With this, the entries are levels between two values, and the highest stands for NaN. */
  readonly range?: readonly [number, number];
}

const NO_VALUE = 0xffff;

function toBase64(array: ArrayBufferView): string {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  if (globalThis.Buffer) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
  let text = "";
  for (let i = 0; i < bytes.length; i += 8192) text += String.fromCharCode(...bytes.subarray(i, i + 8192));
  return btoa(text);
}

export const pack = (type: Packed["type"], values: ArrayLike<number>): Packed => ({
  type,
  base64: toBase64(new TYPES[type](values)),
});

/** Two bytes a value, each within 1e-5 of the range of all. */
export function packLevels(values: ArrayLike<number>): Packed {
  const [least, greatest] = rangeOf(values);
  const factor = greatest > least ? (NO_VALUE - 1) / (greatest - least) : 0;
  const levels = new Uint16Array(values.length);
  for (let i = 0; i < levels.length; i++)
    levels[i] = Number.isFinite(values[i]) ? (values[i] - least) * factor + 0.5 : NO_VALUE;
  return { type: "u16", base64: toBase64(levels), range: least <= greatest ? [least, greatest] : [0, 0] };
}

export function unpack({ type, base64, range }: Packed): ArrayLike<number> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  const entries = new TYPES[type](bytes.buffer);
  if (!range) return entries;
  const step = (range[1] - range[0]) / (NO_VALUE - 1);
  const values = new Float64Array(entries.length);
  for (let i = 0; i < values.length; i++) values[i] = entries[i] === NO_VALUE ? NaN : range[0] + step * entries[i];
  return values;
}
