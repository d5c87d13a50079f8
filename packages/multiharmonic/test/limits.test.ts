import { lumpedMass } from "@proj/fem";
import { image, zeros } from "@proj/linalg";
import { optimalControl, simulate, synthesize } from "@proj/multiharmonic";
import { memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { crossedSquare } from "../../../tools/validate/src/preconditioners";
import {
  applied,
  cellsWhere,
  conditions,
  distance,
  largest,
  mapped,
  matricesOf,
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

const Q = 64;
const damping = (k) => (k === 0 ? 1 : (Math.sin((Math.PI * k) / Q) / ((Math.PI * k) / Q)) ** 2);
const nodes = (system) => Array.from({ length: Q }, (_, j) => (j * system.spectrum.period) / Q);
const clamp = (value, { min = -Infinity, max = Infinity }) => Math.min(max, Math.max(min, value));

/** The values at the nodes of the piecewise linear signals that have these harmonics, and the way back. */
function sampled(system, x) {
  return synthesize(
    mapped(x, (value, i) => value / damping(i % x.lanes)),
    system.spectrum.period,
    nodes(system),
  );
}

function analysed({ spectrum }, samples) {
  const lanes = spectrum.harmonics + 1;
  return mapped(zeros({ rows: samples.rows, lanes, field: "complex" }), (_, i) => {
    const [row, k, wave] = [Math.floor(i / (2 * lanes)), i % lanes, i % (2 * lanes) < lanes ? Math.cos : Math.sin];
    const total = samples.data
      .subarray(row * Q, (row + 1) * Q)
      .reduce((s, value, j) => s + value * wave((2 * Math.PI * k * j) / Q), 0);
    return (total * (k ? 2 : 1) * damping(k)) / Q;
  });
}

/** The integral of the square of what the kept harmonics leave, by subtraction. */
function tailOf(system, samples, masses) {
  const { data } = samples;
  const whole = data.reduce((total, a, i) => {
    const b = data[i - (i % Q) + ((i + 1) % Q)];
    return total + (masses[Math.floor(i / Q)] * (a * a + a * b + b * b) * system.spectrum.period) / (3 * Q);
  }, 0);
  const kept = analysed(system, samples);
  return (
    whole -
    overPeriod(
      system,
      kept,
      mapped(kept, (value, i) => value * masses[rowOf(kept, i)]),
    )
  );
}

test.each([
  [2, { min: -0.5, max: 1 }],
  [2, { min: 0.4 }],
  [2, { min: 0.3, max: 0.3 }],
  [3, { max: -0.2 }],
])("a chosen optimum in %iD with the limits %j is found, with its terms", (dimension, limits) => {
  const mesh = unitBox(dimension, dimension === 2 ? 10 : 4);
  using system = systemOn(mesh, {
    period: 3,
    harmonics: 3,
    boundary: conditions(mesh, (x) => (x < 1e-9 ? "fixed" : 1)),
  });
  const [regularization, cells] = [1e-3, cellsWhere(mesh, (x) => x < 0.5)];
  const rest = { regularization, control: { cells, ...limits } };
  const { O, G } = matricesOf(system, rest);
  const masses = lumpedMass(system.space, Float64Array.from(cells));
  const demand = onFree(system, nodal(system, rough));
  const wanted = sampled(system, demand);
  const inside = (i) => masses[Math.floor(i / Q)] > 0;
  const values = mapped(wanted, (value, i) => (inside(i) ? clamp(value, limits) : 0));
  const excess = mapped(wanted, (value, i) => (inside(i) ? values.data[i] - value : 0));
  const [control, state] = [
    analysed(system, values),
    onFree(
      system,
      nodal(system, (k, x, y) => [x * y, k * x]),
    ),
  ];
  const loads = sum([1, image(O, state)], [regularization, applied(system, demand, -1)]);
  const forcing = { loads: sum([1, applied(system, state)], [-1, image(G, control)]) };

  using optimum = optimalControl(
    system,
    { target: { loads, squaredNorm: 200 }, forcing, ...rest },
    { tolerance: 1e-13 },
  );
  expect(distance(optimum.state, state)).toBeLessThan(1e-9);
  expect(distance(optimum.control, control)).toBeLessThan(1e-8);
  expect(distance(optimum.controlAt(nodes(system)), values)).toBeLessThan(1e-8);
  const { multiplier, support, controlTail, multiplierTail } = optimum.limits;
  expect(distance(multiplier, sum([regularization, analysed(system, excess)]))).toBeLessThan(1e-8);
  const terms = excess.data.map((e, i) =>
    e === 0 ? 0 : masses[Math.floor(i / Q)] * e * (e > 0 ? limits.min : limits.max),
  );
  expect(support / regularization).toBeCloseTo((terms.reduce((a, b) => a + b) * 3) / Q, 8);
  expect(controlTail).toBeCloseTo(tailOf(system, values, masses), 9);
  expect(multiplierTail).toBeCloseTo(tailOf(system, excess, masses), 9);
  const effort = overPeriod(system, control, image(G, control)) + tailOf(system, values, masses);
  const misfit = overPeriod(system, state, sum([0.5, image(O, state)], [-1, loads]));
  expect(optimum.cost).toBeCloseTo(100 + misfit + (regularization / 2) * effort, 10);

  // Halfway from the last node to the first, in any period.
  const dof = masses.findLastIndex((mass) => mass > 0);
  for (const value of optimum.controlAt([-1.5 / Q, 6 - 1.5 / Q], [dof]).data)
    expect(value).toBeCloseTo((values.data[dof * Q] + values.data[dof * Q + Q - 1]) / 2, 8);
});

test("the optimum is the limit of projected gradients", () => {
  using system = systemOn(unitBox(2, 5));
  const [regularization, limits] = [2e-3, { min: 0, max: 6 }];
  const problem = tracking(system, nodal(system, rough), { regularization, control: limits });
  const mirrored = (x) => mapped(x, (value, i) => (i % (2 * x.lanes) < x.lanes ? value : -value));
  let values = zeros({ rows: system.space.size, lanes: Q, field: "real" });
  for (let step = 0; step < 35; step++) {
    using forward = simulate(system, { loads: image(system.fullMass, analysed(system, values)) });
    const misfit = sum([1, image(system.fullMass, forward.state)], [-1, problem.target.loads]);
    using backward = simulate(system, { loads: mirrored(misfit) });
    const adjoint = sampled(system, mirrored(backward.state));
    values = mapped(values, (v, i) => clamp(v - 0.6 * (v + adjoint.data[i] / regularization), limits));
  }
  expect([Math.min(...values.data), Math.max(...values.data)]).toEqual([0, 6]);
  expect(distance(optimalControl(system, problem).controlAt(nodes(system)), values)).toBeLessThan(1e-6);
});

test.each([{ min: -1e9, max: 1e9 }, { harmonicLimits: { min: -1e9, max: 1e9 } }])(
  "wide limits %j change nothing",
  (control) => {
    using system = systemOn(unitBox(2, 8));
    const [free, limited] = [{}, control].map((control) =>
      optimalControl(system, tracking(system, nodal(system, rough), { regularization: 1e-4, control })),
    );
    expect(distance(limited.control, free.control)).toBeLessThan(1e-12);
    expect(limited.cost - (1e-4 / 2) * limited.limits.controlTail).toBeCloseTo(free.cost, 13);
    expect(limited.steps).toBe(1);
    expect(largest(sum([1, free.controlAt([0.2], [40])], [-1, limited.controlAt([0.2], [40])]))).toBeLessThan(0.1);
  },
);

// Costs and linear solves of an independent prototype.
test.each([
  [3, 0.01, 1, 0.221395464, 3, undefined],
  [3, 0.01, 1, 0.221395464, 3, "minres"],
  [4, 0.01, 1, 0.227970029, 3, undefined],
  [5, 0.01, 1, 0.229657173, 4, undefined],
  [4, 1e-4, 10, 0.0701151373, 6, undefined],
])(
  "the active set method on level %i at regularization %d has the known cost",
  (level, regularization, bound, cost, solves, method) => {
    using system = systemOn(crossedSquare(level), { period: 2 * Math.PI, harmonics: 1 });
    const wanted = nodal(system, (k, x, y) => [1, 2].map((m) => k * Math.sin(m * Math.PI * x) * Math.sin(Math.PI * y)));
    const problem = tracking(system, wanted, {
      regularization,
      control: { harmonicLimits: { min: -bound, max: bound } },
    });
    using optimum = optimalControl(system, problem, { method });
    expect(Math.abs(optimum.cost / Math.PI / cost - 1)).toBeLessThan(1e-7);
    expect(optimum.steps).toBeLessThanOrEqual(solves + 2);
    expect(largest(optimum.control)).toBe(bound);
  },
);

test("one limit on the harmonics has a multiplier of one sign", () => {
  using system = systemOn(unitBox(2, 8));
  const problem = tracking(system, nodal(system, rough), {
    regularization: 1e-3,
    control: { harmonicLimits: { max: 3 } },
  });
  const { limits, control, adjoint } = optimalControl(system, problem);
  const masses = lumpedMass(system.space);
  const expected = mapped(sum([1e-3, control], [1, adjoint]), (mu) => Math.min(0, mu));
  expect(distance(limits.multiplier, expected)).toBeLessThan(1e-14);
  expect(limits.support).toBeCloseTo(
    overPeriod(
      system,
      expected,
      mapped(expected, (_, i) => 3 * masses[rowOf(expected, i)]),
    ),
    14,
  );
});

test("a heater that cannot cool stays within its limits, stopped early or restarted, and no memory is kept", () => {
  const mesh = unitBox(2, 12);
  using system = systemOn(mesh, { harmonics: 3 });
  const control = { cells: cellsWhere(mesh, (x, y) => x < 0.5 && y < 0.5), min: 0, max: 100 };
  const problem = tracking(system, nodal(system, rough), { regularization: 1e-6, control });
  const times = Array.from({ length: 301 }, (_, j) => j / 301);
  const before = memoryUsage();
  for (const options of [{ maxIterations: 1, mustConverge: false }, { maxSteps: 0, mustConverge: false }, {}]) {
    using optimum = optimalControl(system, problem, options);
    const { data } = optimum.controlAt(times);
    expect([Math.min(...data), Math.max(...data)]).toEqual([0, 100]);
    expect(optimum.report.converged).toBe(options.mustConverge === undefined);
    if (!optimum.report.converged) continue;
    expect(optimum.steps).toBeLessThanOrEqual(15);
    using again = optimalControl(system, problem, { guess: optimum });
    expect(again.steps).toBe(0);
  }
  expect(() => optimalControl(system, problem, { maxSteps: 1 })).toThrow(/Newton/);
  expect(memoryUsage().used).toBeLessThanOrEqual(before.used);
});
