import { cg, cocg, combine, diagonalMatrix, gmres, image, minres, norms, scale, vectors, zeros } from "@proj/linalg";
import { CancelledError, ConvergenceError, memoryUsage } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { fromList, randomVectors } from "./support";

const n = 120;
const tridiagonal = (lower, diagonal, upper) => {
  const list = Array.from({ length: n }, (_, i) => [
    [i, i, ...diagonal(i)],
    ...(i > 0
      ? [
          [i, i - 1, ...lower],
          [i - 1, i, ...upper],
        ]
      : []),
  ]).flat();
  return fromList(
    n,
    n,
    list,
    list.some((item) => item[3]),
  );
};
const flexible = (A, b, options) => gmres(A, b, { ...options, flexible: true });
const restarted = (A, b, options) =>
  gmres(A, b, { ...options, restart: 7, weights: Float64Array.from({ length: n }, (_, i) => 1 + (i % 3)) });
const natural = (A, b, options) => cocg(A, b, { ...options, norm: "preconditioner" });
const positive = tridiagonal([-1], (i) => [2.1 + i / 10], [-1]);
const hermitian = tridiagonal([-1, 0.3], (i) => [2.5 + i / 10], [-1, -0.3]);
const symmetric = tridiagonal([-1, 0.2], (i) => [2.5 + i / 10, 1], [-1, 0.2]);
const indefinite = tridiagonal([-1, 0.3], (i) => [(i % 2 ? -1 : 1) * (2.5 + i / 10)], [-1, -0.3]);
const general = tridiagonal([-1.5, 0.3], (i) => [3 + i / 10, 1], [-0.5]);

describe.each([
  ["CG", cg, positive],
  ["CG, Hermitian", cg, hermitian],
  ["COCG", cocg, symmetric],
  ["COCG in the preconditioner's norm", natural, symmetric],
  ["MINRES", minres, indefinite],
  ["MINRES, real", minres, positive],
  ["GMRES", gmres, general],
  ["flexible GMRES", flexible, general],
  ["restarted and weighted GMRES", restarted, general],
])("%s", (_, method, A) => {
  const jacobi = diagonalMatrix(A.diagonal().map((value) => 1 / Math.abs(value)));
  const exact = randomVectors({ rows: n, lanes: 5, field: A.field });
  scale([1, 1e-30, 0, 1e30, 1], exact);
  const b = image(A, exact);

  test.each([undefined, jacobi])(
    "recovers known solutions of very different sizes, and frees its memory",
    (preconditioner) => {
      const before = memoryUsage().used;
      const { solution, report } = method(A, b, { preconditioner, tolerance: 1e-11 });
      expect(memoryUsage().used).toBeLessThanOrEqual(before);
      expect(report.residual).toBeLessThan(1e-11);
      expect(report.lanes[2].iterations).toBe(0);
      combine(-1, exact, 1, solution);
      for (const [lane, error] of norms(solution).entries())
        expect(error).toBeLessThanOrEqual(1e-9 * norms(exact)[lane]);
    },
  );

  test("starts from a guess", () => {
    const { solution } = method(A, b, { preconditioner: jacobi, tolerance: 1e-10 });
    expect(method(A, b, { preconditioner: jacobi, solution }).report.iterations).toBe(0);
  });

  test("says so when it does not converge", () => {
    expect(() => method(A, b, { maxIterations: 3 })).toThrow(ConvergenceError);
    expect(method(A, b, { maxIterations: 3, mustConverge: false }).report).toMatchObject({
      converged: false,
      iterations: 3,
    });
  });

  test("accepts a stall at rounding level, and marks it", () => {
    const { report } = method(A, randomVectors(b), { preconditioner: jacobi, tolerance: 1e-20 });
    expect(report).toMatchObject({ converged: true, roundingLimited: true });
    expect(report.residual).toBeLessThan(1e-14);
  });

  test("is cancelled through its progress", () => {
    const progress = () => {
      throw new CancelledError();
    };
    expect(() => method(A, b, { progress })).toThrow(CancelledError);
  });
});

test.each([cg, cocg, minres, gmres])("needs as many steps as there are distinct eigenvalues", (method) => {
  const A = diagonalMatrix(Float64Array.from({ length: n }, (_, i) => 1 + (i % 4)));
  expect(method(A, randomVectors({ rows: n, lanes: 2, field: "complex" })).report.iterations).toBe(4);
});

test.each([cg, cocg, minres, gmres])("does not call a singular system solved", (method) => {
  const A = diagonalMatrix(Float64Array.of(1, 2, 0));
  expect(method(A, vectors(Float64Array.of(1, 1, 1)), { mustConverge: false }).report.converged).toBe(false);
});

test("COCG reports the breakdown on an isotropic right-hand side", () => {
  const b = vectors(Float64Array.of(1, 0, 0, 1), { field: "complex" });
  expect(() => cocg(diagonalMatrix(Float64Array.of(1, 1)), b)).toThrow(ConvergenceError);
});

test("flexible GMRES takes an inner iteration as its preconditioner", () => {
  const apply = (r, z) => z.data.set(gmres(general, r, { maxIterations: 4, mustConverge: false }).solution.data);
  const b = randomVectors({ rows: n, lanes: 2, field: "complex" });
  const inner = flexible(general, b, { preconditioner: { rows: n, columns: n, field: "complex", apply } });
  expect(inner.report.iterations).toBeLessThan(gmres(general, b).report.iterations / 2.5);
});

test("data that is not finite is refused", () => {
  const b = zeros({ rows: n, lanes: 1, field: "real" });
  b.data[3] = NaN;
  expect(() => cg(positive, b)).toThrow(/not finite/);
});
