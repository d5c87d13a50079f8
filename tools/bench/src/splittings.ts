// Set-up plus solve with the geometric splittings, on one thread, as the mesh is refined.
import { assemble, forms, raviartThomas } from "@proj/fem";
import type { SparseMatrix } from "@proj/linalg";
import { amli, discontinuousSplitting, fluxSplitting, type Splitting } from "@proj/precond-amli";
import { createRuntime, Scope } from "@proj/runtime";
import {
  faceForm,
  majorantWeights,
  nodalSystem,
  noise,
  squares,
  thesisProblem,
} from "../../../packages/precond-amli/test/splitting-cases";
import type { Section } from "../../validate/src/report";
import { alternate, Targets } from "./measure";

type Problem = (size: number, scope: Scope) => { A: SparseMatrix; splitting: Splitting };

const nodal =
  (sweeps: number): Problem =>
  (level, scope) =>
    nodalSystem({ ...thesisProblem("a", level), sweeps }, scope);

const fluxes: Problem = (cells, scope) => {
  const [space, { mass, stiffness }] = [scope.own(raviartThomas(squares(cells))), majorantWeights(2)];
  const A = scope.own(assemble(space, [forms.sum(forms.mass(mass), forms.stiffness(stiffness))])[0]);
  return { A, splitting: (finest, owner) => fluxSplitting(space)(finest, owner) };
};

const faces: Problem = (cells, scope) => {
  const form = faceForm({ mesh: squares(cells), penalty: 10 }, scope);
  return { A: scope.own(form.matrix()), splitting: discontinuousSplitting(form) };
};

async function measure(problem: Problem, size: number) {
  using scope = new Scope();
  const { A, splitting } = problem(size, scope);
  const b = noise(A.rows);
  const [median] = await alternate([
    () => {
      const start = performance.now();
      using B = amli(A, { splitting });
      const setUp = (performance.now() - start) / 1000;
      const { iterations } = B.solve(b, { tolerance: 1e-6 }).report;
      return { rows: A.rows, iterations, setUp, seconds: (performance.now() - start) / 1000 };
    },
  ]);
  return median;
}

/** The name, the problem, two sizes, and the most seconds and growth of the time for each unknown. */
const CASES: [string, Problem, number[], number, number][] = [
  ["Linear triangles, three parts", nodal(1), [5, 6], 2.4, 12 / 9],
  ["The same, without sweeps", nodal(0), [5, 6], 2.4, 12 / 9],
  ["Fluxes on squares", fluxes, [128, 512], Infinity, 2],
  ["Rotated bilinear DG", faces, [65, 257], Infinity, 2],
];

export async function splittings(): Promise<Section[]> {
  await createRuntime({ threads: 1 });
  const [targets, rows] = [new Targets(), [] as string[][]];
  for (const [name, problem, sizes, mostSeconds, mostGrowth] of CASES) {
    const [small, large] = [await measure(problem, sizes[0]), await measure(problem, sizes[1])];
    rows.push([
      name,
      ...[large.rows, large.iterations, large.setUp.toFixed(2)].map(String),
      targets.atMost(`${name}, seconds`, large.seconds, mostSeconds),
      String(small.rows),
      targets.atMost(`${name}, growth`, large.seconds / large.rows / (small.seconds / small.rows), mostGrowth),
    ]);
  }
  await createRuntime();
  const header = [
    "Problem",
    "Unknowns",
    "Steps",
    "Set-up (s)",
    "With the solve (s)",
    "Smaller problem",
    "Time an unknown, over the smaller's",
  ];
  return [{ title: "Geometric splittings on one thread", header, rows, failures: targets.failures }];
}
