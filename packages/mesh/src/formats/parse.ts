import { InputError } from "@proj/runtime";
import { abaqus } from "./abaqus/abaqus";
import type { MeshFormat, RawMesh } from "./format";
import { gmsh } from "./gmsh/gmsh";
import { type FileReader, parseWithIncludes } from "./includes";
import { medit } from "./medit";
import { nastran } from "./nastran/nastran";
import { obj } from "./obj";
import { stl } from "./stl/stl";
import { vtkLegacy } from "./vtk/legacy";
import { vtu } from "./vtk/vtu";

export interface ParseOptions {
  /** Further formats, tried before those built in. */
  readonly formats?: readonly MeshFormat[];
  /** Reads the files that an Abaqus or Nastran file includes. */
  readonly readFile?: FileReader;
}

/** Those with the surest signature first. */
const BUILT_IN = [gmsh, vtkLegacy, vtu, medit, stl, abaqus, nastran, obj];

/** What an unpacked file holds. Its content decides the format, and its extension where the content does not. */
export function parseMesh(bytes: Uint8Array, fileName: string, options: ParseOptions = {}): RawMesh {
  if (bytes.length === 0) throw new InputError("The file is empty.", "Copy or export it again.", fileName);
  const formats = [...(options.formats ?? []), ...BUILT_IN];
  const extension = /\.(\w+?)(\.gz)?$/.exec(fileName.toLowerCase())?.[1] ?? "";
  const named = formats.filter(({ extensions }) => extensions?.includes(extension));
  const format = [...named, ...formats].find((candidate) => candidate.recognises(bytes)) ?? named[0];
  if (format) return parseWithIncludes(format, bytes, fileName, options.readFile);

  const path = /^[\w./-]+$/.test(fileName) ? fileName : `'${fileName.replaceAll("'", "'\\''")}'`;
  const command = `gmsh ${path} -3 -order 2 -o mesh.msh`;
  if (extension === "geo") {
    const problem = "A Gmsh script can run any command, so it is not run.";
    throw new InputError(problem, `If you trust it, mesh it yourself and give the result: ${command}`, fileName);
  }
  const known = [...formats.map(({ name }) => name), "STEP", "IGES", "BREP"];
  throw new InputError(
    `The file is in none of the formats that are read: ${known.join(", ")}.`,
    `Export it again, or convert it with Gmsh: ${command}`,
    fileName,
  );
}
