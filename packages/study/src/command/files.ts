import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { nearestName } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { requireFileSize } from "../limits";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder exists",
  ENOTDIR: "a file is in the way of a folder",
  EEXIST: "something of that name is in the way",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EFBIG: "a file would exceed the limit on its size",
  EDQUOT: "the disk quota is used up",
  ENAMETOOLONG: "the name is too long",
  ERR_FS_FILE_TOO_LARGE: "it is larger than 2 GiB",
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Does `work`, and turns a refusal by the system into an `InputError`. `failure` is a clause: "It cannot be read". */
export function onDisk<T>(failure: string, remedy: () => string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const cause =
      CAUSES[errorCode(error) ?? ""] ?? (error instanceof Error && "syscall" in error ? error.message : undefined);
    throw cause ? new InputError(`${failure}: ${cause}.`, remedy()) : error;
  }
}

/**
 * Makes a folder with its parents, and returns the outermost that was missing. Node's own recursion never ends where
 * the system denies that an existing parent exists, as virtual file systems do.
 */
export function makeFolder(path: string): string | undefined {
  const [folder, parent] = [resolve(path), resolve(path, "..")];
  const outer = parent === folder || existsSync(parent) ? undefined : makeFolder(parent);
  try {
    mkdirSync(folder);
    return outer ?? folder;
  } catch (error) {
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return outer;
    throw error;
  }
}

function similarFile(path: string): string | undefined {
  try {
    const name = nearestName(basename(path), readdirSync(dirname(path)));
    return name && name !== basename(path) ? join(dirname(path), name) : undefined;
  } catch {
    return undefined;
  }
}

export function readInput(path: string, remedy = "Check the path.", mostBytes = Infinity): Uint8Array {
  const advise = (): string => {
    const similar = similarFile(path);
    return similar ? `Did you mean "${similar}"? ${remedy}` : remedy;
  };
  return onDisk(`The file "${path}" cannot be read`, advise, () => {
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice())
      throw new InputError(`"${path}" is a device.`, "Give a file.");
    requireFileSize(stats.size, mostBytes, path);
    return readFileSync(path);
  });
}
