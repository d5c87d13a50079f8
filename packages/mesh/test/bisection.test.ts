import {
  bisect,
  boundaryFacets,
  boundaryMesh,
  box,
  cellMeasures,
  createMesh,
  disk,
  longestEdges,
  lShape,
  type Mesh,
  prolong,
  reorder,
  sphere,
  totalMeasure,
  translate,
} from "@proj/mesh";
import { MemoryError } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import {
  cellSet,
  enclosed,
  eulerCharacteristic,
  expectMidpointAncestry,
  expectSound,
  regionMeasures,
  rows,
  sum,
  worstShape,
} from "./support";

let state = 7;
function random(): number {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

const all = (mesh: Mesh): Uint8Array => new Uint8Array(mesh.cellCount).fill(1);
const CUBE = { min: [0, 0, 0], max: [1, 1, 1] };

/** Moved vertices give every kind of marked tetrahedron. */
function shaken(mesh: Mesh, by: number): Mesh {
  return createMesh({ ...mesh, ancestry: [], vertices: mesh.vertices.map((x) => x + by * (random() - 0.5)) });
}

function atOrigin({ cells, vertices, dimension, cellCount }: Mesh): Uint8Array {
  const isOrigin = (v: number): boolean => vertices.subarray(dimension * v, dimension * (v + 1)).every((x) => x === 0);
  const corners = dimension + 1;
  return new Uint8Array(cellCount).map((_, c) => +cells.subarray(corners * c, corners * (c + 1)).some(isOrigin));
}

describe("bisection", () => {
  test.each([
    ["a disk", () => shaken(disk({ radii: [0.5, 1], cells: 4 }), 0.15)],
    ["a sphere with equal edges", () => sphere({ radii: [0.5, 1], cells: 4 })],
    ["an irregular sphere", () => shaken(sphere({ radii: [0.5, 1], cells: 4 }), 0.15)],
    ["an extruded L", () => lShape({ ...CUBE, cells: [2, 4, 1] })],
  ])("at random keeps %s conforming, with its groups", (_, make) => {
    const first = make();
    let mesh = first;
    for (const times of [1, 2, 1, 3, 1]) {
      const marked = Int32Array.from({ length: 8 }, () => random() * mesh.cellCount);
      const { mesh: fine, steps, parentCell } = bisect(mesh, marked, { times });
      expect(prolong(steps, mesh.vertices, mesh.spaceDimension).join()).toBe(fine.vertices.join());
      const [before, after] = [mesh, fine].map(cellMeasures);
      const cuts = Array.from(parentCell, (parent, cell) => Math.log2(before[parent] / after[cell]));
      const isRight = (n: number, cell: number): boolean =>
        Math.abs(n - Math.round(n)) < 1e-9 && Math.round(n) >= (marked.includes(parentCell[cell]) ? times : 0);
      expect(cuts.every(isRight)).toBe(true);
      mesh = fine;
    }
    expectSound(mesh);
    expect(eulerCharacteristic(mesh)).toBe(1);
    expect(regionMeasures(mesh)).toEqual(regionMeasures(first).map((measure) => expect.closeTo(measure, 12)));
    const [old, named] = [first, mesh].map((each) => each.boundaries.map(({ facets }) => enclosed(each, facets)));
    expect(named).toEqual(old.map((measure) => expect.closeTo(measure, 12)));
    expect(sum(mesh.boundaries.map(({ facets }) => facets.length))).toBe(boundaryFacets(mesh).vertices.length);
  });

  test("keeps a surface closed and facing outward", () => {
    const surface = boundaryMesh(sphere({ radii: [1], cells: 2 })).mesh;
    const { mesh } = bisect(surface, Int32Array.of(0, 5), { times: 5 });
    expect(eulerCharacteristic(mesh)).toBe(2);
    const [before, after] = [surface, mesh].map((each) => enclosed({ ...each, dimension: 3 }, each.cells));
    expect(after / before).toBeCloseTo(1, 12);
  });

  test("gives a tetrahedron finitely many shapes, with marks that survive renumbering", () => {
    const step = (mesh: Mesh): Mesh => bisect(mesh, all(mesh)).mesh;
    for (let trial = 0; trial < 8; trial++) {
      const first = createMesh({ dimension: 3, vertices: Array.from({ length: 12 }, random), cells: [0, 1, 2, 3] });
      let [plain, renumbered] = [first, first];
      for (let round = 0; round < 5; round++) {
        [plain, renumbered] = [step(plain), reorder(translate(step(renumbered), [0, 0, 0]))];
      }
      expect(cellSet(renumbered).join()).toBe(cellSet(plain).join());
      const [later, last] = [9, 12].map((times) => bisect(first, all(first), { times }).mesh);
      expect(worstShape(last)).toBeCloseTo(worstShape(later), 9);
    }
  });

  test.each([
    [2, lShape({ cells: 4 })],
    [3, box({ ...CUBE, cells: 2 })],
  ])("towards a corner in %iD keeps the shapes, and adds a bounded number of cells a round", (dimension, first) => {
    const meshes = [first];
    for (let round = 0; round < 60; round++) meshes.push(bisect(meshes[round], atOrigin(meshes[round])).mesh);
    const [early, middle, last] = [12, 36, 60].map((round) => meshes[round]);
    expect(Math.log2(longestEdges(first)[0] / Math.min(...longestEdges(last)))).toBeCloseTo(60 / dimension, 9);
    expect(worstShape(last)).toBeCloseTo(worstShape(early), 9);
    expect(last.cellCount - middle.cellCount).toBe(middle.cellCount - early.cellCount);
    expect(sum(last.ancestry.map(({ parents }) => parents.length / 2))).toBeLessThan(4 * last.vertexCount);
    expectSound(last);
  });

  test("interpolates the singularity of an L at the optimal rate", () => {
    // On a cell of size h at distance r from the corner, r^(2/3) leaves a squared energy error like h^4 r^(-8/3).
    let mesh = lShape({ cells: 2 });
    const history: number[][] = [];
    while (mesh.cellCount < 8000) {
      const { vertices } = mesh;
      const areas = cellMeasures(mesh);
      const errors = rows(mesh.cells, 3).map((cell, i) => {
        const centre = [0, 1].map((k) => sum(cell.map((v) => vertices[2 * v + k])) / 3);
        return areas[i] ** 2 * Math.hypot(...centre) ** (-8 / 3);
      });
      history.push([Math.log(mesh.cellCount), Math.log(sum(errors)) / 2]);
      const worst = Math.max(...errors);
      mesh = bisect(
        mesh,
        Uint8Array.from(errors, (error) => +(error > worst / 3)),
      ).mesh;
    }
    const [from, to] = [history.find(([cells]) => cells > Math.log(500)), history.at(-1)] as number[][];
    expect((to[1] - from[1]) / (to[0] - from[0])).toBeCloseTo(-0.5, 1);
    expect(mesh.ancestry.length).toBeGreaterThan(2);
    expectMidpointAncestry(mesh);
  });

  test("refuses what it cannot do", () => {
    const mesh = lShape({ cells: 2 });
    expect(bisect(mesh, new Int32Array()).mesh).toBe(mesh);
    expect(() => bisect(mesh, Int32Array.of(6))).toThrow(/no cell 6/);
    expect(() => bisect(mesh, Uint8Array.of(1))).toThrow(/1 flags for 6/);
    expect(() => bisect(mesh, all(mesh), { times: 40 })).toThrow(MemoryError);
    expect(() => bisect(translate(mesh, [1e13, 0]), all(mesh), { times: 4 })).toThrow(/rounding/);
  });
});

describe("the L", () => {
  test.each([
    [{ cells: 12 }, 3, 1],
    [{ size: 0.25 }, 3, 2],
    [{ min: [0, 0, 0], max: [2, 2, 1], size: 0.25 }, 3, 1],
  ])("%j", (options, measure, levels) => {
    const mesh = lShape(options);
    expectSound(mesh);
    expectMidpointAncestry(mesh);
    expect([totalMeasure(mesh), mesh.ancestry.length]).toEqual([expect.closeTo(measure, 12), levels]);
  });

  test("needs its corner on the grid", () => expect(() => lShape({ cells: 3 })).toThrow(/even/));
});
