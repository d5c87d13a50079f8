// Approximate inverses of the blocks of a and phi, each with the absorbing term beta S in place of the exterior.
import { type RobinExterior, withCoarseSolve } from "@proj/coupling";
import { prolongationFrom } from "@proj/fem";
import {
  combine,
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
import { coarsen, type Hierarchy, smoothedAggregation, vCycle } from "@proj/multigrid";
import { amli } from "@proj/precond-amli";
import { type Progress, partOf, Scope } from "@proj/runtime";
import { pluginPreconditioner } from "@proj/study";
import type { Discretization } from "./discretization";
import type { VolumeEquations } from "./equations";
import { type Plan, preconditionerOf } from "./plan";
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

/** An approximate inverse of a matrix, with the absorbing term, that is about as strong as the block of this number. */
type Inverter = (matrix: SparseMatrix, block: number, progress?: Progress) => Preconditioner;

function direct({ discretization, exterior, scope }: SolverParts): Inverter {
  return (matrix, _, progress) => {
    using A = absorbing(matrix, exterior.beta, discretization);
    // GMRES checks the residual, so the factor need not be tried.
    return scope.own(ldlt(A, { analysis: discretization.analysis, tolerance: Infinity, progress }));
  };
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
  const method = preconditionerOf(plan);
  return discretization.carryover.slot<Conditions & { method: string }, Cycle[]>("cycles").get(
    { k: scene.k, media: scene.media, method },
    (old) => old.method === method && areWithin(DRIFT, old, scene),
    (scope) => {
      const quadratic = plan.coarseDegree === 2 ? scope.own(prolongationFrom(2, discretization.space)) : undefined;
      const distinct = [...new Set(equations.definite)];
      const cycles = distinct.map((matrix) => {
        using H = absorbing(matrix, complex.abs(exterior.beta), discretization);
        // Naming the coarsening keeps the levels in the space's numbering, in which they are read here.
        const options = { prolongations: discretization.prolongations, coarsening: smoothedAggregation() };
        const hierarchy = scope.own(coarsen(H, options));
        const prolongation = quadratic ?? fromLevelOf(plan.coarseNodes, hierarchy, scope);
        return { cycle: scope.own(cycleOn(hierarchy)), prolongation };
      });
      return equations.definite.map((matrix) => cycles[distinct.indexOf(matrix)]);
    },
  );
}

/** A cycle on each definite matrix, after an exact solve of the true block on a level that resolves the wave. */
function multilevel(parts: SolverParts, cycleOn: CycleMaker): Inverter {
  const { discretization, equations, exterior, scope } = parts;
  const cycles = cyclesFor(parts, cycleOn);
  return (own, block, progress) => {
    progress?.(0);
    const { cycle, prolongation } = cycles[block];
    const rest = block === cycles.length - 1 ? turned(cycle, equations.electric, scope) : cycle;
    if (!prolongation) return rest;
    using matrix = absorbing(own, exterior.beta, discretization);
    return scope.own(withCoarseSolve({ matrix, prolongation, rest }));
  };
}

const INVERTERS: Record<Plan["preconditioner"], (parts: SolverParts) => Inverter> = {
  direct,
  // The constant on a conductor is held |eps| times more weakly than all else, and single precision loses it.
  multigrid: (parts) =>
    multilevel(parts, (hierarchy) => vCycle(hierarchy, { precision: "double", sweeps: parts.discretization.order })),
  amli(parts) {
    const { plugin } = parts.plan;
    return multilevel(parts, ({ levels: [{ A }] }) => (plugin ? pluginPreconditioner(plugin, A) : amli(A)));
  },
};

/** (1 - free^-1 contrast) weighted^-1, from the two inverses. */
function schurInverse(weighted: Preconditioner, free: Preconditioner, contrast: SparseMatrix): Preconditioner {
  return {
    rows: weighted.rows,
    columns: weighted.columns,
    field: "complex",
    nonlinear: weighted.nonlinear,
    apply(r, z) {
      using work = new Scope();
      const [load, change] = [uninitialized(r, work), uninitialized(r, work)];
      weighted.apply(r, z);
      contrast.apply(z, load);
      free.apply(load, change);
      combine(-1, change, 1, z);
    },
  };
}

/** One for each block. */
export function volumeSolvers(parts: SolverParts): Preconditioner[] {
  const { interior, schur } = parts.equations;
  const invert = INVERTERS[parts.plan.preconditioner](parts);
  const count = schur ? 3 : interior.blocks.length;
  const share = (step: number) => partOf(parts.progress, step / count, (step + 1) / count);
  if (!schur) return interior.blocks.map(({ matrix }, b) => invert(matrix, b, share(b)));
  return [
    invert(interior.blocks[0].matrix, 0, share(0)),
    schurInverse(invert(schur.weighted, 1, share(1)), invert(schur.free, 0, share(2)), schur.contrast),
  ];
}
