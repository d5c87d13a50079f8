import { expect, test } from "vitest";
import { type AnyMesh, boundaryMask, box, createCubeMesh, faceTopology, grid, refineCubes } from "../src/index";

const line = grid({ min: [1], max: [7], cells: 3 });
const options = {
  min: [0, 0],
  max: [3, 2],
  map: (x: number, y: number) => [x + y / 2, y],
  region: (x: number) => (x < 1 ? "a" : "b"),
};
const sheared = grid({ ...options, cells: [3, 2] });

test.each<[string, AnyMesh]>([
  ["intervals", refineCubes(line)],
  ["quadrilaterals", refineCubes(createCubeMesh(sheared))],
  ["triangles", box({ min: [0, 0], max: [3, 2], cells: 2 })],
  ["tetrahedra", box({ min: [0, 0, 0], max: [3, 2, 1], cells: 2 })],
])("the faces of %s satisfy the divergence theorem in each cell", (_, mesh) => {
  const { count, cells, vertices, normals, measures, boundary } = faceTopology(mesh);
  const d = mesh.dimension;
  const volumes = new Float64Array(mesh.cellCount);
  for (let face = 0; face < count; face++) {
    let flux = 0;
    for (let a = 0; a < d; a++)
      flux += (measures[face] * normals[d * face + a] * mesh.vertices[d * vertices[d * face] + a]) / d;
    volumes[cells[2 * face]] += flux;
    if (cells[2 * face + 1] >= 0) volumes[cells[2 * face + 1]] -= flux;
  }
  for (const volume of volumes) expect(volume).toBeCloseTo(6 / mesh.cellCount, 12);
  const right = boundaryMask(mesh, ["xmax"]);
  expect(boundary.reduce((sum, face, k) => sum + right[k] * measures[face] * normals[d * face], 0)).toBeCloseTo(
    d === 1 ? 1 : 2,
    12,
  );
});

test("a refined grid is the grid of twice the cells", () => {
  const corners = ({ cells, vertices }: AnyMesh) => [...cells].flatMap((v) => [vertices[2 * v], vertices[2 * v + 1]]);
  const [refined, direct] = [refineCubes(sheared), grid({ ...options, cells: [6, 4] })];
  expect(corners(refined)).toEqual(corners(direct));
  expect([refined.grid, refined.cellRegion]).toEqual([direct.grid, direct.cellRegion]);
  for (const { name } of direct.boundaries) expect(boundaryMask(refined, [name])).toEqual(boundaryMask(direct, [name]));
  expect([...(refined.parent?.ofCell.subarray(6, 14) ?? [])]).toEqual([0, 0, 1, 1, 2, 2, 3, 3]);
});

test("bad cells are refused", () => {
  const vertices = [0, 0, 1, 0, 1, 1, 0, 1];
  expect(() => createCubeMesh({ dimension: 2, vertices, cells: [0, 1, 3, 2] })).toThrow(/not convex/);
  expect(() => createCubeMesh({ dimension: 2, vertices, cells: [0, 1, 2, 3, 3, 2, 1, 0] })).toThrow(/overlaps/);
  expect(() => grid({ min: [0, 0], max: [1, 1], cells: 2, map: (x, y) => [y, x] })).toThrow(/mirrored/);
  expect(() => grid({ min: [0], max: [1], cells: 1.5 })).toThrow(/1.5 cells/);
});
