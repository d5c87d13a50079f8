import type { CellType } from "../format";

export interface ElementType extends CellType {
  /** Where each node of the file goes among those of the cell. */
  readonly places: Int32Array;
}

// Each shape with its dimension and its variants: Gmsh's number for the type, the order and the number of nodes.
// biome-ignore format: a table
const SHAPES: [name: string, dimension: number, variants: number[][]][] = [
  ["points", 0, [[15, 1, 1]]],
  ["lines", 1, [[1, 1, 2], [8, 2, 3], [26, 3, 4], [27, 4, 5], [28, 5, 6]]],
  ["triangles", 2, [[2, 1, 3], [9, 2, 6], [20, 3, 9], [21, 3, 10], [22, 4, 12], [23, 4, 15], [24, 5, 15], [25, 5, 21]]],
  ["quadrilaterals", 2, [[3, 1, 4], [10, 2, 9], [16, 2, 8]]],
  ["tetrahedra", 3, [[4, 1, 4], [11, 2, 10], [29, 3, 20], [30, 4, 35], [31, 5, 56]]],
  ["hexahedra", 3, [[5, 1, 8], [12, 2, 27], [17, 2, 20], [92, 3, 64], [93, 4, 125]]],
  ["prisms", 3, [[6, 1, 6], [13, 2, 18], [18, 2, 15]]],
  ["pyramids", 3, [[7, 1, 5], [14, 2, 14], [19, 2, 13]]],
];

/** Gmsh takes the edges in the order 01, 12, 02, 03, 23, 13. */
const SECOND_ORDER_PLACES: Readonly<Record<number, number[]>> = {
  9: [0, 1, 2, 3, 5, 4],
  11: [0, 1, 2, 3, 4, 7, 5, 6, 9, 8],
};

export function elementType(code: number): ElementType | undefined {
  for (const [name, dimension, variants] of SHAPES) {
    const variant = variants.find(([number]) => number === code);
    if (!variant) continue;
    const [, order, nodeCount] = variant;
    const places = Int32Array.from(SECOND_ORDER_PLACES[code] ?? Array(nodeCount).keys());
    return { name, dimension, simplex: variants[0][2] === dimension + 1, order, nodeCount, places };
  }
  return undefined;
}
