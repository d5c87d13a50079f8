// The published majorants and the duality bracket on the papers' examples. Expected figures that are not marked as
// published are those of an independent prototype.
import { boxControl, type SineMode } from "@proj/analytic";
import {
  averagedFlux,
  balancedMajorant,
  controlResiduals,
  costBounds,
  costMajorant,
  costMinorant,
  equilibratedFlux,
  errorNorms,
  forwardResiduals,
  frequencyRobustFlux,
  type HarmonicFlux,
  minimisingFlux,
  optimalitySeminormMajorant,
  robustEnergyMajorant,
  seminormMajorant,
  truncationRemainders,
} from "@proj/estimators";
import { Scope } from "@proj/runtime";
import { dataOf, EXAMPLES, knownField, solveControl, square, standingWave } from "./majorant-cases";
import { controlTrial, forwardTrial, Margins } from "./majorant-trials";
import type { Section } from "./report";
import { sineSeries } from "./sine-series";

class Table implements Section {
  readonly rows: string[][] = [];
  readonly failures: string[] = [];

  constructor(
    readonly title: string,
    readonly header: readonly string[],
  ) {}

  /** The cell for a figure of the next row, beside what it is compared with. */
  check(value: number, expected: number, met: boolean): string {
    if (!met) this.failures.push(`${this.title}, row ${this.rows.length + 1}: ${value} against ${expected}`);
    return `${Number(value.toPrecision(4))} (${Number(expected.toPrecision(4))})`;
  }

  near(value: number, expected: number, tolerance: number): string {
    return this.check(value, expected, Math.abs(value / expected - 1) <= tolerance);
  }

  atMost(value: number, expected: number, factor: number): string {
    return this.check(value, expected, value <= factor * expected);
  }
}

// biome-ignore format: a line for each row
const FORWARD = [
  // Frequency, cells, the error, and the efficiencies with the averaged flux, the minimising one and the robust form.
  [1, 8, 0.43233, 4.7124, 2.5573, 4.5066],
  [1, 16, 0.21761, 5.6324, 2.5711, 4.4985],
  [1, 32, 0.10898, 7.0121, 2.5746, 4.4965],
  [1e4, 8, 0.87209, 28.222, 26.872, 1.4606],
  [1e4, 16, 0.28013, 21.241, 20.21, 1.542],
  [1e4, 32, 0.11716, 14.034, 12.612, 1.6024],
];

export function forwardEfficiencies(): Section {
  const table = new Table("Efficiency of the forward majorants (expected)", [
    "Frequency",
    "Cells a side",
    "Error",
    "Averaged",
    "Minimising",
    "Robust",
  ]);
  for (const [frequency, cells, ...expected] of FORWARD) {
    using scope = new Scope();
    const { problem, state, known } = standingWave(cells, frequency, scope);
    const error = errorNorms(problem, state, known).harmonics[1].energy;
    const norms = (flux: HarmonicFlux) => forwardResiduals(problem, state, { flux }).harmonics[1];
    const bounds = [
      seminormMajorant(norms(averagedFlux)),
      seminormMajorant(norms(minimisingFlux())),
      robustEnergyMajorant(norms(frequencyRobustFlux())),
    ];
    const figures = [error, ...bounds.map(({ value }) => value / error)];
    table.rows.push([`${frequency}`, `${cells}`, ...figures.map((value, i) => table.near(value, expected[i], 0.03))]);
  }
  return table;
}

export function remainders(): Section {
  const table = new Table("Remainders of truncation", ["Example", "Harmonics", "Computed", "Published"]);
  const published = {
    1: { 3: 63694.86, 6: 640.25, 8: 106.07 },
    2: { 6: 44094.84, 8: 19869.3, 10: 10597.2 },
    5: { 6: 4796.54, 10: 1149.65 },
  };
  for (const [number, byHarmonics] of Object.entries(published)) {
    using scope = new Scope();
    const [mesh, example] = [square(16), { ...EXAMPLES[Number(number) - 1], harmonics: 10 }];
    const computed = truncationRemainders(
      mesh,
      example.target.map((text) => dataOf(mesh, text, example, scope)),
    );
    for (const [harmonics, expected] of Object.entries(byHarmonics)) {
      const value = computed[Number(harmonics)];
      table.check(value, expected, Math.abs(value - expected) <= 0.02);
      table.rows.push([number, harmonics, value.toFixed(3), expected.toFixed(2)]);
    }
  }
  return table;
}

/** For harmonic 0 of Example 1, in the order of the table's columns. */
const STEADY: Record<number, number[]> = {
  16: [5.576, 10.958, 42.39, 92.66, 1.3e-2, -4.94e-3, 1.219],
  32: [2.784, 5.49, 21.29, 57.94, 6.44e-3, -1.24e-3, 1.187],
  64: [1.392, 2.746, 10.65, 37.39, 3.19e-3, -3.11e-4, 1.171],
};

export function firstHarmonics(meshes: readonly number[]): Section {
  const table = new Table("Harmonic 0 of Example 1 (expected)", [
    "Cells a side",
    "State's error",
    "Adjoint's error",
    "Seminorm majorant times λ",
    "With the averaged flux",
    "Cost majorant's excess",
    "Cost minorant's excess",
    "Index of the balanced majorant",
    "That of harmonic 1",
    "Index of the seminorm majorant times λ, harmonic 1",
  ]);
  const example = { ...EXAMPLES[0], harmonics: 1 };
  const { period, regularization } = example;
  const body = { lengths: [1, 1], capacity: 1, diffusivity: 1, period };
  const sine = (x: number): number => Math.sin(Math.PI * x);
  const signal = (t: number): number =>
    (Math.exp(t) *
      Math.sin(t) *
      ((12 + 4 * Math.PI ** 4) * Math.sin(t) ** 2 - 6 * Math.cos(t) ** 2 - 3 * Math.sin(2 * t))) /
    10;
  const { modes } = sineSeries(body, { factors: [sine, sine], signal }, 1, 1);
  const exact = boxControl(body, modes, { regularization });
  const cost = boxControl(body, modes.slice(0, 1), { regularization }).cost / period;
  const adjoint = exact.control.map(
    (mode): SineMode => ({
      ...mode,
      amplitude: [-regularization * mode.amplitude[0], -regularization * mode.amplitude[1]],
    }),
  );
  for (const cells of meshes) {
    using scope = new Scope();
    const { problem, optimum } = solveControl(square(cells), example, scope);
    const y = errorNorms(problem, optimum.state, knownField(problem.mesh, body, exact.state, 1, scope)).harmonics;
    const p = errorNorms(problem, optimum.adjoint, knownField(problem.mesh, body, adjoint, 1, scope)).harmonics;
    const [norms, averaged] = [equilibratedFlux, averagedFlux].map(
      (flux) => controlResiduals(problem, optimum, { flux }).harmonics,
    );
    const [first, second, loose] = [...norms, averaged[0]].map(
      (each) => regularization * optimalitySeminormMajorant(each).value,
    );
    const balanced = norms.map(
      (each, k) =>
        balancedMajorant(each).value / Math.hypot(Math.sqrt(regularization) * y[k].diffusive, p[k].diffusive),
    );
    const expected = STEADY[cells];
    table.rows.push([
      `${cells}`,
      table.near(y[0].gradient, expected[0], 0.01),
      table.near(p[0].gradient, expected[1], 0.01),
      table.near(first, expected[2], 0.05),
      table.near(loose, expected[3], 0.05),
      table.near(costMajorant(norms[0]) / cost - 1, expected[4], 0.05),
      table.near(costMinorant(norms[0]) / cost - 1, expected[5], 0.05),
      table.near(balanced[0], expected[6], 0.05),
      table.near(balanced[1], balanced[0], 0.01),
      table.near(
        second / Math.hypot(y[1].seminorm, p[1].seminorm),
        first / Math.hypot(y[0].seminorm, p[0].seminorm),
        0.01,
      ),
    ]);
  }
  return table;
}

/** Widths over the optimal cost: of the duality bracket by cells a side, and of the papers' with two fluxes on 64. */
const WIDTHS: { duality: Record<number, number>; papers: number[]; published?: number }[] = [
  { duality: { 16: 1.77e-3, 32: 4.23e-4, 64: 1.03e-4 }, papers: [1.52e-2, 3.49e-3], published: 0.1 },
  { duality: { 16: 1.8e-3, 32: 4.52e-4, 64: 1.32e-4 }, papers: [1.53e-2, 3.52e-3], published: 0.1 },
  { duality: { 16: 8.21e-3, 32: 2.25e-3, 64: 7.72e-4 }, papers: [0.122, 1.51e-2] },
  { duality: { 16: 3.31e-2, 32: 8.15e-3, 64: 2.02e-3 }, papers: [0.218, 4.66e-2], published: 0.15 },
  { duality: { 16: 3.37e-2, 32: 8.75e-3, 64: 2.62e-3 }, papers: [0.218, 4.71e-2], published: 0.04 },
  { duality: { 16: 0.119, 32: 4e-2, 64: 1.71e-2 }, papers: [6.14, 0.138] },
];

export function widths(meshes: readonly number[]): Section {
  const table = new Table("Widths over the optimal cost (expected, or published for 256 cells a side)", [
    "Example",
    "Cells a side",
    "Duality",
    "Fell by",
    "Against the published",
    "Papers', averaged",
    "Papers', equilibrated",
  ]);
  EXAMPLES.forEach((example, i) => {
    const { duality, papers, published } = WIDTHS[i];
    let previous: number | undefined;
    for (const cells of meshes) {
      using scope = new Scope();
      const { problem, optimum } = solveControl(square(cells), example, scope);
      const relative = (lower: number, upper: number): number => {
        table.check(lower, example.cost, lower <= example.cost);
        table.check(upper, example.cost, upper >= example.cost);
        return (upper - lower) / example.cost;
      };
      const { lower, upper } = costBounds(problem, optimum);
      const width = relative(lower, upper);
      const fall = previous && previous / width;
      table.rows.push([
        `${i + 1}`,
        `${cells}`,
        table.atMost(width, duality[cells], 1.25),
        // In the other examples the tail sets a floor.
        fall && (i === 0 || i === 3) ? table.check(fall, 3.7, fall >= 3.7) : (fall?.toFixed(3) ?? ""),
        cells === 32 && published ? table.atMost(width, published, 1) : "",
        ...[averagedFlux, equilibratedFlux].map((flux, j) => {
          const norms = controlResiduals(problem, optimum, { flux });
          const own = relative(costMinorant(norms), costMajorant(norms));
          return cells === 64 ? table.atMost(own, papers[j], 1.25) : own.toPrecision(4);
        }),
      ]);
      previous = width;
    }
  });
  return table;
}

/** Both brackets with both fluxes, and the default, for solves that end after these numbers of MINRES steps. */
export function containment(
  meshes: readonly number[],
  harmonics: readonly number[],
  steps: readonly number[],
): Section {
  const table = new Table("Brackets that hold the optimal cost", [
    "Example",
    "Brackets",
    "Missed",
    "Greatest lower bound over the cost",
    "Least upper bound over the cost",
  ]);
  EXAMPLES.forEach((example, i) => {
    const brackets: { lower: number; upper: number }[] = [];
    for (const cells of meshes) {
      for (const kept of harmonics) {
        for (const maxIterations of steps) {
          using scope = new Scope();
          const options = { method: "minres", maxIterations, mustConverge: false } as const;
          const { problem, optimum } = solveControl(square(cells), { ...example, harmonics: kept }, scope, options);
          brackets.push(costBounds(problem, optimum));
          for (const flux of [averagedFlux, equilibratedFlux]) {
            const norms = controlResiduals(problem, optimum, { flux });
            brackets.push(costBounds(problem, optimum, { flux }), {
              lower: costMinorant(norms),
              upper: costMajorant(norms),
            });
          }
        }
      }
    }
    const missed = brackets.filter(({ lower, upper }) => !(lower <= example.cost && example.cost <= upper)).length;
    const nearest = [Math.max(...brackets.map(({ lower }) => lower)), Math.min(...brackets.map(({ upper }) => upper))];
    table.check(missed, 0, missed === 0);
    table.rows.push([
      `${i + 1}`,
      `${brackets.length}`,
      `${missed}`,
      ...nearest.map((bound) => (bound / example.cost).toFixed(6)),
    ]);
  });
  return table;
}

export function randomTrials(forward: number, control: number): Section {
  const table = new Table(
    `Least ratio of a bound to what it bounds, in ${forward} simulations and ${control} control problems`,
    ["Bound", "Ratio"],
  );
  const margins = new Margins();
  for (let seed = 0; seed < forward; seed++) forwardTrial(seed, margins);
  for (let seed = 0; seed < control; seed++) controlTrial(seed, margins);
  for (const [name, ratio] of margins) {
    table.check(ratio, 1, ratio >= 1);
    table.rows.push([name, ratio.toPrecision(9)]);
  }
  return table;
}

/** Tables 3 and 4 of Langer, Repin and Wolfmayr, by harmonic and overall. */
const PUBLISHED_MAJORANTS = [
  { overall: 3.17e6, harmonics: [1.27e5, 4.8e5, 1.99e5, 6.74e4, 8.42e3, 1.13e3, 229, 63.7, 21.9] },
  { overall: 7.06e6, harmonics: [3.56e5, 1.14e6, 2.85e5, 6.69e4, 2.19e4, 9.05e3, 4.38e3, 2.37e3, 1.4e3, 874, 575] },
];

export function publishedMajorants(): Section {
  const table = new Table("Cost majorants on 256 cells a side (published)", ["Example", "Harmonic", "Majorant"]);
  PUBLISHED_MAJORANTS.forEach(({ overall, harmonics }, i) => {
    using scope = new Scope();
    const { problem, optimum } = solveControl(square(256), { ...EXAMPLES[i], harmonics: harmonics.length - 1 }, scope);
    const norms = controlResiduals(problem, optimum);
    for (const [k, each] of norms.harmonics.entries())
      table.rows.push([`${i + 1}`, `${k}`, table.near(costMajorant(each), harmonics[k], k <= 4 ? 0.01 : 0.05)]);
    table.rows.push([`${i + 1}`, "all", table.near(costMajorant(norms), overall, 0.01)]);
  });
  return table;
}

export async function majorants(): Promise<Section[]> {
  return [
    forwardEfficiencies(),
    remainders(),
    firstHarmonics([16, 32, 64]),
    publishedMajorants(),
    widths([16, 32, 64]),
    containment([4, 5, 8, 16, 32], [0, 1, 3, 8], [1, 2, 4, 8, 200]),
    randomTrials(400, 600),
  ];
}
