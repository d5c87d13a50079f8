// One body in every format, written here from the formats' specifications and not by the package.
import { deflateSync, gzipSync } from "node:zlib";

/** Cells by their points, which count from 0, and each cell's group, which counts from 1. */
export type Body = { points: number[][]; cells: number[][]; groups: number[] };

export const NAMES = ["core", "shell"];

const text = (...lines) => Buffer.from(`${lines.flat(3).join("\n")}\n`);
const join = (...parts) => Buffer.concat(parts.flat(3).map((part) => Buffer.from(part)));
const fromOne = (cell) => cell.map((node) => node + 1);
const isSolid = ({ cells }) => cells[0].length === 4;

function binary(Type, values, bigEndian = false): Buffer {
  const bytes = Buffer.from(Type.from(values, Type === BigUint64Array ? BigInt : Number).buffer);
  return bigEndian && Type.BYTES_PER_ELEMENT > 1 ? bytes[`swap${8 * Type.BYTES_PER_ELEMENT}`]() : bytes;
}

/** A Gmsh file of version 2.2 from its lines. */
export function msh(nodes: string[], elements: string[], names: string[] = []): Buffer {
  const section = (name, lines) => [`$${name}`, lines.length, lines, `$End${name}`];
  const sections = [section("PhysicalNames", names), section("Nodes", nodes), section("Elements", elements)];
  return text("$MeshFormat", "2.2 0 8", "$EndMeshFormat", sections);
}

function gmsh40(body: Body): Buffer {
  const { points, cells, groups } = body;
  const d = isSolid(body) ? 3 : 2;
  const block = (group) => {
    const rows = cells.flatMap((cell, i) => (groups[i] === group ? [[i + 1, ...fromOne(cell)].join(" ")] : []));
    return [`${10 + group} ${d} ${d === 3 ? 4 : 2} ${rows.length}`, rows];
  };
  return text(
    ["$MeshFormat", "4 0 8", "$EndMeshFormat"],
    ["$PhysicalNames", 2, NAMES.map((name, k) => `${d} ${k + 1} "${name}"`), "$EndPhysicalNames"],
    ["$Entities", d === 3 ? "0 0 0 2" : "0 0 2 0", "11 0 0 0 1 1 1 1 1 0", "12 0 0 0 1 1 1 1 2 0", "$EndEntities"],
    ["$Nodes", `1 ${points.length}`, `11 ${d} 0 ${points.length}`],
    [points.map((x, i) => [i + 1, ...x].join(" ")), "$EndNodes"],
    ["$Elements", `2 ${cells.length}`, block(1), block(2), "$EndElements"],
  );
}

function legacy(body: Body, version: string, isBinary: boolean): Buffer {
  const { points, cells, groups } = body;
  const data = (Type, values) => [isBinary ? binary(Type, values, true) : values.join(" "), "\n"];
  const [count, width] = [cells.length, cells[0].length];
  const offsets = Array.from({ length: count + 1 }, (_, i) => i * width);
  const counted = cells.flatMap((cell) => [width, ...cell]);
  return join(
    `# vtk DataFile Version ${version}\nbody\n${isBinary ? "BINARY" : "ASCII"}\nDATASET UNSTRUCTURED_GRID\n`,
    [`POINTS ${points.length} double\n`, data(Float64Array, points.flat())],
    version === "4.2"
      ? [`CELLS ${count} ${counted.length}\n`, data(Int32Array, counted)]
      : [
          [`CELLS ${count + 1} ${count * width}\nOFFSETS vtktypeint64\n`, data(BigUint64Array, offsets)],
          ["CONNECTIVITY vtktypeint64\n", data(BigUint64Array, cells.flat())],
        ],
    [`CELL_TYPES ${count}\n`, data(Int32Array, Array(count).fill(isSolid(body) ? 10 : 5))],
    [`CELL_DATA ${count}\nSCALARS material int 1\nLOOKUP_TABLE default\n`, data(Int32Array, groups)],
  );
}

function vtu(body: Body, mode: string, { zlib = false, big = false, wide = false } = {}): Buffer {
  const { points, cells, groups } = body;
  const appended = [];
  const array = (name, Type, values, components = 1) => {
    const plain = binary(Type, values, big);
    const packed = zlib ? deflateSync(plain) : plain;
    const sizes = zlib ? [1, plain.length, 0, packed.length] : [plain.length];
    const parts = [binary(wide ? BigUint64Array : Uint32Array, sizes, big), packed];
    const base64 = (zlib ? parts : [join(parts)]).map((part) => part.toString("base64")).join("");
    const type = Type.name.replace("Array", "").replace("Uint", "UInt");
    const head = `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}"`;
    if (mode === "ascii" || mode === "binary") {
      return `${head} format="${mode}">${mode === "ascii" ? values.join(" ") : base64}</DataArray>`;
    }
    const offset = join(appended).length;
    appended.push(mode === "raw" ? parts : base64);
    return `${head} format="appended" offset="${offset}"/>`;
  };
  const ends = cells.map((cell, i) => cell.length * (i + 1));
  return join(
    `<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" byte_order="${big ? "Big" : "Little"}Endian"`,
    ` header_type="UInt${wide ? 64 : 32}"${zlib ? ' compressor="vtkZLibDataCompressor"' : ""}>\n<UnstructuredGrid>`,
    `<Piece NumberOfPoints="${points.length}" NumberOfCells="${cells.length}">\n`,
    `<Points>${array("Points", Float64Array, points.flat(), 3)}</Points>\n`,
    `<Cells>${array("connectivity", Int32Array, cells.flat())}${array("offsets", Int32Array, ends)}`,
    `${array("types", Uint8Array, Array(cells.length).fill(isSolid(body) ? 10 : 5))}</Cells>\n`,
    `<CellData>${array("MaterialId", Int32Array, groups)}</CellData></Piece></UnstructuredGrid>\n`,
    appended.length > 0 ? [`<AppendedData encoding="${mode}">_`, appended, "\n</AppendedData>"] : [],
    "</VTKFile>\n",
  );
}

function medit(body: Body, isBinary: boolean): Buffer {
  const { points, cells, groups } = body;
  const rows = cells.map((cell, i) => [...fromOne(cell), groups[i]]);
  if (!isBinary) {
    return text(
      ["MeshVersionFormatted 2", "# a comment", "Dimension 3", "Vertices", points.length],
      [points.map((x) => `${x.join(" ")} 0`), isSolid(body) ? "Tetrahedra" : "Triangles", cells.length],
      [rows.map((row) => row.join(" ")), "End"],
    );
  }
  const ints = (...values) => binary(Int32Array, values);
  const cellsAt = 32 + 28 * points.length;
  return join(
    [ints(1, 2, 3, 20, 3, 4, cellsAt, points.length), points.map((x) => [binary(Float64Array, x), ints(0)])],
    ints(isSolid(body) ? 8 : 6, cellsAt + 12 + 4 * rows.flat().length, cells.length, ...rows.flat(), 54),
  );
}

const abaqus = (body: Body): Buffer =>
  text(
    ["*Heading", "** a comment", "*Part, name=Body", "*Node", body.points.map((x, i) => [i + 1, ...x].join(", "))],
    NAMES.map((name, k) => [
      `*Element, type=${isSolid(body) ? "C3D4" : "S3R"}, elset=${name}`,
      body.cells.flatMap((cell, i) => (body.groups[i] === k + 1 ? [[i + 1, ...fromOne(cell)].join(", ")] : [])),
    ]),
    ["*End Part", "*Assembly, name=A", "*Instance, name=Body-1, part=Body", "*End Instance", "*End Assembly"],
  );

function nastran(body: Body, width: 0 | 8 | 16): Buffer {
  const real = (x) => x.toExponential(width === 8 ? 3 : 9).replace("e", width === 8 ? "" : "E");
  const card = (name, ...fields) => {
    const padded = fields.map((field) => String(field).padStart(width));
    if (width < 16) return width === 0 ? [name, ...fields].join() : name.padEnd(8) + padded.join("");
    return [`${name}*`.padEnd(8) + padded.slice(0, 4).join(""), "*".padEnd(8) + padded.slice(4).join("")];
  };
  return text(
    ["$ a comment", "BEGIN BULK", body.points.map((x, i) => card("GRID", i + 1, "", ...x.map(real)))],
    body.cells.map((cell, i) => card(isSolid(body) ? "CTETRA" : "CTRIA3", i + 1, body.groups[i], ...fromOne(cell))),
    "ENDDATA",
  );
}

export function textStl({ points, cells }: Omit<Body, "groups">): Buffer {
  const facet = (cell) => ["facet normal 0 0 0", "outer loop", cell.map((v) => `vertex ${points[v].join(" ")}`)];
  return text(
    "solid body",
    cells.map((cell) => [facet(cell), "endloop", "endfacet"].flat()),
    "endsolid body",
  );
}

const binaryStl = ({ points, cells }: Body): Buffer =>
  join(
    ["solid, though binary".padEnd(80), binary(Uint32Array, [cells.length])],
    cells.map((cell) => [binary(Float32Array, [0, 0, 0, ...cell.flatMap((v) => points[v])]), "\0\0"]),
  );

export const obj = ({ points, cells }: Omit<Body, "groups">): Buffer =>
  text(
    points.map((x) => `v ${x.join(" ")}`),
    cells.map((cell, i) => `f ${cell.map((v) => (i % 2 ? v - points.length : `${v + 1}//1`)).join(" ")}`),
  );

const gmsh22 = (body: Body): Buffer =>
  msh(
    body.points.map((x, i) => [i + 1, ...x].join(" ")),
    body.cells.map((cell, i) => [i + 1, isSolid(body) ? 4 : 2, 1, body.groups[i], ...fromOne(cell)].join(" ")),
  );

/** By a file name, for triangles or tetrahedra. */
export const WITH_GROUPS: Record<string, (body: Body) => Buffer> = {
  "22.msh": gmsh22,
  "40.MSH": gmsh40,
  "22.msh.gz": (body) => gzipSync(gmsh22(body)),
  "42-text.vtk": (body) => legacy(body, "4.2", false),
  "42-binary.vtk": (body) => legacy(body, "4.2", true),
  "51-text.vtk": (body) => legacy(body, "5.1", false),
  "51-binary.vtk": (body) => legacy(body, "5.1", true),
  "text.vtu": (body) => vtu(body, "ascii"),
  "base64.vtu": (body) => vtu(body, "binary", { big: true }),
  "zlib.vtu": (body) => vtu(body, "binary", { zlib: true, wide: true }),
  "appended.vtu": (body) => vtu(body, "base64", { zlib: true, big: true }),
  "raw.vtu": (body) => vtu(body, "raw", { big: true, wide: true }),
  "text.mesh": (body) => medit(body, false),
  "binary.meshb": (body) => medit(body, true),
  "assembly.inp": abaqus,
  "windows.INP": (body) => Buffer.from(`\ufeff${abaqus(body)}`.replaceAll("\n", "\r\n"), "utf16le"),
  "free.bdf": (body) => nastran(body, 0),
  "small.bdf": (body) => nastran(body, 8),
  "large.nas": (body) => nastran(body, 16),
};

export const SURFACES_ONLY: Record<string, (body: Body) => Buffer> = {
  "text.stl": textStl,
  "binary.STL": binaryStl,
  "faces.obj": obj,
};
