import { InputError } from "@proj/runtime";
import type { Dimension, Mesh } from "../core/mesh";
import { totalMeasure } from "../geometry/measures";
import { scale } from "../geometry/transform";
import { assemble } from "./assemble";
import type { MeshFormat } from "./format";
import { gmsh } from "./gmsh/gmsh";

export interface ReadOptions {
  /** The file's name, for messages and as a hint of its format. */
  readonly name?: string;
  /** Metres in the file's unit of length: 1e-3 for millimetres. The default is 1. */
  readonly scale?: number;
  /** Further formats, tried before those built in. */
  readonly formats?: readonly MeshFormat[];
}

/** A file in brief, in its own units. */
export interface MeshSummary {
  readonly dimension: Dimension;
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
  /** What was put right or looks wrong, as sentences for the user. */
  readonly warnings: readonly string[];
  readonly summary: MeshSummary;
}

/** A file's cells of the top dimension. Their groups become regions, and those of their sides boundaries. */
export function readMesh(bytes: Uint8Array, options: ReadOptions = {}): LoadedMesh {
  const { name: fileName = "mesh", scale: factor = 1 } = options;
  if (bytes.length === 0) throw new InputError("The file is empty.", "Copy or export it again.", fileName);
  const formats = [...(options.formats ?? []), gmsh];
  const format = formats.find((candidate) => candidate.recognises(bytes, fileName));
  if (!format) {
    throw new InputError(
      `The file is in none of the formats that are read: ${formats.map(({ name }) => name).join(", ")}.`,
      "Mesh or convert it with Gmsh: gmsh FILE -3 -o mesh.msh",
      fileName,
    );
  }
  const raw = format.parse(bytes, fileName);
  const warnings: string[] = [];
  const mesh = assemble(raw, { fileName, warnings });
  const groups = [...new Set(raw.names.map(({ name }) => name))].sort();
  const summary = { dimension: mesh.dimension, cells: mesh.cellCount, measure: totalMeasure(mesh), groups, warnings };
  return Object.freeze({ ...scale(mesh, factor), format: raw.format, warnings, summary });
}
