import { boundaryMesh, box, disk, locate, type Mesh, scale, sphere, translate } from "@proj/mesh";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEED, sum } from "./support";

function combine(mesh: Mesh, cell: number, weights: ArrayLike<number>): number[] {
  const corners = [...mesh.cells.subarray((mesh.dimension + 1) * cell, (mesh.dimension + 1) * (cell + 1))];
  const n = mesh.spaceDimension;
  return Array.from({ length: n }, (_, k) => sum(corners.map((v, i) => weights[i] * mesh.vertices[n * v + k])));
}

const ball = sphere({ radii: [0.02, 0.99, 1], size: 0.4 });

test.each<[string, Mesh, number]>([
  ["a graded ball", ball, 1e-9],
  ["a tiny ball", scale(ball, 1e-9), 1e-18],
  ["a ball far away", translate(ball, [1e7, -3e6, 5e5]), 1e-6],
  ["a disk", disk({ radii: [0.3, 1], size: 0.1 }), 1e-9],
  ["a surface", boundaryMesh(ball).mesh, 1e-9],
])("points in cells and on their sides are found in %s, by scan and by tree alike", (_, mesh, tolerance) => {
  const corners = mesh.dimension + 1;
  const weights = fc
    .array(fc.constantFrom(0, 0, 1, 3, 7), { minLength: corners, maxLength: corners })
    .filter((w) => sum(w) > 0);
  const samples = fc.sample(fc.tuple(fc.nat(mesh.cellCount - 1), weights), { ...SEED, numRuns: 2000 });
  const probes = samples.map(([cell, w]) =>
    combine(
      mesh,
      cell,
      w.map((weight) => weight / sum(w)),
    ),
  );
  const few = locate(mesh, probes.slice(0, 200).flat());
  const { cell, barycentric } = locate(mesh, probes.flat());
  expect(few).toEqual({ cell: cell.slice(0, 200), barycentric: barycentric.slice(0, 200 * corners) });
  expect(Math.min(...cell, ...barycentric)).toBeGreaterThanOrEqual(0);
  const errors = probes.flatMap((probe, i) =>
    combine(mesh, cell[i], barycentric.subarray(corners * i)).map((x, k) => Math.abs(x - probe[k])),
  );
  expect(Math.max(...errors)).toBeLessThan(tolerance);
});

test("a point just outside is outside", () => {
  const mesh = box({ min: [0, 0, 0], max: [1e-6, 1e-6, 1e-6], cells: 3 });
  const probes = [1e-6, 1e-6, 1e-6, 5e-7, 5e-7, 1.000001e-6, -1e-12, 0, 0, 1e300, 0, 0];
  expect([...locate(mesh, probes).cell].map((cell) => cell >= 0)).toEqual([true, false, false, false]);
  expect(locate(boundaryMesh(mesh).mesh, [5e-7, 5e-7, 1e-12]).cell[0]).toBe(-1);
  expect(() => locate(mesh, [0, 0])).toThrow("3 for each point");
});
