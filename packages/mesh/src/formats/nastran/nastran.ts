import { cellType, type FileCellType, LINEAR, QUADRATIC } from "../cell-types";
import { Collector } from "../collector";
import { Cursor, openingOf } from "../cursor";
import type { MeshFormat, RawMesh } from "../format";
import { type Card, includesOf, readCards } from "./cards";
import { frameOf } from "./frames";

/** Nastran's bulk data. An element's property is its group. */
export const nastran: MeshFormat = {
  name: "Nastran (.bdf, .nas)",
  extensions: ["bdf", "nas", "nastran", "fem", "blk"],
  recognises: (bytes) => /^(BEGIN +BULK|CEND\s|GRID(\*|,|\s+\d))/im.test(openingOf(bytes)),
  includes: includesOf,
  parse,
};

// biome-ignore format: a table
const TYPES: readonly [names: string, type: FileCellType][] = [
  ["CBAR CBEAM CROD CTUBE", LINEAR.line],
  ["CTRIA3 CTRIAR CPLSTN3 CPLSTS3 CTRAX3", LINEAR.triangle],
  ["CTRIA6 CTRIAX CPLSTN6 CPLSTS6 CTRAX6", QUADRATIC.triangle6],
  ["CQUAD4 CQUADR CSHEAR CPLSTN4 CPLSTS4 CQUADX4", LINEAR.quadrilateral],
  ["CQUAD8 CQUAD CQUADX CPLSTN8 CPLSTS8 CQUADX8", QUADRATIC.quadrilateral8],
  ["CQUAD9", QUADRATIC.quadrilateral9],
  ["CTETRA", QUADRATIC.tetrahedron10],
  ["CPYRAM CPYRA", QUADRATIC.pyramid13],
  ["CPENTA", cellType("prism", "0 1 2 3 4 5 01 12 20 03 14 25 34 45 53")],
  ["CHEXA", cellType("hexahedron", "0 1 2 3 4 5 6 7 01 12 23 30 04 15 26 37 45 56 67 74")],
];
const ELEMENTS = new Map(TYPES.flatMap(([names, type]) => names.split(" ").map((name) => [name, type] as const)));

/** The comments in which HyperMesh, ANSA and Femap name a property. */
const PROPERTY_NAME = [
  /^\$HMNAME PROP\s+(\d+)"([^"]+)"/,
  /^\$ANSA_NAME_COMMENT;(\d+);P\w+;([^;]+);/,
  /^\$ Femap.* Property (\d+) : (.*\S)/,
];

function addElement(mesh: Collector, card: Card, full: FileCellType): void {
  const nodes = Array.from({ length: full.nodeCount }, (_, k) => card.integer(2 + k));
  // Any of the nodes on edges may be left out.
  const type = nodes.includes(0) ? LINEAR[full.shape] : full;
  mesh.cursor.offset = card.offset;
  mesh.addCell(type, card.integer(0), nodes, card.integer(1));
}

function parse(bytes: Uint8Array, fileName: string): RawMesh {
  const cursor = new Cursor(bytes, fileName);
  const mesh = new Collector(cursor);
  const frames = new Map<number, Card>();
  /** Grid points that wait for their coordinate system, which may be defined after them. */
  const waiting: Card[] = [];
  const addGrid = (card: Card, toBasic = (point: readonly number[]) => point): void => {
    const [x, y, z] = toBasic([card.real(2), card.real(3), card.real(4)]);
    cursor.offset = card.offset;
    mesh.addNode(card.integer(0), x, y, z);
  };

  const visit = (card: Card): void => {
    const { name } = card;
    // meshio marks the second order with an underscore.
    const type = ELEMENTS.get(name.replace(/_$/, ""));
    if (type) addElement(mesh, card, type);
    else if (name === "GRID" && card.integer(1) === 0) addGrid(card);
    else if (name === "GRID") waiting.push(card);
    else if (/^CORD2[RCS]$/.test(name)) frames.set(card.integer(0), card);
    else if (/^C(TRI|TRA|QUAD|TET|HEX|PEN|PYR)/.test(name)) {
      card.fail(`Elements of the type ${name.replace(/\W/g, "")} are not read.`, "Export standard shells or solids.");
    } else if (name.startsWith("=") || (name === "GRDSET" && card.integer(1) !== 0)) {
      card.fail(
        "Replication and default coordinate systems are not read.",
        "Export the mesh with every field written out.",
      );
    }
  };
  readCards(cursor, visit, (comment) => {
    const [, tag, name] = PROPERTY_NAME.map((pattern) => pattern.exec(comment)).find(Boolean) ?? [];
    if (name) mesh.nameGroup(Number(tag), name);
  });

  const known = new Map<number, ReturnType<typeof frameOf>>();
  for (const card of waiting) {
    const id = card.integer(1);
    known.set(id, known.get(id) ?? frameOf(id, frames, card));
    addGrid(card, known.get(id));
  }
  return mesh.finish("Nastran");
}
