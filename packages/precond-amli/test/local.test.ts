import { assemble, forms, raviartThomas } from "@proj/fem";
import { createMesh, subdivide } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import {
  amli,
  discontinuousCbs,
  fluxSplitting,
  halvingCbs,
  linePivotSpectrum,
  localCbs,
  massCbsBound,
  optimalDegrees,
  randomDiscontinuousCbs,
  type Splitting,
  squareFluxCbs,
  stiffnessCbsBound,
  type TriangleOptions,
  trianglePatch,
} from "../src/index";
import { squares, uniform } from "./splitting-cases";

const apex = (x: number, y: number): number[] => [0, 0, 1, 0, x, y];
const [EQUILATERAL, RIGHT] = [apex(0.5, Math.sqrt(0.75)), apex(0, 1)];
const MASS = { vertices: apex(0.3, 0.2), diffusivity: 0, reaction: 1 };
const cbs = (options: TriangleOptions): number => localCbs(trianglePatch(options)).gammaSquared;

function expectClose(values: ArrayLike<number>, expected: readonly number[], tolerance: number): void {
  expect(values.length).toBe(expected.length);
  for (const [k, value] of expected.entries()) expect(Math.abs(values[k] - value)).toBeLessThan(tolerance);
}

// The constants of the mass matrix and of the line pivot are those of Kraus and Wolfmayr (2013).
describe("linear triangles", () => {
  test.each([
    [2, 3 / 8, 1 / 2, 9 / 10],
    [3, 16 / 33, 8 / 13, 20 / 21],
    [4, 0.5413306451612909, 2 / 3, 36 / 37],
    [5, 0.5771748898112894, 200 / 287, 11916 / 12125],
  ])("gamma^2 for %i parts", (parts, ...expected) => {
    expectClose(
      [{ vertices: EQUILATERAL }, { vertices: RIGHT }, MASS].map((each) => cbs({ ...each, parts })),
      expected,
      1e-10,
    );
    const gap = stiffnessCbsBound(parts) - cbs({ vertices: apex(0.5, 1e-3), parts });
    expect([gap > 0, gap < 1e-4]).toEqual([true, true]);
  });

  test("the eigenvalues of the mass matrix, and its bound", () => {
    expectClose(localCbs(trianglePatch({ ...MASS, parts: 2 })).eigenvalues, [1 / 10, 7 / 16, 7 / 16], 1e-10);
    expectClose(localCbs(trianglePatch({ ...MASS, parts: 3 })).eigenvalues, [1 / 21, 19 / 99, 19 / 99], 1e-10);
    for (let parts = 3; parts <= 10; parts++) expect(cbs({ ...MASS, parts })).toBeLessThan(massCbsBound(parts));
    expect(() => massCbsBound(2)).toThrow(/2 parts/);
  });

  test("the condition of the line pivot", () => {
    const conditions = [{ vertices: EQUILATERAL }, { vertices: RIGHT }, MASS]
      .map((each) => linePivotSpectrum({ ...each, parts: 3 }))
      .map((spectrum) => spectrum[6] / spectrum[0]);
    expectClose(conditions, [10.718506522600144, 9.221084809972046, 2.7560684825583333], 1e-10);
  });

  test("random shapes and reactions stay within the closed forms", () => {
    const next = uniform(2);
    for (let draw = 0; draw < 40; draw++) {
      const [x, y, reaction] = [3 * next() - 1, 10 ** (2.5 * next() - 2), 10 ** (8 * next() - 3)];
      const [left, right] = [Math.atan2(y, x), Math.atan2(y, 1 - x)];
      expect(cbs({ vertices: apex(x, y), parts: 2 })).toBeCloseTo(halvingCbs([left, right, Math.PI - left - right]), 7);
      expect(cbs({ vertices: apex(x, y), parts: 3, reaction })).toBeLessThan(20 / 21);
      for (const [parts, radius] of [
        [2, Math.sqrt(7 / 15)],
        [3, 0.8293297873630203],
      ]) {
        const spectrum = linePivotSpectrum({ vertices: apex(x, y), parts, reaction });
        expect(Math.max(...spectrum.map((value) => Math.abs(value - 1)))).toBeLessThan(radius);
      }
    }
  });

  test("the optimal degrees", () => {
    expect(optimalDegrees({ cbs: 9 / 10, ratio: 4 })).toEqual([]);
    expect(optimalDegrees({ cbs: 3 / 8, ratio: 4 })).toEqual([2, 3]);
    expect(optimalDegrees({ cbs: 8 / 9, ratio: 9 })).toEqual([4, 5, 6, 7, 8]);
    expect(optimalDegrees({ cbs: 20 / 21, ratio: 9 })).toEqual([5, 6, 7, 8]);
    expect(optimalDegrees({ cbs: 20 / 21, ratio: 9, additive: true })).toEqual([]);
  });

  test("a patch with a wrong kernel or without energy is refused", () => {
    const patch = trianglePatch({ vertices: RIGHT, parts: 2 });
    expect(() => localCbs({ ...patch, kernel: [[1, 0, 0]] })).toThrow(/has energy/);
    expect(() => localCbs({ ...patch, fine: [[1, 0]] })).toThrow(/does not fit/);
    expect(() => localCbs({ ...patch, matrix: Array.from(patch.matrix, (entry) => -entry) })).toThrow(/not positive/);
  });
});

describe("fluxes", () => {
  /** gamma^2 of each level that the engine builds. */
  function constants(mesh: Parameters<typeof raviartThomas>[0], massWeight: number): number[] {
    using scope = new Scope();
    const [space, form] = [scope.own(raviartThomas(mesh)), forms.sum(forms.mass(massWeight), forms.stiffness())];
    const found: number[] = [];
    const recording =
      (splitting: Splitting): Splitting =>
      (A, owner) => {
        const split = splitting(A, owner);
        if (typeof split?.cbs === "function") found.push(Number(split.cbs()));
        return split && { ...split, next: split.next && recording(split.next) };
      };
    const splitting = recording(fluxSplitting(space, { form, coarsestSize: 0 }));
    scope.own(amli(scope.own(assemble(space, [form])[0]), { splitting }));
    return found;
  }

  test("on squares the constants follow the recurrence of Kraus and Tomar (2008)", () => {
    expect(squareFluxCbs({ e: 0.3, f: 0.11, levels: 1 })[0]).toBeCloseTo(0.271325524452386, 13);
    const e = (2 * Math.PI ** 2) / (3 * 128 ** 2);
    expectClose(squareFluxCbs({ e, levels: 7 }), [0.3749, 0.3745, 0.3731, 0.3674, 0.3463, 0.2806, 0.155], 1e-4);
    expectClose(constants(squares(16), 20), squareFluxCbs({ e: 20 / (3 * 16 ** 2), levels: 4 }), 1e-12);
  });

  test.each([EQUILATERAL, RIGHT, apex(0.5, 0.05)].map((each) => [each]))(
    "on the triangle %j they tend to that of linear elements",
    (vertices) => {
      const mesh = subdivide(createMesh({ dimension: 2, vertices, cells: [0, 1, 2] }), 2);
      expectClose(constants(mesh, 1e-2), [cbs({ vertices, parts: 2 })], 1e-3);
    },
  );
});

// The limit 3/8 and the trends are those of Georgiev, Kraus and Margenov (2008). The digits are from an independent code.
describe("discontinuous elements", () => {
  test.each([
    ["mean", [0.8816, 0.5549, 0.4238, 0.3876, 0.3782, 0.3758, 0.3752, 0.375, 0.375, 0.375, 0.375, 0.375]],
    ["centre", [0.8037, 0.5442, 0.4132, 0.3823, 0.3761, 0.3751, 0.375, 0.375, 0.375, 0.375, 0.375, 0.375]],
    ["harmonic", [0.3602, 0.2243, 0.331, 0.3932, 0.4038, 0.3981, 0.3901, 0.3839, 0.38, 0.3777, 0.3764, 0.3757]],
  ] as const)("gamma^2 tends to 3/8 with the interpolation %s", (interpolation, expected) => {
    expectClose(discontinuousCbs({ levels: 12, interpolation }), expected, 1e-4);
  });

  test("elasticity", () => {
    expectClose(discontinuousCbs({ levels: 4, poisson: 0.33 }), [0.561, 0.5467, 0.6385, 0.6807], 1e-4);
    expect(() => discontinuousCbs({ poisson: 0.33, interpolation: "mean" })).toThrow(/Choose from: harmonic/);
  });

  test("a penalty below the threshold is refused", () => {
    expect(() => discontinuousCbs({ penalty: 1 })).toThrow(/penalty/);
  });

  test("random coefficients matter little under a large penalty, and a seed fixes them", () => {
    const sample = (seed: number) => randomDiscontinuousCbs({ penalty: 1000, draws: 6, seed });
    const first = sample(1);
    expectClose([first.mean, first.deviation], [0.3785, 0.0025], 0.003);
    expect(sample(1)).toEqual(first);
    expect(sample(2)).not.toEqual(first);
  });
});
