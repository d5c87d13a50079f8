import { solve } from "@proj/periodic-control";
import { describe, expect, test } from "vitest";
import { corner, JUMPING_TARGETS, jumps } from "../../../tools/validate/src/adaptivity";
import { containment } from "../../../tools/validate/src/containment";
import { intersecting, manufactured, varying, varyingTransfer } from "../../../tools/validate/src/optima";

const run = async (problem, options) => (await solve(problem, options)).result.runs[0];

test("the bracket holds the series for random boxes, coefficients, data and early stops", async () => {
  expect((await containment({ 2: 30, 3: 4 })).failures).toEqual([]);
});

test("on an L the width falls like the inverse of the unknowns", async () => {
  expect((await corner(3e-4)).failures).toEqual([]);
});

test("a target that jumps in space and time reaches its accuracy", async () => {
  expect((await jumps(JUMPING_TARGETS.slice(0, 1))).failures).toEqual([]);
});

// `pnpm validate limitedOptima` has the slow cases with limits: flux all round, a varying transfer, and 3D.
test.each([
  ["mixed conditions", {}],
  ["mixed conditions", { min: -4, max: 1 }],
  ["flux all round", {}],
])("a manufactured optimum lies in every bracket: %s, limits %j", async (name, limits) => {
  expect((await manufactured(name, limits)).failures).toEqual([]);
});

test.each([
  [2, [4, 8, 32], { observe: { region: "left" }, target: "(y > 0.3) * (t < 1)" }],
  [2, [4, 8, 32], { observe: { region: "left", quantity: "gradient" }, target: ["sin(3*y) * (t < 1)", "x"] }],
  [2, [4, 8, 32], { control: { region: "right", harmonics: { min: -1, max: 2 } }, target: "sin(pi*t) + x" }],
])("all brackets of one problem intersect, in %iD on %j cells: %j", async (dimension, meshes, objective) => {
  expect((await intersecting(dimension, meshes, objective)).failures).toEqual([]);
});

describe("with a transfer that varies in time", () => {
  test.each(["3 + 2*cos(t)", "t < 2 ? 20 : 0.5"])("a simulation has its closed form: %s", async (alpha) => {
    const { probes, error, converged } = await run({
      kind: "simulation",
      ...varyingTransfer(alpha),
      harmonics: 1,
    });
    expect(converged).toBe(true);
    for (const [j, t] of [1, 4].entries()) expect(probes[0].state[j]).toBeCloseTo(2 * (2 + Math.sin(t)), 2);
    // The interpolant's error, which the solution's equals to leading order.
    const interpolated = Math.sqrt((9 * Math.PI) / 3) / 16;
    expect(error.upper).toBeGreaterThan(interpolated);
    expect(error.lower).toBeLessThan(interpolated);
  });

  test("a manufactured optimum lies in every bracket", async () => {
    expect((await varying({})).failures).toEqual([]);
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
