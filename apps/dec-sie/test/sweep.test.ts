import { solve } from "@proj/dec-sie";
import { memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";

const problem = {
  kind: "scattering",
  mesh: { shape: "sphere", radii: [1], size: 1 },
  materials: { all: { permittivity: 9 } },
  order: 1,
  source: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } },
  outputs: { farField: { theta: [30, 140], phi: [20] }, probes: [[0.1, 0.2, 2]], fields: false },
};
const runsOf = async (keys: object, options = {}) =>
  (await solve({ ...problem, ...keys }, { threads: 1, ...options })).result.runs;
const answersOf = ({ crossSections, farField, probes }) => [
  crossSections.scattering,
  farField[1].rcs,
  Math.hypot(...probes[0].E.flat()),
];

function expectClose(run, other, tolerance: number): void {
  for (const [i, value] of answersOf(other).entries())
    expect(Math.abs(answersOf(run)[i] / value - 1)).toBeLessThan(tolerance);
}

test("a point of a sweep is what it would be alone, and nothing stays allocated", async () => {
  const before = memoryUsage().used;
  const runs = await runsOf({ sweep: { "materials.all.permittivity": [2, "3+1i"], wavelength: ["900 cm", 8, 7] } });
  expect(memoryUsage().used).toBe(before);
  expect(runs[3].parameters).toMatchObject({ "materials.all.permittivity": "3+1i", wavelength: 9 });
  expectClose(runs[5], (await runsOf({ materials: { all: { permittivity: [3, 1] } }, wavelength: 7 }))[0], 1e-6);
});

test("an interpolated spectrum is right at a resonance that it did not solve", async () => {
  const runs = await runsOf({ wavelength: { from: 5, to: 8, points: 200 }, interpolate: true });
  const interpolated = runs.filter((run) => run.interpolated);
  expect(interpolated.length).toBeGreaterThan(170);
  const peak = interpolated.reduce((a, b) => (answersOf(a)[0] > answersOf(b)[0] ? a : b));
  const [solved] = await runsOf({ wavelength: peak.parameters.wavelength });
  expect(peak.parameters).toEqual(solved.parameters);
  expectClose(peak, solved, 1e-3);
});

test("a plug-in's preconditioner takes the place of the cycle", async () => {
  let calls = 0;
  const jacobi = (matrix) => ({
    apply(r, z) {
      const [diagonal, width] = [matrix.diagonal(), r.data.length / r.rows];
      z.data.set(r.data.map((value, i) => value / diagonal[Math.floor(i / width)]));
      calls++;
    },
  });
  const [run] = await runsOf({ wavelength: 8, solver: { preconditioner: "jacobi" } }, { plugins: [{ jacobi }] });
  expect([run.converged, run.solver.preconditioner, calls > run.iterations]).toEqual([true, "jacobi", true]);
  expectClose(run, (await runsOf({ wavelength: 8 }))[0], 1e-6);
});
