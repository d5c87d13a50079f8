// Kinds of cell, and one order for their nodes whatever the file's.

export type CellShape = keyof typeof SHAPES;

/** The plural, the dimension and the number of corners. */
const SHAPES = {
  point: ["points", 0, 1],
  line: ["lines", 1, 2],
  triangle: ["triangles", 2, 3],
  quadrilateral: ["quadrilaterals", 2, 4],
  polygon: ["polygons", 2, 0],
  tetrahedron: ["tetrahedra", 3, 4],
  pyramid: ["pyramids", 3, 5],
  prism: ["prisms", 3, 6],
  hexahedron: ["hexahedra", 3, 8],
} as const;

/**
 * A kind of cell that a file may hold. Corners go round the base and then round the top, or end at the apex. Formats
 * differ in the sense in which they go round.
 */
export interface CellType {
  readonly shape: CellShape;
  /** Plural, for messages: "hexahedra". */
  readonly name: string;
  readonly dimension: number;
  readonly simplex: boolean;
  readonly order: number;
  readonly cornerCount: number;
  readonly nodeCount: number;
  /**
   * For each node, the corners whose mean it is in a straight cell: corners first, then edges, faces and the centre,
   * each kind in lexicographic order. Beyond the second order only the corners are listed.
   */
  readonly between: readonly (readonly number[])[];
}

/** A cell type as one format orders its nodes. */
export interface FileCellType extends CellType {
  /** Where each node of the file goes among those of the cell. */
  readonly places: Int32Array;
}

function build(shape: CellShape, nodes: readonly number[][], order: number, nodeCount: number): FileCellType {
  const [name, dimension] = SHAPES[shape];
  const cornerCount = nodes.filter(({ length }) => length === 1).length;
  const differ = (a: number[], b: number[]): number => a.map((corner, i) => corner - b[i]).find(Boolean) ?? 0;
  const between = nodes.toSorted((a, b) => a.length - b.length || differ(a, b));
  const place = new Map(between.map((node, k) => [node, k]));
  const places = Int32Array.from({ length: nodeCount }, (_, k) => place.get(nodes[k]) ?? k);
  return {
    shape,
    name,
    dimension,
    simplex: cornerCount === dimension + 1,
    order,
    cornerCount,
    nodeCount,
    between,
    places,
  };
}

const corners = (count: number): number[][] => Array.from({ length: count }, (_, k) => [k]);

/** `nodes` names each node of the file by the corners that it lies between, as in "0 1 2 01 12 20". */
export function cellType(shape: CellShape, nodes?: string): FileCellType {
  const listed = nodes?.split(" ").map((word) => [...word].map(Number).sort()) ?? corners(SHAPES[shape][2]);
  return build(shape, listed, listed.length > SHAPES[shape][2] ? 2 : 1, listed.length);
}

/** A cell whose nodes, beyond the corners that lead them, are in an order that is not followed. */
export function highOrderType(shape: CellShape, nodeCount: number): FileCellType {
  return build(shape, corners(SHAPES[shape][2]), 3, nodeCount);
}

export const LINEAR: Readonly<Record<CellShape, FileCellType>> = Object.fromEntries(
  Object.keys(SHAPES).map((shape) => [shape, cellType(shape as CellShape)]),
) as Record<CellShape, FileCellType>;

export function polygonType(count: number): FileCellType {
  return count === 3
    ? LINEAR.triangle
    : count === 4
      ? LINEAR.quadrilateral
      : build("polygon", corners(count), 1, count);
}

const HEXAHEDRON20 = "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37";
const PRISM15 = "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25";

/** The orders of VTK, which most formats share. */
export const QUADRATIC = {
  line3: cellType("line", "0 1 01"),
  triangle6: cellType("triangle", "0 1 2 01 12 20"),
  quadrilateral8: cellType("quadrilateral", "0 1 2 3 01 12 23 30"),
  quadrilateral9: cellType("quadrilateral", "0 1 2 3 01 12 23 30 0123"),
  tetrahedron10: cellType("tetrahedron", "0 1 2 3 01 12 20 03 13 23"),
  pyramid13: cellType("pyramid", "0 1 2 3 4 01 12 23 30 04 14 24 34"),
  prism15: cellType("prism", PRISM15),
  prism18: cellType("prism", `${PRISM15} 0143 1254 2035`),
  hexahedron20: cellType("hexahedron", HEXAHEDRON20),
  hexahedron27: cellType("hexahedron", `${HEXAHEDRON20} 0473 1265 0154 3267 0123 4567 01234567`),
} as const;
