import { image } from "@proj/linalg";
import { minresSystem, optimalControl, simulate } from "@proj/multiharmonic";
import { Scope } from "@proj/runtime";
import { expect, test } from "vitest";
import {
  conditionNumber,
  crossedSquare,
  jumpingCoefficients,
  minresSteps,
  stepTable,
  variantSystem,
} from "../../../tools/validate/src/preconditioners";
import { PUBLISHED_STEPS } from "../../../tools/validate/src/published-steps";
import { distance, nodal, overPeriod, rough, sum, systemOn, tracking, unitBox } from "./problems";

test.each(PUBLISHED_STEPS)("MINRES takes the published steps by $varied with $variant", (table) => {
  expect(stepTable(table, [3]).failures).toEqual([]);
});

// From the dense eigenvalues of an independent prototype.
test.each([
  ["regions", 1, 1, 1.054],
  ["regions", 1e4, 1, 1.277],
  ["regions", 1, 0.01, 12.609],
  ["gradient", 1, 1, 2.617],
  ["gradient", 1e4, 1, 1.512],
  ["gradient", 1, 0.01, 7.709],
])(
  "the condition number with %s at frequency %d and regularization %d is %d",
  (variant, frequency, regularization, known) => {
    using scope = new Scope();
    const system = variantSystem(crossedSquare(3), { variant, frequency, regularization, exact: true }, scope);
    expect(Math.abs(conditionNumber(system, 80) / known - 1)).toBeLessThan(2e-3);
  },
);

test.each([
  ["shifted", "state", Math.sqrt(3)],
  ["adjoint-schur", "gradient", 2.62],
  ["state-schur", "gradient", 2.62],
])("the diagonal %s is robust", (diagonal, quantity, bound) => {
  const mesh = crossedSquare(2);
  const conditions = [
    [1, 0],
    [1e-3, 1],
    [1, 30],
    [50, 1e4],
  ].flatMap(([diffusivity, capacity]) => {
    using system = systemOn(mesh, { period: 2 * Math.PI, diffusivity, capacity });
    return [1e-6, 1e-3, 1].map((regularization) => {
      using pair = minresSystem(system, { regularization, observe: { quantity } }, { harmonic: 1, diagonal });
      if (diagonal === "shifted") expect(minresSteps(pair)).toBeLessThanOrEqual(30);
      return conditionNumber(pair, 15);
    });
  });
  expect(Math.max(...conditions)).toBeLessThanOrEqual(bound);
  expect(Math.max(...conditions)).toBeGreaterThan(0.9 * bound);
});

test("for gradient tracking all diagonals give one optimum, but the shifted one degrades like 1 / regularization", () => {
  using system = systemOn(crossedSquare(3), { period: 2 * Math.PI });
  const problem = tracking(system, nodal(system, rough), { regularization: 0.01, observe: { quantity: "gradient" } });
  const { control } = optimalControl(system, problem);
  for (const diagonal of ["shifted", "energy", "adjoint-schur", "state-schur"]) {
    expect(distance(optimalControl(system, problem, { method: "minres", diagonal }).control, control)).toBeLessThan(
      1e-6,
    );
  }
  // An independent prototype found 102.
  const condition = conditionNumber(minresSystem(system, problem, { harmonic: 1, diagonal: "shifted" }), 150);
  expect(Math.abs(condition / 102 - 1)).toBeLessThan(0.05);
});

// Example 3 of Wolfmayr (2014), with the steps that an independent prototype took on exact blocks.
test.each([
  [1, [15, 14, 8, 6]],
  [1e2, [15, 20, 14, 14]],
  [1e4, [14, 16, 16, 16]],
  [1e8, [4, 4, 4, 4]],
])("MINRES takes the known steps at frequency %d", (omega, known) => {
  using system = systemOn(unitBox(2, 64), { period: (2 * Math.PI) / omega, harmonics: 1 });
  const wanted = nodal(system, (k, x, y) => Array(2).fill(2 * k * (4 + x * (x - 1) * y * (y - 1))));
  for (const [i, regularization] of [1e-8, 1e-4, 1, 1e8].entries()) {
    using optimum = optimalControl(system, tracking(system, wanted, { regularization }), {
      method: "minres",
      tolerance: 1e-6,
    });
    expect(Math.abs(optimum.report.iterations - known[i])).toBeLessThanOrEqual(2);
  }
  const forcing = { loads: image(system.fullMass, wanted) };
  expect(simulate(system, forcing, { method: "minres", tolerance: 1e-6 }).report.iterations).toBeLessThanOrEqual(18);
  // Eigenvalues in [1/2, 1] gain a factor of 5.8 a step.
  expect(simulate(system, forcing, { method: "presb" }).report.iterations).toBeLessThanOrEqual(12);
});

test("jumping coefficients take the known steps", () => {
  expect(jumpingCoefficients(64).failures).toEqual([]);
});

test("Example 4 of Wolfmayr (2014) has the truncation errors of its series", () => {
  using system = systemOn(unitBox(2, 128), { period: 2 * Math.PI, harmonics: 8 });
  const times = Array.from({ length: 4000 }, (_, j) => (2 * Math.PI * (j + 0.5)) / 4000);
  const amplitudes = (f) =>
    Array.from({ length: 9 }, (_, k) =>
      [Math.cos, Math.sin].map((wave) =>
        times.reduce((total, t) => total + ((k ? 2 : 1) * f(t) * wave(k * t)) / times.length, 0),
      ),
    );
  const field = (series) =>
    nodal(system, (k, x, y) => series[k].map((c) => c * Math.sin(Math.PI * x) * Math.sin(Math.PI * y)));
  const [sin, cos] = [Math.sin, Math.cos];
  const target = (t) =>
    Math.exp(t) * sin(t) * ((3 + 4 * Math.PI ** 4) * sin(t) ** 2 - 6 * cos(t) ** 2 - 6 * sin(t) * cos(t));
  const exact = (t) => Math.exp(t) * sin(t) ** 3;
  const { state } = optimalControl(system, tracking(system, field(amplitudes(target)), { regularization: 1 }));
  const kept = field(amplitudes(exact));
  const whole = (times.reduce((total, t) => total + exact(t) ** 2, 0) * 2 * Math.PI) / times.length / 4;
  const squared = (x) => overPeriod(system, x, image(system.fullMass, x));
  // In time the series are exact, so what the kept harmonics miss of the whole is the tail.
  const series = amplitudes(exact);
  for (const [N, known] of [
    [1, 0.5184],
    [2, 0.2713],
    [3, 0.09521],
    [5, 0.0163],
    [8, 0.003226],
  ]) {
    const tail = series
      .slice(0, N + 1)
      .reduce((rest, [c, s], k) => rest - ((k ? 1 : 2) * Math.PI * (c * c + s * s)) / 4, whole);
    const error = sum([1, state], [-1, kept]);
    const within = { ...error, data: error.data.map((value, i) => (i % 9 <= N ? value : 0)) };
    expect(Math.abs(Math.sqrt((squared(within) + tail) / whole) / known - 1)).toBeLessThan(0.02);
  }
});
