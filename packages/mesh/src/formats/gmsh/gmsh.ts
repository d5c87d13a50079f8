import { Cursor } from "../cursor";
import type { MeshFormat, RawMesh } from "../format";
import { Contents, type Sections } from "./contents";
import { version2Sections } from "./version2";
import { version4Sections } from "./version4";

/** Gmsh's MSH files of versions 2.2, 4.0 and 4.1, ASCII or binary. */
export const gmsh: MeshFormat = {
  name: "Gmsh (.msh)",
  extensions: ["msh", "msh2", "msh4"],
  recognises: (bytes) => /^\$(MeshFormat|Comments|NOD)$/.test(new Cursor(bytes, "").word()),
  parse,
};

const SAVE_AGAIN = "Save it from Gmsh with -format msh41 or -format msh22.";

function parse(bytes: Uint8Array, fileName: string): RawMesh {
  const cursor = new Cursor(bytes, fileName);
  const { version, wideSizes } = readHeader(cursor);
  const contents = new Contents(cursor, wideSizes, wideSizes && version === 4.1);
  const sections: Sections = {
    PhysicalNames: () => readNames(contents),
    ...(version >= 4 ? version4Sections(contents, version === 4) : version2Sections(contents)),
  };
  let hasElements = false;
  while (cursor.skipSpace()) {
    const heading = cursor.word();
    if (!heading.startsWith("$")) cursor.unexpected(heading, "the heading of a section");
    const name = heading.slice(1);
    cursor.line();
    if (Object.hasOwn(sections, name)) {
      sections[name]();
      cursor.expect(`$End${name}`);
    } else {
      cursor.skipPast(`$End${name}`);
    }
    hasElements ||= name === "Elements";
  }
  if (!hasElements) cursor.cutShort("$Elements");
  return { format: `Gmsh ${version.toFixed(1)} ${cursor.binary ? "binary" : "ASCII"}`, ...contents.finish() };
}

function readHeader(cursor: Cursor): { version: number; wideSizes: boolean } {
  let heading = cursor.word();
  for (; heading === "$Comments"; heading = cursor.word()) cursor.skipPast("$EndComments");
  if (heading !== "$MeshFormat") {
    if (cursor.remaining === 0) cursor.cutShort("$MeshFormat");
    cursor.fail("The file does not begin with $MeshFormat, as a Gmsh mesh does.", SAVE_AGAIN);
  }
  const version = cursor.textFloat();
  if (version !== 4 && version !== 4.1 && Math.floor(version) !== 2)
    cursor.fail(`Version ${version} of MSH is not read.`, SAVE_AGAIN);
  const binary = cursor.textInteger() !== 0;
  const dataSize = cursor.textInteger();
  if (binary) {
    // This is the size of a float in version 2, and of a count in version 4.
    if (dataSize !== 8 && !(dataSize === 4 && version === 4.1))
      cursor.fail(`The data size is ${dataSize}.`, SAVE_AGAIN);
    cursor.line();
    cursor.binary = true;
    const one = cursor.int32();
    if (one !== 1 && one !== 1 << 24) cursor.fail("The mark of the byte order is damaged.");
    cursor.littleEndian = one === 1;
  }
  cursor.expect("$EndMeshFormat");
  return { version, wideSizes: binary && version >= 4 && dataSize === 8 };
}

function readNames({ cursor, names }: Contents): void {
  const count = cursor.plausible(cursor.textInteger(), 4, "names");
  for (let i = 0; i < count; i++) {
    const dimension = cursor.textInteger();
    const tag = cursor.textInteger();
    const name = cursor.line().replace(/^"(.*)"$/s, "$1");
    if (name) names.push({ dimension, tag, name });
  }
}
