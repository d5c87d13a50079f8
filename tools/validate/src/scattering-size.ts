// Curved elements, large wavenumbers, awkward shapes and interior resonances: errors, and the iterations of each method.
import { type ScatteringReport, solve } from "@proj/dec-sie";
import type { Complex } from "@proj/linalg";
import { boundaryMesh, box, ellipsoid, type Mesh, plate, sphere, torus, translate } from "@proj/mesh";
import { sizesOf } from "../../../apps/dec-sie/src/potentials/sizes";
import { ballProblem, COATED, type CoatedBall, rcsError } from "../../../apps/dec-sie/test/ball-rcs";
import { relativeError } from "../../../apps/dec-sie/test/mie-errors";
import { carved, joined, moved } from "../../../apps/dec-sie/test/problems";
import type { Section } from "./report";

const METHODS = ["direct", "multigrid", "amli"] as const;
export const short = (x: number): string => String(Number(x.toPrecision(2)));
export const named = (list: readonly Complex[]): string =>
  list.map(([re, im]) => (im ? `${re}+${im < 1e3 ? im : im.toExponential().replace("+", "")}i` : re)).join("; ");
const ball = (k: number, ...permittivities: Complex[]): CoatedBall => ({ k, permittivities });

/** A coarse ball has one layer of cells to each shell, however thick. Short waves need thin ones. */
const SHELLS = [0.25, 0.5, 0.75, 1];

/** A ball of one material needs no sphere of radius 0.5. */
function plainProblem(each: CoatedBall, size: number) {
  const [core, coat] = each.permittivities;
  const mesh = { shape: "sphere", radii: coat ? [0.5, 1] : each.k > 6 ? SHELLS : [1], size };
  return { ...ballProblem(each, {}), mesh, ...(coat ? {} : { materials: { all: { permittivity: core } } }) };
}

export class Table {
  readonly rows: string[][] = [];
  readonly failures: string[] = [];

  constructor(
    readonly title: string,
    readonly header: readonly string[],
  ) {}

  /** The value as text. */
  atMost(name: string, value: number, most: number): string {
    if (!(value <= most)) this.failures.push(`${name}: ${value.toPrecision(3)}, above ${most}`);
    return Number.isInteger(value) ? String(value) : short(value);
  }

  async runs(name: string, problem: object, mesh?: Mesh): Promise<ScatteringReport[]> {
    const { runs } = (await solve(problem, { mesh })).result;
    if (!runs.every((run) => run.converged)) this.failures.push(`${name} did not converge`);
    return [...runs];
  }
}

// The last two figures are the nodes and the error of an independent prototype, on meshes by Gmsh.
// biome-ignore format: a table
const CURVED: readonly (readonly [CoatedBall, order: number, size: number, nodes: number, error: number])[] = [
  [COATED,                   1, 0.2,  1451, 4.2],
  [COATED,                   2, 0.52, 366,  0.99],
  [COATED,                   2, 0.37, 972,  0.29],
  [COATED,                   3, 0.57, 892,  0.21],
  [COATED,                   4, 0.75, 1253, 0.065],
  [COATED,                   4, 0.48, 2999, 0.006],
  [{ ...COATED, k: 6 },      3, 0.39, 2823, 1.2],
  [{ ...COATED, k: 6 },      4, 0.53, 2539, 0.42],
  [ball(1e-8, [2.25, 0]),    2, 0.43, 432,  0.32],
  [ball(1e-8, [2.25, 0]),    3, 0.46, 1327, 0.13],
  [ball(0.55, [45, 0]),      2, 0.43, 432,  0.66],
  [ball(0.55, [45, 0]),      3, 0.46, 1327, 0.14],
  [ball(0.5, [-4, 0.3]),     2, 0.43, 432,  0.42],
  [ball(0.5, [-4, 0.3]),     3, 0.46, 1327, 0.13],
  [ball(3e-3, [1, 1e6]),     2, 0.43, 432,  0.34],
  [ball(3e-3, [1, 1e6]),     3, 0.46, 1327, 0.13],
  [ball(Math.PI, [1.5, 0]),  2, 0.43, 432,  2.9],
  [ball(Math.PI, [1.5, 0]),  3, 0.46, 1327, 0.011],
];

async function curved(): Promise<Section> {
  const table = new Table(
    "Curved elements on a unit ball: the error of the RCS in percent, beside that of a prototype",
    ["k", "Permittivity", "Order", "Nodes", "Prototype's", "Error", "Prototype's", "Iterations"],
  );
  for (const [each, order, size, nodes, error] of CURVED) {
    const name = `k = ${short(each.k)}, ${named(each.permittivities)}, order ${order}, size ${size}`;
    const problem = plainProblem(each, size);
    const [run] = await table.runs(name, { ...problem, order });
    table.rows.push([
      short(each.k),
      named(each.permittivities),
      String(order),
      table.atMost(`${name}, nodes`, sizesOf(sphere(problem.mesh), order).nodes, 1.5 * nodes),
      String(nodes),
      table.atMost(`${name}, error`, rcsError(each, run), error),
      String(error),
      String(run.solver.passes[0]),
    ]);
  }
  return table;
}

async function compressed(): Promise<Section> {
  const table = new Table("H-matrices in place of dense operators, on the coated ball at k = 2", [
    "Order",
    "Unknowns",
    "Compression",
    "Change of the far field",
    "Iterations, dense",
    "Iterations, compressed",
  ]);
  for (const [order, size, compression] of [
    [1, 0.18, 1e-4],
    [2, 0.3, 1e-5],
    [3, 0.42, 1e-6],
    [4, 0.55, 1e-6],
  ]) {
    const name = `order ${order}, compressed`;
    const problem = { ...ballProblem(COATED, { size }), order };
    const [dense] = await table.runs(name, { ...problem, solver: { compression: "none" } });
    const [run] = await table.runs(name, { ...problem, solver: { compression } });
    const [found, wanted] = [run, dense].map(({ farField }) => farField.map(({ F }) => F));
    const change = relativeError(found, wanted);
    table.atMost(`${name}, change`, change, compression);
    table.rows.push([
      ...[order, run.unknowns].map(String),
      compression.toExponential(),
      change.toExponential(0),
      String(dense.iterations),
      table.atMost(`${name}, iterations`, run.iterations, dense.iterations + 1),
    ]);
  }
  return table;
}

export const curvedElements = async (): Promise<Section[]> => [await curved(), await compressed()];

/** The last two figures are thresholds: of the error, and of the iterations with factors. Cycles may take twice as many. */
type Case = readonly [CoatedBall, order: number, size: number, error: number, iterations: number];

// biome-ignore format: a table
const SMALL: readonly Case[] = [
  [COATED,                1, 0.2,  5,    20],
  [COATED,                2, 0.52, 1,    20],
  [COATED,                3, 0.57, 0.25, 20],
  [COATED,                4, 0.75, 0.1,  20],
  [ball(3e-3, [1, 1e6]),  2, 0.43, 0.34, 24],
  [ball(1e-5, [1, 1e10]), 2, 0.43, 0.34, 24],
  [ball(0.5, [-4, 0.3]),  2, 0.43, 0.42, 20],
];

// biome-ignore format: a table
const LARGE: readonly Case[] = [
  [{ ...COATED, k: 6 },   3, 0.39, 1.2,  45],
  [ball(10, [1.5, 0]),    4, 0.42, 0.3,  42],
  [ball(10, [2.25, 0.1]), 4, 0.42, 1,    78],
];

async function iterations(title: string, cases: readonly Case[]): Promise<Section[]> {
  const table = new Table(title, ["k", "Permittivity", "Order", "Unknowns", "Error of the RCS (%)", ...METHODS]);
  for (const [each, order, size, error, most] of cases) {
    const name = `k = ${each.k}, ${named(each.permittivities)}, order ${order}`;
    const runs: ScatteringReport[] = [];
    for (const preconditioner of METHODS)
      runs.push(...(await table.runs(name, { ...plainProblem(each, size), order, solver: { preconditioner } })));
    table.rows.push([
      String(each.k),
      named(each.permittivities),
      String(order),
      String(runs[0].unknowns),
      table.atMost(`${name}, error`, Math.max(...runs.map((run) => rcsError(each, run))), error),
      ...runs.map((run, m) => table.atMost(`${name}, ${METHODS[m]}`, run.iterations, m === 0 ? most : 2 * most)),
    ]);
  }
  return [table];
}

export const smallBalls = (): Promise<Section[]> => iterations("A unit ball, by order and by material", SMALL);
export const largeBalls = (): Promise<Section[]> => iterations("A unit ball that is wavelengths across", LARGE);

const unitBall = (cells: number): Mesh => sphere({ radii: [1], cells });

/** Each with the wavenumber, the order, and a mesh for the steps 1 and 2. */
const SHAPES: readonly (readonly [name: string, k: number, order: number, mesh: (step: number) => Mesh])[] = [
  ["Rod, 1 by 1 by 100", 0.1, 1, (n) => box({ min: [0, 0, 0], max: [1, 1, 100], cells: [2 * n, 2 * n, 25 * n] })],
  ["Plate, 100 by 100 by 1", 0.04, 1, (n) => box({ min: [0, 0, 0], max: [100, 100, 1], cells: [10 * n, 10 * n, n] })],
  ["Spheroid, 10 to 1", 0.4, 2, (n) => ellipsoid({ semiAxes: [1, 1, 10], size: 4 / n })],
  [
    "Cube, graded to its edges",
    1,
    1,
    (n) =>
      moved(box({ min: [-1, -1, -1], max: [1, 1, 1], cells: 6 * n }), (p) => p.map((x) => Math.sin((Math.PI * x) / 2))),
  ],
  ["Ball, graded to its centre", 1, 1, (n) => moved(unitBall(6 * n), (p) => p.map((x) => x * Math.hypot(...p) ** 2))],
  ["Ring", 1, 1, (n) => torus({ majorRadius: 1.5, minorRadius: 0.4, size: 0.7 / n })],
  [
    "Hollow cube",
    0.7,
    1,
    (n) => carved(box({ min: [-1, -1, -1], max: [1, 1, 1], cells: 6 * n }), (p) => p.some((x) => Math.abs(x) > 2 / 3)),
  ],
  [
    "Plate with two holes",
    1,
    1,
    (n) =>
      plate({
        min: [-2, -1, 0],
        max: [2, 1, 0.2],
        holes: [-1, 1].map((x) => ({ centre: [x, 0], radius: 0.5 })),
        size: 0.3 / n,
      }),
  ],
  ["Two balls, 100 radii apart", 0.5, 1, (n) => joined(unitBall(4 * n), translate(unitBall(4 * n), [0, 100, 0]))],
];

export async function shapes(): Promise<Section[]> {
  const methods = METHODS.slice(0, 2);
  const table = new Table("Bodies of permittivity 4, on a mesh and on one of half its size", [
    "Body",
    "Order",
    "Boundary triangles",
    "Defect of the optical theorem (%)",
    ...methods,
  ]);
  for (const [name, k, order, meshOf] of SHAPES) {
    const meshes = [1, 2].map(meshOf);
    const problem = {
      kind: "scattering",
      materials: { all: { permittivity: 4 } },
      wavelength: (2 * Math.PI) / k,
      source: { planeWave: { direction: [0.6, 0, 0.8], polarization: [0.8, 0, -0.6] } },
      order,
      outputs: { farField: { theta: [(Math.acos(0.8) * 180) / Math.PI], phi: [0] }, fields: false },
    };
    const runs: ScatteringReport[][] = methods.map(() => []);
    for (const [m, preconditioner] of methods.entries())
      for (const mesh of meshes)
        runs[m].push(...(await table.runs(name, { ...problem, solver: { preconditioner } }, mesh)));
    const defects = runs[0].map(({ farField: [{ F }], crossSections }) => {
      const extinction = ((4 * Math.PI) / k) * (0.8 * F[0][1] - 0.6 * F[2][1]);
      return 100 * Math.abs(extinction / (crossSections?.extinction ?? 0) - 1);
    });
    table.rows.push([
      name,
      String(order),
      meshes.map((mesh) => boundaryMesh(mesh).mesh.cellCount).join(" / "),
      `${short(defects[0])} / ${table.atMost(`${name}, optical theorem`, defects[1], 1)}`,
      ...runs.map(([coarse, fine], m) => {
        const most = m === 0 ? Math.min(25, coarse.iterations + 3) : 50;
        return `${coarse.iterations} / ${table.atMost(`${name}, ${methods[m]}`, fine.iterations, most)}`;
      }),
    ]);
  }
  return [table];
}

const steps = (from: number, step: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => from + i * step);

/** The single layer of the polyhedron with 8 cells across is singular at 3.1606545; that of the ball at pi and 4.4934. */
const SWEEPS: readonly (readonly [mesh: object, order: number, wavenumbers: number[]])[] = [
  [{ cells: 8 }, 1, [-1e-2, -1e-3, -1e-4, -1e-5, 0, 1e-5, 1e-4, 1e-3, 1e-2].map((gap) => 3.1606545 + gap)],
  [{ size: 0.55 }, 2, steps(3.139, 2.5e-4, 41)],
  [{ size: 0.55 }, 2, steps(4.49, 5e-4, 41)],
];

export async function resonances(): Promise<Section[]> {
  const table = new Table("Sweeps across the interior resonances of a unit ball of permittivity 1.5", [
    "Order",
    "k",
    "Points",
    "Error of the RCS (%)",
    "Greatest over least",
    "Iterations",
  ]);
  for (const [mesh, order, wavenumbers] of SWEEPS) {
    const balls = wavenumbers.map((k) => ball(k, [1.5, 0]));
    const range = [0, -1].map((i) => wavenumbers.at(i)?.toFixed(3)).join(" to ");
    // A first guess from the point before would hide a spike in the iterations.
    const solver = { reuse: false };
    const wavelength = wavenumbers.map((k) => (2 * Math.PI) / k);
    const runs = await table.runs(range, { ...ballProblem(balls[0], mesh), order, wavelength, solver });
    const [errors, counts] = [runs.map((run, i) => rcsError(balls[i], run)), runs.map((run) => run.iterations)];
    const ratio = Math.max(...errors) / Math.min(...errors);
    table.atMost(`k = ${range}, spread of the error`, ratio, 1.05);
    table.rows.push([
      String(order),
      range,
      String(runs.length),
      short(Math.max(...errors)),
      ratio.toFixed(3),
      `${Math.min(...counts)} to ${table.atMost(`k = ${range}, iterations`, Math.max(...counts), Math.min(...counts) + 1)}`,
    ]);
  }
  return [table];
}
