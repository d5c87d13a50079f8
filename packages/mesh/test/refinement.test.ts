import {
  boundaryMesh,
  box,
  connectedComponents,
  createMesh,
  edges,
  type Mesh,
  readMesh,
  refine,
  reorder,
  sphere,
  totalMeasure,
} from "@proj/mesh";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  cellSet,
  enclosed,
  eulerCharacteristic,
  expectMidpointAncestry,
  expectSound,
  fixture,
  regionMeasures,
  rows,
  SEED,
  worstShape,
} from "./support";

function expectSameGroups(mesh: Mesh, original: Mesh): void {
  const measures = (of: Mesh): number[] => [
    ...regionMeasures(of),
    ...of.boundaries.map(({ facets }) => enclosed(of, facets)),
  ];
  expect(measures(mesh)).toEqual(measures(original).map((value) => expect.closeTo(value, 10)));
}

test.each(["blocks-41-binary.msh", "plate-41.msh"])("refining and reordering keep the groups of %s", (name) => {
  const coarse = readMesh(fixture(name));
  const fine = refine(coarse, 2);
  const ordered = reorder(fine);
  expect(fine.cellCount).toBe(coarse.cellCount * 4 ** coarse.dimension);
  expect(cellSet(ordered)).toEqual(cellSet(fine));
  for (const mesh of [fine, ordered]) {
    expect(mesh.ancestry).toHaveLength(2);
    expect(eulerCharacteristic(mesh)).toBe(1);
    expectSound(mesh);
    expectMidpointAncestry(mesh);
    expectSameGroups(mesh, coarse);
  }
});

test.each([2, 3])("a refined box is the finer box, in %i dimensions", (dimension) => {
  const corners = { min: [0, 0, 0].slice(0, dimension), max: [1, 2, 0.3].slice(0, dimension) };
  expect(cellSet(refine(box({ ...corners, cells: 1 }), 2))).toEqual(cellSet(box({ ...corners, cells: 4 })));
});

test("the shapes within any tetrahedron stop getting worse", () => {
  const noise = fc.array(fc.integer({ min: -30, max: 30 }), { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(noise, (shifts) => {
      const vertices = [0, 0, 0, 200, 0, 0, 0, 300, 0, 100, 100, 150].map((x, i) => x + shifts[i]);
      const once = refine(createMesh({ dimension: 3, vertices, cells: [0, 1, 2, 3] }));
      expect(worstShape(refine(once, 3))).toBeGreaterThan(0.999 * worstShape(once));
    }),
    SEED,
  );
});

test("the surface of a sphere refines towards the sphere", () => {
  const surface = refine(boundaryMesh(sphere({ radii: [2], cells: 4 })).mesh, 3);
  expect(totalMeasure(surface) / (16 * Math.PI)).toBeCloseTo(1, 2);
});

test("reordering brings the bandwidth down to about one cross-section", () => {
  const bandwidth = (mesh: Mesh): number => Math.max(...rows(edges(mesh).vertices, 2).map(([a, b]) => b - a));
  const bar = refine(box({ min: [0, 0, 0], max: [1, 1, 8], cells: [1, 1, 8] }), 3);
  expect(bandwidth(bar)).toBeGreaterThan(4000);
  expect(bandwidth(reorder(bar))).toBeLessThan(2 * 9 * 9);
});

test("reordering keeps separate bodies apart", () => {
  const vertices = [0, 0, 5, 0, 1, 0, 6, 0, 0, 1, 5, 1];
  const mesh = reorder(createMesh({ dimension: 2, vertices, cells: [0, 2, 4, 1, 3, 5] }));
  expect([...connectedComponents(mesh).ofVertex]).toEqual([0, 0, 0, 1, 1, 1]);
});
