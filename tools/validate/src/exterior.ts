// Discrete exterior calculus against known topology and closed forms.
import {
  bettiNumbers,
  cohomology,
  type Degree,
  deRham,
  deRhamMap,
  eigenmodes,
  freeSimplices,
  harmonicForms,
  hodgeDecomposition,
  metric,
  pointwise,
} from "@proj/dec";
import { ldlt, linearCombination, submatrix } from "@proj/linalg";
import { boundaryMesh, box, type Mesh, sphere } from "@proj/mesh";
import { certifiedRank } from "../../../packages/dec/test/certificate";
import { fiveHoles, knot, ring, shell, voxels } from "../../../packages/dec/test/shapes";
import { renumbered } from "../../../packages/dec/test/support";
import type { Section } from "./report";

const surfaceOf = (mesh: Mesh): Mesh => boundaryMesh(mesh).mesh;
/** Bars along the edges of a grid of 4^3 cubes: 300 bars on 125 joints. */
const scaffold = (): Mesh => voxels([9, 9, 9], (i, j, k) => (i % 2) + (j % 2) + (k % 2) < 2);

const BODIES: [name: string, make: () => Mesh, betti: number[]][] = [
  ["Solid torus", () => ring(0.25), [1, 1, 0, 0]],
  ["Its surface", () => surfaceOf(ring(0.25)), [1, 2, 1]],
  ["Hollow shell", () => shell(0.15), [1, 0, 1, 0]],
  ["Plate with five holes", () => fiveHoles(3, 0.12), [1, 5, 0, 0]],
  ["Its surface", () => surfaceOf(fiveHoles(3, 0.12)), [1, 10, 1]],
  ["Trefoil", () => knot(3, "tube", 3), [1, 1, 0, 0]],
  ["Box with a (2, 7) knot as a cavity", () => knot(7, "complement", 2), [1, 1, 1, 0]],
  ["Its two surfaces", () => surfaceOf(knot(7, "complement", 2)), [2, 2, 2]],
  ["Scaffold", scaffold, [1, 176, 0, 0]],
];

function topology(): Section {
  const failures: string[] = [];
  const rows = BODIES.map(([name, make, expected]) => {
    using complex = deRham(renumbered(make()));
    const betti = bettiNumbers(complex);
    const [absolute, relative] = [undefined, "boundary" as const].map((zeroOn) =>
      betti.map((_, k) => certifiedRank(complex, k as Degree, { zeroOn })),
    );
    if ([betti, absolute, relative.toReversed()].some((ranks) => String(ranks) !== String(expected)))
      failures.push(`Cohomology: ${name}`);
    const largest = cohomology(complex, 1).cocycles.reduce(
      (most, { coefficients }) => coefficients.reduce((a, b) => Math.max(a, Math.abs(b)), most),
      0,
    );
    return [
      name,
      String(complex.mesh.cellCount),
      ...[expected, absolute, relative].map((ranks) => ranks.join(", ")),
      String(largest),
    ];
  });
  const header = [
    "Body",
    "Cells",
    "Betti numbers",
    "Generators",
    "Relative to the boundary",
    "Largest entry of a 1-cocycle",
  ];
  return { title: "Integer cohomology, with the vertices numbered at random", header, rows, failures };
}

interface Level {
  readonly edges: number;
  readonly error: number;
}

/** The order in the mesh size between each level and the one before, which must reach 1.8 at the end. */
function withOrders(name: string, dimension: number, levels: Level[], failures: string[]): string[][] {
  return levels.map(({ edges, error }, i) => {
    const order = i && (dimension * Math.log(levels[i - 1].error / error)) / Math.log(edges / levels[i - 1].edges);
    if (i === levels.length - 1 && !(order >= 1.8)) failures.push(`${name}: order ${order.toFixed(2)}, below 1.8`);
    return [name, String(edges), error.toExponential(2), i ? order.toFixed(2) : ""];
  });
}

const times = (count: number, value: number): number[] => Array(count).fill(value);

const CAVITIES: [name: string, make: (cells: number) => Mesh, exact: number[], next: number][] = [
  // l^2 + m^2 + n^2, twice if none of them is zero.
  [
    "Cube, 17 modes",
    (cells) => box({ min: [0, 0, 0], max: times(3, Math.PI), cells }),
    [...times(3, 2), ...times(2, 3), ...times(6, 5), ...times(6, 6)],
    8,
  ],
  // The first zeros of (x j_1(x))' and (x j_2(x))', and then that of j_1.
  [
    "Ball, 8 modes",
    (cells) => sphere({ radii: [1], cells }),
    [...times(3, 2.74370727 ** 2), ...times(5, 3.87023858 ** 2)],
    4.49340946 ** 2,
  ],
];

function cavities(): Section {
  const failures: string[] = [];
  const rows = CAVITIES.flatMap(([name, make, exact, next]) => {
    const counts: number[] = [];
    const levels = [8, 12, 16].map((cells) => {
      using complex = deRham(make(cells));
      const walls = { zeroOn: "boundary" } as const;
      using g = metric(complex, walls);
      const { values } = eigenmodes(g, 1, { count: exact.length, tolerance: 1e-5 });
      const shift = (exact[exact.length - 1] + next) / 2;
      // biome-ignore format: K - shift M
      using shifted = linearCombination([[1, g.stiffness(1)], [-shift, g.star(1)]]);
      using inside = submatrix(shifted, freeSimplices(complex, 1, walls));
      using factor = ldlt(inside);
      counts.push(factor.negativePivots() - freeSimplices(complex, 0, walls).length - exact.length);
      return { edges: complex.count(1), error: Math.max(...exact.map((value, i) => Math.abs(values[i] / value - 1))) };
    });
    if (counts.some((count) => count !== 0)) failures.push(`${name}: spurious modes`);
    return withOrders(name, 3, levels, failures).map((row, i) => [...row, String(counts[i])]);
  });
  const header = ["Cavity", "Edges", "Largest relative error", "Order", "Spurious modes"];
  return { title: "Eigenvalues of cavities with conducting walls", header, rows, failures };
}

function harmonics(): Section {
  const failures: string[] = [];
  const onTorus = (["galerkin", "circumcentric"] as const).flatMap((stars) => {
    const levels = [0.4, 0.2, 0.1].map((size) => {
      using complex = deRham(surfaceOf(ring(size)));
      using g = metric(complex, { stars });
      const angle = pointwise((x, y) => [-y / (x * x + y * y), x / (x * x + y * y), 0]);
      const [norm] = g.norm(hodgeDecomposition(g, deRhamMap(complex, 1, angle)).harmonic);
      return { edges: complex.count(1), error: Math.abs(norm ** 2 / ((4 * Math.PI ** 2) / Math.sqrt(3)) - 1) };
    });
    return withOrders(`Angle on a torus, ${stars}`, 2, levels, failures);
  });
  const inShell = [0.25, 0.125, 0.0625].map((size) => {
    using complex = deRham(shell(size));
    using g = metric(complex, { zeroOn: "boundary" });
    const [norm] = g.norm(harmonicForms(g, 1, { basis: "periods" })[0]);
    return { edges: complex.count(1), error: Math.abs(norm ** 2 / (4 * Math.PI) - 1) };
  });
  const rows = [...onTorus, ...withOrders("Spherical capacitor", 3, inShell, failures)];
  return {
    title: "The energy of harmonic 1-forms",
    header: ["Form", "Edges", "Relative error", "Order"],
    rows,
    failures,
  };
}

export async function exterior(): Promise<Section[]> {
  return [topology(), cavities(), harmonics()];
}
