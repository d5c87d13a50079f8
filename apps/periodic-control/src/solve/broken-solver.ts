// What is smooth in a discontinuous function is nearly continuous, so the continuous solver serves as its coarse level.
import {
  combine,
  flexibleCg,
  type KrylovReport,
  ldlt,
  type Preconditioner,
  SparseMatrix,
  transpose,
  uninitialized,
  type Vectors,
} from "@proj/linalg";
import { gaussSeidel } from "@proj/multigrid";
import type { FloatingBody, PeriodicDiffusion } from "@proj/multiharmonic";
import { type Progress, Scope } from "@proj/runtime";
import { blockSolver } from "../choices";
import type { Problem } from "../schema";

export interface BrokenSystem {
  readonly problem: Problem;
  /** The continuous problem, whose stiffness is `matrix` restricted to continuous functions. */
  readonly system: PeriodicDiffusion;
  readonly matrix: SparseMatrix;
  readonly bodies: readonly FloatingBody[];
}

/** Thin cells and strong anisotropy defeat the smoother. After this many steps, `auto` factorises if that is affordable. */
const PATIENCE = 60;
const MOST_FACTORISED = { 2: 3e6, 3: 2e5 };

/** From the free vertices to the corners of the cells. */
function embedding({ space: { mesh }, free }: PeriodicDiffusion): SparseMatrix {
  const columnOf = new Int32Array(mesh.vertexCount).fill(-1);
  for (let column = 0; column < free.length; column++) columnOf[free[column]] = column;
  const columns = mesh.cells.map((vertex) => columnOf[vertex]);
  const rowStart = new Int32Array(columns.length + 1);
  for (let row = 0; row < columns.length; row++) rowStart[row + 1] = rowStart[row] + Number(columns[row] >= 0);
  const columnIndex = columns.filter((column) => column >= 0);
  const pattern = { rows: columns.length, columns: free.length, rowStart, columnIndex };
  return new SparseMatrix(pattern, new Float64Array(columnIndex.length).fill(1));
}

/** Doubling one diagonal entry of each floating body holds it, and leaves the solution of balanced loads a solution. */
function factorised({ pattern, values }: SparseMatrix, bodies: readonly FloatingBody[]): Preconditioner {
  using held = new SparseMatrix(pattern, values.slice());
  for (const { rows } of bodies) held.values[pattern.columnIndex.indexOf(rows[0], pattern.rowStart[rows[0]])] *= 2;
  return ldlt(held, { tolerance: Infinity });
}

function twoLevel({ problem, system, matrix }: BrokenSystem, owner: Scope): Preconditioner {
  const smoother = owner.own(gaussSeidel(matrix, { sweeps: 2 }));
  const up = owner.own(embedding(system));
  const down = owner.own(transpose(up));
  const coarse = owner.own(owner.own(blockSolver(problem, system)(system.definite, system.mass)).at([0]));
  return {
    rows: matrix.rows,
    columns: matrix.rows,
    field: "real",
    apply(b: Vectors, x: Vectors): void {
      using scope = new Scope();
      const residual = uninitialized(b, scope);
      const [loads, correction] = [0, 1].map(() => uninitialized({ ...b, rows: down.rows }, scope));
      smoother.before(b, x, residual);
      down.apply(residual, loads);
      coarse.apply(loads, correction);
      up.apply(correction, residual);
      combine(1, residual, 1, x);
      smoother.after(b, x);
    },
  };
}

/** Improves `solution` by conjugate gradients. */
export function solveInteriorPenalty(
  given: BrokenSystem,
  loads: Vectors,
  solution: Vectors,
  progress: Progress,
): KrylovReport {
  const { problem, system, matrix, bodies } = given;
  const { mesh } = system.space;
  const { tolerance, maxIterations = 1000, preconditioner: chosen } = problem.solver;
  const iterate = (direct: boolean, steps: number): KrylovReport => {
    using scope = new Scope();
    const preconditioner = direct ? scope.own(factorised(matrix, bodies)) : twoLevel(given, scope);
    const options = { preconditioner, solution, tolerance, maxIterations: steps, mustConverge: false, progress };
    return flexibleCg(matrix, loads, options).report;
  };
  if (chosen === "direct" || system.free.length === 0) return iterate(true, maxIterations);
  const maySwitch = chosen === "auto" && maxIterations > PATIENCE && matrix.rows <= MOST_FACTORISED[mesh.dimension];
  const first = iterate(false, maySwitch ? PATIENCE : maxIterations);
  if (first.converged || !maySwitch) return first;
  const second = iterate(true, maxIterations - first.iterations);
  return { ...second, iterations: first.iterations + second.iterations };
}
