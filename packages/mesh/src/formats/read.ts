import { InputError } from "@proj/runtime";
import { inBatches } from "../core/batches";
import type { Dimension, Mesh } from "../core/mesh";
import { signedMeasure } from "../geometry/measures";
import { scale } from "../geometry/transform";
import { cadFormatOf, drawingUnit, type Mesher, requireWhole } from "./cad/model";
import type { RawMesh, Reading } from "./format";
import { type ParseOptions, parseMesh } from "./parse";
import { assemble } from "./repair/assemble";
import { describeContents } from "./repair/contents";
import { type SelectedCells, selectCells } from "./repair/select-cells";
import { weldedCells } from "./repair/weld";
import { unpack } from "./unpack";

export interface ReadOptions extends ParseOptions {
  /** The file's name, for messages and as a hint of its format. */
  readonly name?: string;
  /** Metres in the file's unit of length: 1e-3 for millimetres. The default is 1, or what a CAD model declares. */
  readonly scale?: number;
  /** Joins parts that touch but were meshed apart. A number is the widest gap to close, after scaling. */
  readonly weld?: boolean | number;
  /** For a CAD model: the length of the edges, after scaling. The default is a fifteenth of its diagonal. */
  readonly size?: number;
  /** For a CAD model. `readMeshFile` uses Gmsh. */
  readonly mesher?: Mesher;
}

/** A file in brief, in its own units. */
export interface MeshSummary {
  readonly dimension: Dimension;
  /** As the file has them, before any is cut into simplices. One that is listed again counts once. */
  readonly cells: number;
  /** The area or volume, with straight sides. */
  readonly measure: number;
  /** The names that the file gives to groups of any dimension, sorted. */
  readonly groups: readonly string[];
  readonly warnings: readonly string[];
}

/** A mesh as read. One derived from it, by `refine` or `reorder` say, is a plain `Mesh`. */
export interface LoadedMesh extends Mesh {
  /** "Gmsh 4.1 binary", say. */
  readonly format: string;
  /** What the coordinates were multiplied by: the option `scale`, or 1e-3 for a CAD model meshed in millimetres. */
  readonly unit: number;
  /** What was put right or looks wrong, as sentences for the user. */
  readonly warnings: readonly string[];
  /** What else was found, which is usual in a sound file. */
  readonly notes: readonly string[];
  readonly summary: MeshSummary;
}

/** What the file holds, or a mesh of it if it is a CAD model, and the metres in a unit of its coordinates. */
function open(file: Uint8Array, name: string, options: ReadOptions): { raw: RawMesh; factor: number } {
  const { scale: unit, size, mesher } = options;
  const bytes = unpack(file, name);
  const format = cadFormatOf(bytes);
  if (!format) {
    const raw = parseMesh(bytes, name, options);
    if (size === undefined) return { raw, factor: unit ?? 1 };
    throw new InputError("This is a mesh already, so it takes no size.", "Leave the size out, or use refine.", name);
  }
  if (!mesher) {
    const remedy = "Read it with readMeshFile, which runs Gmsh, pass the option mesher, or give a mesh file.";
    throw new InputError("This is a CAD model, and there is no mesher.", remedy, name);
  }
  const model = { format, bytes, name };
  requireWhole(model);
  const factor = format === "brep" ? (unit ?? 1) : unit === undefined ? 1e-3 : unit / drawingUnit(model);
  const raw = parseMesh(unpack(mesher(model, size && +(size / factor).toPrecision(12)), name), name);
  return { raw: { ...raw, format: `${format.toUpperCase()}, meshed as ${raw.format}` }, factor };
}

function measureOf({ dimension, points, corners }: SelectedCells): number {
  const simplices = { dimension, spaceDimension: 3, vertices: points, cells: corners } as const;
  let sum = 0;
  inBatches(corners.length / (dimension + 1), (begin, end) => {
    let part = 0;
    for (let cell = begin; cell < end; cell++) part += Math.abs(signedMeasure(simplices, cell));
    sum += part;
  });
  return sum;
}

/** A file's cells of the top dimension. Their groups become regions, and those of their sides boundaries. */
export function readMesh(bytes: Uint8Array, options: ReadOptions = {}): LoadedMesh {
  const { name: fileName = "mesh", weld = false } = options;
  for (const [option, value] of Object.entries({ scale: options.scale, size: options.size, weld })) {
    if (typeof value !== "number" || (value > 0 && value < Infinity)) continue;
    throw new InputError(`The option ${option} cannot be ${value}.`, "Give a positive, finite number.");
  }
  const { raw, factor } = open(bytes, fileName, options);
  const reading: Reading = { fileName, weld: weld !== false, warnings: [...(raw.warnings ?? [])], notes: [] };
  const listed = selectCells(raw, fileName);
  const measure = measureOf(listed);
  const gap = typeof weld === "number" ? weld / factor : undefined;
  const selected = reading.weld || raw.unwelded ? weldedCells(raw, reading, gap) : listed;
  describeContents(raw, selected, reading);
  const mesh = assemble(raw, selected, reading);

  const { warnings, notes } = reading;
  const groups = [...new Set(raw.names.flatMap(({ name, incidental }) => (incidental ? [] : name)))].sort();
  const summary = { dimension: mesh.dimension, cells: listed.wholeCount, measure, groups, warnings };
  return Object.freeze({ ...scale(mesh, factor), format: raw.format, unit: factor, warnings, notes, summary });
}
