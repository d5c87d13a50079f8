// Approximate inverses of the blocks of a and phi, each with the absorbing term beta S in place of the exterior.
import { type RobinExterior, withCoarseSolve } from "@proj/coupling";
import {
  complex,
  diagonalMatrix,
  ldlt,
  linearCombination,
  type Preconditioner,
  product,
  type Scalar,
  type SparseMatrix,
  uninitialized,
} from "@proj/linalg";
import { coarsen, type Hierarchy, vCycle } from "@proj/multigrid";
import { amli } from "@proj/precond-amli";
import { type Progress, partOf, Scope } from "@proj/runtime";
import type { Discretization } from "./discretization";
import type { VolumeEquations } from "./equations";
import type { Plan } from "./plan";

export interface SolverParts {
  readonly discretization: Discretization;
  readonly equations: VolumeEquations;
  readonly exterior: RobinExterior;
  readonly plan: Plan;
  /** Owns the solvers. */
  readonly scope: Scope;
  readonly progress: Progress;
}

const absorbing = (matrix: SparseMatrix, beta: Scalar, { boundary }: Discretization): SparseMatrix =>
  linearCombination([
    [1, matrix],
    [beta, boundary.robin],
  ]);

function direct({ discretization, equations, exterior, scope, progress }: SolverParts): Preconditioner[] {
  const { analysis } = discretization;
  return equations.interior.blocks.map(({ matrix }, b, { length }) => {
    using A = absorbing(matrix, exterior.beta, discretization);
    // GMRES checks the residual, so the factor need not be tried.
    const share = partOf(progress, b / length, (b + 1) / length);
    return scope.own(ldlt(A, { analysis, tolerance: Infinity, progress: share }));
  });
}

/** A cycle knows only |eps|. Turning each row back by its phase matters most where eps is negative. */
function turned(cycle: Preconditioner, { re, im }: VolumeEquations["electric"], scope: Scope): Preconditioner {
  const cosines = re.map((x, i) => (x || im[i] ? x / Math.hypot(x, im[i]) : 1));
  const sines = im.map((y, i) => y && -y / Math.hypot(re[i], y));
  const turn = scope.own(diagonalMatrix(cosines, sines));
  return {
    rows: cycle.rows,
    columns: cycle.columns,
    field: "complex",
    nonlinear: cycle.nonlinear,
    apply(r, z) {
      using work = new Scope();
      const aligned = uninitialized(r, work);
      turn.apply(r, aligned);
      cycle.apply(aligned, z);
    },
  };
}

/** The prolongation from the level whose size is nearest to `rows`, by ratio; none if there is only the finest. */
function fromLevelOf(rows: number, { levels }: Hierarchy, scope: Scope): SparseMatrix | undefined {
  const steps = levels.flatMap(({ transfer }) => (transfer ? [transfer.prolongation] : []));
  // Going on to a step is worth it if the geometric mean of its two levels is still too large.
  const taken = steps.filter((step, s) => s === 0 || Math.sqrt(step.rows * step.columns) > rows);
  return taken.length === 0 ? undefined : taken.reduceRight((coarse, fine) => scope.own(product(fine, coarse)));
}

/** A cycle on each definite matrix, after an exact solve of the true block on a level that resolves the wave. */
function multilevel(parts: SolverParts, cycleOn: (hierarchy: Hierarchy) => Preconditioner): Preconditioner[] {
  const { discretization, equations, exterior, plan, scope, progress } = parts;
  using temporary = new Scope();
  const { prolongations } = discretization;
  const cycles = new Map(
    [...new Set(equations.definite)].map((matrix) => {
      using H = absorbing(matrix, complex.abs(exterior.beta), discretization);
      const hierarchy = scope.own(coarsen(H, { prolongations }));
      const prolongation = fromLevelOf(plan.coarseNodes, hierarchy, temporary);
      return [matrix, { cycle: scope.own(cycleOn(hierarchy)), prolongation }];
    }),
  );
  return equations.interior.blocks.map((block, b, { length }) => {
    progress(b / length);
    const { cycle, prolongation } = cycles.get(equations.definite[b]) as {
      cycle: Preconditioner;
      prolongation?: SparseMatrix;
    };
    const rest = b === length - 1 ? turned(cycle, equations.electric, scope) : cycle;
    if (!prolongation) return rest;
    using matrix = absorbing(block.matrix, exterior.beta, discretization);
    return scope.own(withCoarseSolve({ matrix, prolongation, rest }));
  });
}

export const volumeSolvers: Record<Plan["preconditioner"], (parts: SolverParts) => Preconditioner[]> = {
  direct,
  // The constant on a conductor is held |eps| times more weakly than all else, and single precision loses it.
  multigrid: (parts) =>
    multilevel(parts, (hierarchy) => vCycle(hierarchy, { precision: "double", sweeps: parts.discretization.order })),
  amli: (parts) => multilevel(parts, ({ levels }) => amli(levels[0].A)),
};
