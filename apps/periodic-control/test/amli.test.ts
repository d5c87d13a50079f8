import { solve } from "@proj/periodic-control";
import { expect, test } from "vitest";

const spot = "exp(-8*((x-0.4*cos(2*pi*t))^2 + (y-0.3)^2))";
const control = { kind: "control", target: spot, regularization: 1e-3 };

test.each([
  ["thin cells", (n) => ({ shape: "box", min: [0, 0], max: [1, 0.01], cells: n }), "all"],
  ["an unstructured disk with a jump", (n) => ({ shape: "disk", radii: [0.5, 1], size: 2.5 / n }), "layer1"],
])("the steps with AMLI blocks stay level on %s", async (_, meshOf, region) => {
  const counts: number[] = [];
  for (const n of [20, 40, 80]) {
    const materials = { all: { capacity: 1, diffusivity: 1 }, [region]: { capacity: 1, diffusivity: 1e5 } };
    const solver = { preconditioner: "amli", tolerance: 1e-6 };
    const problem = { mesh: meshOf(n), period: 1, harmonics: 1, materials, certify: false, solver };
    counts.push((await solve({ ...problem, kind: "simulation", source: spot })).result.runs[0].iterations);
  }
  expect(Math.max(...counts), `${counts}`).toBeLessThanOrEqual(Math.min(15, counts[0] + 4));
});

test.each([
  ["cocg", { kind: "simulation", source: "x * (1 + cos(2*pi*t))", boundaries: { all: { flux: 0 } } }],
  ["minres", { kind: "simulation", source: spot }],
  ["decoupled", control],
  ["presb", control],
  ["minres", control],
  ["auto", { ...control, control: { max: 8 } }],
])("AMLI blocks give the answer of exact ones, by %s", async (method, problem) => {
  const run = async (preconditioner) =>
    (
      await solve({
        mesh: { shape: "disk", radii: [0.5, 1], size: 0.08 },
        period: 1,
        harmonics: 1,
        materials: { layer1: { capacity: 1, diffusivity: 1e3 }, layer2: { capacity: 1, diffusivity: 1 } },
        certify: false,
        solver: { method, preconditioner },
        outputs: { probes: [[0.7, 0.1]], times: [0.2] },
        ...problem,
      })
    ).result.runs[0];
  const [ours, exact] = [await run("amli"), await run("direct")];
  expect(ours.converged).toBe(true);
  expect(ours.iterations).toBeLessThanOrEqual(35);
  expect(ours.probes[0].state[0] / exact.probes[0].state[0]).toBeCloseTo(1, 4);
});
