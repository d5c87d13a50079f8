import { box, createMesh } from "@proj/mesh";
import { solve } from "@proj/periodic-control";
import { Expression } from "@proj/study";
import { describe, expect, test } from "vitest";
import { corner, JUMPING_TARGETS, jumps } from "../../../tools/validate/src/adaptivity";
import { containment } from "../../../tools/validate/src/containment";
import { compositeRule } from "../../../tools/validate/src/sine-series";

const run = async (problem, options) => (await solve(problem, options)).result.runs[0];

/** The unit square or cube, with the regions left and right of x = 1/2. */
function halved(cells, dimension = 2) {
  const grid = box({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });
  const n = dimension + 1;
  const cellRegion = grid.cellRegion.map((_, cell) =>
    Number(grid.cells.subarray(n * cell, n * cell + n).some((vertex) => grid.vertices[dimension * vertex] > 0.5001)),
  );
  return createMesh({
    ...grid,
    cellRegion,
    regions: [
      { name: "left", tag: 1 },
      { name: "right", tag: 2 },
    ],
  });
}

/** The integral of an expression over the unit square and the period 2 pi, by a plain product rule. */
function integral(text) {
  const [space, time] = [1, 2 * Math.PI].map((length) => compositeRule(length, [length / 2], 12));
  const points = space.flatMap(([x, v]) => space.map(([y, w]) => [x, y, v * w]));
  const coordinates = Float64Array.from([...points.map(([x]) => x), ...points.map(([, y]) => y)]);
  const values = new Float64Array(points.length * time.length);
  Expression.parse(text).sample(
    { count: points.length, dimension: 2, coordinates },
    Float64Array.from(time, ([t]) => t),
    values,
  );
  return values.reduce(
    (sum, value, i) => sum + value * points[i % points.length][2] * time[Math.floor(i / points.length)][1],
    0,
  );
}

test("the bracket holds the series for random boxes, coefficients, data and early stops", async () => {
  expect((await containment({ 2: 30, 3: 4 })).failures).toEqual([]);
});

test("on an L the width falls like the inverse of the unknowns", async () => {
  expect((await corner(3e-4)).failures).toEqual([]);
});

test("a target that jumps in space and time reaches its accuracy", async () => {
  expect((await jumps(JUMPING_TARGETS.slice(0, 1))).failures).toEqual([]);
});

describe("a manufactured optimum lies in every bracket", () => {
  // State y = exp(x + y/2) (1 + sin t), adjoint p = profile (1 + 2 cos t), and diffusivity (2, 3).
  const y = "exp(x + y/2) * (1 + sin(t))";
  const capacity = "(x > 0.5 ? 4 : 0)";
  const driven = `${capacity} * exp(x + y/2) * cos(t) - 2.75 * ${y}`;
  const cases = {
    "mixed conditions": {
      profile: "sin(pi*x/2) * cos(y)",
      bent: "(pi^2/2 + 3) * sin(pi*x/2) * cos(y)",
      boundaries: {
        xmin: { value: y },
        xmax: { flux: `2 * ${y}` },
        ymin: { flux: `-1.5 * ${y}` },
        ymax: { transfer: "3*tan(1)", ambient: `(1 + 0.5/tan(1)) * ${y}` },
      },
    },
    "flux all round": {
      profile: "(cos(pi*x) * cos(pi*y) + 0.2)",
      bent: "5*pi^2 * cos(pi*x) * cos(pi*y)",
      boundaries: {
        xmin: { flux: `-2 * ${y}` },
        xmax: { flux: `2 * ${y}` },
        ymin: { flux: `-1.5 * ${y}` },
        ymax: { flux: `1.5 * ${y}` },
      },
    },
  };

  test.each(
    Object.keys(cases).flatMap((name) => [
      [name, {}],
      [name, { min: -4, max: 1 }],
    ]),
  )("%s, limits %j", async (name, limits) => {
    const { profile, bent, boundaries } = cases[name];
    const regularization = 0.1;
    const u = `(x > 0.5) * min(${limits.max ?? 1e9}, max(${limits.min ?? -1e9}, -${profile} * (1 + 2*cos(t)) / ${regularization}))`;
    const misfit = `(${bent} * (1 + 2*cos(t)) + ${capacity} * ${profile} * 2*sin(t))`;
    const exact = integral(`${misfit}^2 / 2 + ${regularization} * (${u})^2 / 2`);
    const problem = {
      kind: "control",
      period: "2*pi",
      materials: { left: { capacity: 0, diffusivity: [2, 3] }, right: { capacity: 4, diffusivity: [2, 3] } },
      boundaries,
      source: `${driven} - ${u}`,
      target: `${y} - ${misfit}`,
      regularization,
      control: { region: "right", ...limits },
      outputs: {
        fields: false,
        probes: [
          [0.8, 0.3],
          [0.2, 0.3],
        ],
        times: { from: 0, to: 6, points: 200 },
      },
    };
    let last;
    for (const [cells, harmonics, maxIterations] of [
      [2, 0, 500],
      [4, 2, 1],
      [16, 6, 500],
    ]) {
      last = await run({ ...problem, harmonics, solver: { maxIterations } }, { mesh: halved(cells) });
      expect(last.cost.lower).toBeLessThanOrEqual(exact);
      expect(last.cost.upper).toBeGreaterThanOrEqual(exact);
    }
    expect(1 - last.cost.lower / last.cost.upper).toBeLessThan(0.1);
    const [inside, outside] = last.probes;
    const optimal = inside.times.map((t) => Expression.parse(u).at(inside.point, t));
    expect(Math.max(...inside.control.map((value, j) => Math.abs(value - optimal[j])))).toBeLessThan(0.3);
    expect(
      inside.control.every((value) => value >= (limits.min ?? -Infinity) && value <= (limits.max ?? Infinity)),
    ).toBe(true);
    expect(new Set(outside.control)).toEqual(new Set([0]));
  });
});

test.each([
  [2, [4, 8, 32], { observe: { region: "left" }, target: "(y > 0.3) * (t < 1)" }],
  [2, [4, 8, 32], { observe: { region: "left", quantity: "gradient" }, target: ["sin(3*y) * (t < 1)", "x"] }],
  [2, [4, 8, 32], { control: { region: "right", harmonics: { min: -1, max: 2 } }, target: "sin(pi*t) + x" }],
  [3, [2, 4, 8], { observe: { region: "left" }, control: { region: "right", min: 0 }, target: "z * sin(pi*t)" }],
])("all brackets of one problem intersect, in %iD on %j cells: %j", async (dimension, meshes, objective) => {
  const problem = {
    kind: "control",
    period: 2,
    signals: { load: { times: [0, 0.5, 0.5, 2], values: [0, 1, -1, 0] } },
    materials: { left: { capacity: 1, diffusivity: 5 }, right: { capacity: 3, diffusivity: 0.5 } },
    boundaries: {
      xmin: { transfer: 4, ambient: "load(t)" },
      xmax: { value: "0.2 * load(t) * y" },
      all: { flux: "0.1 * load(t - x)" },
    },
    source: { left: "load(t)" },
    regularization: 0.05,
    control: { region: "right" },
    outputs: { fields: false },
    ...objective,
  };
  const costs = [];
  for (const [i, cells] of meshes.entries())
    costs.push((await run({ ...problem, harmonics: 6 * i }, { mesh: halved(cells, dimension) })).cost);
  expect(Math.max(...costs.map(({ lower }) => lower))).toBeLessThanOrEqual(
    Math.min(...costs.map(({ upper }) => upper)),
  );
  expect(costs[2].upper - costs[2].lower).toBeLessThan((costs[0].upper - costs[0].lower) / 2);
});

describe("with a transfer that varies in time", () => {
  // The state is (1 + x^2) (2 + sin t), and the adjoint (1 - x^2 alpha / (2 + alpha)) (1 + cos t), whatever alpha(t) is.
  const common = (alpha) => ({
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 16 },
    period: "2*pi",
    materials: { all: { capacity: 1, diffusivity: 1 } },
    boundaries: { xmax: { transfer: alpha, ambient: `2 * (2 + sin(t)) * (1 + 1/(${alpha}))` }, all: { flux: 0 } },
    outputs: { fields: false, probes: [[1, 0.5]], times: [1, 4] },
  });
  const driven = "(1 + x^2) * cos(t) - 2 * (2 + sin(t))";

  test.each(["3 + 2*cos(t)", "t < 2 ? 20 : 0.5"])("a simulation has its closed form: %s", async (alpha) => {
    const { probes, error, converged } = await run({
      kind: "simulation",
      ...common(alpha),
      harmonics: 1,
      source: driven,
    });
    expect(converged).toBe(true);
    for (const [j, t] of [1, 4].entries()) expect(probes[0].state[j]).toBeCloseTo(2 * (2 + Math.sin(t)), 2);
    // The interpolant's error, which the solution's equals to leading order.
    const interpolated = Math.sqrt((9 * Math.PI) / 3) / 16;
    expect(error.upper).toBeGreaterThan(interpolated);
    expect(error.lower).toBeLessThan(interpolated);
  });

  test.each([{}, { min: -10 }])("a manufactured optimum lies in every bracket, limits %j", async (limits) => {
    const alpha = "(3 + 2*cos(t))";
    const share = `${alpha} / (2 + ${alpha})`;
    const u = `max(${limits.min ?? -1e9}, -10 * (1 - x^2 * ${share}) * (1 + cos(t)))`;
    const misfit = `((2 * ${share} - 4 * x^2 * sin(t) / (2 + ${alpha})^2) * (1 + cos(t)) + (1 - x^2 * ${share}) * sin(t))`;
    const exact = integral(`${misfit}^2 / 2 + 0.1 * (${u})^2 / 2`);
    const problem = {
      kind: "control",
      ...common(alpha),
      source: `${driven} - ${u}`,
      target: `(1 + x^2) * (2 + sin(t)) - ${misfit}`,
      regularization: 0.1,
      control: limits,
    };
    let cost;
    for (const [cells, harmonics] of [
      [2, 0],
      [4, 1],
      [16, 8],
    ]) {
      ({ cost } = await run({ ...problem, harmonics }, { set: [`mesh.cells=${cells}`] }));
      expect(cost.lower).toBeLessThanOrEqual(exact);
      expect(cost.upper).toBeGreaterThanOrEqual(exact);
    }
    expect(1 - cost.lower / cost.upper).toBeLessThan(0.05);
    expect((await run({ ...problem, harmonics: 8, certify: false })).cost.value / exact).toBeCloseTo(1, 2);
  });
});

test("the error of a simulation is bracketed, and is all tail if the harmonics miss the source", async () => {
  // For y = sin(pi x) sin(pi y) cos(t), Wolfmayr's (2014) example, an independent prototype found this error on 8 cells.
  const exact = 0.43182 * Math.sqrt(Math.PI);
  const problem = {
    kind: "simulation",
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 8 },
    period: "2*pi",
    materials: { all: { capacity: 1, diffusivity: 1 } },
    source: "sin(pi*x) * sin(pi*y) * (2*pi^2*cos(t) - sin(t))",
  };
  const { error } = await run({ ...problem, harmonics: 1 });
  expect([error.lower > 0.7 * exact, error.lower < exact, error.upper > exact, error.upper < 1.35 * exact]).toEqual([
    true,
    true,
    true,
    true,
  ]);
  const whole = Math.sqrt(Math.PI ** 3 / 2);
  const { upper } = (await run({ ...problem, harmonics: 0 })).error;
  expect(upper / whole).toBeGreaterThanOrEqual(1);
  expect(upper / whole).toBeLessThan(1.001);
  const refined = await run({ ...problem, accuracy: 0.03 });
  expect(refined.error.upper).toBeLessThan(0.03 * whole);
  expect(refined).toMatchObject({ converged: true, harmonics: 1 });
});

test("an insulated body needs balanced data, and then has a mean of zero", async () => {
  const problem = {
    kind: "diffusion",
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 4 },
    materials: { all: { diffusivity: 2 } },
    boundaries: { xmin: { flux: -6 }, xmax: { flux: 6 }, all: { flux: 0 } },
    outputs: { probes: [[1, 0.3]] },
  };
  const { probes, error } = await run(problem);
  expect(probes[0].state[0]).toBeCloseTo(1.5, 7);
  expect(error.upper).toBeLessThan(1e-6);
  await expect(solve({ ...problem, source: 0.25 })).rejects.toThrow(/do not balance.* 0\.25/);
});

test("boundary values that jump give no upper bound on the error, and say why", async () => {
  const { result } = await solve({
    kind: "diffusion",
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 16 },
    materials: { all: { diffusivity: 1 } },
    boundaries: { xmin: { value: 1 } },
    outputs: { probes: [[0.5, 0.5]] },
  });
  expect(result.runs[0]).toMatchObject({ converged: true, error: { upper: null } });
  expect(result.runs[0].probes[0].state[0]).toBeCloseTo(0.25, 6);
  expect(result.warnings.join()).toMatch(/jump/);
});

test.each([0, 0.123, 0.25, 0.4999])("a square wave from t = %d has no mean and no even harmonics", async (phase) => {
  const { tables } = await solve({
    kind: "simulation",
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 4 },
    period: 1,
    harmonics: 6,
    materials: { all: { capacity: 1, diffusivity: 1 } },
    source: `sign(sin(2*pi*(t - ${phase})))`,
    outputs: { probes: [[0.5, 0.5]] },
  });
  const sizes = tables.find(({ name }) => name === "harmonics").rows.map((row) => Math.hypot(...row.slice(-2)));
  expect(sizes.map((size) => size > 1e-11 * sizes[1])).toEqual([false, true, false, true, false, true, false]);
});

describe("on a coarse square", () => {
  const common = {
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 8 },
    period: 1,
    materials: { all: { capacity: 1, diffusivity: 1 } },
  };

  test("an offset hides no oscillation from the choice of harmonics, or from the warning", async () => {
    const control = (offset) => ({
      kind: "control",
      ...common,
      boundaries: { all: { value: offset } },
      target: `${offset} + 0.3*cos(2*pi*t)`,
      regularization: 1e-3,
      certify: false,
    });
    const [plain, kelvin] = [await run(control(0)), await run(control(293))];
    expect(kelvin.harmonics).toBe(1);
    expect(kelvin.cost.value).toBeCloseTo(plain.cost.value, 6);
    expect((await solve({ ...control(293), harmonics: 0 })).result.warnings.join()).toMatch(/100% of the variation/);
  });

  test("a pole between the round times is refused", async () => {
    await expect(
      solve({ kind: "control", ...common, harmonics: 1, target: "1/(t - 0.3)", regularization: 1 }),
    ).rejects.toThrow(/finite/);
  });

  test("a state that is uniform in space needs no refinement", async () => {
    const { converged, cells } = await run({
      kind: "simulation",
      ...common,
      boundaries: { all: { flux: 0 } },
      source: "cos(2*pi*t)",
      accuracy: 0.01,
    });
    expect({ converged, cells }).toEqual({ converged: true, cells: 128 });
  });
});

test("a spent budget leaves the best bracket, marked", async () => {
  const { result } = await solve({
    kind: "control",
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 8 },
    period: 1,
    materials: { all: { capacity: 1, diffusivity: 1 } },
    target: JUMPING_TARGETS[0],
    regularization: 0.01,
    accuracy: 1e-9,
    budget: { unknowns: 20_000 },
  });
  const [{ converged, cost, unknowns }] = result.runs;
  expect([converged, unknowns <= 20_000, cost.lower < 0.059614, cost.upper > 0.0596142]).toEqual([
    false,
    true,
    true,
    true,
  ]);
  expect(result.warnings.join()).toMatch(/budget of 20,000 unknowns/);
});
