/** A kind of cell that a file may hold. */
export interface CellType {
  /** Plural, for messages: "hexahedra". */
  readonly name: string;
  readonly dimension: number;
  readonly simplex: boolean;
  readonly order: number;
  readonly nodeCount: number;
}

/** Cells of one type that are in the same groups. */
export interface CellBlock {
  readonly type: CellType;
  /** Indices into the points, corners first. Simplices of second order are in the order of `referenceNodes`. */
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
}

/** What a file holds, before any repair. */
export interface RawMesh {
  /** The format and its variant: "Gmsh 4.1 binary". */
  readonly format: string;
  /** Three finite coordinates a point. */
  readonly points: Float64Array;
  readonly blocks: readonly CellBlock[];
  readonly names: readonly GroupName[];
}

/** A parser. Choosing the cells, checking them and putting them right is the same for every format. */
export interface MeshFormat {
  /** For messages: "Gmsh (.msh)". */
  readonly name: string;
  recognises(bytes: Uint8Array, fileName: string): boolean;
  /** Throws an `InputError` that names the file and the place, unless the file is whole. */
  parse(bytes: Uint8Array, fileName: string): RawMesh;
}

/** The file being read, and what its user should be told. */
export interface Reading {
  readonly fileName: string;
  readonly warnings: string[];
}

/** A number and its noun: "1 cell", "2 cells". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A vertex for a message: "(0.5, 1, 0)". */
export function position(points: Float64Array, width: number, vertex: number): string {
  return `(${Array.from(points.subarray(width * vertex, width * (vertex + 1)), (x) => +x.toPrecision(9)).join(", ")})`;
}
