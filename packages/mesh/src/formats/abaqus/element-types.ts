import { type CellShape, cellType, type FileCellType, highOrderType, LINEAR, QUADRATIC } from "../cell-types";

const SOLIDS: Readonly<Record<string, FileCellType>> = {
  4: LINEAR.tetrahedron,
  5: LINEAR.pyramid,
  6: LINEAR.prism,
  8: LINEAR.hexahedron,
  10: QUADRATIC.tetrahedron10,
  13: QUADRATIC.pyramid13,
  15: QUADRATIC.prism15,
  20: QUADRATIC.hexahedron20,
  27: highOrderType("hexahedron", 27),
};
const SURFACES: Readonly<Record<string, FileCellType>> = {
  3: LINEAR.triangle,
  4: LINEAR.quadrilateral,
  6: QUADRATIC.triangle6,
  8: QUADRATIC.quadrilateral8,
  9: QUADRATIC.quadrilateral9,
};
const LINES: Readonly<Record<string, FileCellType>> = { 2: LINEAR.line, 3: cellType("line", "0 01 1") };

/** A type's name tells its physics, which does not matter here, and then its number of nodes. */
const FAMILIES: readonly [RegExp, Readonly<Record<string, FileCellType>>][] = [
  [/^(?:(?:D?CC?|AC|EMC|QE?C?|COH|FC|EC|GK)3D|SC|CSS)(\d+)/, SOLIDS],
  [/^(?:CP[SE]G?|D?CC?G?AX|ACAX|(?:D?CC?|AC|EMC|COH|WARP)2D|(?:M|R|SFM|F)3D|STRI|D?S)(\d)/, SURFACES],
  [/^(?:T[23]D|R2D|RB[23]D|DC1D|AC1D|RAX)(\d)/, LINES],
  [/^(?:B|PIPE)[23](\d)/, { 1: LINES[2], 2: LINES[3], 3: LINES[2] }],
];

/** Nothing for a spring, a mass, a connector and whatever else is unknown. */
export function elementType(name: string): FileCellType | undefined {
  return FAMILIES.map(([pattern, types]) => types[pattern.exec(name)?.[1] ?? ""]).find(Boolean);
}

/** The corners of the sides S1, S2, ... */
const SIDES: Partial<Record<CellShape, string>> = {
  triangle: "01 12 20",
  quadrilateral: "01 12 23 30",
  tetrahedron: "021 013 123 203",
  pyramid: "0321 014 124 234 304",
  prism: "021 345 0143 1254 2035",
  hexahedron: "0321 4567 0154 1265 2376 3047",
};

export function sideOf({ shape }: FileCellType, number: number): number[] | undefined {
  const side = SIDES[shape]?.split(" ")[number - 1];
  return side ? [...side].map(Number) : undefined;
}
