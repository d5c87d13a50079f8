// Files that go on in other files. Their lines are put together first, and an error is traced back to its own file.
import { InputError } from "@proj/runtime";
import { Cursor } from "./cursor";
import type { MeshFormat, RawMesh } from "./format";
import { LIMITS } from "./limits";
import { concatenate, unpack } from "./unpack";

/** Gives the bytes of a file by its path from the folder of the mesh file, with forward slashes. */
export type FileReader = (path: string) => Uint8Array;

interface Stretch {
  readonly name: string;
  readonly firstLine: number;
  readonly bytes: Uint8Array;
}

const NEWLINE = Uint8Array.of(10);
const linesIn = (bytes: Uint8Array): number => bytes.reduce((count, byte) => count + Number(byte === 10), 0);

/** A path of the machine that wrote the file means nothing here, so it stands for a file beside this one. */
function portable(written: string): string {
  const path = written.replaceAll("\\", "/");
  return /^([a-z]:)?\//i.test(path) ? path.slice(path.lastIndexOf("/") + 1) : path;
}

function stretchesOf(format: MeshFormat, top: Stretch, readFile: FileReader | undefined): Stretch[] {
  const stretches: Stretch[] = [];
  let [files, size] = [0, 0];
  const expand = ({ name, bytes }: Stretch, open: readonly string[]): void => {
    const cursor: Cursor = new Cursor(bytes, name);
    let [done, firstLine] = [cursor.offset, 1];
    for (const { path, from, to } of format.includes?.(cursor) ?? []) {
      stretches.push({ name, firstLine, bytes: bytes.subarray(done, from) });
      if (from === to && bytes[to - 1] !== 10) stretches.push({ name, firstLine, bytes: NEWLINE });
      firstLine += linesIn(bytes.subarray(done, to));
      done = to;
      cursor.offset = Math.max(0, to - 1);
      const other = portable(path);
      const refuse = (problem: string): never =>
        cursor.fail(`The mesh goes on in "${other}". ${problem}`, "Put that file's lines here, or remove this line.");
      if (open.includes(other)) refuse("That file includes itself.");
      if (++files > LIMITS.includes) refuse(`No more than ${LIMITS.includes} files are included.`);
      let included: Uint8Array;
      try {
        included = unpack((readFile ?? refuse("There is no option readFile to read it with."))(other), other);
      } catch (error) {
        throw readFile && error instanceof InputError ? refuse(error.problem) : error;
      }
      size += included.length;
      if (size > LIMITS.includedBytes) refuse("The included files are too large together.");
      expand({ name: other, firstLine: 1, bytes: included }, [...open, other]);
      if (included.at(-1) !== 10) stretches.push({ name: other, firstLine: 1 + linesIn(included), bytes: NEWLINE });
    }
    stretches.push({ name, firstLine, bytes: bytes.subarray(done) });
  };
  expand(top, []);
  return stretches;
}

export function parseWithIncludes(format: MeshFormat, bytes: Uint8Array, name: string, readFile?: FileReader): RawMesh {
  const stretches = stretchesOf(format, { name, firstLine: 1, bytes }, readFile);
  if (stretches.length === 1) return format.parse(bytes, name);
  try {
    return format.parse(concatenate(stretches.map((stretch) => stretch.bytes)), name);
  } catch (error) {
    const line = error instanceof InputError && /, line (\d+)$/.exec(error.where ?? "")?.[1];
    if (!line) throw error;
    let [k, left] = [0, Number(line) - 1];
    while (k + 1 < stretches.length && left >= linesIn(stretches[k].bytes)) left -= linesIn(stretches[k++].bytes);
    throw new InputError(error.problem, error.remedy, `${stretches[k].name}, line ${stretches[k].firstLine + left}`);
  }
}
