import { LINEAR } from "../cell-types";
import { Collector } from "../collector";
import { Cursor, openingOf } from "../cursor";
import type { MeshFormat, RawMesh } from "../format";

const [HEADER, FACET] = [84, 50];
const [COMMA, POINT] = [44, 46];

function announcedSize(bytes: Uint8Array): number {
  if (bytes.length < HEADER) return Infinity;
  return HEADER + FACET * new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true);
}

/** A binary file may start with "solid" too, but its count and its numbers hold bytes that no text has. */
const isText = (bytes: Uint8Array): boolean =>
  announcedSize(bytes) !== bytes.length && !bytes.subarray(0, 512).includes(0) && /^\s*solid/i.test(openingOf(bytes));

/** STL, ASCII or binary. Its facets share no vertices, so they are left to be welded. */
export const stl: MeshFormat = {
  name: "STL (.stl)",
  extensions: ["stl", "stla", "stlb"],
  recognises: (bytes) => announcedSize(bytes) === bytes.length || isText(bytes),
  parse(bytes, fileName) {
    if (!isText(bytes)) return { ...parseBinary(new Cursor(bytes, fileName), bytes), unwelded: true };
    const hasCommas = /vertex[^\n]{0,80}\d,\d/i.test(openingOf(bytes));
    const text = hasCommas ? bytes.map((byte) => (byte === COMMA ? POINT : byte)) : bytes;
    return { ...parseText(new Cursor(text, fileName)), unwelded: true };
  },
};

function parseBinary(cursor: Cursor, bytes: Uint8Array): RawMesh {
  cursor.binary = true;
  cursor.offset = 0;
  cursor.take(80);
  const announced = cursor.plausible(cursor.int32() >>> 0, FACET, "facets");
  // Programs that write as they go may leave the count at zero, and some fill up the file with zeros.
  const count = announced === 0 && cursor.remaining % FACET === 0 ? cursor.remaining / FACET : announced;
  const after = bytes.subarray(HEADER + FACET * count);
  if (after.length >= FACET && after.some(Boolean)) {
    cursor.fail(`The file announces ${count} facets, but has room for ${Math.floor(cursor.remaining / FACET)}.`);
  }
  const points = new Float64Array(9 * count);
  for (let at = 0; at < points.length; cursor.offset += 2) {
    // The normal is left out: the order of the vertices says the same, and is more often right.
    cursor.offset += 12;
    for (const end = at + 9; at < end; at++) {
      points[at] = cursor.float32();
      if (!Number.isFinite(points[at])) cursor.fail(`A vertex has the coordinate ${points[at]}.`);
    }
  }
  const nodes = new Int32Array(3 * count).map((_, k) => k);
  const labels = new Int32Array(count).map((_, k) => k + 1);
  const warnings = count > announced ? ["The file does not count its facets, so it cannot show that it is whole."] : [];
  return {
    format: "STL binary",
    warnings,
    points,
    blocks: [{ type: LINEAR.triangle, nodes, labels, groups: [] }],
    names: [],
  };
}

function parseText(cursor: Cursor): RawMesh {
  const mesh = new Collector(cursor);
  const keyword = (): string => cursor.word().toLowerCase();
  const expect = (...words: string[]): void => {
    for (const word of words) {
      const found = keyword();
      if (found !== word) cursor.unexpected(found, `"${word}"`);
    }
  };
  const solids: { name: string; end: number }[] = [];
  while (cursor.skipSpace()) {
    if (!keyword().startsWith("solid")) cursor.fail('Expected "solid", or the end of the file.');
    const name = cursor.line();
    let word = keyword();
    for (; word === "facet" || word === "color"; word = keyword()) {
      if (word === "color") {
        cursor.line();
        continue;
      }
      // Normals are often "nan" or "-1.#IND".
      cursor.skipPastWord("loop");
      const corners: number[] = [];
      for (word = keyword(); word === "vertex"; word = keyword()) {
        corners.push(mesh.nodeCount);
        mesh.addNode(mesh.nodeCount, cursor.textFloat(), cursor.textFloat(), cursor.textFloat());
      }
      if (word !== "endloop") cursor.unexpected(word, '"endloop"');
      mesh.addCell(mesh.polygon(corners.length), mesh.cellCount + 1, corners);
      expect("endfacet");
    }
    if (word === "end") expect("solid");
    else if (!word.startsWith("endsolid")) cursor.unexpected(word, '"facet" or "endsolid"');
    cursor.restOfLine();
    solids.push({ name: name || `solid${solids.length + 1}`, end: mesh.cellCount });
  }
  // The name of a lone solid is that of the file or of the program, and no region's.
  if (solids.length > 1) {
    solids.forEach(({ name, end }, k) => {
      const group = mesh.groupNamed(name, true);
      for (let cell = solids[k - 1]?.end ?? 0; cell < end; cell++) mesh.join(cell, group);
    });
  }
  return mesh.finish("STL ASCII");
}
