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
import { areWithin, type Conditions, type Scene } from "./scene";

export interface SolverParts {
  readonly discretization: Discretization;
  readonly scene: Scene;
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

/** A cycle knows only the sizes of the coefficients, and serves while they stay within this factor. */
const DRIFT = 1.2;

interface Cycle {
  readonly cycle: Preconditioner;
  /** From the level of the exact solve. */
  readonly prolongation?: SparseMatrix;
}

type CycleMaker = (hierarchy: Hierarchy) => Preconditioner;

/** One for each block. Blocks with one definite matrix share theirs. */
function cyclesFor({ discretization, scene, equations, exterior, plan }: SolverParts, cycleOn: CycleMaker): Cycle[] {
  const { preconditioner: method } = plan;
  return discretization.carryover.slot<Conditions & { method: string }, Cycle[]>("cycles").get(
    { k: scene.k, media: scene.media, method },
    (old) => old.method === method && areWithin(DRIFT, old, scene),
    (scope) => {
      const distinct = [...new Set(equations.definite)];
      const cycles = distinct.map((matrix) => {
        using H = absorbing(matrix, complex.abs(exterior.beta), discretization);
        const hierarchy = scope.own(coarsen(H, { prolongations: discretization.prolongations }));
        return { cycle: scope.own(cycleOn(hierarchy)), prolongation: fromLevelOf(plan.coarseNodes, hierarchy, scope) };
      });
      return equations.definite.map((matrix) => cycles[distinct.indexOf(matrix)]);
    },
  );
}

/** A cycle on each definite matrix, after an exact solve of the true block on a level that resolves the wave. */
function multilevel(parts: SolverParts, cycleOn: CycleMaker): Preconditioner[] {
  const { discretization, equations, exterior, scope, progress } = parts;
  const cycles = cyclesFor(parts, cycleOn);
  return equations.interior.blocks.map((block, b, { length }) => {
    progress(b / length);
    const { cycle, prolongation } = cycles[b];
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
