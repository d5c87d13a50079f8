import { LINEAR } from "./cell-types";
import { Collector } from "./collector";
import { Cursor, openingOf } from "./cursor";
import type { MeshFormat, RawMesh } from "./format";

/** Wavefront OBJ: faces and lines, with groups, or else objects, or else materials, as their groups. */
export const obj: MeshFormat = {
  name: "Wavefront (.obj)",
  extensions: ["obj"],
  recognises: (bytes) => /^[ \t]*v[ \t]+[-+.\d]\S*[ \t]+[-+.\d]/m.test(openingOf(bytes)),
  parse,
};

const [SLASH, HASH, BACKSLASH] = [47, 35, 92];

/** Whether the statement has another word. A backslash continues it on the next line. */
function hasMore(cursor: Cursor): boolean {
  for (let next = cursor.peekInLine(); ; next = cursor.peekInLine()) {
    if (next !== BACKSLASH) return next >= 0 && next !== HASH;
    cursor.line();
  }
}

function readCorners(cursor: Cursor, vertexCount: number): number[] {
  const corners: number[] = [];
  while (hasMore(cursor)) {
    const index = cursor.textInteger();
    corners.push(index < 0 ? vertexCount + 1 + index : index);
    // The indices of texture and normal follow.
    if (cursor.next === SLASH) cursor.word();
  }
  return corners;
}

function parse(bytes: Uint8Array, fileName: string): RawMesh {
  const cursor = new Cursor(bytes, fileName);
  cursor.delimiter = SLASH;
  const mesh = new Collector(cursor);
  const coordinate = (): number => (hasMore(cursor) ? cursor.textFloat() : cursor.unexpected("", "a coordinate"));
  /** For each kind of statement that names cells: the names, and the first cell that they apply to. */
  const runs: Record<string, { names: string[]; from: number }[]> = { g: [], o: [], usemtl: [] };
  let [faces, announced] = [0, 0];
  while (cursor.skipSpace()) {
    const keyword = cursor.word();
    if (keyword === "v") mesh.addNode(mesh.nodeCount + 1, coordinate(), coordinate(), coordinate());
    else if (keyword === "f" || keyword === "fo") {
      const corners = readCorners(cursor, mesh.nodeCount);
      if (corners.length < 3 && cursor.remaining === 0) cursor.cutShort();
      mesh.addCell(mesh.polygon(corners.length), ++faces, corners);
    } else if (keyword === "l") {
      const corners = readCorners(cursor, mesh.nodeCount);
      for (let k = 1; k < corners.length; k++) mesh.addCell(LINEAR.line, faces, corners, 0, k - 1);
    } else if (keyword === "surf") {
      cursor.fail("The file has free-form surfaces.", "Export it as a polygon mesh.");
    } else if (!/^(#|[a-z_]\w*$)/i.test(keyword)) cursor.unexpected(keyword, "a statement");

    if (!Object.hasOwn(runs, keyword) && keyword !== "#") {
      cursor.skipLine();
      continue;
    }
    const text = cursor.restOfLine();
    if (keyword === "#") announced = Math.max(announced, Number(/^Faces: (\d+)$/.exec(text)?.[1] ?? 0));
    else runs[keyword].push({ names: keyword === "g" ? text.split(/\s+/) : [text], from: mesh.cellCount });
  }
  if (faces < announced) cursor.cutShort(`the last of the ${announced} faces that its comment announces`);

  const isName = (name: string): boolean => !["", "default", "off", "(null)"].includes(name);
  const variety = (kind: string): number => new Set(runs[kind].flatMap(({ names }) => names.filter(isName))).size;
  const kinds = Object.keys(runs);
  const kind = kinds.find((each) => variety(each) > 1) ?? "g";
  runs[kind].forEach(({ names, from }, k, all) => {
    for (const name of names.filter(isName)) {
      const group = mesh.groupNamed(name, kind !== "g");
      for (let cell = from; cell < (all[k + 1]?.from ?? mesh.cellCount); cell++) mesh.join(cell, group);
    }
  });
  mesh.requireLastLine();
  return mesh.finish("Wavefront OBJ");
}
