import { gzipSync } from "node:zlib";
import { boundaryMesh, box, createMesh, readMesh, totalMeasure, writeGmsh, writeStl, writeVtu } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Body, msh, SURFACES_ONLY, WITH_GROUPS } from "./files";
import { cellSet, enclosed, expectSound, fixture, points, rows, SEED } from "./support";

const block = box({ min: [0, 0, 0], max: [2, 0.5, 0.25], cells: [2, 1, 1] });

/** The half with x < 1 is group 1. Nodes and cells are shuffled, and every third cell is flipped. */
function bodyOf(mesh, unit = 1, seed = 1): Body {
  const shuffled = (list) => fc.sample(fc.shuffledSubarray(list, { minLength: list.length }), { seed, numRuns: 1 })[0];
  const x = points(mesh);
  const order = shuffled([...x.keys()]);
  const cells = shuffled(rows(mesh.cells, mesh.dimension + 1));
  return {
    points: order.map((v) => x[v].map((value) => value / unit)),
    cells: cells.map(([a, b, ...rest], i) => [...(i % 3 ? [a, b] : [b, a]), ...rest].map((v) => order.indexOf(v))),
    groups: cells.map((cell) => (cell.every((v) => x[v][0] <= 1) ? 1 : 2)),
  };
}

const byTag = (mesh) => ({ ...mesh, regions: mesh.regions.map(({ tag }) => ({ tag, name: String(tag) })) });
const unnamed = (mesh) => cellSet(mesh).map((cell) => cell.replace(/ \w+$/, ""));
const skin = boundaryMesh(block).mesh;

describe("one body, shuffled and flipped, in metres and in millimetres", () => {
  const expected = unnamed(block).map((cell) => `${cell} ${/(^|,)2000000000 /.test(cell) ? 2 : 1}`);

  test.each(Object.entries(WITH_GROUPS))("as tetrahedra in %s", (name, write) => {
    for (const [seed, unit] of [1, 1e-3].entries()) {
      // Known by its name, and by its content alone.
      const mesh = readMesh(write(bodyOf(block, unit, seed)), { name: seed ? name : "body.dat", scale: unit });
      expectSound(mesh);
      expect(cellSet(byTag(mesh))).toEqual(expected);
      expect(mesh.warnings).toEqual(["Turned 4 inverted cells of 12."]);
    }
  });

  test.each(Object.entries({ ...WITH_GROUPS, ...SURFACES_ONLY }))("as a surface in %s", (name, write) => {
    for (const [seed, unit] of [1, 1e-3].entries()) {
      const mesh = readMesh(write(bodyOf(skin, unit, seed)), { name: seed ? name : "body.dat", scale: unit });
      expect(unnamed(mesh)).toEqual(unnamed(skin));
      expect(enclosed({ ...mesh, dimension: 3 }, mesh.cells)).toBeCloseTo(0.25, 12);
      expect(mesh.warnings).toEqual(["Turned 7 triangles of 20 that faced the wrong way."]);
    }
  });
});

describe("damaged files", () => {
  const samples = [
    ...Object.entries(WITH_GROUPS).map(([name, write]) => [name, write(bodyOf(block))]),
    ...Object.entries(SURFACES_ONLY).map(([name, write]) => [name, write(bodyOf(skin))]),
    ...["22-ascii", "22-binary", "41-ascii", "41-binary"].map((kind) => [`${kind}.msh`, fixture(`blocks-${kind}.msh`)]),
    ...["mixed.msh", "mixed.inp", "mixed.bdf"].map((name) => [name, fixture(name)]),
  ];

  /** The mesh, once it has passed the full check, or our own error, which must name the file. */
  function outcome(bytes: Uint8Array, name: string) {
    try {
      const mesh = readMesh(bytes, { name });
      createMesh(mesh);
      return mesh;
    } catch (error) {
      if (error instanceof InputError && error.where?.startsWith(name)) return error;
      throw error;
    }
  }

  test.each(samples)("%s, cut anywhere, is never taken for a smaller mesh", (name, bytes) => {
    const whole = readMesh(bytes, { name });
    const step = Math.ceil(bytes.length / 400);
    const accepted = [];
    for (let length = bytes.length - 1; length > 0; length -= length > bytes.length - 40 ? 1 : step) {
      const result = outcome(bytes.subarray(0, length), name);
      if (result instanceof Error || unnamed(result).join() === unnamed(whole).join()) continue;
      // OBJ and flat Abaqus files have neither a count nor a last word, so some cuts can only be warned of.
      const said = [...result.warnings, ...result.notes].join();
      if (/^(faces.obj|mixed.inp)$/.test(name) && /open along|no end|unused node/.test(said)) continue;
      accepted.push(length);
    }
    expect(accepted).toEqual([]);
  });

  test.each(samples)("%s, with bytes changed, dropped or repeated, gives a valid mesh or our error", (name, bytes) => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("0123456789-.e \n")));
    const change = fc.tuple(fc.nat(bytes.length - 1), fc.nat(2), fc.array(byte, { maxLength: 3 }), fc.nat(3));
    fc.assert(
      fc.property(fc.array(change, { minLength: 1, maxLength: 3 }), (changes) => {
        const changed = [...bytes];
        for (const [at, dropped, added, kind] of changes) {
          if (kind === 0) changed.splice(at, 0, ...changed.slice(at, at + 1 + 20 * dropped));
          else changed.splice(at, kind === 1 ? dropped : added.length, ...added);
        }
        outcome(Uint8Array.from(changed), name);
      }),
      { ...SEED, numRuns: Number(process.env.FUZZ_RUNS ?? 120), unbiased: true },
    );
  });

  const vtu = WITH_GROUPS["zlib.vtu"](bodyOf(block)).toString();
  test.each([
    ["a.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 900000000000 1 9\n", /line 5: .*too short for/],
    ["a.vtk", "# vtk DataFile Version 4.2\n\nASCII\nDATASET POLYDATA\nPOINTS 2000000000 float\n", /too short for/],
    ["a.vtu", vtu.replace('NumberOfPoints="12"', 'NumberOfPoints="80000000"'), /claim more than 100 times/],
    ["a.vtu", `<VTKFile type="x">${"<a>".repeat(1e5)}`, /line 1: .*64/],
    ["a.stl", Buffer.concat([Buffer.alloc(80), Buffer.from([0, 0, 0, 127])]), /byte 84: .*too short for/],
    ["a.mesh", "MeshVersionFormatted 2\nVertices\n2000000000\n", /line 3: .*too short for/],
    ["a.inp", "*Node\n1,0,0,0\n*Elset, elset=a, generate\n1, 9000000000000\n", /line 4: .*far more elements/],
    ["a.obj", `v 0 0 0\nf${" 1".repeat(20_000)}\n`, /line 2: A face has 20000 corners/],
    ["a.gz", Buffer.concat(Array(90).fill(gzipSync(Buffer.alloc(2 ** 20)))), /expands beyond 100 times/],
  ])("a claim beyond the limits in %s is refused", (name, contents, message) => {
    expect(() => readMesh(Buffer.from(contents), { name })).toThrow(message);
  });
});

describe("Abaqus and Nastran", () => {
  const read = (name: string, files: Record<string, string>) =>
    readMesh(Buffer.from(files[name]), {
      name,
      readFile(path) {
        if (path in files) return Buffer.from(files[path]);
        throw new InputError("It is missing.", "Find it.");
      },
    });
  const [nodes, cell] = ["1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1", "*Element, type=C3D4, elset=Steel\n1,1,2,3,4\n"];

  test("instances are moved and turned, and a surface is a boundary", () => {
    const instance = (name, data) => `*Instance, name=${name}, part=P\n${data}*End Instance\n`;
    const instances = instance("A", "") + instance("B", "5,0,0\n0,0,0, 0,0,1, 90\n");
    const assembly = `*Assembly\n${instances}*Surface, name=Floor\nB.1, S1\n*End Assembly\n`;
    const mesh = read("a.inp", { "a.inp": `*Part, name=P\n*Node\n${nodes}\n${cell}*End Part\n${assembly}` });
    const floor = [...mesh.boundaries[0].facets].map((v) =>
      points(mesh)
        [v].map((x) => Math.round(x) + 0)
        .join(" "),
    );
    expect([mesh.cellCount, mesh.summary.groups]).toEqual([2, ["Floor", "Steel"]]);
    expect(floor.sort()).toEqual(["-1 5 0", "0 5 0", "0 6 0"]);
  });

  test("sets of one name in two parts stay apart", () => {
    const part = (name) => `*Part, name=${name}\n*Node\n${nodes}\n${cell}*End Part\n`;
    const instances = "*Instance, name=A-1, part=A\n*End Instance\n*Instance, name=B-1, part=B\n2,0,0\n*End Instance\n";
    const mesh = read("a.inp", { "a.inp": `${part("A")}${part("B")}*Assembly\n${instances}*End Assembly\n` });
    expect(mesh.regions.map(({ name }) => name)).toEqual(["A-1.Steel", "B-1.Steel"]);
  });

  test("an element that is not known is refused, and text past column 80 is no data", () => {
    const file = WITH_GROUPS["small.bdf"](bodyOf(block)).toString();
    expect(() => read("a.bdf", { "a.bdf": file.replace("CTETRA", "CTETRX") })).toThrow("type CTETRX are not read");
    expect(read("a.bdf", { "a.bdf": file.replace(/^GRID.*/gm, (line) => `${line.padEnd(80)}x, y`) }).cellCount).toBe(
      12,
    );
  });

  test("included files are read, and an error names its own file and line", () => {
    const top = "*Heading\n*Node, input=sub\\n.txt\n*Include, input=C:\\work\\e.inp\n*Step\n";
    const files = { "a.inp": top, "sub/n.txt": nodes, "e.inp": cell };
    expect(read("a.inp", files).summary.measure).toBeCloseTo(1 / 6, 15);
    expect(() => read("a.inp", { ...files, "e.inp": cell.replace(",4\n", ",9\n") })).toThrow(/^e.inp, line 2: /);
    expect(() => read("a.inp", { ...files, "a.inp": `${top}*Node\nx\n` })).toThrow(/^a.inp, line 6: /);
    expect(() => read("a.inp", { "a.inp": top })).toThrow(/^a.inp, line 2: .*"sub\/n.txt". It is missing/);
    expect(() => read("a.inp", { ...files, "e.inp": "*Include, input=e.inp\n" })).toThrow("includes itself");
  });

  test("grid points in a cylindrical system, from an included file", () => {
    const grids = "GRID,1,7,0.,0.,0.\nGRID,2,7,2.,0.,0.\nGRID,3,7,2.,90.,0.\nGRID,4,7,0.,0.,3.\n";
    const frame = "CORD2C,7,,1.,0.,0.,1.,0.,1.\n,2.,0.,0.\n";
    const top = `BEGIN BULK\nINCLUDE 'gri\nds.blk'\n${frame}CTETRA,1,5,1,2,3,4\nENDDATA\n`;
    const mesh = read("a.bdf", { "a.bdf": top, "grids.blk": grids });
    expect([mesh.summary.measure, mesh.vertices[3], mesh.regions[0].tag]).toEqual([expect.closeTo(2, 12), 3, 5]);
  });
});

test("STL with decimal commas, with padding or without a count", () => {
  const [text, binary] = ["text.stl", "binary.STL"].map((name) => SURFACES_ONLY[name](bodyOf(skin)));
  const forms = [
    Buffer.from(`${text}`.replaceAll(".", ",")),
    Buffer.concat([binary, Buffer.alloc(99)]),
    binary.fill(0, 80, 84),
  ];
  for (const bytes of forms) expect(unnamed(readMesh(bytes, { name: "a.stl" }))).toEqual(unnamed(skin));
});

test("VTK groups may be negative, and an array that is passed over is named", () => {
  const body = bodyOf(block);
  const file = WITH_GROUPS["42-text.vtk"]({ ...body, groups: body.groups.map((group) => -5 - group) });
  expect(readMesh(file).regions.map(({ tag }) => tag)).toEqual([-7, -6]);
  expect(readMesh(Buffer.from(`${file}`.replace("material", "stuff"))).warnings[0]).toMatch(/If "stuff" holds them/);
});

describe("what is written reads back", () => {
  test.each(["blocks-41-ascii.msh", "ball-order2.msh", "plate-41.msh", "mixed.inp"])("%s through Gmsh", (name) => {
    const mesh = readMesh(fixture(name));
    const nodes = ({ curved }) => curved && rows(curved.nodes, 3).sort();
    const sides = (each) => each.boundaries.map(({ name, facets }) => [name, [...facets].map((v) => points(each)[v])]);
    for (const binary of [false, true]) {
      const again = readMesh(writeGmsh(mesh, { binary }));
      expect([cellSet(again), sides(again), nodes(again)]).toEqual([cellSet(mesh), sides(mesh), nodes(mesh)]);
    }
  });

  test("names stay text in VTU and Gmsh files", () => {
    const name = '=<a b="c">&amp;\n$EndPhysicalNames';
    const mesh = createMesh({ ...block, regions: [{ name, tag: 4 }] });
    expect(readMesh(writeVtu(mesh)).regions).toEqual([{ name: name.replace("\n", " "), tag: 4 }]);
    expect(readMesh(writeGmsh(mesh)).regions[0].name).toBe("=<a b='c'>&amp; $EndPhysicalNames");
  });

  test.each([false, true])("the surface through STL, binary %s", (binary) => {
    const mesh = readMesh(writeStl(block, { binary }));
    expect([unnamed(mesh), totalMeasure(mesh), mesh.warnings]).toEqual([unnamed(skin), 3.25, []]);
  });
});

test("a script is not run, and an empty or a foreign file is named as such", () => {
  expect(() => readMesh(Buffer.from('SystemCall "ls";'), { name: "my part.GEO" })).toThrow(
    /is not run.*gmsh 'my part.GEO' -3/,
  );
  expect(() => readMesh(new Uint8Array(0))).toThrow("The file is empty.");
  expect(() => readMesh(msh([], []), { size: 1 })).toThrow("takes no size");
  expect(() => readMesh(Buffer.from("ISO-10303-21;\n"))).toThrow("no mesher");
});
