import {
  cg,
  diagonalMatrix,
  image,
  ldlt,
  linearCombination,
  minres,
  product,
  type SparseMatrix,
  type Vectors,
  vectors,
  zeros,
} from "@proj/linalg";
import { box, refine } from "@proj/mesh";
import { type AmliOptions, aggregation, amli, polynomial, unstabilized } from "@proj/precond-amli";
import { createRuntime, memoryUsage, Scope } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { fromList, randomVectors, scattered } from "../../linalg/test/support";
import { gridMatrices } from "../../multigrid/test/grid";
import { gmshSection, jumps, nodalSystem, noise, sheared, steps, triangles, uniform } from "./splitting-cases";

const splitting = aggregation({ coarsestSize: 50 });
const largest = (values: Float64Array): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
const error = (x: Vectors, exact: Vectors): number =>
  largest(x.data.map((value, i) => value - exact.data[i])) / largest(exact.data);
const stepsOf = (A: SparseMatrix, options: AmliOptions = {}): number =>
  steps(A, noise(A.rows), { splitting, ...options });

function expectFlat(counts: number[]): void {
  expect(Math.max(...counts), `${counts}`).toBeLessThanOrEqual(Math.min(35, counts[0] + 4));
}

describe("the steps stay level", () => {
  test("where those of the V-cycle grow", () => {
    const matrices = [32, 64, 128].map((n) => gridMatrices(2, n).K);
    for (const linear of [false, true]) expectFlat(matrices.map((A) => stepsOf(A, { linear })));
    const [first, , last] = matrices.map((A) => stepsOf(A, { stabilizer: unstabilized }));
    expect(last).toBeGreaterThan(first + 8);
  });

  const solid = box({ min: [0, 0, 0], max: [1, 1, 1], cells: 3 });
  test.each([
    ["from Gmsh, with jumps of 1e6", gmshSection(), 0, 1e6, 0],
    ["from Gmsh, with a mass of 1e12", gmshSection(), 0, 1, 1e12],
    ["in 3D, with jumps of 1e5", solid, 1, 1e5, 0],
    ["on right triangles of 1000 to 1", sheared(triangles(3), 0, 1e-3), 3, 1, 0],
    ["on needles with an angle of 174 degrees", sheared(triangles(3), -0.5, 0.05), 3, 1, 0],
  ])("%s", (_, coarse, first, jump, reaction) => {
    const counts = [0, 1, 2].map((times) => {
      using scope = new Scope();
      const mesh = refine(coarse, first + times);
      return stepsOf(
        nodalSystem({ mesh, reaction, diffusivity: jumps(mesh.cellCount, coarse.cellCount, jump) }, scope).A,
      );
    });
    expectFlat(counts);
  });
});

test("the spectrum of an M-matrix lies within the proved bound, and other matrices get a reason", () => {
  const { K, M } = gridMatrices(2, 40, ([x], axis) => (x < 0.5 ? 1e4 : 1) * (axis ? 30 : 1));
  const options = {
    splitting: aggregation({ coarsestSize: 50, smoothed: false }),
    stabilizer: polynomial({ degree: 5, alpha: "proved" }),
  };
  using B = amli(K, options);
  const [proof, { least, greatest }] = [B.proof(), B.estimate({ steps: 30 })];
  if (!proof.applies) throw new Error(proof.reason);
  expect([B.levels.length > 2, least > 1 / proof.condition, greatest < 1 + 1e-9]).toEqual([true, true, true]);
  const reason = (A: SparseMatrix) =>
    amli(A, { splitting: aggregation({ smoothed: false }), stabilizer: unstabilized }).proof();
  expect(reason(product(K, K))).toEqual({ applies: false, reason: expect.stringMatching(/positive entry/) });
  // biome-ignore format: a sum
  expect(reason(linearCombination([[1, K], [-1, M]]))).toEqual({ applies: false, reason: expect.stringMatching(/negative sum/) });
});

test("a degree that outruns the coarsening does not make a cycle exponentially dear", () => {
  const halving = aggregation({ passes: 1, coarsestSize: 1, smoothed: false });
  using B = amli(gridMatrices(2, 40).K, { splitting: halving, stabilizer: polynomial({ degree: 30 }) });
  expect([B.levels.length > 3, B.complexity <= 100]).toEqual([true, true]);
});

describe("matrices from other programs", () => {
  const { K } = gridMatrices(2, 60, ([x, y]) => ((Math.floor(4 * x) + Math.floor(4 * y)) % 2 ? 1e3 : 1));

  test.each([
    ["random factors", noise(K.rows).map((x) => 10 ** (4 * x))],
    ["a unit diagonal", K.diagonal().map((value) => value ** -0.5)],
  ])("scaled by %s", (_, factors) => {
    const D = diagonalMatrix(factors);
    const A = product(D, product(K, D));
    expect(stepsOf(A)).toBeLessThan(25);
    expect(stepsOf(A, { splitting: aggregation({ rescale: false }) })).toBeGreaterThan(30);
  });

  test("with Dirichlet data imposed by 1e30 on the diagonal, the other rows are solved too", () => {
    const penalty = new Float64Array(K.rows).map((_, row) => (row % 59 === 0 ? 1e30 : 0));
    // biome-ignore format: a sum
    const A = linearCombination([[1, K], [1, diagonalMatrix(penalty)]]);
    const exact = randomVectors({ rows: A.rows, lanes: 2, field: "complex" });
    using B = amli(A);
    for (const solution of [undefined, randomVectors(exact, 5)])
      expect(error(B.solve(image(A, exact), { tolerance: 1e-12, solution }).solution, exact)).toBeLessThan(1e-6);
    expect(() => B.solve(penalty.map((each) => (each ? Number.NaN : 1)))).toThrow(/not finite/);
  });

  test("in a scattered numbering, with the same bits on any number of threads", async () => {
    const A = scattered(gridMatrices(3, 20).K);
    const exact = randomVectors({ rows: A.rows, lanes: 1, field: "real" });
    const [b, before] = [image(A, exact), memoryUsage().used];
    const solutions: Vectors[] = [];
    for (const threads of [1, 2]) {
      await createRuntime({ threads });
      using B = amli(A, { linear: true });
      solutions.push(cg(A, b, { preconditioner: B, maxIterations: 20 }).solution);
      const guess = { ...exact, data: exact.data.slice() };
      expect([B.solve(b, { solution: guess }).report.iterations, error(guess, exact)]).toEqual([0, 0]);
    }
    expect([error(solutions[0], exact) < 1e-5, error(solutions[0], solutions[1])]).toEqual([true, 0]);
    expect(memoryUsage().used).toBeLessThanOrEqual(before);
    const entry = A.pattern.rowStart[77];
    A.values[entry] = Number.NaN;
    expect(() => amli(A)).toThrow(`entry (77, ${A.pattern.columnIndex[entry]})`);
  });

  test.each([0, 1, 3000])("a diagonal matrix of %i rows", (rows) => {
    const diagonal = Array.from({ length: rows }, (_, i) => i + 1);
    const { solution } = amli(diagonalMatrix(Float64Array.from(diagonal))).solve(diagonal);
    expect(largest(solution.data.map((x) => x - 1))).toBeLessThan(1e-12);
  });
});

describe("a Neumann problem in several pieces", () => {
  // Two interleaved grids of 40 by 40 nodes that float, and one unknown that occurs in no equation.
  const list: number[][] = [];
  for (let row = 0; row < 3200; row++) {
    const weight = row % 2 ? 1e-6 : 1;
    for (const other of [(row >> 1) % 40 < 39 ? row + 2 : Infinity, row + 80])
      if (other < 3200)
        list.push([row, row, weight], [other, other, weight], [row, other, -weight], [other, row, -weight]);
  }
  const A = fromList(3201, 3201, list);
  const exact = vectors(noise(3201));
  for (const piece of [0, 1]) {
    const mean = exact.data.reduce((sum, x, row) => (row % 2 === piece && row < 3200 ? sum + x : sum), 0) / 1600;
    for (let row = piece; row < 3200; row += 2) exact.data[row] -= mean;
  }
  exact.data[3200] = 0;

  test("has the solution of zero mean on each", () => {
    const options = { tolerance: 1e-12, maxIterations: 40 };
    using B = amli(A, { linear: true });
    const b = image(A, exact);
    for (const { solution } of [amli(A).solve(b, options), minres(A, b, { ...options, preconditioner: B })])
      expect(error(solution, exact)).toBeLessThan(1e-5);
  });

  test("has its other eigenvalues within the proved bound", () => {
    using B = amli(A, { splitting, stabilizer: polynomial({ degree: 3, alpha: "proved" }) });
    const [proof, { least, greatest }] = [B.proof(), B.estimate({ steps: 100 })];
    expect([proof.applies && least > 1 / proof.condition, greatest]).toEqual([true, expect.closeTo(1, 2)]);
  });

  test.each([6, 10, 12, 14])("is solved from a file of %i digits, whichever way they round", (digits) => {
    for (const seed of [1, 2, 3, 4]) {
      const next = uniform(seed);
      const edges = list.flatMap(([i, j, weight]) => (i < j ? [[i, j, -weight * (1 + next())]] : []));
      // biome-ignore format: the four entries of an edge
      const rounded = fromList(3201, 3201, edges.flatMap(([i, j, w]) => [[i, i, w], [j, j, w], [i, j, -w], [j, i, -w]]));
      const b = image(rounded, exact);
      rounded.values.set(rounded.values.map((value) => Number(value.toPrecision(digits))));
      using B = amli(rounded);
      const { solution, report } = B.solve(b, { tolerance: digits > 6 ? 1e-8 : 1e-5 });
      expect([report.iterations <= 25, B.proof().applies]).toEqual([true, false]);
      expect(error(image(rounded, solution), b)).toBeLessThan(digits > 6 ? 1e-7 : 1e-4);
    }
  });

  test("is not mistaken for one that a faint mass term holds", () => {
    // biome-ignore format: a sum
    const held = linearCombination([[1, A], [1e-10, diagonalMatrix(A.diagonal().map((value) => value || 1))]]);
    const ones = vectors(new Float64Array(A.rows).fill(1));
    expect(error(amli(held).solve(image(held, ones), { tolerance: 1e-4 }).solution, ones)).toBeLessThan(1e-2);
  });

  test("is refused if its load does not balance", () => {
    const b = zeros(exact);
    b.data[5] = 1;
    expect(() => amli(A).solve(b)).toThrow(/inconsistent.*1600 unknowns that begins with number 1 /);
  });
});

describe("bad matrices are refused", () => {
  // biome-ignore format: a line for each
  test.each([
    [/not square/, fromList(2, 3, [[0, 0, 1]])],
    [/not symmetric/, fromList(2, 2, [[0, 0, 2], [1, 1, 2], [1, 0, -1]])],
    [/not finite: entry \(0, 1\)/, fromList(2, 2, [[0, 0, 2], [1, 1, 2], [0, 1, Number.NaN], [1, 0, Number.NaN]])],
    [/not finite/, fromList(2, 2, [[0, 0, Infinity], [1, 1, 2]])],
    [/indefinite/, fromList(2, 2, [[0, 0, 1], [1, 1, -1]])],
    [/indefinite/, fromList(2, 2, [[0, 0, 1], [1, 1, 1], [0, 1, 2], [1, 0, 2]])],
    [/complex/, fromList(1, 1, [[0, 0, 1, 1]], true)],
  ])("%s", (message, A) => expect(() => amli(A)).toThrow(message));

  test("Helmholtz's, just above its first eigenvalue of 2 pi^2 but not just below", () => {
    const { K, M } = gridMatrices(2, 60);
    const b = vectors(new Float64Array(K.rows).fill(1));
    // biome-ignore format: a sum
    const [below, above, far] = [19.5, 20, 2000].map((square) => linearCombination([[1, K], [-square, M]]));
    expect(error(amli(below).solve(b).solution, image(ldlt(below), b))).toBeLessThan(1e-6);
    for (const A of [above, far]) expect(() => amli(A).solve(b)).toThrow(/indefinite/);
    // Here the rescaling's relaxation diverges. The message must not quote a matrix that the caller has never seen.
    // biome-ignore format: a sum
    expect(() => amli(linearCombination([[1, K], [-1, diagonalMatrix(b.data)]]))).toThrow(/matrix is indefinite/);
  });
});

test("a splitting of one's own passes on a nonlinear pivot, and proves nothing from impossible constants", () => {
  const { K } = gridMatrices(2, 21);
  const pairs = Array.from({ length: K.rows }, (_, row) => [row, row >> 1, 1]);
  const coarse = fromList(K.rows, K.rows / 2, pairs);
  const fine = Array.from({ length: K.rows / 2 }, (_, k) => 2 * k);
  const own = (more) => amli(K, { splitting: () => ({ coarse, fine, ...more }) });
  const stating = (facts) => (A11) => Object.assign(ldlt(A11), facts);
  const preconditioner = own({ pivot: stating({ nonlinear: true }) });
  expect(() => cg(K, vectors(noise(K.rows)), { preconditioner })).toThrow(/nonlinear/);
  const applies = (cbs, condition) => own({ cbs, pivot: stating({ condition }) }).proof().applies;
  expect([applies(0.9, 1), applies(-1, 1), applies(0.9, 0.1)]).toEqual([true, false, false]);
  expect(() => own({ coarse: undefined })).toThrow(/no prolongation/);
});
