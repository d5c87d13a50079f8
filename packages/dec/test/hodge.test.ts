import {
  cochain,
  cohomology,
  combination,
  d,
  deRham,
  eigenmodes,
  freeSimplices,
  harmonicForms,
  hodgeDecomposition,
  integrate,
  metric,
  solvePoisson,
} from "@proj/dec";
import { cg, ldlt, linearCombination, submatrix } from "@proj/linalg";
import { boundaryMesh, box, disk, scale, sphere } from "@proj/mesh";
import { memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { fiveHoles, ring, sewnDisks, shell } from "./shapes";
import { degreesOf, formOf, largest, noise, rough, unitBox } from "./support";

test.each([
  ["a solid torus", () => ring(1), undefined, [1, 1, 0, 0]],
  ["its surface", () => boundaryMesh(ring(0.9)).mesh, undefined, [1, 2, 1]],
  ["a shell with conducting walls", () => shell(0.6), "boundary", [0, 1, 0, 1]],
  ["a plate with two holes held", () => fiveHoles(2, 0.5), ["hole1", "hole2"], [0, 4, 0]],
  ["a complex with torsion", () => sewnDisks("aaaabbbbbb"), undefined, [1, 1, 0]],
])("on %s, cochains split into orthogonal parts with potentials", (_, make, zeroOn, betti) => {
  using complex = deRham(make());
  const { dimension, cellCount } = complex.mesh;
  using g = metric(complex, { zeroOn, weights: { 1: noise(cellCount).map((x) => 10 ** x), 2: 3 } });
  for (const k of degreesOf(complex.mesh)) {
    const [a, values] = [cochain(complex, k), rough(complex, k).data];
    for (const simplex of freeSimplices(complex, k, { zeroOn })) a.data[simplex] = values[simplex];
    const [size] = g.norm(a);
    const expectSame = (p, q) => expect(g.norm(combination([1, p], [-1, q]))[0]).toBeLessThanOrEqual(1e-7 * size);
    const { exact, coexact, harmonic, potential, copotential } = hodgeDecomposition(g, a);
    expectSame(combination([1, exact], [1, coexact], [1, harmonic]), a);
    for (const [p, q] of [
      [exact, coexact],
      [exact, harmonic],
      [coexact, harmonic],
    ]) {
      expect(Math.abs(g.inner(p, q)[0][0])).toBeLessThanOrEqual(1e-10 * size ** 2);
    }
    if (k > 0) expectSame(d(potential()), exact);
    if (k < dimension) expectSame(g.codifferential(copotential()), coexact);
    expectSame(g.laplaceDeRham(solvePoisson(g, a)), combination([1, a], [-1, harmonic]));

    const basis = harmonicForms(g, k);
    expect(basis.length).toBe(betti[k]);
    const { cycles } = cohomology(complex, k, { zeroOn });
    harmonicForms(g, k, { basis: "periods" }).forEach((h, i) => {
      expect(g.norm(g.laplaceDeRham(basis[i]))[0]).toBeLessThan(1e-6);
      for (const j of basis.keys()) {
        expect(g.inner(basis[i], basis[j])[0][0]).toBeCloseTo(Number(i === j), 10);
        expect(integrate(h, cycles[j])[0][0]).toBeCloseTo(Number(i === j), 10);
      }
    });
  }
});

test.each(["galerkin", "circumcentric"] as const)(
  "with %s stars, the harmonic form of a torus has its energy",
  (stars) => {
    using complex = deRham(boundaryMesh(ring(0.3)).mesh);
    using g = metric(complex, { stars });
    const angle = formOf(complex, 1, (x, y) => [-y, x, 0].map((c) => c / (x * x + y * y)));
    const { harmonic } = hodgeDecomposition(g, combination([[0, 1], angle], [1, d(rough(complex, 0))]));
    expect(g.norm(harmonic)[0] ** 2 / ((4 * Math.PI ** 2) / Math.sqrt(3))).toBeCloseTo(1, 1);
    expect(largest(harmonic.data.filter((_, i) => i % 2 === 0))).toBeLessThan(1e-12);
  },
);

test("the codifferential is minus the divergence, and the diagonal stars give five-point differences", () => {
  using complex = deRham(unitBox(2, 4));
  using g = metric(complex, { stars: "circumcentric", zeroOn: "boundary" });
  const { data } = g.laplaceDeRham(formOf(complex, 0, (x, y) => x * x + 2 * y * y));
  for (const vertex of freeSimplices(complex, 0, { zeroOn: "boundary" })) expect(data[vertex]).toBeCloseTo(-6, 11);
  expect(() => g.codifferential(rough(complex, 2))).toThrow(/no inverse/);
  expect(() => eigenmodes(g, 1, { count: 1 })).toThrow(/not positive on 16/);
  expect(() => metric(complex, { weights: { 1: -1 } })).toThrow(/not positive in cell 0/);
  expect(() =>
    metric(complex, {
      weights: {
        1: [
          [1, 2],
          [2, 1],
        ],
      },
    }),
  ).toThrow(/positive definite/);
  expect(() => hodgeDecomposition(g, combination([Number.NaN, rough(complex, 1)]))).toThrow(/not finite/);
});

test("a cube cavity has its eigenvalues at second order, and the count of the inertia shows no others", () => {
  const exact = [2, 2, 2, 3, 3];
  const [coarse, fine] = [6, 8].map((cells) => {
    using complex = deRham(box({ min: [0, 0, 0], max: [Math.PI, Math.PI, Math.PI], cells }));
    using g = metric(complex, { zeroOn: "boundary" });
    const { values, modes } = eigenmodes(g, 1, { count: 5 });
    expect(g.norm(g.codifferential(modes[0]))[0]).toBeLessThan(1e-9);
    const free = freeSimplices(complex, 1, { zeroOn: "boundary" });
    const below = (shift: number) =>
      ldlt(
        submatrix(
          linearCombination([
            [1, g.stiffness(1)],
            [-shift, g.star(1)],
          ]),
          free,
        ),
      ).negativePivots();
    expect([below(1e-3), below(3.7)]).toEqual([(cells - 1) ** 3, (cells - 1) ** 3 + 5]);
    return values.map((value, i) => value - exact[i]);
  });
  for (const i of exact.keys()) expect(Math.log(coarse[i] / fine[i]) / Math.log(8 / 6)).toBeGreaterThan(1.8);
});

test("modes follow the unit and the material, and skip the harmonic forms", () => {
  const lowest = (mesh, k, options, count = 1) => {
    using complex = deRham(mesh);
    using g = metric(complex, options);
    return eigenmodes(g, k, { count }).values;
  };
  const before = memoryUsage().used;
  const drum = disk({ radii: [1], size: 0.15 });
  expect(lowest(drum, 0, { zeroOn: "boundary" })[0] / 2.404825557695773 ** 2).toBeCloseTo(1, 1);
  const [guide] = lowest(drum, 1, { zeroOn: "boundary" });
  expect(guide / 1.841183781340659 ** 2).toBeCloseTo(1, 1);
  expect(lowest(scale(drum, 1e-9), 1, { zeroOn: "boundary", weights: { 1: 4 } })[0] / guide / 1e18).toBeCloseTo(
    0.25,
    9,
  );
  const globe = lowest(boundaryMesh(sphere({ radii: [1], cells: 8 })).mesh, 0, {}, 4);
  expect([...globe].map(Math.round)).toEqual([2, 2, 2, 6]);
  // On a surface, d carries the modes of degree 1 to those of the 2-forms, which approach those of the functions.
  const torus = boundaryMesh(ring(0.4)).mesh;
  expect(lowest(torus, 1, {})[0] / lowest(torus, 0, {})[0]).toBeCloseTo(1, 1);
  expect(lowest(unitBox(2, 2), 1, { zeroOn: "boundary" }, 7).length).toBe(7);
  expect(() => lowest(unitBox(2, 2), 1, { zeroOn: "boundary" }, 8)).toThrow(/only 7 modes/);
  expect(memoryUsage().used).toBe(before);
});

test("a tensor weight moves the modes that it should, and any solver serves", () => {
  using complex = deRham(unitBox(2, 10));
  let solves = 0;
  const solver = (A) => ({
    rows: A.rows,
    columns: A.rows,
    field: "real" as const,
    apply(x, y) {
      solves++;
      y.data.set(cg(A, x, { tolerance: 1e-13 }).solution.data);
    },
  });
  // The lowest mode has E along x, and so the eigenvalue pi^2 / 3.
  using g = metric(complex, {
    zeroOn: "boundary",
    weights: {
      1: [
        [3, 0],
        [0, 1],
      ],
    },
    solver,
  });
  expect(eigenmodes(g, 1, { count: 1, tolerance: 1e-4 }).values[0] / (Math.PI ** 2 / 3)).toBeCloseTo(1, 1);
  expect(solves).toBeGreaterThan(0);
});
