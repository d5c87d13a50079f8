import { type FileCellType, highOrderType, LINEAR, QUADRATIC } from "./cell-types";
import { Collector } from "./collector";
import { Cursor, openingOf } from "./cursor";
import type { MeshFormat, RawMesh } from "./format";

/** Each keyword of cells, with its number in a binary file. */
const CELLS: readonly [keyword: string, code: number, type: FileCellType][] = [
  ["edges", 5, LINEAR.line],
  ["triangles", 6, LINEAR.triangle],
  ["quadrilaterals", 7, LINEAR.quadrilateral],
  ["quadrangles", 7, LINEAR.quadrilateral],
  ["tetrahedra", 8, LINEAR.tetrahedron],
  ["prisms", 9, LINEAR.prism],
  ["pentahedra", 9, LINEAR.prism],
  ["hexahedra", 10, LINEAR.hexahedron],
  ["pyramids", 49, LINEAR.pyramid],
  ["trianglesp2", 24, QUADRATIC.triangle6],
  ["edgesp2", 25, QUADRATIC.line3],
  ["quadrilateralsq2", 27, QUADRATIC.quadrilateral9],
  ["tetrahedrap2", 30, QUADRATIC.tetrahedron10],
  ["hexahedraq2", 33, highOrderType("hexahedron", 27)],
];
const CODES = { dimension: 3, vertices: 4, end: 54 };

function byteOrder(bytes: Uint8Array): "little" | "big" | undefined {
  const top = bytes.subarray(0, 12).join();
  if (/^1,0,0,0,[1-4],0,0,0,3,0,0,0$/.test(top)) return "little";
  return /^0,0,0,1,0,0,0,[1-4],0,0,0,3$/.test(top) ? "big" : undefined;
}

/** Medit's format, which Mmg, FreeFEM and TetGen write too. A cell's reference is its group. */
export const medit: MeshFormat = {
  name: "Medit (.mesh, .meshb)",
  extensions: ["mesh", "meshb"],
  recognises: (bytes) => byteOrder(bytes) !== undefined || /^[ \t]*MeshVersionFormatted/im.test(openingOf(bytes)),
  parse(bytes, fileName) {
    const cursor = new Cursor(bytes, fileName);
    const order = byteOrder(bytes);
    return order ? parseBinary(cursor, order === "little") : parseText(cursor);
  },
};

interface Numbers {
  whole(): number;
  real(): number;
}

function readVertices(mesh: Collector, { whole, real }: Numbers, dimension: number): void {
  if (dimension !== 2 && dimension !== 3) mesh.cursor.fail(`The dimension is ${dimension}, and must be 2 or 3.`);
  for (let left = mesh.cursor.plausible(whole(), 6, "vertices"); left > 0; left--) {
    mesh.addNode(mesh.nodeCount + 1, real(), real(), dimension === 3 ? real() : 0);
    whole();
  }
}

function readCells(mesh: Collector, { whole }: Numbers, type: FileCellType): void {
  const count = mesh.cursor.plausible(whole(), 2 * type.nodeCount, type.name);
  const nodes = new Float64Array(type.nodeCount);
  for (let label = 1; label <= count; label++) {
    for (let k = 0; k < nodes.length; k++) nodes[k] = whole();
    mesh.addCell(type, label, nodes, whole());
  }
}

function parseText(cursor: Cursor): RawMesh {
  const mesh = new Collector(cursor);
  cursor.comment = "#".charCodeAt(0);
  const numbers = { whole: () => cursor.textInteger(), real: () => cursor.textFloat() };
  const first = cursor.word();
  if (!/^MeshVersionFormatted/i.test(first)) {
    if (cursor.remaining === 0) cursor.cutShort("MeshVersionFormatted");
    cursor.fail(
      "The file does not begin with MeshVersionFormatted, as a Medit mesh does.",
      "Convert it to .msh or .vtu.",
    );
  }
  let dimension = 3;
  let skipping = true;
  for (let word = cursor.word(); word.toLowerCase() !== "end"; word = cursor.word()) {
    if (word === "") cursor.cutShort('"End"');
    const keyword = word.toLowerCase();
    const type = CELLS.find(([name]) => name === keyword)?.[2];
    if (type) readCells(mesh, numbers, type);
    else if (keyword === "vertices") readVertices(mesh, numbers, dimension);
    else if (keyword === "dimension") dimension = numbers.whole();
    else if (/^(edges|triangles|quadrilaterals|tetrahedra|prisms|pyramids|hexahedra)[pq]\d/.test(keyword)) {
      cursor.fail(`${word} are not read.`, "Save the mesh with cells of the first or the second order.");
    } else if (!skipping && !/^[a-z]/.test(keyword)) cursor.fail("There are more rows than the count above announces.");
    // Corners, ridges, normals and their like say nothing about the cells.
    skipping = !type && keyword !== "vertices";
  }
  return mesh.finish("Medit ASCII");
}

function parseBinary(cursor: Cursor, littleEndian: boolean): RawMesh {
  const mesh = new Collector(cursor);
  Object.assign(cursor, { binary: true, littleEndian, offset: 4 });
  const version = cursor.int32();
  const numbers = {
    whole: () => (version === 4 ? cursor.int64() : cursor.int32()),
    real: () => (version === 1 ? cursor.float32() : cursor.float64()),
  };
  let dimension = 3;
  for (let code = cursor.int32(); code !== CODES.end; code = cursor.int32()) {
    const next = version >= 3 ? cursor.int64() : cursor.int32();
    const type = CELLS.find(([, number]) => number === code)?.[2];
    if (type) readCells(mesh, numbers, type);
    else if (code === CODES.vertices) readVertices(mesh, numbers, dimension);
    else if (code === CODES.dimension) dimension = cursor.int32();
    else if (next < cursor.offset) cursor.fail(`The section with the code ${code} points backwards.`);
    else cursor.take(next - cursor.offset);
  }
  return mesh.finish("Medit binary");
}
