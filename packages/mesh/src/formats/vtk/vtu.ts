import { Collector } from "../collector";
import { Cursor, openingOf } from "../cursor";
import type { GroupName, MeshFormat, RawMesh } from "../format";
import { addCells, addPoints, groupArrayAmong, VARIABLE, warnOfIdleArrays } from "./cells";
import { DataArrays } from "./data-arrays";
import { readXml, type XmlElement } from "./xml";

/** VTK's XML files of unstructured grids and of polygonal data. */
export const vtu: MeshFormat = {
  name: "VTK XML (.vtu, .vtp)",
  extensions: ["vtu", "vtp", "pvtu"],
  recognises: (bytes) => /^\s*<(.*?<)?VTKFile\s/s.test(openingOf(bytes)),
  parse,
};

/** The lists of cells in a piece, in the order in which cell data counts them, and the type of their cells. */
const LISTS: readonly [name: string, code?: number][] = [
  ["Cells"],
  ["Verts", VARIABLE.vertices],
  ["Lines", VARIABLE.polyline],
  ["Polys", VARIABLE.polygon],
  ["Strips", VARIABLE.strip],
];

const within = (parent: XmlElement, name: string): XmlElement[] =>
  parent.children.filter((child) => child.name === name);
const componentsOf = ({ attributes }: XmlElement): number => Number(attributes.get("NumberOfComponents") ?? 1);

function arraysIn(parent: XmlElement, section: string): { name: string; element: XmlElement }[] {
  return within(parent, section)
    .flatMap((each) => within(each, "DataArray"))
    .map((element) => ({ name: element.attributes.get("Name") ?? "", element }));
}

function readPiece(piece: XmlElement, arrays: DataArrays, mesh: Collector): void {
  const { cursor } = mesh;
  const fail = (problem: string): never => {
    cursor.offset = Math.max(0, piece.from);
    return cursor.fail(problem);
  };
  const countOf = (things: string): number => {
    const count = Number(piece.attributes.get(`NumberOf${things}`) ?? 0);
    return Number.isSafeInteger(count) && count >= 0 ? count : fail(`NumberOf${things} is no count.`);
  };
  if (countOf("Points") === 0) return;
  const [points] = arraysIn(piece, "Points");
  if (!points || componentsOf(points.element) !== 3) fail("A piece has no points of three components.");
  addPoints(mesh, arrays.read(points.element, 3 * countOf("Points")));

  const lists = LISTS.filter(([name]) => countOf(name) > 0);
  const scalars = arraysIn(piece, "CellData").filter(({ element }) => componentsOf(element) === 1);
  const grouping = groupArrayAmong(scalars)?.element;
  const whole = scalars.filter(({ element }) => element.attributes.get("type")?.includes("Int"));
  if (!grouping)
    warnOfIdleArrays(
      mesh,
      whole.map(({ name }) => name),
    );
  let groups =
    grouping &&
    arrays.read(
      grouping,
      lists.reduce((sum, [name]) => sum + countOf(name), 0),
    );
  for (const [list, code] of lists) {
    const count = countOf(list);
    const read = (name: string, length: number): Float64Array => {
      const array = arraysIn(piece, list).find((each) => each.name === name) ?? fail(`A piece has no ${name}.`);
      return arrays.read(array.element, length);
    };
    const ends = read("offsets", count);
    const codes = code ? new Uint8Array(count).fill(code) : read("types", count);
    addCells(mesh, { ends, codes, nodes: read("connectivity", ends[count - 1]), groups });
    groups = groups?.subarray(count);
  }
}

/** As meshio has it, a group's name is that of a field of two whole numbers: the tag and the dimension. */
function namesIn(dataset: XmlElement, arrays: DataArrays): GroupName[] {
  return arraysIn(dataset, "FieldData").flatMap(({ name, element }) => {
    const { attributes } = element;
    const count = componentsOf(element) * Number(attributes.get("NumberOfTuples"));
    if (count !== 2 || !attributes.get("type")?.includes("Int")) return [];
    const [tag, dimension] = arrays.read(element, 2);
    return [{ name, tag, dimension }];
  });
}

function parse(bytes: Uint8Array, fileName: string): RawMesh {
  const cursor = new Cursor(bytes, fileName);
  cursor.delimiter = "<".charCodeAt(0);
  const root = readXml(cursor, "AppendedData");
  const [dataset] = [...within(root, "UnstructuredGrid"), ...within(root, "PolyData")];
  if (root.name !== "VTKFile" || !dataset) {
    cursor.offset = 0;
    const problem = "The file holds neither an UnstructuredGrid nor PolyData of its own.";
    cursor.fail(problem, "In ParaView, apply Append Datasets and save the result as one .vtu file.");
  }
  const arrays = new DataArrays(cursor, root);
  const mesh = new Collector(cursor);
  const pieces = within(dataset, "Piece");
  for (const piece of pieces) readPiece(piece, arrays, mesh);
  const raw = mesh.finish(`VTK XML ${dataset.name}`);
  const isUsed = ({ tag }: GroupName): boolean => raw.blocks.some(({ groups }) => groups.includes(tag));
  return { ...raw, names: namesIn(dataset, arrays).filter(isUsed), unwelded: pieces.length > 1 };
}
