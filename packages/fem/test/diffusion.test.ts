import { eigenvalueRange, energyMatrix, floatingComponents, lagrange, requireDiffusion } from "@proj/fem";
import { dots, image, vectors } from "@proj/linalg";
import { boundaryFacets, box } from "@proj/mesh";
import { expect, test } from "vitest";

const mesh = box({ min: [0, 0, 0], max: [1, 1, 1], cells: 3 });
const { count } = boundaryFacets(mesh);
const natural = (alpha) => ({ fixed: new Uint8Array(count), transfer: new Float64Array(count).fill(alpha) });
const tensor = [
  [2, 1, 0],
  [1, 2, 1],
  [0, 1, 2],
];

test("the energy of x + 2y has its closed form, with a tensor and heat transfer", () => {
  const y = vectors(
    new Float64Array(mesh.vertexCount).map((_, i) => mesh.vertices[3 * i] + 2 * mesh.vertices[3 * i + 1]),
  );
  const K = energyMatrix(lagrange(mesh), { diffusivity: { tensors: [tensor] }, boundary: natural(3) });
  // The faces x = 0, x = 1, y = 0, y = 1, and the two on which z is constant.
  const onFaces = 4 / 3 + 13 / 3 + 1 / 3 + 19 / 3 + 2 * (8 / 3);
  expect(dots(y, image(K, y))[0][0]).toBeCloseTo(14 + 3 * onFaces, 11);
});

test("eigenvalues of a tensor, and tensors that are refused", () => {
  const [least, greatest] = eigenvalueRange(tensor);
  expect(least).toBeCloseTo(2 - Math.SQRT2, 14);
  expect(greatest).toBeCloseTo(2 + Math.SQRT2, 14);
  const indefinite = [
    [1, 2, 0],
    [2, 1, 0],
    [0, 0, 1],
  ];
  expect(() => requireDiffusion(mesh, { capacity: 1, diffusivity: { tensors: [indefinite] } })).toThrow(
    /eigenvalue -1/,
  );
});

test("a body floats only if nothing holds it", () => {
  expect([natural(0), natural(1), undefined].map((boundary) => floatingComponents(mesh, { boundary }))).toEqual([
    [0],
    [],
    [],
  ]);
});
