// Multilevel solvers against CG with hypre's BoomerAMG: set-up plus solve on one thread, for the same matrices.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cg, type KrylovOptions, type KrylovReport, type SparseMatrix, type Vectors } from "@proj/linalg";
import { box } from "@proj/mesh";
import { coarsen, vCycle } from "@proj/multigrid";
import { amli } from "@proj/precond-amli";
import { createRuntime, memoryUsage, Scope } from "@proj/runtime";
import { gmshInclusions, reactionDiffusion, roughLoad } from "../../validate/src/diffusion-matrices";
import type { Section } from "../../validate/src/report";
import { alternate, measureProcess, Targets } from "./measure";

const TOLERANCE = 1e-6;

interface Timing {
  readonly seconds: number;
  readonly iterations: number;
  /** The most that set-up and solve held at once during the iteration. */
  readonly bytes?: number;
}

type Solver = (A: SparseMatrix, b: Vectors, options: KrylovOptions, scope: Scope) => KrylovReport;

const byAmli: Solver = (A, b, options, scope) => scope.own(amli(A)).solve(b, options).report;
const byMultigrid: Solver = (A, b, options, scope) =>
  cg(A, b, { ...options, preconditioner: scope.own(vCycle(scope.own(coarsen(A)))) }).report;

function ours(solver: Solver, A: SparseMatrix, b: Vectors): Timing {
  using scope = new Scope();
  const [before, start] = [memoryUsage().used, performance.now()];
  let bytes = 0;
  const progress = (): void => {
    bytes = Math.max(bytes, memoryUsage().used - before);
  };
  const { iterations } = solver(A, b, { tolerance: TOLERANCE, progress }, scope);
  return { seconds: (performance.now() - start) / 1000, iterations, bytes };
}

function hypre(A: SparseMatrix, b: Vectors, settings: string): Timing {
  const script = fileURLToPath(new URL("../peers/petsc_amg.py", import.meta.url));
  // A forced kernel choice would slow the peer's OpenBLAS.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("OPENBLAS_")));
  const folder = mkdtempSync(join(tmpdir(), "proj-bench-"));
  try {
    const { rowStart, columnIndex } = A.pattern;
    for (const [name, array] of Object.entries({ rowStart, columnIndex, values: A.values, load: b.data }))
      writeFileSync(join(folder, name), array);
    const run = JSON.parse(
      measureProcess(["/usr/bin/python3", script, folder, String(TOLERANCE), settings], env).output,
    );
    if (!(run.residual <= 2 * TOLERANCE)) throw new Error(`hypre stopped at a residual of ${run.residual}.`);
    return run;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const grid = (cells: number): SparseMatrix =>
  reactionDiffusion(box({ min: [0, 0], max: [1, 1], cells }), { reaction: 1 });
const solid = (size: number): SparseMatrix => reactionDiffusion(gmshInclusions(3, size), { jump: 1e5 });

/** Each with a tenth of the unknowns, and at full size. */
const PROBLEMS: [string, () => SparseMatrix[]][] = [
  ["2D reaction-diffusion", () => [231, 729].map(grid)],
  ["3D Gmsh mesh with jumps", () => [0.0283, 0.0135].map(solid)],
];

export async function multilevel(): Promise<Section[]> {
  const targets = new Targets();
  const [rows, growthRows]: string[][][] = [[], []];
  await createRuntime({ threads: 1 });
  for (const [name, make] of PROBLEMS) {
    using scope = new Scope();
    const [small, A] = make().map((each) => scope.own(each));
    const [smallLoad, b] = [small, A].map(roughLoad);
    const solvers = [byAmli, byMultigrid];
    const [cycle, multigrid, plain, tuned, ...tenths] = await alternate([
      ...solvers.map((solver) => () => ours(solver, A, b)),
      ...["default", "tuned"].map((settings) => () => hypre(A, b, settings)),
      ...solvers.map((solver) => () => ours(solver, small, smallLoad)),
    ]);
    const peer = Math.min(plain.seconds, tuned.seconds);
    rows.push([
      name,
      String(A.rows),
      ...[cycle, multigrid, plain, tuned].map(({ seconds, iterations }) => `${seconds.toFixed(2)} (${iterations})`),
      targets.atMost(`${name}, AMLI over hypre`, cycle.seconds / peer, 1.5),
      targets.atMost(`${name}, multigrid over hypre`, multigrid.seconds / peer, 1),
    ]);
    const tenfold = (what: string, large = Number.NaN, tenth = Number.NaN): string =>
      targets.atMost(`${name}, growth of ${what}`, ((large / tenth) * 10 * small.rows) / A.rows, 12);
    growthRows.push([
      name,
      `${small.rows} to ${A.rows}`,
      tenfold("AMLI's time", cycle.seconds, tenths[0].seconds),
      tenfold("AMLI's memory", cycle.bytes, tenths[0].bytes),
      tenfold("multigrid's time", multigrid.seconds, tenths[1].seconds),
      tenfold("multigrid's memory", multigrid.bytes, tenths[1].bytes),
    ]);
  }
  await createRuntime();
  return [
    {
      title: "Set-up plus solve on one thread in seconds, and steps, against BoomerAMG",
      header: [
        "Problem",
        "Unknowns",
        "AMLI",
        "Multigrid",
        "hypre",
        "hypre, tuned",
        "AMLI over hypre",
        "Multigrid over hypre",
      ],
      rows,
      failures: targets.failures,
    },
    {
      title: "The cost of ten times the unknowns",
      header: ["Problem", "Unknowns", "AMLI time", "AMLI memory", "Multigrid time", "Multigrid memory"],
      rows: growthRows,
      failures: [],
    },
  ];
}
