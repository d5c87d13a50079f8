// The tables of Lazarov, Repin and Tomar (2006) and of Kraus and Tomar (2008), and the choices that they leave untried.
import {
  conforming,
  continuousVectors,
  type DiscontinuousOptions,
  fluxes,
  markBulk,
  markMaximum,
  solveAdaptively,
  witnesses,
} from "@proj/estimators";
import {
  type AnySpace,
  continuous,
  discontinuous,
  loadVector,
  raviartThomas,
  splitDofs,
  stiffness,
  transferMatrix,
} from "@proj/fem";
import { image, ldlt, type SparseMatrix, submatrix, vectors } from "@proj/linalg";
import { type AnyMesh, lShape, refineCubes } from "@proj/mesh";
import { type Amli, amli, fluxSplitting } from "@proj/precond-amli";
import { Scope } from "@proj/runtime";
import { EXAMPLES, type Known, Solved, solved, unitGrid } from "./dg-cases";
import { trials } from "./dg-trials";
import type { Section } from "./report";

/** The penalty is not printed. This one fits the first paper's errors. */
const PENALTY = { penalty: 1000 };
const galerkin = { conforming: conforming.projected({ in: "form" }), witness: false } as const;
export const fluxAmli = (matrix: SparseMatrix, space: AnySpace): Amli =>
  amli(matrix, { splitting: fluxSplitting(space) });

const shown = (value: number): string => (value >= 0.1 ? value.toPrecision(4) : value.toExponential(3));

/** Collects a table, and the figures that miss their marks. */
class Table implements Section {
  readonly rows: string[][] = [];
  readonly failures: string[] = [];

  constructor(
    readonly title: string,
    readonly header: readonly string[],
  ) {}

  within(value: number, least: number, most: number, text: string = shown(value)): string {
    if (!(value >= least && value <= most))
      this.failures.push(`${this.title}, row ${this.rows.length + 1}: ${value} is not from ${least} to ${most}`);
    return text;
  }

  /** Ours, and the other figure in brackets. */
  near(value: number, other: number, tolerance = Infinity): string {
    return this.within(value, other * (1 - tolerance), other * (1 + tolerance), `${shown(value)} (${shown(other)})`);
  }
}

/** Each function takes the number of meshes, so that the tests can run the small ones. */
export function intervals(levels: number): Section {
  const table = new Table("Tables 1 to 4 of 2006: linear elements on intervals", [
    "Example",
    "Cells",
    "Error",
    "Index",
  ]);
  // biome-ignore format: a row for each example
  const printed = [
    ["6.1", EXAMPLES.parabola, [0.05775, 0.02887, 0.01443, 0.007217, 0.003608], [1.023, 1.016, 1.011, 1.008, 1.006]],
    ["6.2", EXAMPLES.skewed, [0.4268, 0.2153, 0.1079, 0.05396, 0.02698], [1.213, 1.125, 1.073, 1.044, 1.027]],
  ] as const;
  for (const [order, [name, known, errors, indices]] of printed.entries()) {
    for (let level = 0; level < levels; level++) {
      using u = solved(unitGrid(10 << level, 1), 1, known, PENALTY);
      const flux = fluxes.minimised({ space: (mesh) => raviartThomas(mesh, { order }), sweeps: 12 });
      const [index, other] = [u.bounds({ ...galerkin, flux }).published.upper / u.error(), indices[level]];
      const [least, most] = order === 0 ? [other - 0.005, other + 0.005] : [1, other + 0.01];
      const compared = table.within(index, least, most, table.near(index, other));
      table.rows.push([name, String(10 << level), table.near(u.error(), errors[level], 0.005), compared]);
    }
  }
  return table;
}

export function squares(levels: number): Section {
  const table = new Table("Tables 5 to 8 of 2006: Q2, with continuous Q2 fluxes after two sweeps", [
    "Example",
    "Cells",
    "Error",
    "beta",
    "b1",
    "b2",
    "Index",
  ]);
  // biome-ignore format: error, beta, b1, b2 and index for each mesh
  const printed = [
    ["6.3", EXAMPLES.sines, [0.005, 0.05, 0.02, 0.05, 0.05], [
      [0.06537, 0.226, 7.338e-3, 7.401e-3, 1.669], [0.01635, 0.19, 4.563e-4, 3.245e-4, 1.602],
      [0.004088, 0.181, 2.841e-5, 1.834e-5, 1.575]]],
    ["6.4", EXAMPLES.exponential, [0.005, 0.02, 0.01, 0.03, 0.04], [
      [0.01993, 0.325, 5.202e-4, 1.088e-3, 1.579], [0.005005, 0.32, 3.293e-5, 6.654e-5, 1.56],
      [0.001252, 0.318, 2.065e-6, 4.133e-6, 1.548]]],
  ] as const;
  const flux = fluxes.minimised({ space: (mesh) => continuousVectors(mesh, { degree: 2 }), sweeps: 2 });
  for (const [name, known, tolerances, rows] of printed) {
    for (const [level, row] of rows.slice(0, levels).entries()) {
      using u = solved(unitGrid(10 << level), 2, known, PENALTY);
      const [error, { beta, b1, b2, upper }] = [u.error(), u.bounds({ ...galerkin, flux }).published];
      // On coarse meshes the printed beta and b2 of the sines are not reproduced by an independent program either.
      const isCompared = (k: number): boolean => name === "6.4" || level >= 2 || k % 2 === 0;
      const figures = [error, beta, b1, b2, upper / error].map((value, k) =>
        table.near(value, row[k], isCompared(k) ? tolerances[k] : Infinity),
      );
      table.rows.push([name, `${10 << level}²`, ...figures]);
    }
  }
  return table;
}

export function lowestOrder(levels: number): Section {
  const header = ["Example", "Cells", "beta", "b1", "b2", "Index", "Our index", "AMLI steps"];
  const table = new Table("Tables 5.1 and 5.2 of 2008: Q1 with penalty 10, and lowest-order fluxes by AMLI", header);
  const bowls = [
    [4.089e-5, 1.122],
    [1.02e-5, 1.088],
    [2.546e-6, 1.064],
  ];
  // biome-ignore format: beta, b1, b2 and index for each mesh
  const sines = [[2.0095, 0.1254, 9.993, 4.278], [2.0024, 0.03162, 2.502, 4.292], [2.0006, 0.007921, 0.6258, 4.285]];
  const flux = fluxes.minimised({ space: raviartThomas, preconditioner: fluxAmli, sweeps: 3 });
  for (const [name, known] of [
    ["5.1", EXAMPLES.bowl],
    ["5.2", EXAMPLES.sines],
  ] as const) {
    for (let level = 0, last = 1.2; level < levels; level++) {
      using u = solved(unitGrid(32 << level), 1, known, { penalty: 10 });
      const [error, { upper: ours, published, iterations, guaranteed }] = [u.error(), u.bounds({ ...galerkin, flux })];
      const { beta, b1, b2, upper } = published;
      const index = upper / error;
      const figures =
        name === "5.2"
          ? [beta, b1, b2, index].map((value, k) => table.near(value, sines[level][k], [0.01, 0.02, 0.005, 0.02][k]))
          : [
              shown(beta),
              table.near(b1, bowls[level][0], 0.01),
              table.within(b2, 0, 1e-10),
              table.within(index, 1, last, table.near(index, bowls[level][1])),
            ];
      last = index;
      if (guaranteed !== (name === "5.2")) table.failures.push(`Example ${name} is wrongly flagged`);
      const steps = table.within(Math.max(...iterations), 1, 13, iterations.join(", "));
      table.rows.push([name, `${32 << level}²`, ...figures, table.within(ours / error, 1, 2), steps]);
    }
  }
  return table;
}

export function peak(levels: number): Section {
  const table = new Table("Table 3.1 of 2008: a sharp peak, Q2 on 20² cells, two sweeps", [
    "Degree of the flux",
    "Index",
    "Our index",
  ]);
  using u = solved(unitGrid(20), 2, EXAMPLES.peak, PENALTY);
  const error = u.error();
  let last = Infinity;
  for (const [k, printed] of [15.63, 5.07, 2.149, 1.282, 1.062].slice(0, levels).entries()) {
    const flux = fluxes.minimised({ space: (mesh) => continuousVectors(mesh, { degree: k + 2 }), sweeps: 2 });
    const { upper, published } = u.bounds({ ...galerkin, flux });
    const index = published.upper / error;
    table.rows.push([
      String(k + 2),
      table.within(index, 1, last, table.near(index, printed, 0.1)),
      table.within(upper / error, 1, index),
    ]);
    last = index;
  }
  return table;
}

/** The conforming Q1 solution, as a function of the discontinuous space. */
function bilinear(mesh: AnyMesh, known: Known): Solved {
  return new Solved(discontinuous(mesh), known, {}, (method) => {
    using scope = new Scope();
    const space = scope.own(continuous(mesh));
    const { free } = splitDofs(space);
    const [loads, u] = [loadVector(space, known.source ?? (() => 0)), new Float64Array(space.size)];
    const factor = scope.own(ldlt(scope.own(submatrix(scope.own(stiffness(space)), free))));
    image(factor, vectors(Float64Array.from(free, (dof) => loads[dof]))).data.forEach((value, row) => {
      u[free[row]] = value;
    });
    return image(scope.own(transferMatrix(space, method.space)), vectors(u)).data;
  });
}

/** The figures in brackets are those of an independent program. */
export function cheapChoices(levels: number): Section {
  const header = ["Example", "Cells", "Averaged flux", "Minimised flux", "Witness from the finer mesh"];
  const table = new Table("Conforming Q1 with lowest-order fluxes: the published bounds over the error", header);
  for (const [name, known, averaged, minimised] of [
    ["6.3", EXAMPLES.sines, [4.28, 4.25, 4.25], [4.227, 4.239, 4.242]],
    ["6.4", EXAMPLES.exponential, [5.85, 7.76, 10.46], [2.179, 2.187, 2.189]],
  ] as const) {
    for (let level = 0; level < levels; level++) {
      const mesh = unitGrid(16 << level);
      using u = bilinear(mesh, known);
      using finer = bilinear(refineCubes(mesh), known);
      const published = (options: DiscontinuousOptions) =>
        u.bounds({ conforming: conforming.averaged(), flux: fluxes.averaged(), witness: false, ...options }).published;
      const error = u.error();
      table.rows.push([
        name,
        `${16 << level}²`,
        table.near(published({}).upper / error, averaged[level], 0.05),
        table.near(
          published({ flux: fluxes.minimised({ space: raviartThomas }) }).upper / error,
          minimised[level],
          0.05,
        ),
        table.near(published({ witness: witnesses.finer(finer) }).lower / error, 0.866, 0.01),
      ]);
    }
  }
  return table;
}

export function defaults(levels: number): Section {
  const header = [
    "Example",
    "Cells",
    "Penalty",
    "Published lower",
    "Lower",
    "Upper",
    "Published upper",
    "Marked alike",
  ];
  const table = new Table("Q2 with the default choices: the bounds over the error", header);
  for (const [name, known] of [
    ["6.3", EXAMPLES.sines],
    ["6.4", EXAMPLES.exponential],
  ] as const) {
    for (let level = 0; level < levels; level++) {
      for (const penalty of [1000, undefined]) {
        using u = solved(unitGrid(10 << level), 2, known, { penalty });
        const [error, { lower, upper, published, indicators }] = [u.error(), u.bounds()];
        const [guessed, right] = [indicators, u.method.squaredErrors(u.values, known.exact)].map(
          (each) => new Set(markMaximum(each, 0.25)),
        );
        const overlap = [...guessed].filter((cell) => right.has(cell)).length / new Set([...guessed, ...right]).size;
        table.rows.push([
          name,
          `${10 << level}²`,
          String(penalty ?? "default"),
          table.within(published.lower / error, penalty ? 0.88 : 0, 1, (published.lower / error).toFixed(3)),
          table.within(lower / error, 0.9, 1),
          table.within(upper / error, 1, 1.3),
          shown(published.upper / error),
          table.within(overlap, 0.6, 1, `${Math.round(100 * overlap)}%`),
        ]);
      }
    }
  }
  return table;
}

export function choices(cells: number): Section {
  const table = new Table(`One choice changed at a time: Example 6.4, Q1 on ${cells}² cells, default penalty`, [
    "Choice",
    "Lower / error",
    "Upper / error",
    "Published upper / error",
  ]);
  const mesh = unitGrid(cells);
  const fine = refineCubes(mesh);
  using u = solved(mesh, 1, EXAMPLES.exponential);
  using finer = solved(fine, 1, EXAMPLES.exponential);
  const error = u.error();
  const all: Record<string, DiscontinuousOptions> = {
    "None changed": {},
    "`conforming.averaged()`": { conforming: conforming.averaged() },
    "`conforming.subdivided()`": { conforming: conforming.subdivided() },
    '`conforming.projected({ in: "form" })`': { conforming: conforming.projected({ in: "form" }) },
    "`conforming.projected({ mesh })`": { conforming: conforming.projected({ mesh: fine }) },
    "`fluxes.averaged()`": { flux: fluxes.averaged() },
    "`fluxes.lifted()`": { flux: fluxes.lifted() },
    "`fluxes.finer(solution)`": { flux: fluxes.finer(finer) },
    "`fluxes.minimised({ space: raviartThomas })`": { flux: fluxes.minimised({ space: raviartThomas }) },
    "`witnesses.finer(solution)`": { witness: witnesses.finer(finer) },
  };
  for (const [name, options] of Object.entries(all)) {
    const { lower, upper, published } = u.bounds(options);
    table.rows.push([
      name,
      table.within(lower / error, 0.8, 1),
      table.within(upper / error, 1, Infinity),
      shown(published.upper / error),
    ]);
  }
  return table;
}

/** With a unit source the solution is singular at the inner corner, which holds uniform meshes to an exponent of -1/3. */
export function corner(maxUnknowns: number): Section {
  const table = new Table("Adaptive P2 on an L", [
    "Marking",
    "Steps",
    "Unknowns",
    "Lower",
    "Upper",
    "Exponent of the upper bound",
  ]);
  for (const [name, mark, least, most] of [
    ["Bulk, 0.5", (indicators: Float64Array) => markBulk(indicators, 0.5), -1.3, -0.9],
    ["Maximum, 0.1", (indicators: Float64Array) => markMaximum(indicators, 0.1), -1.3, -0.9],
    ["All cells", (indicators: Float64Array) => Int32Array.from(indicators.keys()), -0.5, -0.25],
  ] as const) {
    const { history } = solveAdaptively(lShape({ cells: 4 }), () => ({ source: () => 1 }), {
      degree: 2,
      tolerance: 1e-9,
      mark,
      maxUnknowns,
    });
    const last = history[history.length - 1];
    const first = history.findLast(({ unknowns }) => unknowns <= last.unknowns / 4) ?? history[0];
    const exponent = Math.log(last.upper / first.upper) / Math.log(last.unknowns / first.unknowns);
    const figures = [
      shown(last.lower),
      table.within(last.upper, last.lower, 2 * last.lower),
      table.within(exponent, least, most, exponent.toFixed(2)),
    ];
    table.rows.push([name, String(history.length), String(last.unknowns), ...figures]);
  }
  return table;
}

export async function discontinuousBounds(): Promise<Section[]> {
  return [
    intervals(5),
    squares(3),
    lowestOrder(3),
    peak(5),
    cheapChoices(3),
    defaults(2),
    choices(16),
    corner(8000),
    trials(300),
  ];
}
