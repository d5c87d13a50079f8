import { boundaryMask, box, faceTopology, grid } from "@proj/mesh";
import { expect, test } from "vitest";
import {
  discontinuous,
  interpolant,
  l2Error,
  lameParameters,
  planeStrain,
  rotatedBilinear,
  vectorSpace,
} from "../src/index";
import { CELLS, rates, solve, square } from "./cells";
import { expectClose } from "./support";

const { sin, cos, PI } = Math;

/** sin^2(pi t) and its three derivatives. */
const s = (t: number) => [
  sin(PI * t) ** 2,
  PI * sin(2 * PI * t),
  2 * PI ** 2 * cos(2 * PI * t),
  -4 * PI ** 3 * sin(2 * PI * t),
];
const swirl = (x: number, y: number) => [s(x)[0] * s(y)[1], -s(x)[1] * s(y)[0]];
const source = (x: number, y: number) => {
  const [a, b] = [s(x), s(y)];
  return [-a[2] * b[1] - a[0] * b[3], a[3] * b[0] + a[1] * b[2]];
};

test.each([
  [1, 5.744e-2],
  [1e3, 5.929e-2],
  [1e6, 5.931e-2],
])("with lambda = %d, the error equals that of an independent code", (lambda, error) => {
  using scalar = rotatedBilinear(square(32));
  using space = vectorSpace(scalar);
  using method = planeStrain(space, { lambda, mu: 1, penalty: 10 });
  using A = method.matrix();
  expectClose([l2Error(space, solve(A, method.loads({ source })), swirl)], [error], 0.02);
});

test.each(["triangles", "quadrilaterals"] as const)("linear elements on %s do not lock, in either form", (kind) => {
  const found = rates((cells) => {
    using scalar = discontinuous(CELLS[kind](cells));
    using space = vectorSpace(scalar);
    using method = planeStrain(space, { lambda: 1e5, mu: 1 });
    using A = method.matrix();
    const { matrix, loads } = method.mixed({ source });
    using saddle = matrix;
    return [solve(A, method.loads({ source })), solve(saddle, loads).slice(0, space.size)].map((u) =>
      l2Error(space, u, swirl),
    );
  }, 12);
  for (const rate of found) expect(rate).toBeGreaterThan(1.7);
});

test("a uniform strain and its pressure are recovered from displacements and tractions", () => {
  const { lambda, mu } = lameParameters({ young: 2.6, poisson: 0.3 });
  expectClose([lambda, mu], [1.5, 1]);
  const value = (x: number, y: number) => [1 + 2 * x + y, 3 * x - y];
  // biome-ignore format: a matrix
  const stress = [[4 * mu + lambda, 4 * mu], [4 * mu, lambda - 2 * mu]];
  const shape = { min: [0, 0], max: [2, 1], cells: [3, 2] };
  for (using scalar of [
    rotatedBilinear(grid({ ...shape, map: (x, y) => [x * x + y, y] })),
    discontinuous(box(shape)),
  ]) {
    const { mesh } = scalar;
    const { boundary, normals } = faceTopology(mesh);
    using space = vectorSpace(scalar);
    using method = planeStrain(space, { lambda, mu, fixed: boundaryMask(mesh, ["xmin", "ymax"]) });
    const flux = (_x: number, _y: number, _z: number, k: number) =>
      stress.map(([a, b]) => a * normals[2 * boundary[k]] + b * normals[2 * boundary[k] + 1]);
    const [u, p] = [interpolant(space, value), Array(mesh.cellCount).fill(-lambda)];
    using A = method.matrix();
    expectClose(solve(A, method.loads({ value, flux })), u, 1e-11);
    expectClose(method.pressures(u, { value }), p, 1e-11);
    const { matrix, loads } = method.mixed({ value, flux });
    using saddle = matrix;
    expectClose(solve(saddle, loads), [...u, ...p], 1e-11);
    expect(() => planeStrain(space, { lambda, mu, penalty: 1 })).toThrow(/threshold/);
    expect(() => planeStrain(space, { lambda, mu: 0 })).toThrow(/mu cannot be 0/);
  }
  expect(() => lameParameters({ young: 1, poisson: 0.5 })).toThrow(/below 0.5/);
});
