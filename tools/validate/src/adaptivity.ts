// `accuracy`: the rate on a domain with a corner, and a target that jumps.
import { type PeriodicRun, solve } from "@proj/periodic-control";
import { containment } from "./containment";
import type { Section } from "./report";

const common = {
  kind: "control",
  period: 1,
  materials: { all: { capacity: 1, diffusivity: 1 } },
  regularization: 0.01,
  outputs: { fields: false },
};
const widthOf = ({ lower, upper }: { lower: number | null; upper: number | null }): number =>
  1 - (lower ?? Number.NaN) / (upper ?? Number.NaN);

/** The exponent of the width against the unknowns, over the last two decades of them. */
function exponent(history: NonNullable<PeriodicRun["history"]>): number {
  const last = history[history.length - 1];
  const first = history.find(({ unknowns }) => unknowns >= last.unknowns / 100) ?? last;
  return Math.log(widthOf(last) / widthOf(first)) / Math.log(last.unknowns / first.unknowns);
}

export async function corner(accuracy: number): Promise<Section> {
  const problem = { ...common, mesh: { shape: "L", cells: 4 }, harmonics: 1, target: "1 + cos(2*pi*t)" };
  const [{ history = [], converged }] = (await solve({ ...problem, accuracy })).result.runs;
  const uniform = [];
  for (const refine of [3, 5]) {
    const [run] = (await solve(problem, { set: [`mesh.refine=${refine}`] })).result.runs;
    uniform.push({ ...history[0], ...run.cost, unknowns: run.unknowns });
  }
  const rows = Object.entries({ Adaptive: history, Uniform: uniform }).map(([name, steps]) => {
    const last = steps[steps.length - 1];
    return [name, String(last.unknowns), widthOf(last).toExponential(1), exponent(steps).toFixed(2)];
  });
  const failures =
    converged && exponent(history) < -0.93 ? [] : [`On the L the width falls with the exponent ${exponent(history)}`];
  return {
    title: "An L-shaped domain",
    header: ["Refinement", "Unknowns", "Relative width", "Exponent"],
    rows,
    failures,
  };
}

/** The first is Example 3 of Wolfmayr (2020), whose series gives 0.0596141 to the digits shown. */
export const JUMPING_TARGETS = [
  "(0.25 < t < 0.75) * (x > 0.5) * (y > 0.5)",
  "(0.1 < t < 0.47) * (0.3 < x < 0.71) * (y > 0.37)",
  "(t < 0.3) * ((x - 0.4)^2 + (y - 0.55)^2 < 0.07)",
];

export async function jumps(targets: readonly string[]): Promise<Section> {
  const [rows, failures]: [string[][], string[]] = [[], []];
  for (const target of targets) {
    const mesh = { shape: "box", min: [0, 0], max: [1, 1], cells: 8 };
    const [run] = (await solve({ ...common, mesh, harmonics: "auto", target, accuracy: 5e-4 })).result.runs;
    const cost = run.cost as { lower: number; upper: number };
    if (!(run.converged && widthOf(cost) <= 5e-4)) failures.push(`${target} ends at a width of ${widthOf(cost)}`);
    if (target === JUMPING_TARGETS[0] && !(cost.lower < 0.059614 && cost.upper > 0.0596142))
      failures.push(`${JSON.stringify(cost)} misses the series`);
    rows.push([
      `\`${target}\``,
      ...[run.history?.length, run.cells, run.harmonics].map(String),
      widthOf(cost).toExponential(1),
    ]);
  }
  return {
    title: "From 8 by 8 cells to an accuracy of 5e-4",
    header: ["Target", "Steps", "Cells", "Harmonics", "Relative width"],
    rows,
    failures,
  };
}

export async function bounds(): Promise<Section[]> {
  return [await containment({ 2: 400, 3: 60 }), await corner(2e-5), await jumps(JUMPING_TARGETS)];
}
