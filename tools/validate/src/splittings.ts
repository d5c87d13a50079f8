// The geometric splittings of AMLI: published step counts, robustness, and local constants.
import { raviartThomas, whitney } from "@proj/fem";
import { type Mesh, refine, subdivide } from "@proj/mesh";
import {
  type AmliOptions,
  discontinuousCbs,
  exactPivot,
  flexibleSteps,
  polynomial,
  provedParameter,
  randomDiscontinuousCbs,
  unstabilized,
} from "@proj/precond-amli";
import {
  type FaceProblem,
  faceSteps,
  fluxSteps,
  jumps,
  majorantProblem,
  majorantWeights,
  nodalSteps,
  sheared,
  squares,
  thesisProblem,
  triangles,
  uniform,
} from "../../../packages/precond-amli/test/splitting-cases";
import { gmshInclusions } from "./diffusion-matrices";
import type { Section } from "./report";

/** A line of a table, and whether it meets its threshold. */
type Line = readonly [met: boolean, ...cells: string[]];

function section(title: string, header: string[], lines: readonly Line[]): Section {
  const failures = lines.filter(([met]) => !met).map(([, ...cells]) => `${title}: ${cells.join(" | ")}`);
  return { title, header, rows: lines.map(([, ...cells]) => cells), failures };
}

const list = (values: readonly number[], digits = 0): string => values.map((value) => value.toFixed(digits)).join(", ");
const growth = (counts: readonly number[]): number =>
  Math.max(...counts.slice(-3)) - counts[Math.max(0, counts.length - 3)];
const isFlat = (counts: readonly number[]): boolean => growth(counts) <= 4 && Math.max(...counts) <= 35;
/** Refinement leaves a fixed mass term behind, so the steps may also climb to those without it. */
const isFlatOrBelow = (counts: readonly number[], without: readonly number[]): boolean =>
  isFlat(counts) || Math.max(...counts) <= Math.min(35, ...without.slice(-1));
const atMost = (counts: readonly number[], limits: readonly number[], slack = 0): boolean =>
  counts.every((count, k) => count <= limits[k] + slack);
const near = (values: readonly number[], expected: readonly number[], tolerance: number): boolean =>
  expected.every((value, k) => k >= values.length || Math.abs(values[k] - value) <= tolerance);

/** `published` is from Wolfmayr (2014), tables 7.1 to 7.8, and `independent` from another code of the same method. */
// biome-ignore format: a row for each run
const THESIS = [
  { name: "a", cycle: "linear", pivot: "lines", degree: 5, published: [20, 24, 26, 27, 27], independent: [15, 21, 21, 21] },
  { name: "a", cycle: "linear", pivot: "lines", degree: 1, published: [20, 36, 61, 102, 170], independent: [15, 24, 30, 35] },
  { name: "a", cycle: "nonlinear", pivot: "lines", degree: 2, published: [20, 25, 27, 28, 29], independent: [15, 21, 22, 23] },
  { name: "a", cycle: "linear", pivot: "exact", degree: 5, published: [12, 16, 16, 16, 16], independent: [3, 8, 9, 8] },
  { name: "a", cycle: "nonlinear", pivot: "exact", degree: 2, published: [12, 16, 17, 18], independent: [3, 8, 9, 9] },
  { name: "b", cycle: "linear", pivot: "lines", degree: 5, published: [22, 29, 27, 27, 27], independent: [18, 21, 21] },
  { name: "b", cycle: "nonlinear", pivot: "lines", degree: 2, published: [22, 31, 30, 29], independent: [18, 21, 23] },
  { name: "b", cycle: "linear", pivot: "exact", degree: 5, published: [16, 18, 16, 16, 16], independent: [3, 12, 10] },
  { name: "b", cycle: "nonlinear", pivot: "exact", degree: 2, published: [16, 20, 18, 17], independent: [3, 12, 11] },
] as const;

function thesis(): Section {
  const lines = THESIS.map(({ name, cycle, pivot, degree, published, independent }): Line => {
    const alpha = pivot === "exact" ? 0.5 : 0.95;
    const stabilizer = cycle === "linear" ? polynomial({ degree, alpha }) : flexibleSteps(degree);
    const options = { stabilizer, pivot: pivot === "exact" ? exactPivot : undefined };
    const counts = published.map((_, k) => nodalSteps(thesisProblem(name, k + 2), options, "ones"));
    const spread = Math.max(...counts.slice(2)) - Math.min(...counts.slice(2));
    const met = atMost(counts, published) && near(counts, independent, 3) && (degree === 1 ? spread > 4 : spread <= 2);
    return [met, name, cycle, pivot, `${degree}`, list(counts), list(published)];
  });
  return section(
    "Linear triangles, 9 to 729 squares a side",
    ["Case", "Cycle", "Pivot", "Degree", "Steps", "Published"],
    lines,
  );
}

/** Each coarsest mesh, and how often it is cut into two parts and into three. */
const shapes = (): [string, Mesh, number[], number[]][] => [
  ["Gmsh", gmshInclusions(2, 0.15), [2, 3, 4], [1, 2, 3]],
  ["Right triangles, 1000 to 1", sheared(triangles(3), 0, 1e-3), [3, 4, 5], [2, 3, 4]],
  ["Angles of 178 degrees", sheared(triangles(3), 0.5, 1e-2), [3, 4, 5], [2, 3, 4]],
];

function nodalRobustness(): Section {
  const lines = shapes().flatMap(([name, coarse, halvings, thirds]) =>
    [2, 3].map((parts): Line => {
      const meshes = (parts === 2 ? halvings : thirds).map((times) => subdivide(coarse, parts, times));
      const run = (jump: number, reaction: number, options?: AmliOptions): number[] =>
        meshes.map((mesh) =>
          nodalSteps({ mesh, diffusivity: jumps(mesh.cellCount, coarse.cellCount, jump), reaction }, options),
        );
      const counts = [run(1, 0), run(1e6, 0), run(1e6, 1e4), run(1e6, 1e12)];
      const vCycle = run(1e6, 0, { stabilizer: unstabilized });
      // Cut in three, blunt triangles level off only on meshes finer than these.
      const mayClimb = parts === 3 && name.startsWith("Angles");
      return [
        mayClimb
          ? Math.max(...counts.flat()) <= 35
          : counts.every((each) => isFlatOrBelow(each, counts[1])) && isFlat(counts[0]),
        name,
        `${parts}`,
        list(meshes.map((mesh) => mesh.vertexCount)),
        ...[...counts, vCycle].map((each) => list(each)),
      ];
    }),
  );
  const header = [
    "Coarsest mesh",
    "Parts",
    "Vertices",
    "Laplacian",
    "Jumps of 1e6",
    "And reaction 1e4",
    "And reaction 1e12",
    "Jumps, V-cycle",
  ];
  return section("Linear triangles, default settings", header, lines);
}

function squareFluxes(): Section {
  const linear = polynomial({ degree: 2, alpha: provedParameter({ cbs: 3 / 8, degree: 2 })?.alpha });
  // Kraus and Tomar (2008), tables 5.3 to 5.5.
  const cycles = [
    ["nonlinear W", flexibleSteps(2), [5, 6, 5, 4, 4]],
    ["linear W", linear, [5, 6, 6, 7, 7]],
    ["V", unstabilized, [5, 7, 8, 9, 11]],
  ] as const;
  const lines = cycles.map(([name, stabilizer, published]): Line => {
    const counts = [32, 64, 128, 256, 512].map((n) => fluxSteps(majorantProblem(n), { stabilizer }));
    const random = [1, 1e-5].map((beta) =>
      [32, 64, 128].map((n) =>
        fluxSteps({ space: raviartThomas(squares(n)), ...majorantWeights(beta) }, { stabilizer }),
      ),
    );
    const met =
      atMost(counts, published, 2) && (name === "V" ? counts[4] >= counts[0] + 3 : Math.max(...random.flat()) <= 13);
    return [met, name, list(counts), list(published), ...random.map((each) => list(each))];
  });
  return section(
    "Fluxes, 32 to 512 squares a side",
    ["Cycle", "Steps", "Published", "Random loads, beta = 1", "beta = 1e-5"],
    lines,
  );
}

function fluxRobustness(): Section {
  const line = (name: string, run: (mass: number, jump: number) => number[]): Line => {
    const counts = [run(1e-12, 1), run(1, 1), run(1e4, 1), run(1e12, 1), run(1e6, 1e6)];
    return [counts.every((each) => isFlatOrBelow(each, counts[1])), name, ...counts.map((each) => list(each))];
  };
  const lines = shapes().flatMap(([name, coarse, halvings]) =>
    [raviartThomas<Mesh>, (mesh: Mesh) => whitney(mesh, 1)].map((spaceOn, k) =>
      line(`${name}, ${k ? "curl" : "div"}`, (mass, jump) =>
        halvings.map((times) => {
          const mesh = refine(coarse, times);
          return fluxSteps({ space: spaceOn(mesh), mass, stiffness: jumps(mesh.cellCount, coarse.cellCount, jump) });
        }),
      ),
    ),
  );
  return section(
    "Fluxes on triangles, three levels",
    ["Coarsest mesh", "Mass 1e-12", "1", "1e4", "1e12", "1e6, jumps of 1e6"],
    lines,
  );
}

function discontinuousSteps(): Section {
  const random = (n: number): Float64Array => new Float64Array(n * n).map(uniform(n));
  const chequered = (n: number): Float64Array =>
    new Float64Array(n * n).map((_, cell) =>
      (Math.floor((4 * (cell % n)) / n) + Math.floor((4 * cell) / n ** 2)) % 2 ? 1e6 : 1,
    );
  const [odd, even] = [
    [17, 33, 65],
    [16, 32, 64],
  ];
  const line = (
    name: string,
    sizes: number[],
    problem: (n: number) => Partial<FaceProblem>,
    independent?: number[],
  ): Line => {
    const counts = sizes.map((n) => faceSteps({ mesh: squares(n), ...problem(n) }));
    const met = isFlat(counts) && atMost(counts.slice(0, independent?.length ?? 0), independent ?? [], 3);
    return [met, name, list(sizes), list(counts), independent ? list(independent) : ""];
  };
  const deep = [...odd, 129];
  const vCycle = deep.map((n) => faceSteps({ mesh: squares(n), penalty: 10 }, { stabilizer: unstabilized }));
  return section(
    "Discontinuous elements",
    ["Problem", "Cells a side", "Steps", "Independent code"],
    [
      line("Rotated bilinear, penalty 10", deep, () => ({ penalty: 10 }), [7, 8, 8]),
      [vCycle[3] > vCycle[0] + 4, "The same, V-cycle", list(deep), list(vCycle), "9, 9, 11"],
      line("Random diffusivity", odd, (n) => ({ penalty: 10, diffusivity: random(n) }), [9, 10, 11]),
      line('Interpolation "mean"', [33], () => ({ penalty: 10, interpolation: "mean" }), [22]),
      line('Interpolation "centre"', [33], () => ({ penalty: 10, interpolation: "centre" }), [18]),
      line("Penalty 1000", [33], () => ({ penalty: 1000 }), [19]),
      line("Bilinear, penalty 10", odd, () => ({ penalty: 10, bilinear: true }), [6, 6, 6]),
      line("Bilinear, default penalty", even, () => ({ bilinear: true })),
      line("Three times as long as wide", [7, 14, 27], (n) => ({ mesh: squares([3 * n, n], 1 / 3) })),
      line("Jumps of 1e6", even, (n) => ({ diffusivity: chequered(n) })),
      line("Reaction 1e12", even, () => ({ reaction: 1e12 })),
      line("Cells of 100 to 1", odd, (n) => ({ mesh: squares(n, 0.01) })),
      line("Cells of 100 to 1", even, (n) => ({ mesh: squares(n, 0.01) })),
      line("Elasticity, Poisson ratio 0.33", [17, 33, 65], () => ({ penalty: 10, poisson: 0.33 })),
      line("Elasticity, bilinear", [16, 32, 64], () => ({ poisson: 0.33, bilinear: true })),
      line("Elasticity, Poisson ratio 0.45", [17, 33, 65], () => ({ penalty: 10, poisson: 0.45 })),
    ],
  );
}

/** Penalty, Poisson ratio, and gamma^2 on levels 1, 3, 5 and 12 from an independent code. */
const SWEEPS = [
  [10, undefined, [0.3602, 0.331, 0.4038, 0.3757]],
  [100, undefined, [0.328, 0.1438, 0.3588, 0.3758]],
  [1000, undefined, [0.3697, 0.0471, 0.1889, 0.3758]],
  [10, 0.33, [0.561, 0.6385, 0.6921, 0.6902]],
  [100, 0.33, [0.3796, 0.3434, 0.6283, 0.6691]],
  [1000, 0.33, [0.3785, 0.0931, 0.4066, 0.6561]],
  [10, 0.4, [0.6687, 0.7499, 0.7947, 0.7982]],
  [1000, 0.4, [0.3841, 0.1107, 0.5292, 0.7591]],
  [1000, 0.49, [0.4949, 0.5633, 0.9062, 0.9698]],
] as const;

function localConstants(): Section[] {
  const sweeps = SWEEPS.map(([penalty, poisson, expected]): Line => {
    const all = discontinuousCbs({ penalty, poisson, levels: 12 });
    const values = [1, 3, 5, 12].map((level) => all[level - 1]);
    return [near(values, expected, 1e-3), `${poisson ?? "diffusion"}`, `${penalty}`, list(values, 4)];
  });
  const penalties = [10, 100, 1000];
  const draws = [undefined, 0.33].flatMap((poisson) => {
    const samples = penalties.map((penalty) =>
      randomDiscontinuousCbs({ penalty, poisson, draws: poisson ? 100 : 300 }),
    );
    return samples.map(({ mean, deviation, least, greatest }, k): Line => {
      const met = poisson
        ? greatest < 1 && Math.abs(deviation - [0.16, 0.11, 0.12][k]) < 0.03
        : Math.abs(mean - [0.375, 0.357, 0.379][k]) < 0.01 &&
          mean >= samples[1].mean &&
          deviation < (samples[k - 1]?.deviation ?? 1);
      return [
        met,
        `${poisson ?? "diffusion"}`,
        `${penalties[k]}`,
        ...[mean, deviation, least, greatest].map((x) => x.toFixed(3)),
      ];
    });
  });
  return [
    section("gamma^2 of discontinuous elements", ["Poisson ratio", "Penalty", "Levels 1, 3, 5, 12"], sweeps),
    section(
      "The same with random coefficients",
      ["Poisson ratio", "Penalty", "Mean", "Deviation", "Least", "Greatest"],
      draws,
    ),
  ];
}

export const amliThesis = async (): Promise<Section[]> => [thesis()];
export const amliTriangles = async (): Promise<Section[]> => [nodalRobustness()];
export const amliFluxes = async (): Promise<Section[]> => [squareFluxes(), fluxRobustness()];
export const amliFaces = async (): Promise<Section[]> => [discontinuousSteps()];
export const amliConstants = async (): Promise<Section[]> => localConstants();
