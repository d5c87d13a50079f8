import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import {
  boundaryMesh,
  cellType,
  createMesh,
  LOCAL_EDGES,
  type MeshFormat,
  readMesh,
  reorder,
  totalMeasure,
} from "@proj/mesh";
import { readMeshFile } from "@proj/mesh/node";
import { InputError } from "@proj/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { msh } from "./files";
import { cellSet, distance, expectSound, fixture, points, regionMeasures, rows, SEED } from "./support";

const ENCODINGS = ["22-ascii", "22-binary", "41-ascii", "41-binary"].map((encoding) => `blocks-${encoding}.msh`);

function outcome(bytes: Uint8Array): unknown {
  try {
    return createMesh(readMesh(bytes, { name: "a.msh" }));
  } catch (error) {
    return error;
  }
}

describe("files written by Gmsh", () => {
  test.each([...ENCODINGS, "blocks-partitioned.msh", "blocks-parametric.msh"])("%s", (name) => {
    const mesh = readMesh(fixture(name));
    expectSound(mesh);
    expect(mesh.regions).toEqual([
      { name: "outer shell", tag: 3 },
      { name: "core", tag: 7 },
    ]);
    expect(regionMeasures(mesh)).toEqual([expect.closeTo(2, 12), expect.closeTo(1, 12)]);
    const x = points(mesh);
    const planes = mesh.boundaries.map(({ name, tag, facets }) => [
      name,
      tag,
      ...new Set([...facets].map((v) => x[v][0])),
    ]);
    expect(planes).toEqual([
      ["inlet", 11, 0],
      ["interface", 12, 1],
    ]);
    expect(cellSet(mesh)).toEqual(cellSet(readMesh(fixture(ENCODINGS[0]))));
    expect(mesh.warnings).toEqual([]);
  });

  test.each(["plate-22.msh", "plate-41.msh", "plate-parametric.msh", "plate-order3.msh"])("%s is 2D", (name) => {
    const mesh = readMesh(fixture(name), { scale: 1e-3 });
    expectSound(mesh);
    expect([mesh.spaceDimension, mesh.regions]).toEqual([2, [{ name: "5", tag: 5 }]]);
    expect(mesh.boundaries.map(({ name, facets }) => [name, facets.length / 2])).toEqual([
      ["bottom", 2],
      ["rim", 6],
    ]);
    expect(totalMeasure(mesh)).toBeCloseTo(2e-6, 15);
    expect(mesh.summary).toMatchObject({ measure: expect.closeTo(2, 12), groups: ["bottom", "corner", "rim"] });
  });

  test("second-order nodes lie over their edges, and those of the surface on the sphere", () => {
    const ball = reorder(readMesh(fixture("ball-order2.msh")));
    const surface = boundaryMesh(ball).mesh;
    for (const { curved, dimension } of [ball, surface]) {
      if (!curved) throw new Error("The curved geometry is lost.");
      const x = rows(curved.nodes, 3);
      for (const cell of rows(curved.cellNodes, dimension === 3 ? 10 : 6)) {
        LOCAL_EDGES[dimension].forEach(([a, b], edge) => {
          const [p, q, node] = [a, b, dimension + 1 + edge].map((k) => x[cell[k]]);
          expect(distance(p, node) + distance(node, q)).toBeLessThan(1.2 * distance(p, q));
        });
      }
    }
    for (const node of rows(surface.curved?.nodes ?? [], 3)) expect(Math.hypot(...node)).toBeCloseTo(1, 9);
  });

  test("line ends, a byte-order mark and other sections change nothing", () => {
    const text = `${fixture("blocks-41-ascii.msh")}$Notes\n$Nodes 1 2\n$EndNotes`;
    const mesh = readMesh(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`));
    expect(mesh).toEqual(readMesh(fixture("blocks-41-ascii.msh")));
  });

  test.each(ENCODINGS)("%s is refused when cut at any byte", (name) => {
    const bytes = fixture(name);
    for (let length = 1; length < bytes.length - 1; length++) {
      const error = outcome(bytes.subarray(0, length));
      if (error instanceof InputError && /^a\.msh, (line|byte) \d+: .*cut short/.test(error.message)) continue;
      throw new Error(`Cut at ${length}: ${error}`);
    }
  });
});

describe("untidy files", () => {
  const nodes = ["10 0 0 0", "7 1 0 0", "99 5 5 5", "9000000000 0 1 0", "3 1 1 0"];
  const lower = "10 7 9000000000";

  test("unused nodes, gaps, an inverted cell and a cell in no group", () => {
    const mesh = readMesh(msh(nodes, [`1 2 2 4 1 ${lower}`, "2 2 0 3 7 9000000000"]));
    expectSound(mesh);
    expect([mesh.vertexCount, ...mesh.regions.map(({ name }) => name)]).toEqual([4, "4", "untagged"]);
    expect(mesh.warnings).toEqual([
      "Left out: 1 unused node.",
      expect.stringMatching(/1 cell in no group/),
      "Turned 1 inverted cell of 2.",
    ]);
    expect(mesh.notes).toEqual([expect.stringMatching(/have gaps/), expect.stringMatching(/z = 0/)]);
  });

  test.each([
    [[`1 2 0 ${lower}`, "2 2 0 4 3 5"], /meshed apart.* 2 places/],
    [[`1 2 0 ${lower}`, "2 2 0 10 7 3"], /fold over/],
    [[`1 2 0 ${lower}`, "2 1 1 8 7 99"], /Left out of "8": 1 element/],
    [[`1 2 0 ${lower}`, "2 2 0 10 7 99"], /Turned 1 triangle of 2/],
  ])("%j gets a warning", (elements, warning) => {
    expect(readMesh(msh([...nodes, "4 1 0 0", "5 0 1 0"], elements)).warnings.join()).toMatch(warning);
  });

  test.each([
    [[`1 2 0 ${lower}`, "8 2 0 7 7 3"], /a.msh, element 8: The cell at \(1, 0, 0\) is flat/],
    [["1 2 0 10 7 11"], /line 17: Element 1 has the node 11/],
    [["1 777 0 10 7 3"], /type 777 is not known/],
    [["1 2 0 10 7 x"], /line 17: Expected a whole number, but found "x"/],
    [["1 1 0 10 7"], /no cells of two or three dimensions/],
  ])("%j is refused", (elements, message) => {
    expect(() => readMesh(msh(nodes, elements), { name: "a.msh" })).toThrow(message);
  });

  test.each([
    [0.1, [expect.stringMatching(/touch or overlap/)]],
    [1.1, []],
  ])("a second body at x = %f is noticed only within the first", (x, warnings) => {
    const inner = [`4 ${x} 0.1 0`, `5 ${x + 0.1} 0.1 0`, `6 ${x} 0.2 0`];
    expect(readMesh(msh([...nodes, ...inner], [`1 2 0 ${lower}`, "2 2 0 4 5 6"])).warnings.slice(1)).toEqual(warnings);
  });

  test("coordinates are read to the last bit", () => {
    const number = fc.double({ min: 1e-3, max: 1e3, noNaN: true });
    const text = fc
      .tuple(number, fc.integer({ min: 3, max: 20 }))
      .chain(([x, digits]) => fc.constantFrom(x.toFixed(digits), x.toExponential(digits)));
    fc.assert(
      fc.property(
        text,
        (x) => readMesh(msh(["1 0 0 0", "2 0 1 0", `3 -${x} 0 0`], ["1 2 0 1 2 3"])).vertices[4] === -Number(x),
      ),
      { ...SEED, numRuns: 300 },
    );
  });

  test("a big-endian file reads as any other", () => {
    const ints = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer).swap32();
    const node = (tag: number, ...x: number[]): Buffer[] => [
      ints(tag),
      Buffer.from(Float64Array.from(x).buffer).swap64(),
    ];
    const parts = [
      ...["$MeshFormat\n2.2 1 8\n", ints(1), "\n$EndMeshFormat\n$Nodes\n3\n"],
      ...[...node(1, 0, 0, 0), ...node(2, 3, 0, 0), ...node(3, 0, 2, 0)],
      ...["\n$EndNodes\n$Elements\n1\n", ints(2, 1, 0, 1, 1, 2, 3), "\n$EndElements\n"],
    ];
    expect(readMesh(Buffer.concat(parts.map((part) => Buffer.from(part)))).summary.measure).toBe(3);
  });
});

test("another format plugs in", () => {
  const type = cellType("triangle");
  const blocks = [{ type, nodes: Int32Array.of(0, 1, 2), labels: [1], groups: [] }];
  const format: MeshFormat = {
    name: "nine bytes",
    recognises: (bytes) => bytes.length === 9,
    parse: (bytes) => ({ format: "nine bytes", points: Float64Array.from(bytes), blocks, names: [] }),
  };
  const bytes = Uint8Array.of(0, 0, 0, 2, 0, 0, 0, 1, 0);
  expect(readMesh(bytes, { formats: [format] }).summary.measure).toBe(1);
  expect(() => readMesh(bytes, { name: "a.xyz" })).toThrow(/a.xyz: .*none of the formats/);
});

test("a missing file and a folder are named", () => {
  const folder = fileURLToPath(new URL("fixtures/", import.meta.url));
  expect(readMeshFile(`${folder}plate-41.msh`).cellCount).toBe(8);
  expect(() => readMeshFile(`${folder}plate-41.mhs`)).toThrow(/not found.*Did you mean "plate-41.msh"/);
  expect(() => readMeshFile(folder)).toThrow("This is a folder.");
});

const others = fileURLToPath(new URL("../../../../shared/meshes/", import.meta.url));

test.runIf(existsSync(others))("other people's files give their recorded figures", () => {
  type Figures = { dimension: number; cellCount: number; measure: number; physicalNames: string[] };
  const files: Record<string, Figures> = JSON.parse(readFileSync(`${others}expected.json`, "utf8")).files;
  for (const [name, figures] of Object.entries(files)) {
    expect(readMeshFile(others + name).summary).toMatchObject({
      dimension: figures.dimension,
      cells: figures.cellCount,
      measure: expect.closeTo(figures.measure, 6 - Math.log10(figures.measure)),
      groups: figures.physicalNames,
    });
  }
});
