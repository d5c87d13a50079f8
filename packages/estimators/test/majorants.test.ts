import { boxControl, type SineMode } from "@proj/analytic";
import type { Diffusion, PeriodicData } from "@proj/fem";
import { combine, ldlt, zeros } from "@proj/linalg";
import { boundaryFacets, box, type Mesh } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { describe, expect, it } from "vitest";
import {
  dataOf,
  diffusionOf,
  EXAMPLES,
  knownField,
  solveControl,
  square,
  standingWave,
  UNIT,
} from "../../../tools/validate/src/majorant-cases";
import {
  containment,
  firstHarmonics,
  forwardEfficiencies,
  randomTrials,
  remainders,
  widths,
} from "../../../tools/validate/src/majorants";
import { randomVectors } from "../../linalg/test/support";
import {
  balancedMajorant,
  controlErrorMajorants,
  controlResiduals,
  costBounds,
  costGapIndicators,
  costMajorant,
  costMinorant,
  energyMajorant,
  errorNorms,
  forwardResiduals,
  frequencyRobustFlux,
  fullEnergyMajorant,
  globalEquilibration,
  gradientMajorant,
  type HarmonicFlux,
  leastEnergyMajorant,
  minimisingFlux,
  normMajorant,
  optimalityNormMajorant,
  optimalitySeminormMajorant,
  robustEnergyMajorant,
  seminormMajorant,
  sobolevMajorant,
  stateMajorant,
  sufficientHarmonics,
  truncationRemainders,
} from "../src/index";

const noFlux: HarmonicFlux = ({ domain, lanes }, scope) =>
  zeros({ rows: domain.facetCount, lanes, field: "complex" }, scope);
const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
const SINES = "sin(pi*x) * sin(pi*y)";
const BODY = { lengths: [1, 1], capacity: 1, diffusivity: 1, period: 1 };
const STEADY: SineMode[] = [{ indices: [1, 1], harmonic: 0, amplitude: [1, 0] }];

describe("the papers' examples", () => {
  it("give the expected efficiencies of the forward majorants", () =>
    expect(forwardEfficiencies().failures).toEqual([]));
  it("give the published remainders", () => expect(remainders().failures).toEqual([]));
  it("give the expected errors and bounds of single harmonics", () =>
    expect(firstHarmonics([16, 32]).failures).toEqual([]));
  it("give brackets of the expected widths", () => expect(widths([16, 32]).failures).toEqual([]));
  it("lie in every bracket, however early the solve ends", () =>
    expect(containment([4], [0, 3], [1, 4, 200]).failures).toEqual([]));
});

it("bounds every error and cost of seeded problems on boxes", () => expect(randomTrials(8, 10).failures).toEqual([]));

describe("the printed formulas are no bounds", () => {
  it.each([
    ["seminorm", 2 * Math.PI ** 2 * (Math.SQRT2 - 1), seminormMajorant, noFlux, 0.9102],
    ["norm", 2 * Math.PI ** 2 * (Math.SQRT2 - 1), normMajorant, minimisingFlux({ steps: 1, friedrichs: 1 }), 0.9167],
    ["sobolev", 1, sobolevMajorant, minimisingFlux({ steps: 1, friedrichs: 1 }), 0.953],
  ] as const)("the majorant of the %s lacks the root of 2", (norm, frequency, majorant, flux, share) => {
    using scope = new Scope();
    const { problem, state, known } = standingWave(64, frequency, scope);
    const error = errorNorms(problem, zeros(state), known).harmonics[1][norm];
    const corrected = majorant(forwardResiduals(problem, zeros(state), { flux }).harmonics[1]).value / error;
    expect(corrected / Math.SQRT2).toBeCloseTo(share, 2);
    expect(corrected).toBeGreaterThan(1);
  });

  it("the energy majorant lacks the frequency on the surrogate's gap", () => {
    using scope = new Scope();
    const { problem, state, known } = standingWave(32, 1e4, scope);
    const error = errorNorms(problem, zeros(state), known).harmonics[1].energy;
    const [, norms] = forwardResiduals(problem, zeros(state), { surrogate: state }).harmonics;
    expect(energyMajorant({ ...norms, weightedGap: norms.weightedGap.times(1 / 100) }).value).toBeLessThan(error / 2);
    expect(energyMajorant(norms).value / error).toBeCloseTo(Math.SQRT2, 1);
  });

  it("the tabulated majorant of the optimality system lacks the regularization", () => {
    using scope = new Scope();
    const regularization = 0.01;
    const { problem, optimum } = solveControl(
      square(8),
      { period: 1, harmonics: 0, regularization, target: [SINES] },
      scope,
    );
    const zero = zeros(optimum.state);
    const exact = boxControl(BODY, STEADY, { regularization });
    const [y, u] = [exact.state, exact.control].map(
      (modes) => errorNorms(problem, zero, knownField(problem.mesh, BODY, modes, 0, scope)).seminorm,
    );
    const error = Math.hypot(y, regularization * u);
    const corrected = optimalitySeminormMajorant(
      controlResiduals(problem, { state: zero, adjoint: zero }, { flux: noFlux }),
    ).value;
    expect(error).toBeCloseTo(0.462, 3);
    expect(regularization * corrected).toBeCloseTo(0.159, 3);
    expect(corrected).toBeGreaterThan(error);
  });

  it("the minorant counts the tail in full", () => {
    using scope = new Scope();
    const { problem, optimum } = solveControl(square(64), { ...EXAMPLES[0], harmonics: 1 }, scope);
    const norms = controlResiduals(problem, optimum);
    const printed = costMinorant({ ...norms, tail: { ...norms.tail, lower: norms.tail.upper } });
    expect(printed).toBeGreaterThan(EXAMPLES[0].cost);
    expect(costMinorant(norms)).toBeLessThan(EXAMPLES[0].cost);
    // From an independent prototype.
    expect(printed / 3192818.2).toBeCloseTo(1, 5);
    expect(costMinorant(norms) / 3170764.6).toBeCloseTo(1, 5);
  });

  it("the majorant for a gradient keeps the Friedrichs constant", () => {
    using scope = new Scope();
    const mesh = square(64);
    const target = ["pi * cos(pi*x) * sin(pi*y)", "pi * sin(pi*x) * cos(pi*y)"];
    const { problem, optimum } = solveControl(mesh, { period: 1, harmonics: 0, regularization: 0.1, target }, scope);
    const state = zeros(optimum.state);
    for (let i = 0; i < mesh.vertexCount; i++)
      state.data[2 * i] = Math.sin(Math.PI * mesh.vertices[2 * i]) * Math.sin(Math.PI * mesh.vertices[2 * i + 1]);
    const norms = controlResiduals(problem, { state, adjoint: zeros(state) }, { flux: noFlux });
    const exact = 1.63772163;
    expect(costMajorant({ ...norms.harmonics[0], tracksGradient: false })).toBeLessThan(exact / 5);
    expect(costMajorant(norms)).toBeGreaterThan(exact);
  });
});

/** Two materials, of which one is anisotropic with oblique axes. */
function materials({ cellCount, dimension }: Mesh): Diffusion {
  const oblique = [
    [3, 1, 0.5],
    [1, 2, -0.4],
    [0.5, -0.4, 1],
  ]
    .slice(0, dimension)
    .map((row) => row.slice(0, dimension));
  const plain = oblique.map((row, i) => row.map((_, j) => (i === j ? 0.2 : 0)));
  const ofCell = new Int32Array(cellCount).map((_, cell) => Number(cell > cellCount / 2));
  return {
    diffusivity: { tensors: [oblique, plain], ofCell },
    capacity: Float64Array.from(ofCell, (i) => 0.5 + 3 * i),
  };
}

describe.each([2, 3])("minimised fluxes in %iD", (dimension) => {
  const mesh = box({
    min: [0, 0, 0].slice(0, dimension),
    max: [1, 0.7, 1.3].slice(0, dimension),
    cells: dimension === 2 ? 6 : 3,
  });
  const diffusion = materials(mesh);
  const example = { period: 0.5, harmonics: 2, regularization: 0.01, source: "x*y + cos(4*pi*t)*x + sin(8*pi*t)" };
  const target = ["exp(x) * cos(4*pi*t)", "x*y + sin(4*pi*t)", "z*z"].slice(0, dimension);

  /** A quadratic functional is least at a flux if it rises alike in opposite directions. */
  function expectLeast(flux: HarmonicFlux, functional: (flux: HarmonicFlux) => number): void {
    const [before, least, after] = [-0.01, 0, 0.01].map((step) =>
      functional((...parts) => {
        const moved = flux(...parts);
        combine(step, randomVectors(moved), 1, moved);
        return moved;
      }),
    );
    expect(after).toBeGreaterThan(least);
    expect((before - least) / (after - least)).toBeCloseTo(1, 6);
  }

  it("minimise the quadratic majorant, also with a target for the gradient", () => {
    using scope = new Scope();
    const { problem, optimum } = solveControl(mesh, { ...example, target }, scope, { diffusion });
    expectLeast(minimisingFlux({ steps: 1, friedrichs: 0.5 }), (flux) => {
      const { state, adjoint } = controlResiduals(problem, optimum, { flux });
      return [state, adjoint].reduce(
        (total, { balance, distance }) => total + balance.value ** 2 / 4 + distance.value ** 2,
        0,
      );
    });
    expectLeast(
      frequencyRobustFlux(),
      (flux) => robustEnergyMajorant(forwardResiduals(problem, optimum.state, { flux }).harmonics[2]).value ** 2,
    );
  });

  it("equilibrate with one matrix, as sharply as the stars do, under any boundary conditions", () => {
    using scope = new Scope();
    const { count } = boundaryFacets(mesh);
    const boundary = {
      fixed: new Uint8Array(count).map((_, i) => Number(i < count / 3)),
      transfer: new Float64Array(count).map((_, i) => (i % 2) * 5),
    };
    const { problem, optimum } = solveControl(mesh, { ...example, target: [target[0]] }, scope, {
      diffusion: { ...diffusion, boundary },
    });
    let matrices = 0;
    using global = globalEquilibration({
      solver(matrix) {
        matrices++;
        return ldlt(matrix);
      },
    });
    const flux: typeof global.flux = (residual, owner) => {
      const result = global.flux(residual, owner);
      const { behind, facetOf } = residual.domain;
      const insulated = facetOf.filter((_, slot) => boundary.transfer[behind[slot]] === 0);
      expect(Math.hypot(...Array.from(insulated, (facet) => result.data[2 * result.lanes * facet]))).toBe(0);
      return result;
    };
    const [own, stars] = [{ flux }, {}].map((options) => costBounds(problem, optimum, options));
    expect(matrices).toBe(1);
    expect(own.upper - own.lower).toBeLessThan(1.01 * (stars.upper - stars.lower));
  });
});

it("equilibrates globally as an independent prototype does", () => {
  using scope = new Scope();
  using global = globalEquilibration();
  const { problem, optimum } = solveControl(square(16), { ...EXAMPLES[2], harmonics: 1 }, scope);
  const { state, adjoint } = controlResiduals(problem, optimum, { flux: global.flux }).harmonics[1];
  const expected = [0.05304304411, 0.01516194747, 0.004117346206, 0.007360106654];
  for (const [i, { value }] of [state.balance, state.distance, adjoint.balance, adjoint.distance].entries())
    expect(value / expected[i]).toBeCloseTo(1, 4);
});

it("measures a field in closed form, with a tensor and in all harmonics", () => {
  const mesh = square(3);
  const field = zeros({ rows: mesh.vertexCount, lanes: 2, field: "complex" });
  // (x + 2 y) (1 + sin(pi t)), whose square has the mean 8/3 over the square.
  for (let i = 0; i < mesh.vertexCount; i++)
    field.data[4 * i] = field.data[4 * i + 3] = mesh.vertices[2 * i] + 2 * mesh.vertices[2 * i + 1];
  const diffusion = {
    capacity: 7,
    diffusivity: {
      tensors: [
        [
          [3, 1],
          [1, 2],
        ],
      ],
    },
  };
  const norms = errorNorms({ mesh, diffusion, period: 2 }, field);
  expect(norms.norm ** 2).toBeCloseTo(3 * (8 / 3 + 5) + (8 / 3) * Math.PI, 10);
  expect(norms.energy ** 2).toBeCloseTo(3 * 15 + 7 * (8 / 3) * Math.PI, 10);
});

it("measures a known field exactly on a coarse mesh, with a diagonal tensor", () => {
  using scope = new Scope();
  const mesh = square(2);
  const problem = { mesh, diffusion: diffusionOf({ ...BODY, diffusivity: [1, 9] }), period: 1 };
  const zero = zeros({ rows: mesh.vertexCount, lanes: 1, field: "complex" });
  const { diffusive } = errorNorms(problem, zero, knownField(mesh, BODY, STEADY, 0, scope));
  expect(diffusive ** 2).toBeCloseTo((10 * Math.PI ** 2) / 4, 3);
});

it("meets the closed forms at the best weights of Young's inequality", () => {
  using scope = new Scope();
  const { problem, optimum } = solveControl(square(8), { ...EXAMPLES[0], harmonics: 1 }, scope);
  const [, norms] = controlResiduals(problem, optimum).harmonics;
  const C = 1 / (Math.SQRT2 * Math.PI);
  const [[r1, r2], [r3, r4]] = [norms.state, norms.adjoint].map(({ balance, distance }) => [
    C * balance.value,
    distance.value,
  ]);
  const weights = { alpha: (r3 + r4) / (r1 + r2), beta: r2 / r1, gamma: r4 / r3 };
  expect(optimalitySeminormMajorant(norms, weights).value / optimalitySeminormMajorant(norms).value).toBeCloseTo(1, 9);
  const alpha = (C * stateMajorant(norms).value) / Math.sqrt(norms.misfit);
  expect(costMajorant(norms, { alpha, beta: r1 / r2 }) / costMajorant(norms)).toBeCloseTo(1, 9);
  const { gap, strongGap } = controlErrorMajorants(norms);
  expect((strongGap - gap) / ((0.3 * (r1 + r2) ** 2) / (4 * C * C))).toBeCloseTo(1, 6);
});

it("shares bounds out among the cells", () => {
  using scope = new Scope();
  const mesh = square(8);
  const example = {
    period: 1,
    harmonics: 1,
    regularization: 0.01,
    target: ["(x > 0.75) * (y > 0.75) * (1 + cos(2*pi*t))"],
  };
  const { problem, optimum } = solveControl(mesh, example, scope);
  const norms = controlResiduals(problem, optimum);
  for (const level of [norms, norms.harmonics[1]]) {
    const bound = optimalitySeminormMajorant(level);
    expect(sum(bound.indicators()) / bound.value ** 2).toBeCloseTo(1, 5);
    const shares = costGapIndicators(level);
    expect(sum(shares) / (costMajorant(level) - costMinorant(level))).toBeCloseTo(1, 4);
    const corner = mesh.cells[3 * shares.indexOf(Math.max(...shares))];
    expect(Math.min(mesh.vertices[2 * corner], mesh.vertices[2 * corner + 1])).toBeGreaterThan(0.6);
  }
  // The state equation is the same whether its control is derived or given.
  const control = { ...optimum.adjoint, data: optimum.adjoint.data.map((value) => -100 * value) };
  expect(
    seminormMajorant(forwardResiduals(problem, optimum.state, { control })).value / stateMajorant(norms).value,
  ).toBeCloseTo(1, 10);
});

it("allows for the error of the data", () => {
  using scope = new Scope();
  const { problem, optimum } = solveControl(
    square(16),
    { period: 1, harmonics: 0, regularization: 0.01, target: [SINES] },
    scope,
  );
  const { cost } = boxControl(BODY, STEADY, { regularization: 0.01 });
  // The true function is half the given one, and a quarter away from it.
  const given = problem.target as PeriodicData;
  const doubted = { spectrum: given.spectrum, project: given.project.bind(given), tail: 0, error: 0.25 };
  const norms = controlResiduals({ ...problem, target: doubted }, optimum);
  for (const level of [norms, norms.harmonics[0]]) {
    expect(costMinorant(level)).toBeLessThan(cost / 4);
    expect(costMajorant(level)).toBeGreaterThan(2.25 * cost);
  }
  const forward = forwardResiduals({ ...problem, source: doubted }, zeros(optimum.state), { flux: noFlux });
  expect(gradientMajorant(forward).value).toBeCloseTo(0.75 / (Math.SQRT2 * Math.PI), 6);
});

it("reports the smaller energy majorant", () => {
  for (const frequency of [1, 1e4]) {
    using scope = new Scope();
    const { problem, state } = standingWave(8, frequency, scope);
    const [, norms] = forwardResiduals(problem, state).harmonics;
    expect(leastEnergyMajorant(norms).value).toBe(
      (frequency === 1 ? energyMajorant : robustEnergyMajorant)(norms).value,
    );
  }
});

it("chooses the fewest harmonics for a remainder", () => {
  using scope = new Scope();
  const mesh = square(4);
  const all = truncationRemainders(mesh, dataOf(mesh, EXAMPLES[0].target[0], EXAMPLES[0], scope));
  expect([641, 640, 107].map((tolerance) => sufficientHarmonics(all, tolerance))).toEqual([6, 7, 8]);
  expect(() => sufficientHarmonics(all, 106)).toThrow(/not within/);
});

it("refuses what the theory does not cover", () => {
  using scope = new Scope();
  const mesh = square(4);
  const { problem, optimum } = solveControl(mesh, { ...EXAMPLES[2], harmonics: 1 }, scope);
  const boundary = { fixed: new Uint8Array(16).fill(1, 1), transfer: new Float64Array(16) };
  expect(() => forwardResiduals({ ...problem, diffusion: { ...UNIT, boundary } }, optimum.state)).toThrow(
    /whole boundary/,
  );
  expect(() => controlResiduals({ ...problem, observed: new Uint8Array(32).fill(1, 1) }, optimum)).toThrow(
    /whole mesh/,
  );
  expect(() => controlResiduals(problem, { ...optimum, adjoint: randomVectors(optimum.adjoint) })).toThrow(/not zero/);
  expect(() => forwardResiduals(problem, optimum.state, { flux: () => optimum.state })).toThrow(InputError);
  expect(() => costMajorant(controlResiduals(problem, optimum), { alpha: 0, beta: 1 })).toThrow(/Young/);

  const air = { ...problem, diffusion: { diffusivity: 1, capacity: new Float64Array(32).fill(1, 1) } };
  const [forward, control] = [forwardResiduals(air, optimum.state), controlResiduals(air, optimum)];
  for (const majorant of [seminormMajorant, normMajorant, robustEnergyMajorant])
    expect(() => majorant(forward)).toThrow(/least capacity/);
  for (const majorant of [optimalitySeminormMajorant, optimalityNormMajorant, costMajorant, costMinorant])
    expect(() => majorant(control)).toThrow(/least capacity/);
  // Without a source the exact state is zero.
  const error = errorNorms(air, optimum.state);
  expect(leastEnergyMajorant(forward).value).toBeGreaterThan(error.energy);
  expect(fullEnergyMajorant(forward).value).toBeGreaterThan(error.fullEnergy);
  expect(balancedMajorant(control).value).toBeLessThan(Infinity);

  const gradient = solveControl(mesh, { ...EXAMPLES[5], harmonics: 0 }, scope);
  expect(() => balancedMajorant(controlResiduals(gradient.problem, gradient.optimum))).toThrow(/gradient/);
});
