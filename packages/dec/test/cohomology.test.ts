import { bettiNumbers, boundaryComplex, chain, cohomology, d, deRham, expand, integrate, wedge } from "@proj/dec";
import type { SparseMatrix } from "@proj/linalg";
import { boundaryMesh } from "@proj/mesh";
import { expect, test } from "vitest";
import { certifiedRank } from "./certificate";
import { fiveHoles, knot, ring, sewnDisks, shell, voxels } from "./shapes";
import { degreesOf, formOf, largest, noise, renumbered, SPHERE, unitBox } from "./support";

test.each([
  ["a solid torus", () => ring(0.9), [1, 1, 0, 0]],
  ["its surface", () => boundaryMesh(ring(0.9)).mesh, [1, 2, 1]],
  ["a sphere", () => SPHERE, [1, 0, 1]],
  ["a hollow shell", () => shell(0.5), [1, 0, 1, 0]],
  ["a flat plate with five holes", () => fiveHoles(2, 0.5), [1, 5, 0]],
  ["a solid one", () => fiveHoles(3, 0.5), [1, 5, 0, 0]],
  ["its surface", () => boundaryMesh(fiveHoles(3, 0.5)).mesh, [1, 10, 1]],
  ["a trefoil", () => knot(3, "tube"), [1, 1, 0, 0]],
  ["a box with a trefoil cavity", () => knot(3, "complement"), [1, 1, 1, 0]],
  ["its two surfaces", () => boundaryMesh(knot(3, "complement")).mesh, [2, 2, 2]],
])(
  "%s has its Betti numbers and generators, and relative to the boundary those of Lefschetz duality",
  (_, make, betti) => {
    using complex = deRham(renumbered(make()));
    const degrees = degreesOf(complex.mesh);
    expect(bettiNumbers(complex)).toEqual(betti);
    expect(degrees.map((k) => certifiedRank(complex, k))).toEqual(betti);
    expect(degrees.map((k) => certifiedRank(complex, k, { zeroOn: "boundary" }))).toEqual(betti.toReversed());
  },
);

test("two electrodes on a cube have one path between them", () => {
  using complex = deRham(unitBox(3, 2));
  expect(bettiNumbers(complex, { zeroOn: ["xmin", "xmax"] })).toEqual([0, 1, 0, 0]);
  expect(certifiedRank(complex, 1, { zeroOn: ["xmin", "xmax"] })).toBe(1);
  expect(() => bettiNumbers(complex, { zeroOn: ["xmni"] })).toThrow(/xmin/);
  expect(() => bettiNumbers(complex, { zeroOn: "xmin" as never })).toThrow(/list of names/);
  expect(() => cohomology(complex, 4 as never)).toThrow(/degree 4/);
});

test("the cycle of a torus goes once around the axis", () => {
  using complex = deRham(ring(0.7));
  const angle = formOf(complex, 1, (x, y) => [-y, x, 0].map((c) => c / (x * x + y * y)));
  expect(Math.abs(integrate(angle, cohomology(complex, 1).cycles[0])[0][0])).toBeCloseTo(2 * Math.PI, 3);
});

test.each(["tube", "complement"] as const)("on the surface of a knot's %s, generators cross once", (part) => {
  using solid = deRham(renumbered(knot(5, part)));
  using surface = boundaryComplex(solid);
  const { cocycles, cycles } = cohomology(surface, 1);
  const [a, b] = cocycles.map(expand);
  expect(Math.abs(integrate(wedge(a, b), chain(surface, 2))[0][0])).toBeCloseTo(1, 10);
  // Half of the classes come from the solid.
  const trace = surface.trace(1).of(expand(cohomology(solid, 1).cocycles[0]));
  expect(largest(d(trace).data)).toBe(0);
  expect(cycles.some((cycle) => integrate(trace, cycle)[0][0] !== 0)).toBe(true);
});

test.each([
  [["abaB"], [1, 1, 0], 2],
  [["aabbb"], [1, 1, 0], 1],
  [["aaaabbbbbb"], [1, 1, 0], 2],
  [["aabbb", "aaabbbbbbb"], [1, 0, 0], 5],
  [["aabb", "aaabbb"], [1, 1, 1], 1],
])("disks sewn along %j, which no matching resolves, have the homology of their words", (words, betti, order) => {
  for (const mesh of [sewnDisks(...words), renumbered(sewnDisks(...words))]) {
    using complex = deRham(mesh);
    expect(degreesOf(mesh).map((k) => certifiedRank(complex, k))).toEqual(betti);
    expect(cohomology(complex, 2).torsion.reduce((product, each) => product * each, 1)).toBe(order);
  }
});

/** Over the field of two elements, which for a body in space is the rank over the reals. */
function rankOf({ rows, pattern }: SparseMatrix): number {
  const pivots = new Map<number, Set<number>>();
  for (let row = 0; row < rows; row++) {
    const line = new Set(pattern.columnIndex.subarray(pattern.rowStart[row], pattern.rowStart[row + 1]));
    while (pivots.has(Math.max(...line)))
      for (const j of pivots.get(Math.max(...line)) ?? []) if (!line.delete(j)) line.add(j);
    if (line.size > 0) pivots.set(Math.max(...line), line);
  }
  return pivots.size;
}

test.each([0.15, 0.3, 0.5, 0.8])(
  "a sponge of density %d, pinched in places, agrees with plain elimination",
  (density) => {
    const draws = noise(7 ** 3);
    using complex = deRham(renumbered(voxels([7, 7, 7], (i, j, k) => Math.abs(draws[49 * i + 7 * j + k]) < density)));
    const ranks = [0, rankOf(complex.d(0)), rankOf(complex.d(1)), rankOf(complex.d(2)), 0];
    for (const k of degreesOf(complex.mesh))
      expect(certifiedRank(complex, k)).toBe(complex.count(k) - ranks[k] - ranks[k + 1]);
  },
);
