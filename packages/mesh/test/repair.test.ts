import {
  boundaryFacets,
  boundaryMesh,
  box,
  byRegion,
  cellQualities,
  curvedMeasures,
  edges,
  findRegions,
  readMesh,
  refine,
  sphere,
  totalMeasure,
  translate,
  writeGmsh,
} from "@proj/mesh";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { msh, obj, textStl, WITH_GROUPS } from "./files";
import { cellSet, enclosed, expectSound, fixture, points, regionMeasures, rows, SEED, sum } from "./support";

const bodyOf = (...meshes) => {
  const first = meshes.map((_, k) => sum(meshes.slice(0, k).map(({ vertexCount }) => vertexCount)));
  const cells = meshes.map((mesh, k) => rows(mesh.cells, mesh.dimension + 1).map((c) => c.map((v) => v + first[k])));
  return {
    points: meshes.flatMap(points),
    cells: cells.flat(),
    groups: cells.flatMap((own, k) => own.map(() => k + 1)),
  };
};
const cube = (from: number[], side: number, cells = 1) => box({ min: from, max: from.map((x) => x + side), cells });
const skin = (from: number[], side: number) => boundaryMesh(cube(from, side)).mesh;
const volume = (surface) => enclosed({ ...surface, dimension: 3 }, surface.cells);
const area = (mesh) => totalMeasure(boundaryMesh(mesh).mesh);
const numbered = (list: number[][], head = "") => list.map((row, i) => `${i + 1} ${head}${row.join(" ")}`);

describe("cells that are not simplices", () => {
  test("hexahedra, prisms, pyramids and tetrahedra fit together, and keep their curved wall", () => {
    const mesh = readMesh(fixture("mixed.msh"));
    expectSound(mesh);
    // A quarter disk of radius 2 on two chords, and the parabolas over them.
    const [chord, rise] = [4 * Math.sin(Math.PI / 8), 2 - 2 * Math.cos(Math.PI / 8)];
    const base = 4 * Math.sin(Math.PI / 4);
    expect(regionMeasures(mesh)).toEqual([expect.closeTo(base, 12), expect.closeTo(2 * base, 12)]);
    expect(area(mesh)).toBeCloseTo(2 * base + 3 * (4 + 2 * chord), 12);
    expect([mesh.warnings, mesh.boundaries[0].facets.length]).toEqual([[], 3 * 6]);
    const curved = 3 * (base + (4 / 3) * chord * rise);
    expect(sum(curvedMeasures(mesh))).toBeCloseTo(curved, 12);
    // Each refinement leaves a quarter of what straight cells lack.
    expect((curved - totalMeasure(refine(mesh, 2))) / (curved - 3 * base)).toBeCloseTo(1 / 16, 9);
  });

  test.each(["mixed.inp", "mixed.bdf"])("%s, without nodes on faces, has the same shape", (name) => {
    const mesh = readMesh(fixture(name));
    expect(mesh.summary.cells).toBe(12);
    expect(sum(curvedMeasures(mesh))).toBeCloseTo(sum(curvedMeasures(readMesh(fixture("mixed.msh")))), 4);
  });

  test("distorted hexahedra are cut alike however they are numbered", () => {
    const grid = [...Array(64).keys()].map((v) => [v & 3, (v >> 2) & 3, v >> 4]);
    const inner = (x) => x.every((value) => value === 1 || value === 2);
    const cells = grid.flatMap((x, v) => (x.includes(3) ? [] : [[0, 1, 5, 4, 16, 17, 21, 20].map((step) => v + step)]));
    const turns = [
      [0, 1, 2, 3, 4, 5, 6, 7],
      [1, 5, 6, 2, 0, 4, 7, 3],
      [4, 5, 6, 7, 0, 1, 2, 3],
    ];
    const shifts = fc.array(fc.integer({ min: -36, max: 36 }), { minLength: 192, maxLength: 192 });
    const order = fc.shuffledSubarray([...grid.keys()], { minLength: 64 });
    fc.assert(
      fc.property(shifts, order, (shift, shuffled) => {
        const moved = grid.map((x, v) => x.map((value, k) => value + (inner(x) ? shift[3 * v + k] / 100 : 0)));
        const [plain, mixed] = [[...grid.keys()], shuffled].map((label, turned) => {
          const nodes = moved.map((x, v) => `${label[v] + 1} ${x.join(" ")}`).sort();
          const listed = cells.map((cell, i) => turns[(turned * i) % 3].map((k) => label[cell[k]] + 1));
          return readMesh(msh(nodes, numbered(listed, "5 0 ")));
        });
        expect([plain.summary.cells, totalMeasure(plain), area(plain)]).toEqual([
          27,
          expect.closeTo(27),
          expect.closeTo(54),
        ]);
        expect([cellSet(mixed), plain.warnings]).toEqual([cellSet(plain), []]);
      }),
      SEED,
    );
  });

  test("a hexahedron collapsed to a wedge is read, and a tangled one is refused", () => {
    const nodes = numbered(
      [0, 1].flatMap((z) =>
        [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 1],
        ].map((x) => [...x, z]),
      ),
    );
    expect(readMesh(msh(nodes, ["1 5 0 1 2 3 3 5 6 7 7"])).summary.measure).toBeCloseTo(0.5, 14);
    expect(() => readMesh(msh(nodes, ["9 5 0 1 2 4 3 5 6 8 7"]))).toThrow(
      /element 9: The hexahedron .* crosses itself/,
    );
    expect(() => readMesh(msh(nodes, ["9 3 0 1 2 4 3"]))).toThrow(/element 9: The quadrilateral .* crosses itself/);
  });

  test("polygons that are not convex, with corners on a line, are covered exactly", () => {
    const radii = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 3, maxLength: 12 });
    fc.assert(
      fc.property(radii, fc.boolean(), (r, reversed) => {
        const angle = (2 * Math.PI) / r.length;
        const tips = r.map((radius, k) => [radius * Math.cos(k * angle), radius * Math.sin(k * angle)]);
        const ring = tips.flatMap((p, k) => [p, p.map((x, i) => (x + tips[(k + 1) % r.length][i]) / 2)]);
        const cell = reversed ? [...ring.keys()].reverse() : [...ring.keys()];
        const mesh = readMesh(obj({ points: ring.map(([x, y]) => [x, 0.6 * y, 0.8 * y]), cells: [cell] }));
        const exact = sum(r.map((radius, k) => (radius * r[(k + 1) % r.length] * Math.sin(angle)) / 2));
        expect(mesh.summary).toMatchObject({ cells: 1, measure: expect.closeTo(exact, 9), warnings: [] });
        expect(mesh.cellCount).toBe(ring.length - 2);
      }),
      { ...SEED, numRuns: 100 },
    );
  });
});

describe("groups that overlap", () => {
  const nodes = numbered([0, 1].flatMap((y) => [0, 1, 2].map((x) => [x, y, 0])));
  const strip = ["1 2 4", "2 5 4", "2 3 5", "3 6 5"];
  const members = { 1: [0, 1, 2, 3], 2: [0, 1], 3: [1, 2] };
  const listed = Object.entries(members).flatMap(([tag, cells]) => cells.map((i) => [`2 1 ${tag} ${strip[i]}`]));
  const mesh = readMesh(msh(nodes, numbered(listed), ['2 1 "whole"', '2 2 "pièce"', '2 3 "middle"']));
  const ofCells = (values) => [...mesh.cellRegion].map((region) => byRegion(mesh, values)[region]);

  test("count each cell once, and every group can be named", () => {
    expect(mesh.summary).toMatchObject({ cells: 4, measure: 2, warnings: [expect.stringMatching(/overlap/)] });
    expect(findRegions(mesh, "whole")).toHaveLength(4);
    expect(ofCells({ pièce: 1, all: 0 })).toEqual([1, 1, 0, 0]);
    expect(ofCells({ 3: 1, all: 0 })).toEqual([0, 1, 1, 0]);
    expect(ofCells({ "rest of whole": 1, all: 0 })).toEqual([0, 0, 0, 1]);
    expect(readMesh(writeGmsh(mesh)).regions).toEqual(mesh.regions);
  });

  test("may agree on a value, but not conflict", () => {
    expect(ofCells({ pièce: { k: [1] }, middle: { k: [1] }, all: 0 })).toEqual([...Array(3).fill({ k: [1] }), 0]);
    expect(() => ofCells({ whole: { k: 1 }, middle: { k: 1, c: 2 } })).toThrow(/"whole" and "middle" overlap/);
  });
});

describe("surfaces", () => {
  const flipped = (body, flips) => ({ ...body, cells: body.cells.map((c, i) => (flips[i] ? c.toReversed() : c)) });
  const flips = fc.array(fc.boolean(), { minLength: 72, maxLength: 72 });

  test.each([
    ["a cavity, and a body in it", [skin([0, 0, 0], 5), skin([1, 1, 1], 3), skin([2, 2, 2], 1)], 125 - 27 + 1],
    ["bodies that meet at an edge or a corner", [skin([0, 0, 0], 1), skin([1, 1, 0], 1), skin([2, 2, 1], 2)], 10],
    ["bodies that cut each other", [skin([0, 0, 0], 3), skin([0.5, 0.5, 2], 2)], 35],
    ["a small body far away", [skin([0, 0, 0], 1), skin([1e5, 0, 0], 0.5)], 1.125],
  ])("%s face away from the material", (_, parts, material) => {
    fc.assert(
      fc.property(flips, (flags) => {
        expect(volume(readMesh(textStl(flipped(bodyOf(...parts), flags))))).toBeCloseTo(material, 9);
      }),
      { ...SEED, numRuns: 10 },
    );
  });

  test("bodies that cut each other are reported", () => {
    const { warnings } = readMesh(textStl(bodyOf(skin([0, 0, 0], 3), skin([0.5, 0.5, 2], 2))));
    expect(warnings).toEqual([expect.stringMatching(/cut or touch each other near/)]);
  });

  test("with an inner wall the junctions are reported, and the outer walls face out", () => {
    const two = box({ min: [0, 0, 0], max: [2, 1, 1], cells: [2, 1, 1] });
    const x = points(two);
    const wall = [0, 1].map((y) => [0, 1].map((z) => x.findIndex((p) => p.join() === `1,${y},${z}`)));
    const cells = [...rows(boundaryFacets(two).vertices, 3), [...wall[0], wall[1][0]], [...wall[1], wall[0][1]]];
    fc.assert(
      fc.property(flips, (flags) => {
        const mesh = readMesh(obj(flipped({ points: x, cells }, flags)));
        expect(volume({ ...mesh, cells: mesh.cells.subarray(0, 60) })).toBeCloseTo(2, 12);
        expect(mesh.warnings.at(-1)).toMatch(/4 junction edges, the first at \(1, /);
      }),
      SEED,
    );
  });

  test("a Möbius strip is reported with a place", () => {
    const strip = [...Array(24).keys()].map((v) => {
      const [t, s] = [(Math.PI * (v >> 1)) / 6, v % 2 ? 0.3 : -0.3];
      return [(1 + s * Math.cos(t / 2)) * Math.cos(t), (1 + s * Math.cos(t / 2)) * Math.sin(t), s * Math.sin(t / 2)];
    });
    const cells = [...Array(12).keys()].map((k) => [2 * k, 2 * k + 1, ...(k < 11 ? [2 * k + 3, 2 * k + 2] : [0, 1])]);
    expect(readMesh(obj({ points: strip, cells })).warnings.at(-1)).toMatch(/has no orientation.*the first at \(/);
  });

  test.each([1e-9, 1, 1e6])("facets of a ball of radius %f close, though their corners differ", (radius) => {
    const ball = boundaryMesh(sphere({ radii: [radius], size: radius / 2 })).mesh;
    const x = points(ball);
    const apart = [...ball.cells].map((v, i) => x[v].map((c, k) => c + 1e-6 * radius * Math.sin(7 * i + k)));
    const mesh = readMesh(textStl({ points: apart, cells: rows([...apart.keys()], 3) }));
    expect([mesh.vertexCount, boundaryFacets(mesh).count]).toEqual([ball.vertexCount, 0]);
    expect(mesh.warnings).toEqual([expect.stringMatching(/^Welded/)]);
  });

  test("flat facets go, and the surface stays closed", () => {
    const corners = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
      [0.5, 0, 0],
      [0.75, 0, 0],
    ];
    const sound = [
      [0, 2, 1],
      [1, 2, 3],
      [0, 3, 2],
      [0, 4, 3],
      [4, 5, 3],
      [5, 1, 3],
    ];
    for (const flat of [
      [
        [0, 1, 4],
        [4, 1, 5],
        [2, 2, 3],
      ],
      [
        [2, 2, 2],
        [4, 1, 5],
        [0, 1, 4],
      ],
    ]) {
      const mesh = readMesh(textStl({ points: corners, cells: [...sound, ...flat] }));
      expect([mesh.summary.cells, mesh.cellCount, boundaryFacets(mesh).count]).toEqual([9, 8, 0]);
      expect([volume(mesh), mesh.warnings]).toEqual([expect.closeTo(1 / 6, 14), ["Took out 3 flat triangles."]]);
    }
  });
});

describe("volumes meshed apart", () => {
  const file = (...meshes) => WITH_GROUPS["22.msh"](bodyOf(...meshes));
  const left = cube([0, 0, 0], 1, 2);

  test("are warned of, and welded on request", () => {
    const bytes = file(left, translate(left, [1 + 1e-7, 0, 0]));
    expect(readMesh(bytes).warnings).toEqual([expect.stringMatching(/meshed apart.* 9 places.*weld: true/)]);
    const mesh = readMesh(bytes, { weld: true });
    expect([area(mesh), mesh.vertexCount, mesh.warnings]).toEqual([expect.closeTo(10, 5), 45, []]);
  });

  test("a wider gap is closed only if its width is given", () => {
    const bytes = file(left, translate(left, [1.01, 0, 0]));
    expect([true, 2e-5].map((weld) => readMesh(bytes, { weld, scale: 1e-3 }).vertexCount)).toEqual([54, 45]);
  });

  test("a thin foil keeps both of its sides", () => {
    const foil = box({ min: [0, 0, 0], max: [1, 1, 1e-7], cells: 1 });
    expect(readMesh(file(foil), { weld: true })).toMatchObject({ vertexCount: 8, warnings: [] });
  });

  test("faces that do not match are refused", () => {
    const bytes = file(left, cube([1, 0, 0], 1, 3));
    expect(() => readMesh(bytes, { weld: true })).toThrow(/touch or overlap at \(1, .*Welding cannot mend that/);
  });

  test("second-order cells share the nodes of their welded edges", () => {
    const corners = [
      [0, 0],
      [1, 0],
      [0, 1],
      [0.5, 0],
      [0.6, 0.6],
      [0, 0.5],
      [1, 1],
      [0, 1],
      [1, 0],
      [0.5, 1],
      [0.6, 0.6],
      [1, 0.5],
    ];
    const nodes = numbered(corners.map((x) => [...x, 0]));
    const mesh = readMesh(msh(nodes, ["1 9 0 1 2 3 4 5 6", "2 9 0 7 8 9 10 11 12"]), { weld: true });
    expect(mesh.curved.nodes.length / 2).toBe(mesh.vertexCount + edges(mesh).count);
    expect([mesh.vertexCount, sum(curvedMeasures(mesh))]).toEqual([4, expect.closeTo(1, 12)]);
  });
});

test("the quality of a right triangle is 1 over the root of 3", () => {
  expect(cellQualities(box({ min: [0, 0], max: [3, 3], cells: 1 }))[0]).toBeCloseTo(1 / Math.sqrt(3), 14);
});

test("the boundary that reading finds in a sponge is that of a full search", () => {
  const whole = bodyOf(cube([0, 0, 0], 1, 3));
  fc.assert(
    fc.property(fc.subarray(whole.cells, { minLength: 100 }), (cells) => {
      expectSound(readMesh(WITH_GROUPS["22.msh"]({ ...whole, cells })));
    }),
    SEED,
  );
  // Vertices 21, 22, 26 and 41 are inside the cube.
  const overlapping = { ...whole, cells: [...whole.cells, [21, 22, 26, 41]], groups: [...whole.groups, 1] };
  expect(() => readMesh(WITH_GROUPS["22.msh"](overlapping))).toThrow(/More than two cells meet/);
});
