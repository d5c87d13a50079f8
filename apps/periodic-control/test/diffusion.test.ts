import { discontinuous, squaredErrors } from "@proj/fem";
import { box, createMesh, curve, disk } from "@proj/mesh";
import { check, solve } from "@proj/periodic-control";
import { Expression } from "@proj/study";
import { expect, test } from "vitest";

const common = { kind: "diffusion", discretization: "dg", outputs: { fields: false, report: false } };
const run = async (problem, options) => (await solve({ ...common, ...problem }, options)).result.runs[0];
const square = (cells) => ({ shape: "box", min: [0, 0], max: [1, 1], cells });
const uniform = { all: { diffusivity: 1 } };

/** Solves on the unit cube, cut at x = 1/2, and finds the true error from probes inside every cell. */
async function measured(d, cells, { gradient, conductivity, ...problem }) {
  const grid = box({ min: Array(d).fill(0), max: Array(d).fill(1), cells });
  const n = d + 1;
  const mean = (slot, of) => [...Array(n).keys()].reduce((sum, k) => sum + of(slot - (slot % n) + k) / n, 0);
  const coordinate = (axis) => (slot) => grid.vertices[d * grid.cells[slot] + axis];
  const cellRegion = grid.cellRegion.map((_, cell) => Number(mean(n * cell, coordinate(0)) > 0.5));
  const regions = ["left", "right"].map((name, k) => ({ name, tag: k + 1 }));
  const mesh = createMesh({ ...grid, cellRegion, regions });
  const probes = Array.from(grid.cells, (_, slot) =>
    gradient.map((_text, axis) => (coordinate(axis)(slot) + mean(slot, coordinate(axis))) / 2),
  );
  const result = await run({ ...problem, outputs: { ...common.outputs, probes } }, { mesh });
  const probed = (slot) => result.probes[slot].state[0];
  using space = discontinuous(mesh);
  const parsed = gradient.map((text) => Expression.parse(text));
  const squares = squaredErrors(
    space,
    Float64Array.from(probes, (_, slot) => 2 * probed(slot) - mean(slot, probed)),
    (...point) => parsed.map((f) => f.at(point.slice(0, d), 0)),
    {
      of: "derivative",
      square: (e, cell) => e.reduce((sum, each, a) => sum + conductivity(cellRegion[cell], a) * each ** 2, 0),
    },
  );
  return { ...result, exact: Math.sqrt(squares.reduce((sum, each) => sum + each)) };
}

const y = "exp(x + y/2)";
const CASES = {
  "values, fluxes and a transfer": {
    materials: { all: { diffusivity: [2, 3] } },
    conductivity: (_, axis) => [2, 3][axis],
    source: `-2.75 * ${y}`,
    boundaries: {
      xmin: { value: y },
      xmax: { flux: `2 * ${y}` },
      ymin: { flux: `-1.5 * ${y}` },
      ymax: { transfer: 3, ambient: `1.5 * ${y}` },
    },
    gradient: [y, `${y} / 2`],
  },
  "a jump of 1e5": {
    materials: { left: { diffusivity: 1e-5 }, right: { diffusivity: 1 } },
    conductivity: (region) => [1e-5, 1][region],
    source: "5*pi^2 * sin(2*pi*x) * sin(pi*y)",
    gradient: ["2*pi*cos(2*pi*x) * sin(pi*y)", "pi*sin(2*pi*x) * cos(pi*y)"].map(
      (text) => `${text} * (x < 0.5 ? 1e5 : 1)`,
    ),
  },
  "flux all round": {
    materials: { all: { diffusivity: 0.01 } },
    conductivity: () => 0.01,
    source: "0.02*pi^2 * cos(pi*x) * cos(pi*y)",
    boundaries: { all: { flux: 0 } },
    gradient: ["-pi*sin(pi*x) * cos(pi*y)", "-pi*cos(pi*x) * sin(pi*y)"],
  },
};

test.each(Object.keys(CASES))("the error of dg is bracketed, solved or not: %s", async (name) => {
  const { error, exact, converged } = await measured(2, 6, CASES[name]);
  expect([converged, error.lower > 0.5 * exact, error.upper < 1.8 * exact]).toEqual([true, true, true]);
  const early = await measured(2, 6, { ...CASES[name], solver: { maxIterations: 1, preconditioner: "amli" } });
  expect(early.converged).toBe(false);
  for (const each of [{ error, exact }, early]) {
    expect(each.error.lower).toBeLessThan(each.exact);
    expect(each.error.upper).toBeGreaterThan(each.exact);
  }
});

test("so it is on tetrahedra, with a classical penalty", async () => {
  const { error, exact, unknowns } = await measured(3, 2, {
    materials: uniform,
    conductivity: () => 1,
    penalty: 40,
    source: "-2",
    boundaries: { all: { value: "x^2 + y*z" } },
    gradient: ["2*x", "z", "y"],
  });
  expect([unknowns, error.lower < exact, error.upper > exact, error.upper < 6 * exact]).toEqual([
    192,
    true,
    true,
    true,
  ]);
});

test("an insulated body needs balanced data, has a mean of zero, and is written cell by cell", async () => {
  const problem = {
    ...common,
    mesh: square(4),
    materials: { all: { diffusivity: 2 } },
    boundaries: { xmin: { flux: -6 }, xmax: { flux: 6 }, all: { flux: 0 } },
    solver: { preconditioner: "direct" },
    outputs: { probes: [[1, 0.3]], report: false },
  };
  const { result, fields } = await solve(problem);
  expect(result.runs[0].probes[0].state[0]).toBeCloseTo(1.5, 9);
  expect(result.runs[0].error.stateNorm).toBeCloseTo(Math.sqrt(18), 9);
  expect(new TextDecoder().decode(fields[0].contents())).toMatch(/NumberOfPoints="96"/);
  await expect(solve({ ...problem, source: 0.25 })).rejects.toThrow(/do not balance.* 0\.25/);
});

test("dg reaches an accuracy on an L in few steps of the solver, and has the known energy", async () => {
  const { error, converged, iterations, history } = await run({
    mesh: { shape: "L", cells: 4 },
    materials: uniform,
    source: 1,
    accuracy: 0.12,
  });
  expect([converged, error.upper < 0.12 * error.stateNorm, iterations < 15, history.length > 2]).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect(Math.abs(error.stateNorm - Math.sqrt(0.2140758))).toBeLessThan(error.upper ** 2 / error.stateNorm);
});

test.each([{ value: 300 }, { transfer: 10, ambient: 300 }])("a uniform state needs no refinement: %o", async (all) => {
  const { converged, history, error } = await run({
    mesh: { shape: "disk", radii: [0.5, 1], size: 0.2 },
    materials: { ...uniform, layer1: { diffusivity: 1e5 } },
    boundaries: { all },
    accuracy: 0.01,
    budget: { unknowns: 3000 },
  });
  expect([converged, (history?.length ?? 1) === 1, error.upper < 1e-4]).toEqual([true, true, true]);
});

test("thin cells are solved without being asked", async () => {
  const { converged, iterations } = await run({
    mesh: square([4, 256]),
    materials: uniform,
    source: "x*y",
    certify: false,
  });
  expect([converged, iterations <= 62]).toEqual([true, true]);
});

test.each(["conforming", "dg"])("a curved mesh is solved and refined as its flat cells: %s", async (discretization) => {
  const flat = disk({ radii: [1], size: 0.6 });
  const curved = createMesh(curve(flat, 2));
  expect(curved.curved.order).toBe(2);
  const problem = { discretization, materials: uniform, source: 1, accuracy: 0.2 };
  const [expected, found] = [await run(problem, { mesh: createMesh(flat) }), await run(problem, { mesh: curved })];
  expect(found.history.length).toBeGreaterThan(1);
  expect(found.history).toEqual(expected.history);
});

test("keys that do not fit the discretization are refused", async () => {
  const problem = { ...common, mesh: square(2), materials: uniform };
  await expect(solve({ ...problem, penalty: 0.5 })).rejects.toThrow(/not above its threshold/);
  await expect(check({ ...problem, discretization: "conforming", penalty: 10 })).rejects.toThrow(/no jumps/);
  await expect(check({ ...problem, solver: { method: "minres" } })).rejects.toThrow(/conjugate gradients/);
});
