import { combine, product, type SparseMatrix, transpose } from "@proj/linalg";
import { type GaussSeidel, gaussSeidel } from "@proj/multigrid";
import { Scope } from "@proj/runtime";
import { indefinite } from "./direct";
import type { Split } from "./splitting";
import type { TwoLevel } from "./two-level";
import { Workspace } from "./workspace";

export function smootherOf(A: SparseMatrix, sweeps: number | undefined, scope: Scope): GaussSeidel {
  const diagonal = A.diagonal();
  for (let row = 0; row < A.rows; row++)
    if (!(diagonal[row] > 0)) throw indefinite("a coarse function has no positive energy");
  return scope.own(gaussSeidel(A, { sweeps }));
}

/** Another step between two smoothings. */
export function withSmoothing(step: TwoLevel, A: SparseMatrix, sweeps: number, scope: Scope): TwoLevel {
  const smoother = smootherOf(A, sweeps, scope);
  const work = scope.own(new Workspace([A.rows, A.rows]));
  return {
    ...step,
    descend(r, x, coarseResidual) {
      const [residual, correction] = work.like(r);
      smoother.before(r, x, residual);
      step.descend(residual, correction, coarseResidual);
    },
    ascend(r, z, x) {
      const [residual, correction] = work.like(r);
      step.ascend(residual, z, correction);
      combine(1, correction, 1, x);
      smoother.after(r, x);
    },
  };
}

/** The two-level step whose complement is the whole space: Gauss-Seidel on either side of the coarse correction. */
export function smoothedCorrection(
  A: SparseMatrix,
  { coarse: P, coarseMatrix, sweeps }: Split,
  scope: Scope,
): TwoLevel {
  using temporary = new Scope();
  const smoother = smootherOf(A, sweeps, scope);
  const Pt = scope.own(transpose(P));
  const work = scope.own(new Workspace([A.rows]));
  return {
    prolongation: P,
    coarseMatrix: coarseMatrix ?? scope.own(product(Pt, temporary.own(product(A, P)))),
    pivotCondition: 1,
    descend(r, x, coarseResidual) {
      const [residual] = work.like(r);
      smoother.before(r, x, residual);
      Pt.apply(residual, coarseResidual);
    },
    ascend(r, z, x) {
      P.apply(z, x, { accumulate: true });
      smoother.after(r, x);
    },
  };
}
