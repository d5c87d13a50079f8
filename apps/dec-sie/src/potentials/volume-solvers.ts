// Approximate inverses of the blocks of a and phi, each with the absorbing term beta S in place of the exterior.
import type { RobinExterior } from "@proj/coupling";
import { complex, diagonalMatrix, ldlt, linearCombination, type Preconditioner, uninitialized } from "@proj/linalg";
import { coarsen, vCycle } from "@proj/multigrid";
import { type Progress, partOf, Scope } from "@proj/runtime";
import type { Discretization } from "./discretization";
import type { VolumeEquations } from "./equations";

export interface SolverParts {
  readonly discretization: Discretization;
  readonly equations: VolumeEquations;
  readonly exterior: RobinExterior;
  /** Owns the solvers. */
  readonly scope: Scope;
  readonly progress: Progress;
}

function direct({ discretization, equations, exterior, scope, progress }: SolverParts): Preconditioner[] {
  const { analysis, boundary } = discretization;
  return equations.interior.blocks.map(({ matrix }, b) => {
    using absorbing = linearCombination([
      [1, matrix],
      [exterior.beta, boundary.robin],
    ]);
    // GMRES checks the residual, so the factor need not be tried.
    return scope.own(
      ldlt(absorbing, { analysis, tolerance: Infinity, progress: partOf(progress, b / 2, (b + 1) / 2) }),
    );
  });
}

function multigrid({ discretization, equations, exterior, scope }: SolverParts): Preconditioner[] {
  const { prolongations, boundary } = discretization;
  const [a, phi] = equations.definite.map((matrix) => {
    using absorbing = linearCombination([
      [1, matrix],
      [complex.abs(exterior.beta), boundary.robin],
    ]);
    // The constant on a conductor is held |eps| times more weakly than all else, and single precision loses it.
    return scope.own(vCycle(scope.own(coarsen(absorbing, { prolongations })), { precision: "double" }));
  });

  // The cycle knows only |eps|. Turning each row back by its phase matters most where eps is negative.
  const { re, im } = equations.electric;
  const cosines = re.map((x, i) => (x || im[i] ? x / Math.hypot(x, im[i]) : 1));
  const sines = im.map((y, i) => y && -y / Math.hypot(re[i], y));
  const turn = scope.own(diagonalMatrix(cosines, sines));
  const turned: Preconditioner = {
    rows: phi.rows,
    columns: phi.columns,
    field: "complex",
    apply(r, z) {
      using work = new Scope();
      const aligned = uninitialized(r, work);
      turn.apply(r, aligned);
      phi.apply(aligned, z);
    },
  };
  return [a, turned];
}

export const volumeSolvers = { direct, multigrid };
