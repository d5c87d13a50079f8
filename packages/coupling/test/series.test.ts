import { type SeriesOptions, solveSeries, withCoarseSolve } from "@proj/coupling";
import { lagrange, mass, prolongations, stiffness } from "@proj/fem";
import { combine, diagonalMatrix, gmres, image, linearCombination, norms, type Vectors, zeros } from "@proj/linalg";
import { box, refine } from "@proj/mesh";
import { memoryUsage, Scope } from "@proj/runtime";
import { expect, test } from "vitest";

/** A damped Helmholtz problem on a square, its plane waves, and Jacobi's preconditioner. */
function helmholtz(k: number, scope: Scope) {
  const space = scope.own(lagrange(refine(box({ min: [0, 0], max: [1, 1], cells: 10 }), 1)));
  const [L, M] = [stiffness(space), mass(space)].map((matrix) => scope.own(matrix));
  const A = scope.own(
    linearCombination([
      [1, L],
      [[-k * k, -2 * k], M],
    ]),
  );
  const waves = (angles: readonly number[]): Vectors => {
    const f = zeros({ rows: space.size, lanes: angles.length, field: "complex" });
    const { vertices } = space.mesh;
    for (let i = 0; i < space.size; i++) {
      const phases = angles.map((t) => k * (vertices[2 * i] * Math.cos(t) + vertices[2 * i + 1] * Math.sin(t)));
      f.data.set([...phases.map(Math.cos), ...phases.map(Math.sin)], 2 * i * angles.length);
    }
    return image(M, f);
  };
  return { space, A, waves, jacobi: scope.own(diagonalMatrix(L.diagonal().map((d) => 1 / d))) };
}

test("a family of low rank takes few iterations, and each member reaches its own residual", () => {
  const before = memoryUsage().used;
  const scope = new Scope();
  const { A, waves, jacobi } = helmholtz(1, scope);
  const count = 60;
  const iterations = (options: Partial<SeriesOptions>): number => {
    const rightHandSides = (indices: readonly number[]) => waves(indices.map((i) => (2 * Math.PI * i) / count));
    const seen: number[] = [];
    let total = 0;
    for (const { indices, solution, lanes } of solveSeries(A, {
      count,
      rightHandSides,
      passes: 1,
      preconditioner: jacobi,
      ...options,
    })) {
      const [b, r] = [rightHandSides(indices), image(A, solution)];
      combine(1, b, -1, r);
      for (const [lane, norm] of norms(r).entries()) expect(norm / norms(b)[lane]).toBeLessThanOrEqual(1e-8);
      seen.push(...indices);
      total += lanes.reduce((sum, lane) => sum + lane.passes[0], 0);
    }
    expect(seen.sort((a, b) => a - b)).toEqual([...Array(count).keys()]);
    return total;
  };
  expect(iterations({ lanes: 3 })).toBeLessThan(0.35 * iterations({ lanes: 7, kept: 0 }));
  scope.dispose();
  expect(memoryUsage().used).toBe(before);
});

test("right-hand sides that repeat or vanish do no harm", () => {
  using scope = new Scope();
  const { A, waves, jacobi } = helmholtz(3, scope);
  const rightHandSides = (indices: readonly number[]): Vectors => {
    const b = waves(indices.map(() => 1));
    combine(
      indices.map((i) => i % 3),
      b,
      0,
      b,
    );
    return b;
  };
  const outcomes = [
    ...solveSeries(A, { count: 9, rightHandSides, passes: 2, lanes: 3, preconditioner: jacobi, mustConverge: false }),
  ].flatMap(({ lanes }) => lanes);
  expect(outcomes.map((lane) => lane.converged && lane.residual < 1e-12)).toEqual(Array(9).fill(true));
});

test("an exact coarse solve takes the wave off a preconditioner that knows nothing of it", () => {
  using scope = new Scope();
  const { space, A, waves, jacobi } = helmholtz(10, scope);
  const [prolongation] = prolongations(space).map((matrix) => scope.own(matrix));
  const both = scope.own(withCoarseSolve({ matrix: A, prolongation, rest: jacobi }));
  const [alone, helped] = [jacobi, both].map(
    (preconditioner) => gmres(A, waves([1]), { preconditioner }).report.iterations,
  );
  expect(helped).toBeLessThan(alone / 3);
});

test("solutions of nearby systems shorten a solve, and those of others do no harm", () => {
  using scope = new Scope();
  const solveAt = (k: number, neighbours: Vectors[] = []) => {
    const { A, waves, jacobi } = helmholtz(k, scope);
    const options = { count: 1, rightHandSides: () => waves([1]), passes: 1, preconditioner: jacobi, neighbours };
    return Array.from(solveSeries(A, options), ({ solution, lanes: [lane] }) => ({
      solution: { ...solution, data: solution.data.slice() },
      ...lane,
    }))[0];
  };
  const [near, far] = [[2.98, 2.96, 2.94, 2.92], [20]].map((list) => list.map((k) => solveAt(k).solution));
  const [cold, warm, misled] = [[], near, far].map((neighbours) => solveAt(3, neighbours));
  expect(warm.passes[0]).toBeLessThan(0.6 * cold.passes[0]);
  expect(misled.passes[0]).toBeLessThan(1.1 * cold.passes[0]);
  for (const { residual } of [warm, misled]) expect(residual).toBeLessThanOrEqual(1e-8);
});
