import { check } from "@proj/dec-sie";
import { memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { relativeError } from "./mie-errors";
import { BASE, runs } from "./problems";

const series = (count: number, k: (i: number) => number): number[] =>
  Array.from({ length: count }, (_, i) => (2 * Math.PI) / k(i));

test.each([
  ["a dielectric", "multigrid", BASE.materials.all, series(20, (i) => 1 + i / 50), 0.6],
  ["a conductor", "direct", { conductivity: 10 }, series(14, (i) => 3e-3 / 1.5 ** i), 1],
] as const)("the spectrum of %s is that of separate solves", async (_, preconditioner, all, wavelength, share) => {
  const before = memoryUsage().used;
  const problem = { materials: { all }, wavelength, outputs: { farField: { theta: [20, 110], phi: [30] } } };
  const carried = await runs({ ...problem, solver: { preconditioner } });
  expect((await check({ ...BASE, ...problem })).details?.["boundary operators"]).toMatch(/interpolated/);
  const chosen = [4, 9, wavelength.length - 1];
  const apart = await runs({
    ...problem,
    wavelength: chosen.map((i) => wavelength[i]),
    solver: { preconditioner, reuse: false },
  });
  for (const [c, i] of chosen.entries()) {
    const [found, wanted] = [carried[i], apart[c]].map(({ farField }) => farField.map(({ F }) => F));
    expect(relativeError(found, wanted)).toBeLessThan(1e-6);
    expect(carried[i].solver.passes[0]).toBeLessThanOrEqual(share * apart[c].solver.passes[0]);
  }
  expect(memoryUsage().used).toBe(before);
});
