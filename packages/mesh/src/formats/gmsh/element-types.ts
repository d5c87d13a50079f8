import { type CellShape, cellType, type FileCellType, highOrderType, LINEAR, QUADRATIC } from "../cell-types";

const HEXAHEDRON20 = "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67";
const PRISM15 = "0 1 2 3 4 5 01 02 03 12 14 25 34 35 45";
const PYRAMID13 = "0 1 2 3 4 01 03 04 12 14 23 24 34";

/** For the third to the fifth order: each type's number, and its nodes. */
// biome-ignore format: a table
const HIGH_ORDER: [CellShape, Record<number, number>][] = [
  ["line", { 26: 4, 27: 5, 28: 6 }],
  ["triangle", { 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }],
  ["quadrilateral", { 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20 }],
  ["tetrahedron", { 29: 20, 30: 35, 31: 56, 137: 16, 32: 22, 33: 28 }],
  ["hexahedron", { 92: 64, 93: 125, 94: 216, 99: 32, 100: 44, 101: 56 }],
  ["prism", { 90: 40, 91: 75, 106: 126, 111: 24, 112: 33, 113: 42 }],
  ["pyramid", { 118: 30, 119: 55, 120: 91, 125: 21, 126: 29, 127: 37 }],
];

/** By Gmsh's number for the type. */
export const ELEMENT_TYPES: ReadonlyMap<number, FileCellType> = new Map([
  [15, LINEAR.point],
  [1, LINEAR.line],
  [2, LINEAR.triangle],
  [3, LINEAR.quadrilateral],
  [4, LINEAR.tetrahedron],
  [5, LINEAR.hexahedron],
  [6, LINEAR.prism],
  [7, LINEAR.pyramid],
  [8, QUADRATIC.line3],
  [9, QUADRATIC.triangle6],
  [10, QUADRATIC.quadrilateral9],
  [16, QUADRATIC.quadrilateral8],
  [11, cellType("tetrahedron", "0 1 2 3 01 12 20 30 32 31")],
  [12, cellType("hexahedron", `${HEXAHEDRON20} 0321 0154 0473 1265 2376 4567 01234567`)],
  [17, cellType("hexahedron", HEXAHEDRON20)],
  [13, cellType("prism", `${PRISM15} 0143 0352 1254`)],
  [18, cellType("prism", PRISM15)],
  [14, cellType("pyramid", `${PYRAMID13} 0321`)],
  [19, cellType("pyramid", PYRAMID13)],
  ...HIGH_ORDER.flatMap(([shape, counts]) =>
    Object.entries(counts).map(([code, count]) => [Number(code), highOrderType(shape, count)] as const),
  ),
]);
