import { image } from "@proj/linalg";
import { createMesh } from "@proj/mesh";
import { optimalControl, simulate } from "@proj/multiharmonic";
import { InputError } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import {
  applied,
  byCell,
  cellsWhere,
  conditions,
  distance,
  largest,
  mapped,
  matricesOf,
  meanTotal,
  nodal,
  onFree,
  overPeriod,
  rough,
  rowOf,
  sum,
  systemOn,
  tracking,
  unitBox,
} from "./problems";

const smooth = (k, x, y, z = 0) => [Math.cos(2 * x + k) + y * z, Math.sin(x + 3 * y - k)];
const mixed = (mesh) => conditions(mesh, (x, y) => (x < 1e-9 ? "fixed" : y < 1e-9 ? 3 : 0));
const insulated = (mesh) => conditions(mesh, () => 0);
const tensor = (d) => ({
  tensors: [
    d === 2
      ? [
          [2, 0.5],
          [0.5, 1],
        ]
      : [
          [2, 0.5, 0],
          [0.5, 1, 0.2],
          [0, 0.2, 3],
        ],
  ],
});
const meshOf = (dimension) => unitBox(dimension, dimension === 2 ? 12 : 4);

/** The problem whose discrete optimum is a chosen state and adjoint. */
function manufactured(system, rest) {
  const { O, G } = matricesOf(system, rest);
  const state = nodal(system, smooth);
  const adjoint = onFree(system, sum([rest.regularization, nodal(system, rough)]));
  const diagonal = G.diagonal();
  const control = mapped(adjoint, (p, i) => (diagonal[rowOf(adjoint, i)] > 0 ? -p / rest.regularization : 0));
  const loads = sum([1, image(O, state)], [-1, applied(system, adjoint, -1)]);
  const forcing = {
    loads: sum([1, applied(system, state)], [-1, image(G, control)]),
    values: onFree(system, state, false),
  };
  const cost =
    1e3 +
    overPeriod(system, state, sum([0.5, image(O, state)], [-1, loads])) +
    (rest.regularization / 2) * overPeriod(system, control, image(G, control));
  return { problem: { target: { loads, squaredNorm: 2e3 }, forcing, ...rest }, state, adjoint, control, cost };
}

describe.each([2, 3])("in %iD", (dimension) => {
  const mesh = meshOf(dimension);
  const [left, right] = [cellsWhere(mesh, (x) => x < 0.5), cellsWhere(mesh, (x, y) => x > 0.75 && y > 0.5)];
  const partly = byCell(mesh, (_x, y) => (y < 0.5 ? 0 : 30));

  test.each(["cocg", "minres", "presb"])("%s finds a chosen state, and starts from a guess", (method) => {
    using system = systemOn(mesh, { capacity: partly, diffusivity: tensor(dimension), boundary: mixed(mesh) });
    const state = nodal(system, smooth);
    const forcing = { loads: applied(system, state), values: onFree(system, state, false) };
    using solved = simulate(system, forcing, { method, tolerance: 1e-12 });
    expect(distance(solved.state, state)).toBeLessThan(1e-9);
    expect(simulate(system, forcing, { method, guess: solved }).report.iterations).toBe(0);
  });

  test.each([
    ["decoupled", 2, {}, {}],
    ["presb", partly, {}, {}],
    ["presb", partly, { observe: { cells: left }, control: { cells: left.slice() } }, {}],
    ["coupled", partly, { observe: { cells: left }, control: { cells: right } }, {}],
    ["coupled", 2, { observe: { cells: left, quantity: "gradient" } }, {}],
    ["minres", partly, { observe: { cells: left }, control: { cells: right } }, { method: "minres" }],
    ["minres", 2, { control: { cells: right } }, { method: "minres", scaling: "capacity" }],
  ])("%s finds a chosen optimum (%#)", (method, capacity, regions, options) => {
    using system = systemOn(mesh, { capacity, diffusivity: tensor(dimension), boundary: mixed(mesh) });
    const { problem, ...exact } = manufactured(system, { regularization: 0.01, ...regions });
    using optimum = optimalControl(system, problem, { tolerance: 1e-12, ...options });
    expect(optimum.method).toBe(method);
    for (const field of ["state", "adjoint", "control"])
      expect(distance(optimum[field], exact[field])).toBeLessThan(1e-8);
    expect(optimum.cost).toBeCloseTo(exact.cost, 9);
    expect(optimalControl(system, problem, { ...options, guess: optimum }).report.iterations).toBe(0);
  });

  test("an insulated body takes the state of zero mean, if its data balance", () => {
    using system = systemOn(mesh, { boundary: insulated(mesh) });
    const [state, one] = [nodal(system, smooth), nodal(system, (k) => [Number(k === 0), 0])];
    const centred = sum([1, state], [-meanTotal(image(system.fullMass, state)), one]);
    const loads = applied(system, state);
    expect(distance(simulate(system, { loads }, { tolerance: 1e-11 }).state, centred)).toBeLessThan(1e-9);
    const heated = { loads: sum([1, loads], [0.25, image(system.fullMass, one)]) };
    expect(() => simulate(system, heated)).toThrow(/total is 0.25, for data of size/);
    expect(distance(simulate(system, heated, { imbalance: 0.3 }).state, centred)).toBeLessThan(1e-6);
  });

  test.each([
    [{}],
    [{ observe: { cells: left }, control: { cells: right } }],
    [{ observe: { quantity: "gradient" }, control: { cells: right } }],
    [{ observe: { cells: left }, control: { cells: right, min: 0, max: 40 } }],
    [{ control: { harmonicLimits: { min: -1, max: 2 } } }],
  ])("an insulated body balances however early the solve stops (%#)", (regions) => {
    using system = systemOn(mesh, { boundary: insulated(mesh) });
    const forcing = { loads: image(system.fullMass, sum([-1, nodal(system, rough)])) };
    const problem = tracking(system, nodal(system, smooth), { regularization: 1e-3, forcing, ...regions });
    const { O, G } = matricesOf(system, problem);
    for (const options of [{ maxIterations: 1, mustConverge: false, tolerance: 1e-14 }, { tolerance: 1e-11 }]) {
      using optimum = optimalControl(system, problem, options);
      const { state, control, adjoint } = optimum;
      const misfit = sum([1, image(O, state)], [-1, problem.target.loads]);
      const drive = sum([1, image(G, control)], [1, forcing.loads]);
      for (const each of [misfit, drive]) expect(Math.abs(meanTotal(each))).toBeLessThan(1e-13);
      if (regions.observe?.quantity) expect(meanTotal(image(system.fullMass, state))).toBeCloseTo(0, 13);
      if (options.maxIterations) continue;
      expect(distance(applied(system, state), drive)).toBeLessThan(1e-8);
      expect(distance(applied(system, adjoint, -1), misfit)).toBeLessThan(1e-8);
    }
  });
});

test.each([1e-10, 1e8])("both fields are accurate at regularization %d, with a source", (regularization) => {
  using system = systemOn(meshOf(2), { period: 0.01 });
  const forcing = { loads: image(system.fullMass, nodal(system, smooth)) };
  const problem = tracking(system, nodal(system, rough), { regularization, forcing });
  const [first, ...others] = ["decoupled", "presb", "coupled", "minres"].map((method) =>
    optimalControl(system, problem, { method }),
  );
  for (const other of others) {
    for (const field of ["state", "control"]) expect(distance(other[field], first[field])).toBeLessThan(1e-6);
  }
});

test("a guess may have fewer harmonics", () => {
  const mesh = meshOf(2);
  const [few, more] = [1, 3].map((harmonics) => systemOn(mesh, { harmonics }));
  const solve = (system, options) =>
    optimalControl(system, tracking(system, nodal(system, rough), { regularization: 1e-3 }), options);
  const optimum = solve(more, { guess: solve(few) });
  expect(optimum.report.lanes.map((lane) => lane.iterations)).toEqual([0, 0, 1, 1]);
  expect(distance(optimum.control, solve(more).control)).toBeLessThan(1e-10);
});

test("without a free vertex the state is the boundary data", () => {
  using system = systemOn(unitBox(2, 1));
  const values = nodal(system, smooth);
  expect(distance(simulate(system, { values }).state, values)).toBe(0);
  for (const [control, level] of [
    [{}, 0],
    [{ min: 2 }, 2],
    [{ harmonicLimits: { max: 1 } }, 0],
  ]) {
    using optimum = optimalControl(
      system,
      tracking(system, values, { regularization: 3, forcing: { values }, control }),
    );
    expect(distance(optimum.state, values)).toBe(0);
    expect(largest(optimum.controlAt([0.3]))).toBe(level);
    expect(optimum.cost).toBeCloseTo((3 * level ** 2) / 2, 12);
  }
});

test("each of two floating bodies has its own balance", () => {
  const one = unitBox(2, 4);
  const vertices = [...one.vertices, ...one.vertices.map((x, i) => x + (i % 2 ? 0 : 2))];
  const mesh = createMesh({
    dimension: 2,
    vertices,
    cells: [...one.cells, ...one.cells.map((v) => v + one.vertexCount)],
  });
  using system = systemOn(mesh, { boundary: insulated(mesh) });
  const cells = cellsWhere(mesh, (x) => x < 1.5);
  const solve = (source) =>
    optimalControl(
      system,
      tracking(system, nodal(system, smooth), {
        regularization: 0.1,
        observe: { cells },
        control: { cells },
        forcing: { loads: image(system.fullMass, nodal(system, source)) },
      }),
    );
  const { state, control } = solve((k, x) => [k > 0 ? 0 : x < 1.5 ? 3 : x - 2.5, 0]);
  const second = mapped(state, (value, i) => (rowOf(state, i) < one.vertexCount ? 0 : value));
  expect(meanTotal(image(system.fullMass, control))).toBeCloseTo(-3, 13);
  expect(meanTotal(image(system.fullMass, second))).toBeCloseTo(0, 13);
  // -y'' = s on (-1/2, 1/2) without flux has y = s/8 - s^3/6.
  expect(largest(second)).toBeCloseTo(1 / 24, 2);
  expect(() => solve(() => [1, 0])).toThrow(/do not balance/);
});

test("problems without an answer are refused", () => {
  const mesh = unitBox(2, 3);
  const none = new Uint8Array(mesh.cellCount);
  const refuses = (pattern, rest, diffusion = {}, options = {}) => {
    using system = systemOn(mesh, diffusion);
    const problem = tracking(system, nodal(system, smooth), { regularization: 1, ...rest });
    for (const expected of [InputError, pattern])
      expect(() => optimalControl(system, problem, options)).toThrow(expected);
  };
  refuses(/regularization/, { regularization: 0 });
  refuses(/no cells/, { control: { cells: none } });
  refuses(/no cells/, { observe: { cells: none } });
  refuses(/min = 2 and max = 1/, { control: { min: 2, max: 1 } });
  refuses(/exclude zero/, { control: { harmonicLimits: { min: 1, max: 2 } } });
  refuses(/no capacity/, {}, { capacity: 0, boundary: insulated(mesh) });
  refuses(/imbalance of 1/, { control: { min: 1 } }, { boundary: insulated(mesh) });
  refuses(/Decoupling/, { observe: { quantity: "gradient" } }, {}, { method: "decoupled" });
  refuses(/Schur/, {}, {}, { method: "minres", diagonal: "state-schur" });
});
