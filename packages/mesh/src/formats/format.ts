import type { CellType } from "./cell-types";
import type { Cursor } from "./cursor";

/** Cells of one type that are in the same groups. */
export interface CellBlock {
  readonly type: CellType;
  /** Indices into the points, in the order of `type.between`. For simplices that is the order of `referenceNodes`. */
  readonly nodes: Int32Array;
  /** The number by which the file knows each cell. */
  readonly labels: ArrayLike<number>;
  /** The tags of the groups, among those of the cells' dimension. */
  readonly groups: readonly number[];
}

export interface GroupName {
  readonly dimension: number;
  readonly tag: number;
  readonly name: string;
  /** The name of a solid, an object or a material. It can stand for a region, but is no group of the file's own. */
  readonly incidental?: boolean;
}

/** What a file holds, before any repair. */
export interface RawMesh {
  /** The format and its variant: "Gmsh 4.1 binary". */
  readonly format: string;
  /** Three finite coordinates a point. */
  readonly points: Float64Array;
  readonly blocks: readonly CellBlock[];
  readonly names: readonly GroupName[];
  /** Whether cells that touch have points of their own, as in STL, so that welding them is no repair. */
  readonly unwelded?: boolean;
  readonly numberingGaps?: boolean;
  readonly warnings?: readonly string[];
}

/** A range of bytes, in whole lines, that stands for the lines of another file. */
export interface Include {
  readonly path: string;
  readonly from: number;
  readonly to: number;
}

/** A parser. Choosing the cells, checking them and putting them right is the same for every format. */
export interface MeshFormat {
  /** For messages: "Gmsh (.msh)". */
  readonly name: string;
  /** In lower case, without the dot. They decide only where no format recognises the content. */
  readonly extensions?: readonly string[];
  /** By the content alone. */
  recognises(bytes: Uint8Array): boolean;
  /** For a text format that can go on in other files. `parse` gets their lines in place. */
  includes?(cursor: Cursor): Include[];
  /** Throws an `InputError` that names the file and the place, unless the file is whole. */
  parse(bytes: Uint8Array, fileName: string): RawMesh;
}

/** The file being read, and what its user should be told. */
export interface Reading {
  readonly fileName: string;
  /** Whether the user asked for touching parts to be joined. */
  readonly weld: boolean;
  readonly warnings: string[];
  readonly notes: string[];
}

/** A number and its noun: "1 cell", "2 cells". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A vertex for a message: "(0.5, 1, 0)". */
export function position(points: Float64Array, width: number, vertex: number): string {
  return `(${Array.from(points.subarray(width * vertex, width * (vertex + 1)), (x) => +x.toPrecision(9)).join(", ")})`;
}
