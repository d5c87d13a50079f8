import { image, symmetricEigen, vectors } from "@proj/linalg";
import { type AnyMesh, boundaryMask, box, createMesh, faceTopology, grid } from "@proj/mesh";
import { expect, test } from "vitest";
import {
  continuous,
  discontinuous,
  type ExactSolution,
  faceQuadrature,
  interiorPenalty,
  interpolant,
  l2Error,
  type PointFunction,
  rotatedBilinear,
} from "../src/index";
import { CELLS, rates, solve, square } from "./cells";
import { dense, dot, expectClose, noise } from "./support";

const { sin, cos, exp, PI } = Math;
// biome-ignore format: a matrix
const TENSOR = [[2, 0.5, 0.2], [0.5, 1, -0.3], [0.2, -0.3, 1.5]];
const WAVE = [1.5, -1, 0.7];

test.each([
  ["intervals", 8],
  ["triangles", 4],
  ["quadrilaterals", 4],
  ["tetrahedra", 2],
] as const)(
  "on %s, a tensor, a reaction and all kinds of boundary converge at the rates of degrees 1 and 2",
  (kind, coarse) => {
    for (const degree of [1, 2]) {
      const [energy, l2] = rates((cells) => {
        const mesh = CELLS[kind](cells);
        const d = mesh.dimension;
        const { boundary, normals } = faceTopology(mesh);
        const [k, tensor] = [WAVE.slice(0, d), TENSOR.slice(0, d).map((row) => row.slice(0, d))];
        const bent = tensor.map((row) => dot(row, k));
        const value = (...x: number[]) => sin(1 + dot(k, x));
        const slope = (...x: number[]) => cos(1 + dot(k, x));
        const normal = (face: number) => normals.subarray(d * boundary[face], d * (boundary[face] + 1));
        const fixed = Uint8Array.from(boundary, (_, face) => Number(normal(face)[0] < -0.5));
        const transfer = Float64Array.from(boundary, (_, face) => (normal(face)[0] > 0.5 ? 3 : 0));
        using space = discontinuous(mesh, { degree });
        using method = interiorPenalty(space, {
          diffusivity: { tensors: [tensor] },
          reaction: 2,
          boundary: { fixed, transfer },
        });
        using A = method.matrix();
        const u = solve(
          A,
          method.loads({
            source: (...x) => (2 + dot(k, bent)) * value(...x),
            value,
            flux: (x, y, z, face) => dot(bent, normal(face)) * slope(x, y, z) + transfer[face] * value(x, y, z),
          }),
        );
        using N = method.normMatrix();
        expectClose([method.norm(u) ** 2], [dot(u, image(N, vectors(u)).data)], 1e-10);
        return [
          method.norm(u, { value, gradient: (...x) => k.map((each) => each * slope(...x)) }),
          l2Error(space, u, value),
        ];
      }, coarse);
      expect(energy).toBeGreaterThan(degree - 0.15);
      expect(l2).toBeGreaterThan(degree + 0.7);
    }
  },
);

const bump = (x: number) => [
  x * (1 - x) * exp(2 * x),
  (1 - 2 * x * x) * exp(2 * x),
  (2 - 4 * x - 4 * x * x) * exp(2 * x),
];
const arch = (x: number) => [x * (1 - x), 1 - 2 * x, -2];
const wave = (x: number) => [sin(2 * PI * x), 2 * PI * cos(2 * PI * x), -4 * PI * PI * sin(2 * PI * x)];

/** The product of a function of x and the same of y, from its value and two derivatives. */
function separable(f: (x: number) => number[], dimension: number): ExactSolution & { source: PointFunction } {
  const g = dimension === 1 ? () => [1, 0, 0] : f;
  return {
    value: (x, y) => f(x)[0] * g(y)[0],
    gradient: (x, y) => [f(x)[1] * g(y)[0], f(x)[0] * g(y)[1]].slice(0, dimension),
    source: (x, y) => -f(x)[2] * g(y)[0] - f(x)[0] * g(y)[2],
  };
}

test.each([
  ["6.1", arch, 1, { 10: 5.775e-2, 20: 2.887e-2, 40: 1.443e-2, 80: 7.217e-3, 160: 3.608e-3 }],
  ["6.2", bump, 1, { 10: 0.4268, 20: 0.2153, 40: 0.1079, 80: 0.05396, 160: 0.02698 }],
  ["6.3", wave, 2, { 10: 6.537e-2, 20: 1.635e-2, 40: 4.088e-3 }],
  ["6.4", bump, 2, { 10: 1.993e-2, 20: 5.005e-3, 40: 1.252e-3 }],
])("the errors are those of Example %s of Lazarov, Repin and Tomar (2006)", (_, f, d, published) => {
  const exact = separable(f, d);
  for (const [cells, error] of Object.entries(published)) {
    using space = discontinuous(grid({ min: Array(d).fill(0), max: Array(d).fill(1), cells: Number(cells) }), {
      degree: d,
    });
    using method = interiorPenalty(space, { penalty: 1000 });
    using A = method.matrix();
    expectClose([method.norm(solve(A, method.loads({ source: exact.source })), exact)], [error], 0.005);
  }
});

test("rotated bilinear errors equal those of an independent code", () => {
  const u = (x: number, y: number) => sin(PI * x) * sin(PI * y);
  for (const [cells, error] of [
    [16, 1.455e-2],
    [32, 3.872e-3],
    [64, 9.918e-4],
  ]) {
    using space = rotatedBilinear(square(cells));
    using method = interiorPenalty(space, { penalty: 10 });
    using A = method.matrix();
    expectClose(
      [l2Error(space, solve(A, method.loads({ source: (x, y) => 2 * PI * PI * u(x, y) })), u)],
      [error],
      0.02,
    );
  }
});

const needles = box({ min: [0, 0], max: [1, 1], cells: 3 });
const kites = (x: number, y: number) => (x === 0.5 && y === 0.5 ? [0.26, 0.0026] : [x, y / 100]);

test.each<[string, AnyMesh]>([
  ["graded intervals", grid({ min: [0], max: [1], cells: 6, map: (x) => [x ** 6] })],
  ["needles", createMesh({ ...needles, vertices: needles.vertices.map((x, k) => (k % 2 ? x ** 3 / 100 : x)) })],
  ["thin kites", grid({ min: [0, 0], max: [1, 1], cells: 2, map: kites })],
  ["flat tetrahedra", box({ min: [0, 0, 0], max: [1, 1, 0.01], cells: 1 })],
])("on %s with jumps, the default penalty is coercive as proved, and the threshold is safe", (_, mesh) => {
  const diffusivity = noise(mesh.cellCount).map((x) => 10 ** (3 * x));
  const spaces = [
    discontinuous(mesh),
    discontinuous(mesh, { degree: 2 }),
    ...("grid" in mesh && mesh.dimension === 2 ? [rotatedBilinear(mesh)] : []),
  ];
  for (using space of spaces) {
    const spectrum = (penalty?: number) => {
      using method = interiorPenalty(space, { diffusivity, penalty });
      using A = method.matrix();
      using N = method.normMatrix();
      return { values: symmetricEigen(dense(A), dense(N)).values, threshold: method.penaltyThreshold() };
    };
    const { values, threshold } = spectrum();
    expect(Math.min(...values)).toBeGreaterThan(1 - Math.SQRT1_2);
    expect(Math.max(...values)).toBeLessThan(1 + Math.SQRT1_2);
    expect(Math.min(...spectrum(1.001 * threshold).values)).toBeGreaterThan(0);
    expect(() => spectrum(0.99 * threshold)).toThrow(/not above its threshold/);
  }
});

test("the thresholds on squares are those of the polynomials on an interval", () => {
  for (const [degree, threshold] of [
    [1, 1.5],
    [2, 3 + Math.sqrt(3)],
  ]) {
    using space = discontinuous(square(3), { degree });
    using method = interiorPenalty(space);
    expect(method.penaltyThreshold()).toBeCloseTo(threshold, 7);
  }
});

test("traces of a continuous function agree from both sides", () => {
  using space = continuous(CELLS.tetrahedra(2), { degree: 2 });
  using rule = faceQuadrature(space, 3);
  const u = interpolant(space, (x, y, z) => x * y + z);
  const [x, y, z] = [0, 1, 2].map((axis) => rule.points().slice(axis * rule.pointCount, (axis + 1) * rule.pointCount));
  const expected = [...x.map((_, p) => x[p] * y[p] + z[p]), ...y, ...x, ...z.map(() => 1)];
  for (const side of [0, 1] as const) expectClose(rule.traces(u, side), expected);
});

test("bad problems are refused", () => {
  using space = discontinuous(square(2));
  using conforming = continuous(space.mesh);
  using method = interiorPenalty(space, { boundary: { fixed: boundaryMask(space.mesh, ["xmin"]) } });
  expect(() => interiorPenalty(conforming)).toThrow(/cannot use this/);
  expect(() => interiorPenalty(space, { penalty: Number.NaN })).toThrow(/penalty cannot be NaN/);
  expect(() => interiorPenalty(space, { reaction: -1 })).toThrow(/reaction cannot be -1/);
  expect(() => interiorPenalty(space, { boundary: { fixed: new Uint8Array(3) } })).toThrow(/8 boundary faces/);
  expect(() => method.loads({ value: (x) => 1 / x })).toThrow(/gives Infinity at \(0, /);
});
