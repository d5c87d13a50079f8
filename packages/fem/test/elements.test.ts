import { image, submatrix, vectors } from "@proj/linalg";
import { type AnyMesh, isCubeMesh, refine, refineCubes } from "@proj/mesh";
import { expect, test } from "vitest";
import {
  type AnySpace,
  assemble,
  continuous,
  discontinuous,
  forms,
  interpolant,
  l2Error,
  loadVector,
  raviartThomas,
  splitDofs,
  stiffness,
  transferMatrix,
  vectorSpace,
} from "../src/index";
import { CELLS, rates, solve, square } from "./cells";
import { expectClose, noise } from "./support";

const { sin, cos, exp, PI } = Math;

test.each([
  ["intervals", 1],
  ["intervals", 4],
  ["quadrilaterals", 1],
  ["quadrilaterals", 2],
  ["quadrilaterals", 3],
] as const)("continuous functions on %s of degree %i solve Poisson's equation to one order more", (kind, degree) => {
  const [rate] = rates((cells) => {
    using space = continuous(CELLS[kind](cells), { degree });
    const d = space.mesh.dimension;
    const u = (x: number, y: number) => sin(PI * x) * (d === 2 ? sin(PI * y) : 1);
    const { free } = splitDofs(space);
    const loads = loadVector(space, (x, y) => d * PI * PI * u(x, y));
    using K = stiffness(space);
    using A = submatrix(K, free);
    const solution = new Float64Array(space.size);
    for (const [k, value] of solve(
      A,
      Float64Array.from(free, (dof) => loads[dof]),
    ).entries())
      solution[free[k]] = value;
    return [l2Error(space, solution, u)];
  }, 6);
  expect(rate).toBeCloseTo(degree + 1, 0.5);
});

const field = (x: number, y: number) => [sin(2 * x + y), exp(x - y)];
const divergence = (x: number, y: number) => 2 * cos(2 * x + y) - exp(x - y);

test.each(["triangles", "quadrilaterals"] as const)("fluxes on %s converge at their orders", (kind) => {
  for (const order of [0, 1, 2, 3]) {
    const found = rates((cells) => {
      using space = raviartThomas(CELLS[kind](cells), { order });
      using M = assemble(space, [forms.mass()])[0];
      using scalar = continuous(space.mesh, { degree: order + 1 });
      using cartesian = vectorSpace(scalar, { derivative: "divergence" });
      return [
        l2Error(space, solve(M, loadVector(space, field)), field),
        l2Error(space, interpolant(space, field), divergence, { of: "derivative" }),
        l2Error(cartesian, interpolant(cartesian, field), divergence, { of: "derivative" }),
      ];
    }, 4);
    for (const rate of found) expect(rate).toBeGreaterThan(order + 0.7);
  }
});

test("the boundary dofs of a flux are its normal moments", () => {
  using space = raviartThomas(square(3), { order: 1 });
  const flux = interpolant(space, (x, y) => [x * x, 3 * y]);
  const { fixed } = splitDofs(space);
  expect(fixed.length).toBe(24);
  expect(fixed.reduce((sum, dof) => sum + (dof % 2 ? 0 : flux[dof]), 0)).toBeCloseTo(4, 12);
});

test.each(["intervals", "triangles", "quadrilaterals"] as const)(
  "transfer to a larger space on %s keeps the function",
  (kind) => {
    const finer = (mesh: AnyMesh): AnyMesh => (isCubeMesh(mesh) ? refineCubes(mesh) : refine(mesh));
    const coarse = CELLS[kind](2);
    const fine = finer(finer(coarse));
    const pairs: AnySpace[][] = [
      [continuous(coarse, { degree: 2 }), discontinuous(coarse, { degree: 3 })],
      [continuous(coarse, { degree: 3 }), continuous(fine, { degree: 3 })],
      [raviartThomas(coarse, { order: 1 }), raviartThomas(fine, { order: 2 })],
    ];
    for (const [from, to] of pairs) {
      using T = transferMatrix(from, to);
      const u = noise(from.size);
      const probe = from.element.vector ? (x: number, y: number) => [x, y] : (x: number) => x;
      const options = { degree: 24 };
      expectClose([l2Error(to, image(T, vectors(u)).data, probe, options)], [l2Error(from, u, probe, options)], 1e-9);
    }
    expect(() => transferMatrix(pairs[1][1], pairs[1][0])).toThrow(/not nested/);
    for (const space of pairs.flat()) space.dispose();
  },
);

test("transfer to a continuous space takes the mean at shared nodes", () => {
  using from = discontinuous(square(2), { degree: 0 });
  using to = continuous(from.mesh);
  using T = transferMatrix(from, to);
  expectClose(image(T, vectors(Float64Array.of(0, 2, 4, 10))).data, [0, 1, 2, 2, 4, 6, 4, 7, 10]);
});
