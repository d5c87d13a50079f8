import { Collector } from "../collector";
import { Cursor, openingOf } from "../cursor";
import type { GroupName, MeshFormat, RawMesh } from "../format";
import { addCells, addPoints, groupArrayAmong, VARIABLE, warnOfIdleArrays } from "./cells";
import { decodeNumbers, numberType, textNumbers } from "./numbers";

/** VTK's legacy files up to version 5.1, ASCII or binary: unstructured grids and polygonal data. */
export const vtkLegacy: MeshFormat = {
  name: "VTK legacy (.vtk)",
  extensions: ["vtk"],
  recognises: (bytes) => /^\s*# *vtk +DataFile/i.test(openingOf(bytes)),
  parse: (bytes, fileName) => new LegacyFile(new Cursor(bytes, fileName)).read(),
};

/** In the order in which cell data counts them. */
const POLYGONAL: Readonly<Record<string, number>> = {
  VERTICES: VARIABLE.vertices,
  LINES: VARIABLE.polyline,
  POLYGONS: VARIABLE.polygon,
  TRIANGLE_STRIPS: VARIABLE.strip,
};
/** The components of the attributes that have a name and a type. */
const COMPONENTS: Readonly<Record<string, number>> = {
  ...{ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6 },
  ...{ GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 },
};

interface Connectivity {
  readonly ends: Float64Array;
  readonly nodes: Float64Array;
  readonly offset: number;
}

class LegacyFile {
  private readonly mesh: Collector;
  private readonly tables = new Map<string, Connectivity>();
  private readonly cellArrays: { name: string; values: Float64Array }[] = [];
  private readonly names: GroupName[] = [];
  private readonly idleArrays: string[] = [];
  private codes?: Float64Array;
  /** What the attributes that come next belong to. */
  private owner = { name: "", count: 0 };

  constructor(private readonly cursor: Cursor) {
    this.mesh = new Collector(cursor);
  }

  read(): RawMesh {
    const { cursor, mesh } = this;
    cursor.skipSpace();
    const version = /^# *vtk +DataFile +Version +(\S{1,8})/i.exec(cursor.line())?.[1];
    if (!version) cursor.fail('The file does not begin with "# vtk DataFile Version".');
    cursor.line();
    const encoding = this.keyword();
    if (encoding !== "ASCII" && encoding !== "BINARY") cursor.unexpected(encoding, "ASCII or BINARY");
    const dataset = `${this.keyword()} ${this.keyword()}`;
    if (!/^DATASET (UNSTRUCTURED_GRID|POLYDATA)$/.test(dataset)) {
      if (cursor.remaining === 0) cursor.cutShort();
      const problem = "The data set is neither an UNSTRUCTURED_GRID nor POLYDATA.";
      cursor.fail(problem, "In ParaView, apply Append Datasets and save the result.");
    }
    cursor.binary = encoding === "BINARY";
    while (cursor.skipSpace()) this.section(this.keyword());

    if (this.tables.size === 0 || (this.tables.has("CELLS") && !this.codes)) cursor.cutShort("the cells");
    const groups = groupArrayAmong(this.cellArrays)?.values;
    if (!groups) warnOfIdleArrays(mesh, this.idleArrays);
    else if (!cursor.binary && !cursor.endsWithNewline) {
      mesh.warnings.push(
        "The last line has no end. If the file was cut short, its last cell may be in the wrong group.",
      );
    }
    let first = 0;
    for (const kind of ["CELLS", ...Object.keys(POLYGONAL)]) {
      const table = this.tables.get(kind);
      if (!table) continue;
      const { length } = table.ends;
      const codes = kind === "CELLS" ? (this.codes ?? []) : new Uint8Array(length).fill(POLYGONAL[kind]);
      cursor.offset = table.offset;
      if (codes.length !== length) cursor.fail(`There are ${length} cells, but ${codes.length} types.`);
      addCells(mesh, { ...table, codes, groups: groups?.subarray(first) });
      first += length;
    }
    if (groups && groups.length !== first) cursor.fail(`There are ${first} cells, but data for ${groups.length}.`);
    return { ...mesh.finish(`VTK ${version} ${cursor.binary ? "binary" : "ASCII"}`), names: groups ? this.names : [] };
  }

  private section(keyword: string): void {
    const { cursor } = this;
    const { count } = this.owner;
    const colour = cursor.binary ? "unsigned_char" : "float";
    if (keyword === "POINTS") addPoints(this.mesh, this.array(3 * cursor.textInteger(), cursor.word()));
    else if (keyword === "CELLS" || Object.hasOwn(POLYGONAL, keyword)) this.tables.set(keyword, this.connectivity());
    else if (keyword === "CELL_TYPES") this.codes = this.array(cursor.textInteger(), "int");
    else if (keyword === "CELL_DATA" || keyword === "POINT_DATA")
      this.owner = { name: keyword, count: cursor.textInteger() };
    else if (keyword === "FIELD") this.field();
    else if (keyword === "METADATA") this.skipMetadata();
    else if (keyword === "SCALARS") {
      const [name, type] = [cursor.word(), cursor.word()];
      const components = cursor.peekInLine() < 0 ? 1 : cursor.textInteger();
      if (this.takes("LOOKUP_TABLE")) cursor.word();
      this.attribute(name, components, count, type);
    } else {
      if (!/^(LOOKUP_TABLE|COLOR_SCALARS|TEXTURE_COORDINATES)$/.test(keyword) && !Object.hasOwn(COMPONENTS, keyword)) {
        cursor.unexpected(keyword, "the keyword of a section");
      }
      cursor.word();
      if (keyword === "LOOKUP_TABLE") this.skip(4 * cursor.textInteger(), colour);
      else if (keyword === "COLOR_SCALARS") this.skip(count * cursor.textInteger(), colour);
      else this.skip(count * (COMPONENTS[keyword] ?? cursor.textInteger()), cursor.word());
    }
  }

  /** From version 5 on, offsets and nodes are apart. Before, each cell's nodes follow their count. */
  private connectivity(): Connectivity {
    const { cursor } = this;
    const [offset, count, size] = [cursor.offset, cursor.textInteger(), cursor.textInteger()];
    if (this.takes("OFFSETS")) {
      const ends = this.array(count, cursor.word()).subarray(1);
      if (this.takes("METADATA")) this.skipMetadata();
      if (!this.takes("CONNECTIVITY")) cursor.unexpected(cursor.word(), "CONNECTIVITY");
      return { ends, nodes: this.array(size, cursor.word()), offset };
    }
    const nodes = this.array(size, "int");
    if (count < 0 || count > size) cursor.fail(`${size} numbers cannot describe ${count} cells.`);
    const ends = new Float64Array(count);
    let [from, to] = [0, 0];
    for (let cell = 0; cell < count; cell++) {
      const length = nodes[from++];
      if (!(length >= 0 && from + length <= size)) cursor.fail(`Cell ${cell} runs past the end of the list.`);
      for (let k = 0; k < length; k++) nodes[to++] = nodes[from++];
      ends[cell] = to;
    }
    if (from !== size) cursor.fail(`The ${count} cells take ${from} numbers, but ${size} are announced.`);
    return { ends, nodes, offset };
  }

  private field(): void {
    const { cursor } = this;
    cursor.word();
    for (let left = cursor.plausible(cursor.textInteger(), 2, "arrays"); left > 0; left--) {
      if (this.takes("METADATA")) this.skipMetadata();
      const name = cursor.word();
      if (name !== "NULL_ARRAY") this.attribute(name, cursor.textInteger(), cursor.textInteger(), cursor.word());
    }
  }

  private attribute(written: string, components: number, count: number, type: string): void {
    const name = written.replace(/%([0-7][\dA-F])/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    if (this.owner.name === "CELL_DATA" && components === 1 && groupArrayAmong([{ name }]) && !/string/i.test(type)) {
      this.cellArrays.push({ name, values: this.array(count, type) });
    } else if (this.owner.name === "" && components * count === 2 && /int|long/i.test(type)) {
      const [tag, dimension] = this.array(2, type);
      this.names.push({ name, tag, dimension });
    } else {
      if (this.owner.name === "CELL_DATA" && components === 1 && /int|long|short/i.test(type))
        this.idleArrays.push(name);
      this.skip(components * count, type);
    }
  }

  private array(count: number, name: string): Float64Array {
    const { cursor } = this;
    const type = numberType(cursor, name);
    if (!cursor.binary) return textNumbers(cursor, count);
    cursor.line();
    return decodeNumbers(cursor.take(type.bytes * cursor.plausible(count, type.bytes, "numbers")), type, false);
  }

  private skip(count: number, type: string): void {
    const { cursor } = this;
    const isText = /string/i.test(type);
    cursor.plausible(count, 1 / 8, "values");
    if (cursor.binary || isText) cursor.line();
    if (cursor.binary && !isText) {
      cursor.take(/^bit$/i.test(type) ? Math.ceil(count / 8) : count * numberType(cursor, type).bytes);
      return;
    }
    for (let left = count; left > 0; left--) {
      if (cursor.binary) cursor.take(this.stringLength());
      else if (isText) cursor.line();
      else if (cursor.word() === "") cursor.cutShort();
    }
  }

  /** Its first two bits tell whether it takes 8, 4, 2 or 1 bytes. */
  private stringLength(): number {
    const [first] = this.cursor.take(1);
    return this.cursor.take((8 >> (first >> 6)) - 1).reduce((length, byte) => 256 * length + byte, first & 63);
  }

  /** It ends at an empty line. */
  private skipMetadata(): void {
    this.cursor.line();
    while (this.cursor.restOfLine() !== "");
  }

  private keyword(): string {
    return this.cursor.word().toUpperCase();
  }

  private takes(keyword: string): boolean {
    const { offset } = this.cursor;
    if (this.keyword() === keyword) return true;
    this.cursor.offset = offset;
    return false;
  }
}
