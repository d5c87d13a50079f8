import { certifySolution, costBounds, markBulk, seriesData } from "@proj/estimators";
import { cellGradients, cellQuadrature, lagrange } from "@proj/fem";
import { vectors, zeros } from "@proj/linalg";
import { box, createMesh } from "@proj/mesh";
import { expect, test } from "vitest";
import { random } from "../../linalg/test/support";

/** A box whose inner vertices are shaken, so that no symmetry helps. */
function shaken(dimension, cells, seed) {
  const grid = box({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });
  const next = random(seed);
  const vertices = grid.vertices.map((x) => (x > 0 && x < 1 ? x + (0.2 * next()) / cells : x));
  return createMesh({ dimension, vertices, cells: grid.cells });
}

const place = (mesh, vertex) =>
  [0, 1, 2].map((axis) => (axis < mesh.dimension ? mesh.vertices[mesh.dimension * vertex + axis] : 0));

function trueError(mesh, values, gradient, tensor) {
  const space = lagrange(mesh);
  const d = mesh.dimension;
  const rule = cellQuadrature(space, 6);
  const count = mesh.cellCount * rule.pointsPerCell;
  const points = new Float64Array((d + 1) * count);
  rule.points(0, mesh.cellCount, points);
  const own = cellGradients(space, vectors(values)).data;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const exact = gradient(...[0, 1, 2].map((axis) => (axis < d ? points[axis * count + i] : 0)));
    const e = tensor.map((_, axis) => exact[axis] - own[Math.floor(i / rule.pointsPerCell) * d + axis]);
    sum +=
      points[d * count + i] *
      tensor.reduce((outer, row, a) => row.reduce((inner, value, b) => inner + value * e[a] * e[b], outer), 0);
  }
  return Math.sqrt(sum);
}

// y = exp(k . x), for which every kind of condition has a closed form.
const k = [0.9, -1.3, 0.6];
const y = (...x) => Math.exp(k[0] * x[0] + k[1] * x[1] + k[2] * x[2]);
const gradient = (...x) => k.map((each) => each * y(...x));
const TENSORS = {
  2: [
    [3, 1],
    [1, 0.7],
  ],
  3: [
    [3, 1, 0],
    [1, 0.7, 0.2],
    [0, 0.2, 1],
  ],
};

function problemOn(mesh, kinds) {
  const { dimension, vertices, cells } = mesh;
  const tensor = TENSORS[dimension];
  const current = tensor.map((row) => row.reduce((sum, value, b) => sum + value * k[b], 0));
  const sides = kinds.map((transfer, side) =>
    transfer === "fixed"
      ? { value: y }
      : { transfer, flux: (...x) => ((side % 2 ? 1 : -1) * current[side >> 1] + transfer) * y(...x) },
  );
  const sideAt = (x) => sides.findIndex((_, side) => Math.abs(x[side >> 1] - (side % 2)) < 1e-9);
  const source = (...x) => -current.reduce((sum, value, a) => sum + value * k[a], 0) * y(...x);
  return {
    dimension,
    vertices,
    cells,
    diffusivity: { tensors: [tensor] },
    source,
    boundary: (...x) => sides[sideAt(x)],
  };
}

test.each([
  [2, 24, ["fixed", "fixed", "fixed", "fixed"]],
  [2, 24, ["fixed", 0, 2, 1e3]],
  [2, 24, [0, 0, 0, 0]],
  [2, 24, [0.1, 0, 0, 0]],
  [3, 7, ["fixed", 0, 2, "fixed", 0, 5]],
  [3, 7, [0, 0, 0, 0, 0, 0]],
])("an interpolant and a noisy one are bracketed in %iD on %i cells with the sides %j", (dimension, cells, kinds) => {
  const mesh = shaken(dimension, cells, 5);
  const next = random(9);
  for (const noise of [0, 0.05]) {
    const values = new Float64Array(mesh.vertexCount).map((_, vertex) => y(...place(mesh, vertex)) + noise * next());
    const error = trueError(mesh, values, gradient, TENSORS[dimension]);
    const { lower, upper } = certifySolution({ ...problemOn(mesh, kinds), values });
    expect(lower).toBeLessThanOrEqual(error);
    expect(upper).toBeGreaterThanOrEqual(error);
    expect(lower / error).toBeGreaterThan(0.2);
    expect(upper / error).toBeLessThan(3);
  }
});

test("the cost's bracket holds for a state and an adjoint of zero", () => {
  const mesh = shaken(2, 6, 2);
  const target = seriesData(mesh, 1, [{}, { sin: (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y) }]);
  const zero = zeros({ rows: mesh.vertexCount, lanes: 2, field: "complex" });
  const problem = { mesh, diffusion: { capacity: 1, diffusivity: 1 }, period: 1, target, regularization: 0.01 };
  const { lower, upper } = costBounds(problem, { state: zero, adjoint: zero });
  const gain = 0.01 * (4 * Math.PI ** 4 + 4 * Math.PI ** 2);
  expect(lower).toBeGreaterThan(0.03);
  expect(lower).toBeLessThan(gain / (1 + gain) / 16);
  expect(upper).toBeCloseTo(1 / 16, 5);
  expect(() => costBounds({ ...problem, period: 2 }, { state: zero, adjoint: zero })).toThrow(/period/);
});

test("marking takes the fewest cells that make up the share", () => {
  expect([...markBulk(Float64Array.of(1, 5, 0, 3, 1), 0.6)]).toEqual([1, 3]);
  expect([...markBulk(Float64Array.of(1, 5, 0, 3, 1), 0.85)]).toEqual([0, 1, 3, 4]);
});
