// Control problems with regions, limits and every kind of boundary. The tests run the cheaper cases.
import { box, createMesh, type Mesh } from "@proj/mesh";
import { type PeriodicRun, solve } from "@proj/periodic-control";
import { Expression } from "@proj/study";
import type { Section } from "./report";
import { compositeRule } from "./sine-series";

export interface Limits {
  readonly min?: number;
  readonly max?: number;
}

export interface Outcome {
  /** The relative width of the last bracket. */
  readonly width: number;
  readonly failures: readonly string[];
}

type Bracketed = PeriodicRun & { readonly cost: { value: number; lower: number; upper: number } };

const run = async (...given: Parameters<typeof solve>): Promise<Bracketed> =>
  (await solve(...given)).result.runs[0] as Bracketed;
const widthOf = ({ cost }: Bracketed): number => 1 - cost.lower / cost.upper;
const failed = (checks: Record<string, boolean>): string[] => Object.keys(checks).filter((claim) => !checks[claim]);
const missing = (runs: readonly Bracketed[], exact: number): string[] =>
  runs.flatMap(({ cost }) =>
    cost.lower <= exact && exact <= cost.upper ? [] : [`${JSON.stringify(cost)} misses ${exact}`],
  );

/** The unit square or cube, with the regions left and right of x = 1/2. */
function halved(cells: number, dimension = 2): Mesh {
  const grid = box({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });
  const n = dimension + 1;
  const cellRegion = grid.cellRegion.map((_, cell) =>
    Number(grid.cells.subarray(n * cell, n * cell + n).some((vertex) => grid.vertices[dimension * vertex] > 0.5001)),
  );
  return createMesh({ ...grid, cellRegion, regions: ["left", "right"].map((name, k) => ({ name, tag: k + 1 })) });
}

/** The integral of an expression over the unit square and the period 2 pi, by a plain product rule. */
function integral(text: string): number {
  const [space, time] = [1, 2 * Math.PI].map((length) => compositeRule(length, [length / 2], 12));
  const points = space.flatMap(([x, v]) => space.map(([y, w]) => [x, y, v * w]));
  const coordinates = Float64Array.from([...points.map(([x]) => x), ...points.map(([, y]) => y)]);
  const values = new Float64Array(points.length * time.length);
  Expression.parse(text).sample(
    { count: points.length, dimension: 2, coordinates },
    Float64Array.from(time, ([t]) => t),
    values,
  );
  return values.reduce(
    (sum, value, i) => sum + value * points[i % points.length][2] * time[Math.floor(i / points.length)][1],
    0,
  );
}

// State y = exp(x + y/2) (1 + sin t), adjoint p = profile (1 + 2 cos t), and diffusivity (2, 3).
const y = "exp(x + y/2) * (1 + sin(t))";
const capacity = "(x > 0.5 ? 4 : 0)";
const BOUNDARIES = {
  "mixed conditions": {
    profile: "sin(pi*x/2) * cos(y)",
    bent: "(pi^2/2 + 3) * sin(pi*x/2) * cos(y)",
    boundaries: {
      xmin: { value: y },
      xmax: { flux: `2 * ${y}` },
      ymin: { flux: `-1.5 * ${y}` },
      ymax: { transfer: "3*tan(1)", ambient: `(1 + 0.5/tan(1)) * ${y}` },
    },
  },
  "flux all round": {
    profile: "(cos(pi*x) * cos(pi*y) + 0.2)",
    bent: "5*pi^2 * cos(pi*x) * cos(pi*y)",
    boundaries: {
      xmin: { flux: `-2 * ${y}` },
      xmax: { flux: `2 * ${y}` },
      ymin: { flux: `-1.5 * ${y}` },
      ymax: { flux: `1.5 * ${y}` },
    },
  },
};

/** A manufactured optimum must lie in every bracket, and the last must be narrow. */
export async function manufactured(name: keyof typeof BOUNDARIES, limits: Limits): Promise<Outcome> {
  const { profile, bent, boundaries } = BOUNDARIES[name];
  const driven = `${capacity} * exp(x + y/2) * cos(t) - 2.75 * ${y}`;
  const regularization = 0.1;
  const u = `(x > 0.5) * min(${limits.max ?? 1e9}, max(${limits.min ?? -1e9}, -${profile} * (1 + 2*cos(t)) / ${regularization}))`;
  const misfit = `(${bent} * (1 + 2*cos(t)) + ${capacity} * ${profile} * 2*sin(t))`;
  const exact = integral(`${misfit}^2 / 2 + ${regularization} * (${u})^2 / 2`);
  const problem = {
    kind: "control",
    period: "2*pi",
    materials: { left: { capacity: 0, diffusivity: [2, 3] }, right: { capacity: 4, diffusivity: [2, 3] } },
    boundaries,
    source: `${driven} - ${u}`,
    target: `${y} - ${misfit}`,
    regularization,
    control: { region: "right", ...limits },
    outputs: {
      fields: false,
      probes: [
        [0.8, 0.3],
        [0.2, 0.3],
      ],
      times: { from: 0, to: 6, points: 200 },
    },
  };
  const runs: Bracketed[] = [];
  // biome-ignore format: one row
  for (const [cells, harmonics, maxIterations] of [[2, 0, 500], [4, 2, 1], [16, 6, 500]])
    runs.push(await run({ ...problem, harmonics, solver: { maxIterations } }, { mesh: halved(cells) }));
  const last = runs[runs.length - 1];
  const [{ point, times, control: inside = [] }, { control: outside = [] }] = last.probes;
  const optimal = times.map((t) => Expression.parse(u).at(point, t));
  const checks = {
    "the bracket is within 10%": widthOf(last) < 0.1,
    "the control is near the optimal one": optimal.every((value, j) => Math.abs(value - inside[j]) < 0.3),
    "the control obeys its limits": inside.every(
      (value) => value >= (limits.min ?? -Infinity) && value <= (limits.max ?? Infinity),
    ),
    "there is no control outside its region": outside.length > 0 && outside.every((value) => value === 0),
  };
  return { width: widthOf(last), failures: [...missing(runs, exact), ...failed(checks)] };
}

/** The state is (1 + x^2) (2 + sin t), and the adjoint (1 - x^2 alpha / (2 + alpha)) (1 + cos t), whatever alpha(t) is. */
export const varyingTransfer = (alpha: string) => ({
  mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 16 },
  period: "2*pi",
  materials: { all: { capacity: 1, diffusivity: 1 } },
  boundaries: { xmax: { transfer: alpha, ambient: `2 * (2 + sin(t)) * (1 + 1/(${alpha}))` }, all: { flux: 0 } },
  source: "(1 + x^2) * cos(t) - 2 * (2 + sin(t))",
  outputs: { fields: false, probes: [[1, 0.5]], times: [1, 4] },
});

/** As `manufactured`, with a transfer that varies in time. */
export async function varying(limits: Limits): Promise<Outcome> {
  const alpha = "(3 + 2*cos(t))";
  const share = `${alpha} / (2 + ${alpha})`;
  const u = `max(${limits.min ?? -1e9}, -10 * (1 - x^2 * ${share}) * (1 + cos(t)))`;
  const misfit = `((2 * ${share} - 4 * x^2 * sin(t) / (2 + ${alpha})^2) * (1 + cos(t)) + (1 - x^2 * ${share}) * sin(t))`;
  const exact = integral(`${misfit}^2 / 2 + 0.1 * (${u})^2 / 2`);
  const problem = {
    kind: "control",
    ...varyingTransfer(alpha),
    source: `${varyingTransfer(alpha).source} - ${u}`,
    target: `(1 + x^2) * (2 + sin(t)) - ${misfit}`,
    regularization: 0.1,
    control: limits,
  };
  const runs: Bracketed[] = [];
  // biome-ignore format: one row
  for (const [cells, harmonics] of [[2, 0], [4, 1], [16, 8]])
    runs.push(await run({ ...problem, harmonics }, { set: [`mesh.cells=${cells}`] }));
  const width = widthOf(runs[runs.length - 1]);
  const { value } = (await run({ ...problem, harmonics: 8, certify: false })).cost;
  const checks = {
    "the bracket is within 5%": width < 0.05,
    "the cost without bounds is within 0.5%": Math.abs(value / exact - 1) < 0.005,
  };
  return { width, failures: [...missing(runs, exact), ...failed(checks)] };
}

const LIMITED_IN_SPACE = {
  observe: { region: "left" },
  control: { region: "right", min: 0 },
  target: "z * sin(pi*t)",
};

/** With no known optimum, the brackets on three meshes must intersect, and the third be under half the first. */
export async function intersecting(dimension: number, meshes: readonly number[], objective: object): Promise<Outcome> {
  const problem = {
    kind: "control",
    period: 2,
    signals: { load: { times: [0, 0.5, 0.5, 2], values: [0, 1, -1, 0] } },
    materials: { left: { capacity: 1, diffusivity: 5 }, right: { capacity: 3, diffusivity: 0.5 } },
    boundaries: {
      xmin: { transfer: 4, ambient: "load(t)" },
      xmax: { value: "0.2 * load(t) * y" },
      all: { flux: "0.1 * load(t - x)" },
    },
    source: { left: "load(t)" },
    regularization: 0.05,
    control: { region: "right" },
    outputs: { fields: false },
    ...objective,
  };
  const runs: Bracketed[] = [];
  for (const [i, cells] of meshes.entries())
    runs.push(await run({ ...problem, harmonics: 6 * i }, { mesh: halved(cells, dimension) }));
  const widths = runs.map(({ cost }) => cost.upper - cost.lower);
  const checks = {
    "the brackets intersect":
      Math.max(...runs.map(({ cost }) => cost.lower)) <= Math.min(...runs.map(({ cost }) => cost.upper)),
    "the brackets narrow": widths[2] < widths[0] / 2,
  };
  return { width: widthOf(runs[runs.length - 1]), failures: failed(checks) };
}

export async function limitedOptima(): Promise<Section[]> {
  const outcomes = Object.entries({
    "Known optimum, flux all round": await manufactured("flux all round", { min: -4, max: 1 }),
    "Known optimum, a transfer that varies in time": await varying({ min: -10 }),
    "Three meshes of a cube, observed and controlled apart": await intersecting(3, [2, 4, 8], LIMITED_IN_SPACE),
  });
  return [
    {
      title: "Controls with limits",
      header: ["Case", "Checks missed", "Last relative width"],
      rows: outcomes.map(([name, { width, failures }]) => [name, String(failures.length), width.toExponential(1)]),
      failures: outcomes.flatMap(([name, { failures }]) => failures.map((failure) => `${name}, not met: ${failure}`)),
    },
  ];
}
