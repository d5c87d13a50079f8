import { cg, cocg, complex, diagonalMatrix, dots, image, Pencil, scale } from "@proj/linalg";
import { coarsen, constrainProlongations, vCycle } from "@proj/multigrid";
import { createRuntime, memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { randomVectors, scattered } from "../../linalg/test/support";
import { bilinear, gridMatrices } from "./grid";

const shifts = [0, [0, 1e-3], [0, -1e2], [5, 1e4], [0, 1e8]];

function steps({ K, M }, options = {}, cycle = {}) {
  using hierarchy = coarsen(K, { shifted: M, ...options });
  using preconditioner = vCycle(hierarchy, { shifts, ...cycle });
  const b = randomVectors({ rows: K.rows, lanes: shifts.length, field: "complex" });
  return cocg(new Pencil(K, M, shifts), b, { preconditioner, norm: "preconditioner" }).report.iterations;
}

test("geometric cycles need no more steps on finer grids, for any shift", () => {
  for (const n of [16, 64, 256]) {
    const { prolongations, inner } = bilinear(n);
    expect(
      steps(gridMatrices(2, n), { prolongations: constrainProlongations(prolongations, inner) }),
    ).toBeLessThanOrEqual(10);
  }
});

const island = (position) => (position.every((x) => Math.abs(x - 0.5) < 0.2) ? 1e8 : 1);
test.each([
  ["2D", 2, [31, 200], undefined],
  ["3D", 3, [12, 36], undefined],
  ["an island of contrast 1e8", 2, [31, 150], island],
  ["anisotropy of 1e3", 2, [31, 150], (_, axis) => (axis ? 1e3 : 1)],
])("algebraic cycles stay fast and cheap: %s", (_, dimension, sizes, weight) => {
  for (const n of sizes) {
    const matrices = gridMatrices(dimension, n, weight);
    expect(steps(matrices)).toBeLessThanOrEqual(22);
    expect(coarsen(matrices.K).complexity).toBeLessThan(2.2);
  }
});

test.each([1, 2, 3])("a cycle with %i sweeps is symmetric, and single precision agrees with double", (sweeps) => {
  const { K, M } = gridMatrices(2, 90);
  using hierarchy = coarsen(K, { shifted: M });
  for (const z of [shifts, shifts.map(complex.abs), undefined]) {
    const [x, y] = [1, 2].map((seed) => randomVectors({ rows: K.rows, lanes: 5, field: "complex" }, seed));
    scale([1, 1e-60, 1e60, 1, 1], x);
    const form = (precision, u, v) =>
      dots(u, image(vCycle(hierarchy, { shifts: z, sweeps, precision }), v), { conjugate: false });
    const [xy, yx, single] = [form("double", x, y), form("double", y, x), form("single", y, x)];
    xy.forEach((value, lane) => {
      expect(complex.abs(complex.sub(value, yx[lane])) / complex.abs(value)).toBeLessThan(1e-11);
      expect(complex.abs(complex.sub(value, single[lane])) / complex.abs(value)).toBeLessThan(1e-3);
    });
  }
});

test("a cycle gives the same bits on any number of threads, and frees its memory", async () => {
  const { K } = gridMatrices(2, 200);
  const r = randomVectors({ rows: K.rows, lanes: 3, field: "real" });
  const results = [];
  const before = memoryUsage().used;
  for (const threads of [1, 3]) {
    await createRuntime({ threads });
    using hierarchy = coarsen(K);
    using cycle = vCycle(hierarchy);
    results.push(image(cycle, r).data);
  }
  expect(results[1].every((value, i) => value === results[0][i])).toBe(true);
  expect(memoryUsage().used).toBeLessThanOrEqual(before);
});

test("a scattered matrix is renumbered inside, and the cycle answers in the caller's numbering", () => {
  using A = scattered(gridMatrices(3, 16).K);
  using hierarchy = coarsen(A);
  using preconditioner = vCycle(hierarchy);
  expect(hierarchy.renumbering).toBeDefined();
  const b = randomVectors({ rows: A.rows, lanes: 2, field: "real" });
  expect(cg(A, b, { preconditioner, tolerance: 1e-6 }).report.iterations).toBeLessThan(14);
});

test("a body that nearly floats gets double precision, although its diagonal is even", () => {
  const precision = (hold) => {
    using K = gridMatrices(2, 60, (position) => (position.every((x) => Math.abs(x - 0.5) < 0.49) ? 1 : hold)).K;
    using hierarchy = coarsen(K);
    return vCycle(hierarchy).precision;
  };
  expect([precision(1), precision(1e-10)]).toEqual(["single", "double"]);
});

test.each([1, 40, 500])("a diagonal matrix of %i rows is solved at once", (rows) => {
  const D = diagonalMatrix(Float64Array.from({ length: rows }, (_, i) => i + 1));
  const preconditioner = vCycle(coarsen(D), { precision: "double" });
  expect(cg(D, randomVectors({ rows, lanes: 1, field: "real" }), { preconditioner }).report.iterations).toBe(1);
});

test("a matrix that is not positive definite is refused", () => {
  expect(() => coarsen(diagonalMatrix(Float64Array.of(1, -2)))).toThrow(/entry 1 is -2/);
});
