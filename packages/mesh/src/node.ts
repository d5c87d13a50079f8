import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { InputError, requireMemory } from "@proj/runtime";
import { type LoadedMesh, type ReadOptions, readMesh } from "./formats/read";
import { meshWithGmsh } from "./node/gmsh";
import { nearestName } from "./regions/nearest-name";

export { meshWithGmsh };

/** Reading takes about this many times the size of the file. */
const MEMORY_PER_BYTE = 5;

/** Reads a mesh file with those that it includes, or meshes a CAD model. Messages call it by `path` unless `options.name` is given. */
export function readMeshFile(path: string, options: ReadOptions = {}): LoadedMesh {
  const name = options.name ?? path;
  const readFile = (other: string): Uint8Array => fileBytes(resolve(dirname(path), other), other);
  return readMesh(fileBytes(path, name), { mesher: meshWithGmsh, readFile, ...options, name });
}

function fileBytes(path: string, name: string): Uint8Array {
  try {
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice())
      throw new InputError("This is a device.", "Give a file.", name);
    requireMemory(MEMORY_PER_BYTE * stats.size, `Reading ${name}`, "Use a coarser mesh.");
    const { buffer, byteOffset, byteLength } = readFileSync(path);
    return new Uint8Array(buffer, byteOffset, byteLength);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") {
      const nearest = nearestName(basename(path), filesBeside(path));
      const remedy = nearest ? `Did you mean "${nearest}"?` : "Check the path.";
      throw new InputError(`The mesh file was not found at ${resolve(path)}.`, remedy, name);
    }
    if (code === "EISDIR") throw new InputError("This is a folder.", "Give the path of a mesh file.", name);
    const remedy = code === "ERR_FS_FILE_TOO_LARGE" ? "Use a coarser mesh." : "Check that you may read it.";
    throw new InputError(`The mesh file cannot be read (${message}).`, remedy, name);
  }
}

function filesBeside(path: string): string[] {
  try {
    return readdirSync(dirname(path));
  } catch {
    return [];
  }
}
