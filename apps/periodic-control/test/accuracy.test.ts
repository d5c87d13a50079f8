import { boxControl } from "@proj/analytic";
import { solve } from "@proj/periodic-control";
import { memoryUsage } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { convergence, iterationCounts } from "../../../tools/validate/src/periodic";
import { sineSeries } from "../../../tools/validate/src/sine-series";

const square = (cells) => ({ shape: "box", min: [0, 0], max: [1, 1], cells });
const unit = { all: { capacity: 1, diffusivity: 1 } };
const run = async (problem, options) => (await solve(problem, options)).result.runs[0];
const distance = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i]))) / Math.max(...b.map(Math.abs));

test("cost, state and control converge to the series at second order, in 2D and 3D", { tags: ["large"] }, async () => {
  const { failures, rows } = await convergence({ 2: [32, 64] });
  expect([...failures, ...(await convergence({ 3: [8, 16] }, [false])).failures]).toEqual([]);
  expect(Number.parseFloat(rows[1][3])).toBeLessThan(2e-3);
});

test("the steps stay within their bounds for regularization from 1e-8 to 1e8", { tags: ["large"] }, async () => {
  expect((await iterationCounts(24, [1e-2, 1e2, 1e5])).failures).toEqual([]);
});

test.each(["cocg", "minres"])("the response lags the source, by %s", async (method) => {
  // At this frequency the lag is an eighth of the period.
  const period = 1 / Math.PI;
  const { probes } = await run({
    kind: "simulation",
    mesh: square(32),
    period,
    harmonics: 1,
    materials: unit,
    source: "sin(pi*x) * sin(pi*y) * cos(2*pi^2*t)",
    solver: { method },
    outputs: { probes: [[0.5, 0.5]], times: [period / 8, (3 * period) / 8] },
  });
  expect(distance(probes[0].state, [1 / (2 * Math.SQRT2 * Math.PI ** 2), 0])).toBeLessThan(3e-3);
});

// The exact costs are sums of the series for Examples 1 to 3 of Langer, Repin and Wolfmayr (2016).
test.each([
  [
    "exp(t) * sin(t) * 0.1 * ((12 + 4*pi^4) * sin(t)^2 - 6*cos(t) * (cos(t) + sin(t))) * sin(pi*x) * sin(pi*y)",
    2 * Math.PI,
    0.1,
    3171571.927,
  ],
  ["(0.25 < t < 0.75) * (x > 0.5) * (y > 0.5)", 1, 0.01, 0.0596141],
])("the cost includes the harmonics that were cut off: %s", async (target, period, regularization, exact) => {
  const { cost } = await run({
    kind: "control",
    mesh: square(64),
    period,
    harmonics: 11,
    materials: unit,
    target,
    regularization,
  });
  expect(Math.abs(cost.value / exact - 1)).toBeLessThan(5e-4);
});

test("a moving target that does not join up at the period's end is integrated all the same", async () => {
  const box = { lengths: [1, 1], capacity: 1, diffusivity: 1, period: 1 };
  const factors = [(x, t) => Math.exp(-20 * (x - t) ** 2), (y) => Math.sin(Math.PI * y)];
  const { modes, squaredNorm } = sineSeries(box, { factors }, 30, 6);
  const exact = boxControl(box, modes, { regularization: 1e-3, squaredNorm }).cost;
  for (const certify of [true, false]) {
    const { cost } = await run({
      kind: "control",
      mesh: square(96),
      period: 1,
      harmonics: 6,
      materials: unit,
      target: "exp(-20*(x - t)^2) * sin(pi*y)",
      regularization: 1e-3,
      certify,
    });
    expect(Math.abs(cost.value / exact - 1)).toBeLessThan(5e-4);
  }
});

test("data is not interpolated where the vertices would miss it", async () => {
  const problem = {
    kind: "control",
    mesh: square(16),
    period: 1,
    harmonics: 1,
    materials: unit,
    regularization: 1e-3,
    target: "cos(32*pi*x * (1 + 1e-9*sin(2*pi*t)))",
  };
  // It is 1 at every vertex. The state cannot follow it, so the cost is half its mean square.
  expect((await run({ ...problem, certify: false })).cost.value).toBeCloseTo(0.25, 4);
});

describe("on a disk of two materials", () => {
  const problem = (inner, more) => ({
    kind: "control",
    mesh: { shape: "disk", radii: [0.5, 1], size: 0.06 },
    period: 2,
    harmonics: 3,
    materials: { layer1: inner, layer2: { capacity: 2, diffusivity: 0.5 } },
    target: "(1 - x^2 - y^2) * exp(x * sin(pi*t))",
    certify: false,
    outputs: {
      probes: [
        [0.2, 0.1],
        [-0.7, 0],
      ],
      times: [0, 0.3, 1.1],
    },
    ...more,
  });
  const agree = (a, b) => {
    expect(a.converged && b.converged).toBe(true);
    expect(Math.abs(a.cost.value / b.cost.value - 1)).toBeLessThan(1e-6);
    for (const name of ["state", "control"])
      expect(distance(...[a, b].map(({ probes }) => probes.flatMap((probe) => probe[name])))).toBeLessThan(1e-5);
  };

  test.each([1e-8, 1e-2, 1e8, 1e14])("all methods agree at regularization %d", async (regularization) => {
    const solveBy = (inner, solver) => run(problem(inner, { regularization, solver }));
    const uniform = { capacity: 2, diffusivity: 30 };
    const exact = await solveBy(uniform, { preconditioner: "direct" });
    for (const method of ["decoupled", "presb", "minres"]) agree(await solveBy(uniform, { method }), exact);
    const insulator = { capacity: 0, diffusivity: 1e4 };
    agree(await solveBy(insulator, {}), await solveBy(insulator, { method: "minres" }));
  });

  test("a steady source gives the closed form across the interface", async () => {
    const { target: _, ...rest } = problem({ capacity: 1, diffusivity: 5 });
    const { probes } = await run({ ...rest, kind: "simulation", harmonics: 0, source: 4 });
    expect(
      distance(
        probes.map(({ state }) => state[0]),
        [0.75 / 0.5 + 0.2 / 5, 0.51 / 0.5],
      ),
    ).toBeLessThan(3e-3);
  });

  test("results do not depend on the threads, and no memory is kept", async () => {
    const large = problem({ capacity: 1, diffusivity: 5 }, { regularization: 1e-3, certify: true });
    const before = memoryUsage().used;
    const runs = [];
    for (const threads of [1, 2])
      runs.push({ ...(await run(large, { threads, set: ["mesh.refine=1"] })), timings: {} });
    expect(runs[0]).toEqual(runs[1]);
    expect(memoryUsage().used).toBeLessThanOrEqual(before);
  });
});

test.each([
  [[1, 30], 64],
  [[1, 1], 81],
  [
    [1, 1],
    [128, 6],
  ],
])("a box with sides %j and %j cells takes few steps", async (max, cells) => {
  const mesh = { shape: "box", min: [0, 0], max, cells };
  const { iterations } = await run({
    kind: "simulation",
    mesh,
    period: 1,
    harmonics: 1,
    materials: unit,
    source: "(x < 0.3) * t",
  });
  expect(iterations).toBeLessThanOrEqual(22);
});
