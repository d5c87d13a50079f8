import { box, createMesh, curve, type Mesh, sphere } from "@proj/mesh";
import { expect, test } from "vitest";
import { directionAt, powersOnLattice } from "../src/fields/directions";
import { packLevels, unpack } from "../src/fields/packing";
import { cutOf, type Patch, rangeOf, surfaceOf } from "../src/index";

function areaOf({ positions, triangles }: Patch, counts = (_triangle: number) => true): number {
  let area = 0;
  for (let t = 0; 3 * t < triangles.length; t++) {
    const side = (k: number) =>
      [0, 1, 2].map((c) => positions[3 * triangles[3 * t + k] + c] - positions[3 * triangles[3 * t] + c]);
    const [u, v] = [side(1), side(2)];
    if (counts(t))
      area += Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]) / 2;
  }
  return area;
}

/** How far the vertices of a patch lie from the points that its locations name, in straight cells. */
function misplacement({ vertices, cells, dimension, spaceDimension }: Mesh, { positions, locations }: Patch): number {
  const n = dimension + 1;
  const errors = positions.map((x, i) => {
    const [p, axis] = [Math.floor(i / 3), i % 3];
    for (let k = 0; k < n && axis < spaceDimension; k++)
      x -= locations.barycentric[n * p + k] * vertices[spaceDimension * cells[n * locations.cell[p] + k] + axis];
    return Math.abs(x);
  });
  return rangeOf(errors)[1];
}

test("cuts have the area of the box's section, between facets, in facets and on its faces", () => {
  const mesh = box({ min: [1e3, 0, 0], max: [1e3 + 1, 2, 3], cells: 4 });
  for (const [axis, at, area] of [
    [0, 1e3 + 0.3, 6],
    [1, 1, 3],
    [2, 0, 2],
    [2, 3, 2],
    [2, 3.1, 0],
  ]) {
    const cut = cutOf(mesh, { axis, at });
    expect(areaOf(cut)).toBeCloseTo(area, 5);
    expect(misplacement(mesh, cut)).toBeLessThan(1e-6);
  }
  expect(areaOf(surfaceOf(mesh, { splits: 1 }))).toBeCloseTo(22, 9);
});

test("split patches follow curved cells, and keep the regions apart", () => {
  const mesh = curve(sphere({ radii: [0.5, 1], size: 0.6 }), 3);
  expect(areaOf(surfaceOf(mesh)) / (4 * Math.PI)).toBeLessThan(0.97);
  expect(areaOf(surfaceOf(mesh, { splits: 2 })) / (4 * Math.PI)).toBeCloseTo(1, 2);
  const cut = cutOf(mesh, { axis: 1, at: 0.2 }, { splits: 2 });
  expect(areaOf(cut) / (Math.PI * (1 - 0.04))).toBeCloseTo(1, 1.7);
  expect(areaOf(cut, (t) => mesh.cellRegion[cut.cells[t]] === 0) / (Math.PI * (0.25 - 0.04))).toBeCloseTo(1, 1.4);
  const regionOf = (vertex: number) => mesh.cellRegion[cut.locations.cell[vertex]];
  expect(cut.triangles.every((vertex, i) => regionOf(vertex) === mesh.cellRegion[cut.cells[Math.floor(i / 3)]])).toBe(
    true,
  );
});

test.each([1, 0.01])("thinning a graded mesh of height %s keeps its area, its regions and true vertices", (height) => {
  const grid = box({ min: [0, 0], max: [1, height], cells: 120 });
  const isLeft = (cell: number) => [0, 1, 2].every((k) => grid.vertices[2 * grid.cells[3 * cell + k]] < 0.501);
  const mesh = createMesh({
    dimension: 2,
    vertices: grid.vertices.map((x, i) => (i % 2 ? x : x * x)),
    cells: grid.cells,
    regions: [
      { name: "left", tag: 1 },
      { name: "right", tag: 2 },
    ],
    cellRegion: grid.cellRegion.map((_, cell) => Number(!isLeft(cell))),
  });
  const patch = surfaceOf(mesh, { most: 3000 });
  expect(patch.thinned).toBe(true);
  expect(patch.cells.length).toBeLessThanOrEqual(3000);
  expect(patch.cells.length).toBeGreaterThan(1500);
  expect(areaOf(patch) / height).toBeCloseTo(1, 2.5);
  expect(areaOf(patch, (t) => mesh.cellRegion[patch.cells[t]] === 0) / height).toBeCloseTo(0.25, 2.5);
  expect(misplacement(mesh, patch)).toBeLessThan(0.03);
  expect(surfaceOf(mesh).thinned).toBe(false);
});

test("a pattern is right between the few directions that are asked for", () => {
  // That of a source away from the origin, whose degree is not finite.
  const amplitudes = ([x, y, z]: number[]) => [x * Math.cos(2 * y + z), (1 + z) * Math.sin(2 * y + z)];
  let asked = 0;
  const along = (directions: number[][]) => {
    asked += directions.length;
    return directions.map(amplitudes);
  };
  const errors = powersOnLattice(along, 12, 48).map((power, d) =>
    Math.abs(power - Math.hypot(...amplitudes(directionAt(d % 49, Math.floor(d / 49), 48))) ** 2),
  );
  expect(errors.every((error) => error < 1e-6)).toBe(true);
  expect(asked).toBeLessThan(errors.length / 10);
});

test("levels keep values to 1e-5 of their range, and gaps as gaps", () => {
  const values = [300, 310, NaN, 303.14159, Infinity];
  const [a, b, gap, c, pole] = Array.from(unpack(packLevels(values)));
  expect([a, b, gap, pole]).toEqual([300, 310, NaN, NaN]);
  expect(Math.abs(c - 303.14159)).toBeLessThan(1e-4);
  expect(Array.from(unpack(packLevels([7, 7])))).toEqual([7, 7]);
});
