// Fields on triangles, as the page takes them.
import { type Packed, pack, packLevels } from "./packing";

/** Triangles in space. */
export interface Triangles {
  /** Three coordinates a vertex. */
  readonly positions: Float64Array;
  readonly triangles: Int32Array;
  /** For each triangle, bit k says whether the side opposite corner k is an edge of the mesh. */
  readonly edges?: Uint8Array;
}

export interface Part {
  /** The positions count from here, as single precision could not hold a small body far from the origin. */
  readonly origin: readonly number[];
  readonly positions: Packed;
  readonly triangles: Packed;
  readonly edges?: Packed;
}

export interface FieldStyle {
  readonly name: string;
  readonly unit?: string;
  /**
   * What the values are; NaN stands for none.
   * "vertices" and "triangles": one for each.
   * "phasor": [re x, re y, re z, im x, im y, im z][vertex], of a vector with the time factor exp(-i omega t).
   */
  readonly layout: "vertices" | "triangles" | "phasor";
  /** Whether there are such values for each of the clock's steps, one frame after the other. */
  readonly frames?: boolean;
  readonly scale?: "linear" | "log";
  /** The name of another field, with which this one shares its colours. */
  readonly comparedWith?: string;
  /** With these, the values are indices into them. */
  readonly categories?: readonly string[];
}

export interface Field extends FieldStyle {
  /** For each part. */
  readonly values: readonly Packed[];
}

export interface View {
  readonly name: string;
  /** Indices into the scene's parts. In a flat view each covers those before it. */
  readonly parts: readonly number[];
  /** The axes, 0 to 2, that point right and up in a flat view. Without them the view rotates. */
  readonly flat?: readonly [number, number];
  /** Parts whose border is drawn as a line, in a flat view. */
  readonly outlined?: readonly number[];
}

export interface Scene {
  readonly kind: "scene";
  readonly title: string;
  readonly caption?: string;
  /** The positions are in metres, unless they are those of a pattern over directions, around the origin. */
  readonly pattern?: boolean;
  readonly parts: readonly Part[];
  readonly fields: readonly Field[];
  readonly views: readonly View[];
  /** Which stand side by side. Of the others the reader chooses one. */
  readonly beside: "fields" | "views";
  /** The slider takes `steps` equal steps through one period. */
  readonly clock?: { readonly label: string; readonly unit: string; readonly period: number; readonly steps: number };
}

export function partOf({ positions, triangles, edges }: Triangles): Part {
  const origin = [...positions.subarray(0, 3)];
  return {
    origin,
    positions: pack(
      "f32",
      positions.map((x, i) => x - origin[i % 3]),
    ),
    triangles: pack(positions.length <= 3 * 0x10000 ? "u16" : "i32", triangles),
    ...(edges && { edges: pack("u8", edges) }),
  };
}

/** `values` has an array for each part. */
export function fieldOf(style: FieldStyle, values: readonly ArrayLike<number>[]): Field {
  const packed = (each: ArrayLike<number>): Packed =>
    style.frames ? packLevels(each) : pack(style.categories ? "u16" : "f32", each);
  return { ...style, values: values.map(packed) };
}

/** The axes of a plane normal to `axis`, as a flat view takes them. */
export const axesAcross = (axis: number): [number, number] => [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];

/** A rectangle of points, the first index varying fastest. */
export function sheet(columns: number, rows: number, pointAt: (i: number, j: number) => readonly number[]): Triangles {
  const positions = new Float64Array(3 * columns * rows);
  const triangles = new Int32Array(6 * (columns - 1) * (rows - 1));
  for (let j = 0, t = 0; j < rows; j++) {
    for (let i = 0, v = j * columns; i < columns; i++, v++) {
      positions.set(pointAt(i, j), 3 * v);
      if (i > 0 && j > 0) triangles.set([v - columns - 1, v - columns, v, v - columns - 1, v, v - 1], 6 * t++);
    }
  }
  return { positions, triangles };
}
