// VTK's cells and their groups, which its legacy and its XML files have in common.
import { type CellShape, cellType, type FileCellType, highOrderType, LINEAR, QUADRATIC } from "../cell-types";
import type { Collector } from "../collector";

/** The numbers of the kinds that have no fixed count of nodes. */
export const VARIABLE = { vertices: 2, polyline: 4, strip: 6, polygon: 7 } as const;

const FIXED: Readonly<Record<number, FileCellType>> = {
  1: LINEAR.point,
  3: LINEAR.line,
  5: LINEAR.triangle,
  8: cellType("quadrilateral", "0 1 3 2"),
  9: LINEAR.quadrilateral,
  10: LINEAR.tetrahedron,
  11: cellType("hexahedron", "0 1 3 2 4 5 7 6"),
  12: LINEAR.hexahedron,
  13: LINEAR.prism,
  14: LINEAR.pyramid,
  21: QUADRATIC.line3,
  22: QUADRATIC.triangle6,
  23: QUADRATIC.quadrilateral8,
  24: QUADRATIC.tetrahedron10,
  25: QUADRATIC.hexahedron20,
  26: QUADRATIC.prism15,
  27: QUADRATIC.pyramid13,
  28: QUADRATIC.quadrilateral9,
  29: QUADRATIC.hexahedron27,
  32: QUADRATIC.prism18,
  34: cellType("triangle", "0 1 2 01 12 20 012"),
  35: highOrderType("line", 4),
};

/** The Lagrange cells, from the number 68 on. */
const LAGRANGE: readonly CellShape[] = ["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism"];
/** Those of the second order whose nodes go as in the older types. */
const SAME_AS_QUADRATIC = [21, 22, 28, 24, 32].map((code) => FIXED[code]);

function lagrangeType(shape: CellShape, count: number): FileCellType {
  const known = [LINEAR[shape], ...SAME_AS_QUADRATIC].find((type) => type.shape === shape && type.nodeCount === count);
  return known ?? highOrderType(shape, Math.max(count, LINEAR[shape].nodeCount));
}

/** The names under which programs store a cell's group, the most telling first. */
const GROUP_ARRAYS = [
  /^(region|gmsh:physical|physical(_?(ids?|tags?|groups?))?)$/i,
  /^(mat(erial)?s?|mtl|regions?|sub_?domains?|domains?|zones?|parts?|block|ElementBlock|Family)[ _]?(ids?|tags?|index)?$/i,
  /^(attribute|CellEntityIds|cell_?(tags?|scalars)|(medit|nastran):ref|ObjectId|groups?|tags?|markers?|labels?)$/i,
];

/** Of the cell data with one component, the array that holds the groups. */
export function groupArrayAmong<T extends { readonly name: string }>(arrays: readonly T[]): T | undefined {
  return GROUP_ARRAYS.flatMap((pattern) => arrays.filter(({ name }) => pattern.test(name)))[0];
}

/** Says that none of these cell arrays of whole numbers has a name by which groups are known. */
export function warnOfIdleArrays({ warnings }: Collector, names: readonly string[]): void {
  if (names.length === 0 || warnings.length > 0) return;
  const listed = names.slice(0, 5).map((name) => `"${name.slice(0, 40)}"`);
  warnings.push(`No cell array is taken for groups. If ${listed.join(" or ")} holds them, rename it to "region".`);
}

export interface CellTable {
  readonly codes: ArrayLike<number>;
  /** Where the nodes of each cell end. */
  readonly ends: ArrayLike<number>;
  readonly nodes: ArrayLike<number>;
  readonly groups?: ArrayLike<number>;
}

export function addPoints(mesh: Collector, coordinates: ArrayLike<number>): void {
  mesh.startNumbering(coordinates.length / 3);
  for (let at = 0; at < coordinates.length; at += 3) {
    mesh.addNode(at / 3, coordinates[at], coordinates[at + 1], coordinates[at + 2]);
  }
}

export function addCells(mesh: Collector, { codes, ends, nodes, groups }: CellTable): void {
  const fail = (cell: number, problem: string, remedy?: string): never =>
    mesh.cursor.fail(`Cell ${cell} ${problem}`, remedy);
  const lagrange = new Map<number, FileCellType>();
  for (let cell = 0, from = 0; cell < codes.length; from = ends[cell++]) {
    const [code, count] = [codes[cell], ends[cell] - from];
    if (!(Number.isInteger(count) && count >= 0 && ends[cell] <= nodes.length))
      fail(cell, "has an offset out of range.");
    // Gmsh writes -1 for a cell in no group.
    const group = groups && groups[cell] !== -1 ? groups[cell] : 0;
    if (!Number.isInteger(group) || Math.abs(group) >= 2 ** 31)
      fail(cell, `is in the group ${group}, which is no whole number.`);
    const add = (type: FileCellType, start: number): number => mesh.addCell(type, cell, nodes, group, start);

    if (code === VARIABLE.polygon) add(mesh.polygon(count), from);
    else if (code === VARIABLE.polyline) for (let k = 0; k + 1 < count; k++) add(LINEAR.line, from + k);
    else if (code === VARIABLE.strip) {
      for (let k = from; k + 2 < from + count; k++) {
        const odd = (k - from) % 2;
        const corners = [nodes[k + odd], nodes[k + 1 - odd], nodes[k + 2]];
        // A strip turns a corner by repeating a point.
        if (new Set(corners).size === 3) mesh.addCell(LINEAR.triangle, cell, corners, group);
      }
    } else if (code !== VARIABLE.vertices && code !== 0) {
      const [shape, key] = [LAGRANGE[code - 68], 128 * count + code];
      if (shape && !lagrange.has(key)) lagrange.set(key, lagrangeType(shape, count));
      // Gmsh gives a pyramid of the second order the number of a straight one.
      const pyramid = code === 14 && (count === 13 || count === 14) ? highOrderType("pyramid", count) : undefined;
      const type =
        pyramid ??
        FIXED[code] ??
        (shape && lagrange.get(key)) ??
        fail(
          cell,
          `is of the type ${code}, which is not read.`,
          "In ParaView, apply Tetrahedralize and save the result.",
        );
      if (type.nodeCount !== count) fail(cell, `has ${count} nodes, but its type, ${code}, has ${type.nodeCount}.`);
      add(type, from);
    }
  }
}
