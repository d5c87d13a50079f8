import { check, solve } from "@proj/dec-sie";
import { lagrange, trace } from "@proj/fem";
import { torus } from "@proj/mesh";
import { createRuntime, MemoryError } from "@proj/runtime";
import { expect, test } from "vitest";
import { sizesOf } from "../src/potentials/sizes";
import { ballProblem, COATED, rcsError } from "./ball-rcs";
import { relativeError } from "./mie-errors";
import { BASE } from "./problems";

const runsOf = async (problem: object) => (await solve(problem, { threads: 1 })).result.runs;

test("curved quadratic elements reach 1% on under 550 nodes, with every preconditioner", async () => {
  for (const [preconditioner, most] of Object.entries({ direct: 18, multigrid: 26, amli: 26 })) {
    const [run] = await runsOf({ ...ballProblem(COATED, { size: 0.52 }), order: 2, solver: { preconditioner } });
    expect(run.converged).toBe(true);
    expect(rcsError(COATED, run)).toBeLessThan(0.99);
    expect(run.iterations).toBeLessThanOrEqual(most);
  }
});

test("the algebraic coarse level of linear elements keeps a cycle close to a factor, also with H-matrices", async () => {
  const solver = { preconditioner: "multigrid", compression: 1e-4 };
  const [run] = await runsOf({ ...ballProblem(COATED, { size: 0.2 }), order: 1, solver });
  expect(run.residual).toBeLessThanOrEqual(1e-8);
  expect(rcsError(COATED, run)).toBeLessThan(4.2);
  expect(run.iterations).toBeLessThanOrEqual(22);
});

test("a cycle follows the waves of a large dielectric in cubic elements", async () => {
  const ball = { ...COATED, k: 5 };
  const [run] = await runsOf({
    ...ballProblem(ball, { size: 0.66 }),
    order: 3,
    solver: { preconditioner: "multigrid" },
  });
  expect(run.converged).toBe(true);
  expect(rcsError(ball, run)).toBeLessThan(3);
  expect(run.iterations).toBeLessThanOrEqual(48);
});

test.each([1, 1e-6])("at k = %f an incidence that follows from earlier ones is what it is by itself", async (k) => {
  const problem = {
    ...BASE,
    order: 1,
    wavelength: (2 * Math.PI) / k,
    outputs: { farField: { theta: [20, 110], phi: [30] } },
  };
  const theta = Array.from({ length: 40 }, (_, i) => 4 * i);
  const runs = await runsOf({ ...problem, source: { planeWave: { theta } } });
  const easiest = runs.reduce((best, run, i) => (run.solver.passes[0] < runs[best].solver.passes[0] ? i : best), 0);
  const [alone] = await runsOf({ ...problem, source: { planeWave: { theta: [theta[easiest]] } } });
  expect(runs[easiest].solver.passes[0]).toBeLessThan(alone.solver.passes[0] / 3);
  expect(runs.every((run) => run.converged && run.residual <= 1e-8)).toBe(true);
  const [found, wanted] = [runs[easiest], alone].map(({ farField }) => farField.map(({ F }) => F));
  expect(relativeError(found, wanted)).toBeLessThan(1e-6);
});

test("sizes that are counted without a space are those of the space", () => {
  const mesh = torus({ majorRadius: 2, minorRadius: 1, size: 2 });
  for (const degree of [1, 2, 3, 4]) {
    using space = lagrange(mesh, { degree });
    using surface = trace(space);
    const expected = {
      nodes: space.size,
      boundaryNodes: surface.space.size,
      entries: space.pattern.columnIndex.length,
    };
    expect(sizesOf(mesh, degree)).toMatchObject(expected);
  }
});

test("a problem that cannot fit is refused before anything is assembled", async () => {
  const problem = { ...ballProblem(COATED, { cells: 20 }), order: 4, solver: { compression: "none" } };
  expect((await check(problem)).memory).toBeGreaterThan(2 ** 35);
  const phases = new Set<string>();
  const runtime = await createRuntime({ memoryLimit: 2 ** 34 });
  const solving = solve(problem, { onProgress: ({ phase }) => phases.add(phase) });
  await expect(solving.finally(runtime.dispose)).rejects.toThrow(MemoryError);
  expect([...phases]).toEqual(["mesh", "prepare"]);
});
