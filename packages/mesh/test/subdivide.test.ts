import { expect, test } from "vitest";
import {
  bisect,
  boundaryFacets,
  box,
  cellMeasures,
  createMesh,
  disk,
  latticeTriangles,
  type Mesh,
  macroelements,
  prolong,
  referenceNodes,
  refine,
  reorder,
  subdivide,
} from "../src/index";

const layered = disk({ radii: [0.5, 1], size: 0.5 });
const square = (cells: number): Mesh => box({ min: [0, 0], max: [2, 1], cells });
const pairs = (facets: Int32Array): string[] =>
  Array.from({ length: facets.length / 2 }, (_, i) => `${facets[2 * i]} ${facets[2 * i + 1]}`).sort();

test.each([2, 3, 4, 5, 7])("cutting edges into %i gives a conforming mesh with the same regions and boundary", (m) => {
  const fine = subdivide(layered, m);
  const areas = cellMeasures(layered);
  const parent = (cell: number): number => Math.floor(cell / m ** 2);
  expect(cellMeasures(fine).every((area, c) => Math.abs((m * m * area) / areas[parent(c)] - 1) < 1e-12)).toBe(true);
  expect(fine.cellRegion.every((region, c) => region === layered.cellRegion[parent(c)])).toBe(true);
  const afresh = createMesh({ dimension: 2, vertices: fine.vertices.slice(), cells: fine.cells.slice() });
  expect(afresh.cells).toEqual(fine.cells);
  expect(boundaryFacets(fine)).toEqual(boundaryFacets(afresh));
  expect(boundaryFacets(fine).count).toBe(m * boundaryFacets(layered).count);
  const grid = subdivide(square(2), m);
  expect(grid.boundaries.flatMap(({ facets }) => pairs(facets)).sort()).toEqual(pairs(boundaryFacets(grid).vertices));
  expect(grid.boundaries[1].facets.every((v) => grid.vertices[2 * v] === 2)).toBe(true);
});

test.each<[string, Mesh, number[]]>([
  ["mixed parts", subdivide(subdivide(square(1), 4), 3, 2), [3, 3, 4]],
  ["a subdivided grid", subdivide(square(4), 3), [3, 2]],
  ["a refined and renumbered mesh", reorder(refine(subdivide(layered, 3), 2)), [2, 2]],
  ["a grid that halves twice", square(12), [2, 2]],
  ["a bisected mesh", bisect(square(3), Int32Array.of(0, 5), { times: 4 }).mesh, []],
])("the macroelements of %s are lattices of their cells", (_, mesh, parts) => {
  const levels = macroelements(mesh);
  expect(levels.map((level) => level.parts)).toEqual(parts);
  let { cells, vertices } = mesh;
  for (const level of levels) {
    const [weights, lattice] = [referenceNodes(2, level.parts), latticeTriangles(level.parts)];
    const coarse = new Float64Array(2 * level.coarseVertexCount);
    let [misplaced, misjoined] = [0, 0];
    for (let macro = 0; macro < level.count; macro++) {
      const node = (k: number): number => level.nodes[weights.length * macro + k];
      for (const axis of [0, 1]) {
        const x = (k: number): number => vertices[2 * node(k) + axis];
        for (const k of [0, 1, 2]) coarse[2 * level.corners[3 * macro + k] + axis] = x(k);
        for (const [k, [a, b, c]] of weights.entries())
          misplaced = Math.max(misplaced, Math.abs(x(k) - (a * x(0) + b * x(1) + c * x(2)) / level.parts));
      }
      for (const [child, triangle] of lattice.entries()) {
        const at = lattice.length * macro + child;
        if (triangle.some((k, i) => cells[3 * level.cells[at] + ((level.turns[at] + i) % 3)] !== node(k))) misjoined++;
      }
    }
    expect([misjoined, misplaced < 1e-14]).toEqual([0, true]);
    [cells, vertices] = [level.corners, coarse];
  }
});

test("halving keeps the ancestry", () => {
  const fine = subdivide(layered, 2, 2);
  const carried = prolong(fine.ancestry.slice(0, 2), layered.vertices, 2);
  expect(carried.every((x, i) => Math.abs(x - fine.vertices[i]) < 1e-15)).toBe(true);
});

test("what cannot be subdivided is refused", () => {
  expect(() => subdivide(layered, 1)).toThrow(/1 parts/);
  expect(() => subdivide(layered, 3, 0.5)).toThrow(/0.5 times/);
  expect(() => subdivide(layered, 3, 20)).toThrow(/cells/);
  expect(() => subdivide(box({ min: [0, 0, 0], max: [1, 1, 1], cells: 1 }), 3)).toThrow(/Only triangles/);
});
