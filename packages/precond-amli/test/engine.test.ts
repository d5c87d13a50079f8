import { cg, cocg, dots, fromTriplets, image, minres, perLane } from "@proj/linalg";
import {
  amli,
  exactPivot,
  flexibleSteps,
  polynomial,
  polynomialCoefficients,
  provedParameter,
  unstabilized,
} from "@proj/precond-amli";
import { memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { randomVectors } from "../../linalg/test/support";
import { gridMatrices } from "../../multigrid/test/grid";

/**
 * A splitting as a third party would write it: P1 on a square grid of n cells a side, halved. Its gamma^2 is 1/2. With
 * `condense`, the midpoints of the diagonals are eliminated first, which can only lower the energy of the coarse space.
 */
const halving = (n, condense = false) =>
  n <= 2
    ? undefined
    : (_, scope) => {
        const [m, c] = [n - 1, n / 2 - 1];
        const [rowIndex, columnIndex, fine, interior] = [[], [], [], []];
        for (let row = 0; row < m * m; row++) {
          const [i, j] = [(row % m) + 1, Math.floor(row / m) + 1];
          if (i % 2 || j % 2) (condense && i % 2 && j % 2 ? interior : fine).push(row);
          for (const round of [Math.floor, Math.ceil]) {
            const [p, q] = [round(i / 2), round(j / 2)];
            if (Math.min(p, q) < 1 || Math.max(p, q) > c) continue;
            rowIndex.push(row);
            columnIndex.push(p - 1 + c * (q - 1));
          }
        }
        const values = rowIndex.map(() => 0.5);
        return {
          coarse: scope.own(fromTriplets({ rows: m * m, columns: c * c, rowIndex, columnIndex, values })),
          fine: Int32Array.from(fine),
          ...(condense ? { interior: Int32Array.from(interior) } : { cbs: 0.5 }),
          next: halving(n / 2, condense),
        };
      };

const rhs = (A, lanes = 1, field = "real", seed = 1) => randomVectors({ rows: A.rows, lanes, field }, seed);

test("the measured spectrum lies in the proved one, and only the V-cycle's keeps growing", () => {
  const conditions = (stabilizer) =>
    [8, 32].map((n) => {
      using B = amli(gridMatrices(2, n).K, { splitting: halving(n), pivot: exactPivot, stabilizer });
      const { greatest, condition } = B.estimate({ steps: 30 });
      expect(greatest).toBeCloseTo(1, 2);
      expect(greatest).toBeLessThan(1 + 1e-9);
      expect(condition).toBeLessThan(B.proof().condition);
      return [condition, B.proof().condition];
    });
  const [small, large] = conditions(unstabilized);
  expect(large[0]).toBeGreaterThan(1.7 * small[0]);
  for (const degree of [2, 3]) {
    const [, [measured, proved]] = conditions(polynomial({ degree, alpha: "proved" }));
    expect(proved).toBeLessThan(provedParameter({ cbs: 0.5, degree }).condition);
    expect(measured).toBeGreaterThan(0.85 * proved);
  }
});

test("the stabiliser is the polynomial whose coefficients are generated", () => {
  const A = fromTriplets({ rows: 1, columns: 1, rowIndex: [0], columnIndex: [0], values: [0.3] });
  const identity = { nonlinear: false, work: 1, bound: () => 1, apply: (r, x) => x.data.set(r.data) };
  for (const degree of [1, 2, 5, 8]) {
    const cycle = polynomial({ degree, alpha: 0.2 })(A, identity, { own: (thing) => thing });
    const r = rhs(A);
    const Q = polynomialCoefficients({ degree, alpha: 0.2 }).reduceRight((sum, q) => 0.3 * sum + q, 0);
    expect(image({ ...cycle, rows: 1 }, r).data[0] / r.data[0]).toBeCloseTo(Q, 10);
  }
  const [q0, q1] = polynomialCoefficients({ degree: 2, alpha: 0.5 });
  expect([q0, q1]).toEqual([expect.closeTo(4 / 1.5, 12), expect.closeTo(-4 / 1.5 ** 2, 12)]);
  // From an independent code.
  const fifth = [5.1298917568692755, -10.52545027353697, 10.79710843239848, -5.537433764951633, 1.1358838492208478];
  expect(polynomialCoefficients({ degree: 5, alpha: 0.95 })).toEqual(fifth.map((q) => expect.closeTo(q, 10)));
});

test("the proved parameters are those of Wolfmayr (2014), and there is none for too low a degree", () => {
  expect(provedParameter({ cbs: 8 / 9, degree: 4 }).condition).toBeCloseTo(14.2111, 4);
  expect(provedParameter({ cbs: 20 / 21, degree: 5 }).alpha).toBeCloseTo(0.0115696, 7);
  expect(provedParameter({ cbs: 20 / 21, degree: 5, pivotCondition: 10.7185 }).alpha).toBeCloseTo(7.6e-4, 4);
  expect(provedParameter({ cbs: 3 / 8, degree: 2 }).alpha).toBeCloseTo(2 * Math.sqrt(5 / 8) - 1, 12);
  expect(provedParameter({ cbs: 20 / 21, degree: 4 })).toBeUndefined();
});

test.each([false, true])("a linear cycle is symmetric, lane by lane (interior unknowns: %s)", (condense) => {
  const { K } = gridMatrices(2, 16);
  using B = amli(K, { splitting: halving(16, condense), stabilizer: polynomial({ degree: 3 }) });
  const [x, y] = [1, 2].map((seed) => rhs(K, 3, "complex", seed));
  const [xy, yx] = [dots(x, image(B, y)), dots(image(B, x), y)];
  for (const lane of [0, 1, 2]) expect(xy[lane][0] / yx[lane][0]).toBeCloseTo(1, 10);
  expect(cg(K, x, { preconditioner: B }).report.iterations).toBeLessThan(16);
  expect(B.proof()).toEqual({ applies: false, reason: expect.stringMatching(/pivot/) });
});

test("a nonlinear cycle solves with flexible CG only, and releases its memory", () => {
  const { K } = gridMatrices(2, 32);
  const before = memoryUsage().used;
  {
    using B = amli(K, { splitting: halving(32, true), stabilizer: flexibleSteps(3) });
    expect(B.solve(rhs(K, 3)).report.iterations).toBeLessThan(14);
    for (const method of [cg, cocg, minres])
      for (const preconditioner of [B, perLane([B])])
        expect(() => method(K, rhs(K), { preconditioner })).toThrow(/nonlinear preconditioner/);
    expect(() => amli(K, { splitting: halving(16) })).toThrow(/does not coarsen a level of 961/);
  }
  expect(memoryUsage().used).toBeLessThanOrEqual(before);
});
