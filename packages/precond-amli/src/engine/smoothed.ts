import { product, type SparseMatrix, transpose } from "@proj/linalg";
import { gaussSeidel } from "@proj/multigrid";
import { Scope } from "@proj/runtime";
import { indefinite } from "./direct";
import type { Split } from "./splitting";
import type { TwoLevel } from "./two-level";
import { Workspace } from "./workspace";

/** The two-level step whose complement is the whole space: Gauss-Seidel on either side of the coarse correction. */
export function smoothedCorrection(
  A: SparseMatrix,
  { coarse: P, coarseMatrix, sweeps }: Split,
  scope: Scope,
): TwoLevel {
  using temporary = new Scope();
  if (!A.diagonal().every((value) => value > 0)) throw indefinite("a coarse function has no positive energy");
  const smoother = scope.own(gaussSeidel(A, { sweeps }));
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
