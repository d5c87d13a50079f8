// periodic-control against the series on a box, and the iteration counts of its methods.
import { boxControl, boxResponse, type PeriodicBox, type SineMode, sumOfModes } from "@proj/analytic";
import { solve } from "@proj/periodic-control";
import type { Section } from "./report";
import { sineSeries } from "./sine-series";

/** A bump that swings along a box with unequal sides. */
function swingingBump(dimension: number) {
  const box: PeriodicBox = { lengths: [1.5, 1, 0.8].slice(0, dimension), capacity: 2.5, diffusivity: 0.7, period: 0.8 };
  const phase = `2*pi*t/${box.period}`;
  const text = [`sin(pi*x/1.5)^3 * exp(cos(pi*x/1.5) * sin(${phase} + 1))`, "sin(pi*y)^3", "sin(pi*z/0.8)"]
    .slice(0, dimension)
    .join(" * ");
  const factors = [
    (x: number, t: number) =>
      Math.sin((Math.PI * x) / 1.5) ** 3 *
      Math.exp(Math.cos((Math.PI * x) / 1.5) * Math.sin((2 * Math.PI * t) / box.period + 1)),
    (y: number) => Math.sin(Math.PI * y) ** 3,
    (z: number) => Math.sin((Math.PI * z) / 0.8),
  ];
  return { box, text, ...sineSeries(box, { factors }, 12, 7) };
}

/** Relative errors against the series: of the cost, and the largest at some vertices and times. */
export async function boxErrors(
  dimension: number,
  cells: number,
  set: string[] = [],
): Promise<Record<"cost" | "state" | "control" | "response", number>> {
  const { box, text, modes, squaredNorm } = swingingBump(dimension);
  const regularization = 1e-3;
  const probes = [
    [0.25, 0.5, 0.5],
    [0.5, 0.25, 0.75],
    [0.75, 0.5, 0.25],
  ].map((point) => box.lengths.map((length, axis) => length * point[axis]));
  const times = [0, 0.13, 0.5];
  const common = {
    mesh: { shape: "box", min: box.lengths.map(() => 0), max: box.lengths, cells },
    period: box.period,
    harmonics: 7,
    materials: { all: { capacity: box.capacity, diffusivity: box.diffusivity } },
    outputs: { probes, times, fields: false },
  };
  const error = (computed: readonly (readonly number[] | undefined)[], series: SineMode[]): number => {
    const exact = probes.flatMap((point) => times.map((time) => sumOfModes(box, series, point, time)));
    return (
      Math.max(...computed.flat().map((value, i) => Math.abs((value ?? Number.NaN) - exact[i]))) /
      Math.max(...exact.map(Math.abs))
    );
  };
  const [controlled] = (await solve({ kind: "control", ...common, target: text, regularization }, { set })).result.runs;
  const [simulated] = (await solve({ kind: "simulation", ...common, source: text }, { set })).result.runs;
  const optimum = boxControl(box, modes, { regularization, squaredNorm });
  return {
    cost: Math.abs((controlled.cost?.value ?? Number.NaN) / optimum.cost - 1),
    state: error(
      controlled.probes.map((probe) => probe.state),
      optimum.state,
    ),
    control: error(
      controlled.probes.map((probe) => probe.control),
      optimum.control,
    ),
    response: error(
      simulated.probes.map((probe) => probe.state),
      boxResponse(box, modes),
    ),
  };
}

export async function convergence(meshes: Record<number, number[]>, certified = [true, false]): Promise<Section> {
  const rows: string[][] = [];
  const failures: string[] = [];
  for (const [dimension, counts] of Object.entries(meshes)) {
    for (const certify of certified) {
      let previous: number[] = [];
      for (const cells of counts) {
        const errors = Object.values(await boxErrors(Number(dimension), cells, [`certify=${certify}`]));
        const ratios = previous.map((error, i) => error / errors[i]);
        if (!ratios.every((ratio) => ratio >= 3.3))
          failures.push(`${dimension}D, ${cells} cells: the errors fell by ${ratios}`);
        rows.push([
          `${dimension}D`,
          String(certify),
          String(cells),
          ...errors.map((error, i) => error.toExponential(2) + (ratios[i] ? ` (${ratios[i].toFixed(1)})` : "")),
        ]);
        previous = errors;
      }
    }
  }
  const header = ["Box", "certify", "Cells a side", "Cost", "State", "Control", "Simulated state"];
  return { title: "Relative errors against the series, and the factor by which they fell", header, rows, failures };
}

export const DECADES = [1e-8, 1e-6, 1e-4, 1e-2, 1, 1e2, 1e4, 1e6, 1e8];

/** The most steps over the given frequencies, for each regularization, with data that jumps. */
export async function iterationCounts(cells: number, frequencies: number[]): Promise<Section> {
  const exact = { preconditioner: "direct", tolerance: 1e-6 };
  const methods = [
    { name: "MINRES, exact blocks, 1e-6", solver: { ...exact, method: "minres" }, most: 24 },
    {
      name: "MINRES, multigrid, 1e-6",
      solver: { method: "minres", preconditioner: "multigrid", tolerance: 1e-6 },
      most: 28,
    },
    { name: "PRESB, exact blocks, 1e-8", solver: { preconditioner: "direct", method: "presb" }, most: 15 },
    { name: "PRESB, multigrid, 1e-8", solver: { method: "presb" }, most: 18 },
    { name: "Decoupled, multigrid, 1e-8", solver: {}, most: 15 },
  ];
  const failures: string[] = [];
  const rows: string[][] = [];
  for (const { name, solver, most } of methods) {
    const counts: number[] = [];
    for (const regularization of DECADES) {
      let steps = 0;
      for (const frequency of frequencies) {
        const { result } = await solve({
          kind: "control",
          mesh: { shape: "box", min: [0, 0], max: [1, 1], cells },
          period: (2 * Math.PI) / frequency,
          harmonics: 1,
          materials: { all: { capacity: 1, diffusivity: 1 } },
          target: `(x > 0.5 and y > 0.25) + (x < 0.75) * cos(${frequency}*t) + sin(40*x*y) * sin(${frequency}*t)`,
          regularization,
          solver,
          certify: false,
          outputs: { fields: false },
        });
        steps = Math.max(steps, result.runs[0].converged ? result.runs[0].iterations : Infinity);
      }
      counts.push(steps);
    }
    if (Math.max(...counts) > most) failures.push(`${name} took ${Math.max(...counts)} steps on ${cells} cells a side`);
    rows.push([name, ...counts.map(String), String(most)]);
  }
  const header = ["Method and tolerance", ...DECADES.map((value) => value.toExponential()), "Limit"];
  return { title: `Steps by regularization, ${cells} cells a side`, header, rows, failures };
}

export async function periodic(): Promise<Section[]> {
  return [
    await convergence({ 2: [32, 64, 128, 256], 3: [16, 32, 64] }),
    await iterationCounts(64, DECADES),
    await iterationCounts(256, [1e-4, 1e2, 1e6]),
  ];
}
