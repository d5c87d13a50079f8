import { prolongations } from "@proj/fem";
import { bisect, scale } from "@proj/mesh";
import { coarsen, constrainProlongations, saddleCycle, vCycle } from "@proj/multigrid";
import { optimalControl, simulate } from "@proj/multiharmonic";
import { expect, test } from "vitest";
import {
  applied,
  byCell,
  cellsWhere,
  conditions,
  distance,
  nodal,
  rough,
  sum,
  systemOn,
  tracking,
  unitBox,
} from "./problems";

const multigrid = (system) => (A, B) => {
  const hierarchy = coarsen(A, {
    shifted: B,
    prolongations: constrainProlongations(prolongations(system.space), system.free),
  });
  return {
    at: (shifts) => vCycle(hierarchy, { shifts }),
    saddle: (shifts, upper, lower) => saddleCycle(hierarchy, { shifts, upper, lower }),
    dispose: () => hierarchy.dispose(),
  };
};

const regions = (mesh, quantity) => ({
  observe: { cells: cellsWhere(mesh, (x, y) => x > 0.625 && y > 0.5 && y < 0.75), quantity },
  control: { cells: cellsWhere(mesh, (x, y) => x < 0.25 && y < 0.25) },
});

test.each([2, 3])(
  "a small heater and a distant sensor take few steps on a graded %iD mesh with a contrast",
  (dimension) => {
    let mesh = unitBox(dimension, dimension === 2 ? 32 : 8);
    for (let level = 0; level < 6; level++) {
      const near = cellsWhere(mesh, (...x) => Math.hypot(...x.map((each) => each - 0.25)) < 0.2 / 2 ** (level / 2));
      mesh = bisect(mesh, near).mesh;
    }
    using system = systemOn(mesh, { diffusivity: byCell(mesh, (x, y) => (x > 0.25 && y > 0.25 && y < 0.5 ? 1e4 : 1)) });
    for (const regularization of [1e-8, 1e-3, 1e2]) {
      const problem = tracking(system, nodal(system, rough), { regularization, ...regions(mesh) });
      using optimum = optimalControl(system, problem, { blocks: multigrid(system) });
      expect(optimum.report.iterations).toBeLessThanOrEqual(20);
      if (dimension === 2)
        expect(distance(optimum.control, optimalControl(system, problem).control)).toBeLessThan(1e-5);
    }
  },
);

test.each([
  ["state", {}],
  ["gradient", {}],
  ["state", { max: 20 }],
])("units change neither the steps nor the residual (%s, %j)", (quantity, limits) => {
  const unit = unitBox(2, 16);
  const wanted = nodal(systemOn(unit), rough);
  const [first, second] = [
    [1, 1, 1],
    [2 ** -10, 2 ** 8, 2 ** 12],
  ].map(([length, diffusivity, period]) => {
    const capacity = (diffusivity * period) / length ** 2;
    using system = systemOn(scale(unit, length), { diffusivity, period, capacity });
    const power = diffusivity / length ** 2;
    const regularization = 1e-6 / (power * (quantity === "state" ? 1 : length)) ** 2;
    const { observe, control } = regions(unit, quantity);
    const problem = tracking(system, wanted, {
      regularization,
      observe,
      control: { ...control, max: limits.max && limits.max * power },
    });
    const optimum = optimalControl(system, problem, { blocks: multigrid(system), tolerance: 1e-5 });
    return { report: optimum.report, control: sum([1 / power, optimum.control]) };
  });
  expect(second.report.iterations).toBe(first.report.iterations);
  expect(second.report.residual / first.report.residual).toBeCloseTo(1, 4);
  expect(distance(second.control, first.control)).toBeLessThan(1e-9);
});

test("a transfer that acts like a fixed value leaves the interior as accurate as one", () => {
  const mesh = unitBox(2, 32);
  using system = systemOn(mesh, { harmonics: 0, boundary: conditions(mesh, (x) => (x < 1e-9 ? 1e10 : 0)) });
  const state = nodal(system, (_k, x) => [293 + x - x ** 2 / 2, 0]);
  const forcing = { loads: applied(system, state) };
  const options = { blocks: multigrid(system) };
  using simulation = simulate(system, forcing, options);
  // This state costs nothing, so it is the optimal one.
  using optimum = optimalControl(system, tracking(system, state, { regularization: 1, forcing }), options);
  for (const found of [simulation, optimum]) expect(distance(found.state, state)).toBeLessThan(1e-7);
});
