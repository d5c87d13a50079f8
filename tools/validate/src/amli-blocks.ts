// AMLI as the block solver of MINRES for optimal control, against Wolfmayr (2014).
// Figures that are not marked as published are those of an independent prototype with exact blocks.
import { controlResiduals, costMajorant } from "@proj/estimators";
import { lagrange } from "@proj/fem";
import { clear, complex, linearCombination, type Preconditioner, perLane, type Scalar } from "@proj/linalg";
import { type Mesh, subdivide } from "@proj/mesh";
import { type BlockSolver, optimalControl, periodicDiffusion } from "@proj/multiharmonic";
import { type AmliOptions, aggregation, amli, polynomial, reactionDiffusionSplitting } from "@proj/precond-amli";
import { Scope } from "@proj/runtime";
import { dataOf, EXAMPLES, solveControl, square } from "./majorant-cases";
import type { Section } from "./report";

/** With `accurate`, each block is solved to 1e-8, as by the thesis's inner iterations. Otherwise it gets one cycle. */
function blocksBy(options: AmliOptions, accurate: boolean): BlockSolver {
  return (A, B) => {
    const block = (z: Scalar): Preconditioner => {
      using D = linearCombination([
        [1, A],
        [complex.abs(z), B],
      ]);
      const cycle = amli(D, options);
      if (!accurate) return cycle;
      return {
        rows: D.rows,
        columns: D.rows,
        field: "real",
        apply(r, solution) {
          clear(solution);
          cycle.solve(r, { solution, norm: "preconditioner" });
        },
        dispose: () => cycle.dispose(),
      };
    };
    return { at: (shifts) => perLane(shifts.map(block)) };
  };
}

interface Example {
  /** Of the first harmonic alone. */
  readonly target: string;
  readonly frequency: number;
  /** Where the materials meet, and their diffusivities below and above. The capacities are then 1 and 100. */
  readonly layers?: readonly [height: number, below: number, above: number];
}

const CORNER = "(x > 0.5) * (y > 0.5)";
const EXAMPLE: Record<number, Example> = {
  1: { target: "sin(pi*x) * sin(pi*y)", frequency: 1 },
  2: { target: "(abs(x - 0.5) < 1/6) * (abs(y - 0.5) < 1/6)", frequency: 2 * Math.PI, layers: [1 / 3, 1e-2, 1] },
  3: { target: "4 + x * (x - 1) * y * (y - 1)", frequency: 1 },
  6: { target: CORNER, frequency: 2 * Math.PI },
  7: { target: CORNER, frequency: 2 * Math.PI, layers: [1 / 2, 1e-4, 1e4] },
};

/** MINRES's steps for 1e-6. Grids of 3^k cells get the thesis's own splitting, and the others aggregation. */
function minresSteps(example: Example, cells: number, regularizations: readonly number[], accurate: boolean): number[] {
  using scope = new Scope();
  const byThirds = cells % 3 === 0;
  const mesh: Mesh = byThirds ? subdivide(square(3), 3, Math.round(Math.log(cells / 3) / Math.log(3))) : square(cells);
  const [height, ...diffusivities] = example.layers ?? [Infinity, 1, 1];
  const layered = ([below, above]: readonly number[]): Float64Array =>
    Float64Array.from({ length: mesh.cellCount }, (_, cell) => {
      const sum = [0, 1, 2].reduce((total, corner) => total + mesh.vertices[2 * mesh.cells[3 * cell + corner] + 1], 0);
      return sum < 3 * height ? below : above;
    });
  const spectrum = { period: 2 * Math.PI, harmonics: 1 };
  const materials = {
    diffusivity: layered(diffusivities),
    capacity: layered([1, 100].map((c) => c * example.frequency)),
  };
  const system = scope.own(periodicDiffusion(scope.own(lagrange(mesh)), { ...spectrum, ...materials }));
  const target = dataOf(mesh, `(${example.target}) * cos(t)`, spectrum, scope);
  const splitting = byThirds ? reactionDiffusionSplitting(mesh, { ...materials, free: system.free }) : undefined;
  const options = byThirds
    ? { splitting, stabilizer: polynomial({ degree: 5, alpha: 0.9 }) }
    : { linear: true, splitting: aggregation({ smoothed: true, sweeps: 2 }) };
  const blocks = blocksBy(accurate ? { splitting: options.splitting } : options, accurate);
  return regularizations.map((regularization) => {
    using optimum = optimalControl(system, { target, regularization }, { method: "minres", tolerance: 1e-6, blocks });
    return optimum.report.lanes[1].iterations;
  });
}

const REGULARIZATIONS = [1e-8, 1e-4, 1, 1e4, 1e8];

// biome-ignore format: a line for each row
const ROWS: [table: string, example: number, cells: number, frequency: number | null, published: number[], prototype?: number[]][] = [
  ["7.9", 1, 27, null, [20, 18, 8, 6, 6], [7, 8, 6, 4, 4]],
  ["7.9", 1, 81, null, [22, 16, 8, 6, 6], [5, 6, 4, 4, 4]],
  ["7.9", 1, 243, null, [22, 16, 8, 6, 8]],
  ["7.10", 2, 27, null, [12, 14, 14, 14, 18], [15, 16, 16, 14, 14]],
  ["7.10", 2, 81, null, [13, 16, 13, 14, 20], [15, 18, 16, 16, 16]],
  ["7.10", 2, 243, null, [17, 16, 12, 14, 20]],
  ["7.12", 3, 64, 1e-8, [18, 14, 6, 4, 2], [15, 14, 6, 4, 4]],
  ["7.12", 3, 64, 1, [18, 14, 10, 10, 10], [15, 14, 8, 6, 6]],
  ["7.12", 3, 64, 1e2, [24, 14, 14, 14, 14], [15, 20, 14, 14, 14]],
  ["7.12", 3, 64, 1e4, [12, 12, 12, 12, 12], [14, 16, 16, 16, 16]],
  ["7.12", 3, 64, 1e8, [4, 4, 4, 4, 4], [4, 4, 4, 4, 4]],
  ["7.13", 3, 512, 1e2, [26, 14, 14, 14, 14]],
  ["7.14", 1, 64, null, [19, 14, 12, 12, 12], [6, 6, 4, 4, 4]],
  ["7.14", 1, 256, null, [18, 14, 16, 15, 15]],
  ["7.16", 6, 64, null, [22, 18, 12, 10, 10], [15, 16, 12, 12, 12]],
  ["7.16", 6, 256, null, [22, 20, 14, 12, 12]],
  ["7.16", 7, 64, null, [14, 18, 16, 14, 14], [8, 6, 10, 8, 8]],
  ["7.16", 7, 256, null, [16, 24, 18, 16, 16]],
];

function thesisTables(): Section {
  const failures: string[] = [];
  const rows = ROWS.map(([table, number, cells, frequency, published, prototype]) => {
    const example = { ...EXAMPLE[number], frequency: frequency ?? EXAMPLE[number].frequency };
    const hardest = published.indexOf(Math.max(...published));
    const run = <T>(values: readonly T[]): T[] => values.filter((_, i) => prototype || i === hardest);
    const [accurate, oneCycle] = [true, false].map((each) =>
      each && !prototype ? [] : minresSteps(example, cells, run(REGULARIZATIONS), each),
    );
    const name = `Table ${table}, ${cells} cells, frequency ${example.frequency}`;
    if (accurate.some((count, i) => count > 24 || Math.abs(count - (prototype?.[i] ?? count)) > 2))
      failures.push(`${name}: ${accurate} steps against ${prototype}`);
    if (Math.max(...oneCycle) > 24) failures.push(`${name}: ${oneCycle} steps with one cycle`);
    const lists = [accurate, prototype ?? [], oneCycle, run(published)].map((counts) => counts.join(", "));
    const regularization = prototype ? "all" : REGULARIZATIONS[hardest].toExponential();
    return [table, String(cells), String(Number(example.frequency.toPrecision(3))), regularization, ...lists];
  });
  return {
    title:
      "MINRES steps with AMLI blocks for the regularizations 1e-8, 1e-4, 1, 1e4 and 1e8, by table of Wolfmayr (2014)",
    header: [
      "Table",
      "Cells a side",
      "Frequency",
      "Regularization",
      "Accurate blocks",
      "Prototype",
      "One cycle",
      "Published",
    ],
    rows,
    failures,
  };
}

/** The bound holds at any iterate, however rough the blocks. */
function majorantsAtIterates(): Section {
  const failures: string[] = [];
  const blocks = blocksBy({ linear: true }, false);
  const rows = EXAMPLES.slice(0, 3).flatMap((example, i) =>
    [32, 64].map((cells) => {
      const ratios = [2, 8, 100].map((maxIterations) => {
        using scope = new Scope();
        const options = { method: "minres", blocks, maxIterations, mustConverge: false } as const;
        const { problem, optimum } = solveControl(square(cells), example, scope, options);
        return costMajorant(controlResiduals(problem, optimum)) / example.cost;
      });
      if (!ratios.every((ratio) => ratio >= 1))
        failures.push(`Example ${i + 1}, ${cells} cells: majorants of ${ratios} times the cost`);
      return [String(i + 1), String(cells), ...ratios.map((ratio) => ratio.toPrecision(5))];
    }),
  );
  const header = ["Example", "Cells a side", "2 steps", "8 steps", "Converged"];
  return { title: "The cost majorant over the exact cost, after MINRES with AMLI blocks", header, rows, failures };
}

export async function amliBlocks(): Promise<Section[]> {
  return [thesisTables(), majorantsAtIterates()];
}
