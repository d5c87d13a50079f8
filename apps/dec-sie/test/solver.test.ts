import { check, solve } from "@proj/dec-sie";
import { lagrange, trace } from "@proj/fem";
import { torus } from "@proj/mesh";
import { MemoryError } from "@proj/runtime";
import { expect, test } from "vitest";
import { sizesOf } from "../src/potentials/sizes";
import { ballProblem, COATED, rcsError } from "./ball-rcs";
import { relativeError } from "./mie-errors";
import { BASE } from "./problems";

const runsOf = async (problem: object) => (await solve(problem)).result.runs;

test("curved quadratic elements reach 1% on under 550 nodes, with every preconditioner", async () => {
  for (const [preconditioner, most] of Object.entries({ direct: 18, multigrid: 26, amli: 26 })) {
    const [run] = await runsOf({ ...ballProblem(COATED, { size: 0.45 }), order: 2, solver: { preconditioner } });
    expect(run.converged).toBe(true);
    expect(rcsError(COATED, run)).toBeLessThan(0.99);
    expect(run.iterations).toBeLessThanOrEqual(most);
  }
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
  const problem = { ...ballProblem(COATED, { cells: 32 }), order: 4, solver: { compression: "none" } };
  expect((await check(problem)).memory).toBeGreaterThan(2 ** 38);
  await expect(solve(problem)).rejects.toThrow(MemoryError);
});
