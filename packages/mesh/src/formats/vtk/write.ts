import { InputError } from "@proj/runtime";
import { renumber } from "../../core/arrays";
import type { Mesh } from "../../core/mesh";

/** Arrays by name, each with its components interleaved. How many it has follows from its length. */
export type Fields = Readonly<Record<string, ArrayLike<number>>>;

export interface VtuData {
  readonly pointData?: Fields;
  readonly cellData?: Fields;
}

type Values = Float64Array | Float32Array | Int32Array | Uint8Array;

const CELL_TYPE = { 2: 5, 3: 10 };
const LENGTH_BYTES = 8;

/**
 * A VTK unstructured grid with raw binary data and straight cells. The cell array `region` holds the regions' tags,
 * and a field of tag and dimension stands for each name, as in meshio's files.
 * On a plane mesh, two components are written as three, which ParaView needs to see a vector.
 */
export function writeVtu(mesh: Mesh, { pointData = {}, cellData = {} }: VtuData = {}): Uint8Array {
  const { dimension, spaceDimension, vertexCount, cellCount } = mesh;
  const appended: Values[] = [];
  let size = 0;
  const dataArray = (name: string, values: Values, components: number = 1, more: string = ""): string => {
    const shape = (components > 1 ? ` NumberOfComponents="${components}"` : "") + more;
    const place = `format="appended" offset="${size}"`;
    appended.push(values);
    size += LENGTH_BYTES + values.byteLength;
    return `<DataArray type="${typeName(values)}" Name="${escapeXml(name)}"${shape} ${place}/>`;
  };
  const fieldArrays = (fields: Fields, count: number, things: string): string[] =>
    Object.entries(fields).map(([name, values]) => {
      const components = values.length / count;
      if (!Number.isInteger(components) || components === 0) {
        throw new InputError(`"${name}" has ${values.length} values for ${count} ${things}.`, "Give as many for each.");
      }
      if (components === 2 && spaceDimension === 2) return dataArray(name, withZeroZ(values), 3);
      return dataArray(name, isWritable(values) ? values : new Float64Array(values), components);
    });

  const region = renumber(mesh.cellRegion, new Int32Array(mesh.regions.map(({ tag }) => tag)));
  const names = mesh.regions
    .filter(({ name, tag }) => name !== String(tag))
    .map(({ name, tag }) => dataArray(name, Int32Array.of(tag, dimension), 1, ' NumberOfTuples="2"'));
  const ends = new Int32Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) ends[cell] = (dimension + 1) * (cell + 1);
  // Typed arrays are in the byte order of the machine, which is little-endian wherever this project's kernels run.
  const head = encode([
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    "<UnstructuredGrid>",
    ...within("FieldData", names),
    `<Piece NumberOfPoints="${vertexCount}" NumberOfCells="${cellCount}">`,
    ...within("Points", fieldArrays({ Points: mesh.vertices }, vertexCount, "vertices")),
    ...within("Cells", [
      dataArray("connectivity", mesh.cells),
      dataArray("offsets", ends),
      dataArray("types", new Uint8Array(cellCount).fill(CELL_TYPE[dimension])),
    ]),
    ...within("PointData", fieldArrays(pointData, vertexCount, "vertices")),
    ...within("CellData", fieldArrays({ region, ...cellData }, cellCount, "cells")),
    "</Piece>",
    "</UnstructuredGrid>",
    '<AppendedData encoding="raw">',
    "_",
  ]);
  const tail = encode(["", "</AppendedData>", "</VTKFile>", ""]);

  const file = new Uint8Array(head.length + size + tail.length);
  const view = new DataView(file.buffer);
  file.set(head);
  let at = head.length;
  for (const { buffer, byteOffset, byteLength } of appended) {
    view.setBigUint64(at, BigInt(byteLength), true);
    file.set(new Uint8Array(buffer, byteOffset, byteLength), at + LENGTH_BYTES);
    at += LENGTH_BYTES + byteLength;
  }
  file.set(tail, at);
  return file;
}

/** A ParaView collection that plays files in time. Their paths are relative to it. */
export function writePvd(steps: readonly { readonly time: number; readonly file: string }[]): Uint8Array {
  const dataSets = steps.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>`);
  return encode([
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="0.1" byte_order="LittleEndian">',
    ...within("Collection", dataSets),
    "</VTKFile>",
    "",
  ]);
}

function isWritable(values: ArrayLike<number>): values is Values {
  return [Float64Array, Float32Array, Int32Array, Uint8Array].some((type) => values instanceof type);
}

function typeName(values: Values): string {
  if (values instanceof Float64Array) return "Float64";
  if (values instanceof Float32Array) return "Float32";
  return values instanceof Int32Array ? "Int32" : "UInt8";
}

function withZeroZ(pairs: ArrayLike<number>): Float64Array {
  const triples = new Float64Array(1.5 * pairs.length);
  for (let i = 0; i < pairs.length; i++) triples[i + (i >> 1)] = pairs[i];
  return triples;
}

function within(tag: string, lines: readonly string[]): string[] {
  return [`<${tag}>`, ...lines.map((line) => `  ${line}`), `</${tag}>`];
}

/** XML has no way to write most control characters, so they become spaces. */
function escapeXml(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function encode(lines: readonly string[]): Uint8Array {
  return new TextEncoder().encode(lines.join("\n"));
}
