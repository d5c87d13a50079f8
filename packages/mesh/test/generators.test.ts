import { boundaryFacets, boundingBox, box, disk, findBoundary, refine, sphere, totalMeasure } from "@proj/mesh";
import { InputError, MemoryError } from "@proj/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  cellSet,
  eulerCharacteristic,
  expectMidpointAncestry,
  expectSound,
  meanEdge,
  points,
  regionMeasures,
  rows,
  SEED,
  worstShape,
} from "./support";

describe("box", () => {
  test("any box is sound, with its sides named and exact midpoints in its hierarchy", () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 2, maxLength: 3 }), (cells) => {
        const [min, max] = [
          [-1, 0.1, 2],
          [1, 0.4, 7],
        ].map((corner) => corner.slice(0, cells.length));
        const mesh = box({ min, max, cells });
        expectSound(mesh);
        expectMidpointAncestry(mesh);
        expect(eulerCharacteristic(mesh)).toBe(1);
        expect(totalMeasure(mesh)).toBeCloseTo(cells.length === 2 ? 0.6 : 3, 10);
        expect(boundingBox(mesh)).toEqual({ min, max });
        const x = points(mesh);
        cells.forEach((n, axis) => {
          for (const [end, corner] of Object.entries({ min, max })) {
            const { facets } = findBoundary(mesh, "xyz"[axis] + end);
            expect(facets.every((v) => x[v][axis] === corner[axis])).toBe(true);
            expect(facets.length / cells.length).toBe((cells.reduce((a, b) => a * b) / n) * (cells.length - 1));
          }
        });
      }),
      SEED,
    );
  });

  test("vertices are lexicographic, and the diagonal rises", () => {
    const mesh = box({ min: [0, 0], max: [1, 2], cells: 1 });
    expect([...mesh.vertices]).toEqual([0, 0, 1, 0, 0, 2, 1, 2]);
    expect(rows(mesh.cells, 3).map((cell) => cell.sort().join(""))).toEqual(["013", "023"]);
  });

  test.each([
    [16, [9, 5, 3]],
    [100, [51, 26, 14, 8]],
    [2, []],
  ])("%i cells a side coarsen to %j vertices", (cells, sides) => {
    const { ancestry } = box({ min: [0, 0], max: [1, 1], cells });
    expect(ancestry.map((step) => Math.sqrt(step.coarseVertexCount))).toEqual(sides);
  });
});

describe("sphere and disk", () => {
  test.each([
    [8, 729, 3072, 386, 0.241, 1.78],
    [12, 2197, 10368, 866, 0.163, 0.8],
    [16, 4913, 24576, 1538, 0.123, 0.45],
  ])("%i cells across give the reference ball", (cells, vertices, tetrahedra, onSurface, edge, deficit) => {
    const mesh = sphere({ radii: [1], cells });
    expect([mesh.vertexCount, mesh.cellCount]).toEqual([vertices, tetrahedra]);
    expect(new Set(boundaryFacets(mesh).vertices).size).toBe(onSurface);
    expect(meanEdge(mesh)).toBeCloseTo(edge, 3);
    expect(100 * (1 - totalMeasure(mesh) / ((4 / 3) * Math.PI))).toBeCloseTo(deficit, 2);
  });

  test("a second radius labels the same cells", () => {
    const layered = sphere({ radii: [0.5, 1], cells: 8 });
    const whole = sphere({ radii: [1], cells: 8 });
    expect(cellSet({ ...layered, regions: whole.regions, cellRegion: whole.cellRegion })).toEqual(cellSet(whole));
    expect(regionMeasures(layered)[0]).toBeCloseTo(totalMeasure(sphere({ radii: [0.5], cells: 4 })), 12);
  });

  test("any layers, however thin, lie between their radii, also once refined", () => {
    const thicknesses = fc.array(fc.constantFrom(1e-4, 0.01, 0.07, 0.2, 0.33, 0.5), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(thicknesses, fc.integer({ min: 1, max: 35 }), fc.boolean(), (layers, tenths, solid) => {
        const radii = layers.map((_, i) => layers.slice(0, i + 1).reduce((a, b) => a + b));
        const size = ((solid ? 10 : 2) * radii[radii.length - 1]) / tenths;
        const coarse = (solid ? sphere : disk)({ radii, size });
        // The coarsest spheres are no lattice. Some have nearly regular cells, whose children cannot be as good.
        const isSpread = solid && tenths < 30;
        expect(meanEdge(coarse)).toBeLessThan(isSpread ? 1.25 * size : size);
        expectSound(coarse);
        expect(eulerCharacteristic(coarse)).toBe(1);
        const mesh = refine(coarse);
        expect(worstShape(mesh)).toBeGreaterThan(
          isSpread ? Math.min(0.5 * worstShape(coarse), 0.1) : 0.7 * worstShape(coarse),
        );
        const radius = points(mesh).map((p) => Math.hypot(...p));
        const inLayer = (vertex: number, slot: number): boolean => {
          const layer = mesh.cellRegion[Math.floor(slot / (mesh.dimension + 1))];
          return (
            radius[vertex] <= radii[layer] * (1 + 1e-14) && radius[vertex] >= (radii[layer - 1] ?? 0) * (1 - 1e-14)
          );
        };
        expect(mesh.cells.every(inLayer)).toBe(true);
      }),
      SEED,
    );
  });

  test.each([[[1]], [[0.5, 1]], [[0.01, 1]], [[0.3, 0.8, 1]]])("the radii %j give well-shaped cells", (radii) => {
    expect(worstShape(sphere({ radii, size: 0.2 }))).toBeGreaterThan(0.08);
    expect(worstShape(disk({ radii, size: 0.2 }))).toBeGreaterThan(0.25);
  });

  test("the volume of each layer converges at second order under refinement", () => {
    const mesh = sphere({ radii: [0.6, 1], size: 0.5 });
    const exact = [0.216, 0.784].map((share) => (4 / 3) * Math.PI * share);
    const [once, twice] = [1, 2].map((times) => regionMeasures(refine(mesh, times)));
    for (const i of [0, 1]) expect((exact[i] - once[i]) / (exact[i] - twice[i])).toBeCloseTo(4, 0);
  });
});

test("a mesh too large is refused before it is built", () => {
  expect(() => box({ min: [0, 0, 0], max: [1, 1, 1], cells: 100_000 })).toThrow(MemoryError);
  expect(() => sphere({ radii: [0.5, 1], size: 1e-9 })).toThrow(MemoryError);
  expect(() => disk({ radii: [1], size: 1e-300 })).toThrow(MemoryError);
  expect(() => refine(disk({ radii: [1], cells: 2 }), 40)).toThrow(MemoryError);
});

test.each([
  () => box({ min: [0, 0], max: [1, 1, 1], cells: 2 }),
  () => box({ min: [0, 1], max: [1, 1], cells: 2 }),
  () => box({ min: [0, 0], max: [1, 1], cells: 2.5 }),
  () => sphere({ radii: [1, 0.5], size: 1 }),
  () => sphere({ radii: [1], size: 0 }),
  () => sphere({ radii: [1], cells: 3 }),
  () => sphere({ radii: [0.5, 1], cells: 6 }),
  () => disk({ radii: [1] }),
])("bad options are refused (%#)", (make) => {
  expect(make).toThrow(InputError);
});
