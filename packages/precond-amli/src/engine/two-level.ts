import { product, SparseMatrix, submatrix, transpose, type Vectors } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { extendHarmonically, interiorInverse } from "./interior";
import { iluPivot } from "./pivots";
import type { Pivot, Split } from "./splitting";
import { Workspace } from "./workspace";

/** What a level does before and after its coarse solve. */
export interface TwoLevel {
  readonly prolongation: SparseMatrix;
  readonly coarseMatrix: SparseMatrix;
  /** As that of a `PivotSolver`. */
  readonly pivotCondition: number | undefined;
  /** True if the pivot is nonlinear, as an inner iteration is. */
  readonly nonlinear?: boolean;
  /** Finds the coarse residual. It may leave a part of the answer in x. */
  descend(r: Vectors, x: Vectors, coarseResidual: Vectors): void;
  /** Completes x from the coarse solution. */
  ascend(r: Vectors, coarseSolution: Vectors, x: Vectors): void;
}

/** The unit vectors of these unknowns, as rows. */
function selection(unknowns: Int32Array, columns: number): SparseMatrix {
  const rows = unknowns.length;
  const rowStart = new Int32Array(rows + 1).map((_, i) => i);
  return new SparseMatrix({ rows, columns, rowStart, columnIndex: unknowns }, new Float64Array(rows).fill(1));
}

/** The multiplicative factorisation of A in the basis (Z, P), with C in the place of the pivot block. */
export function blockFactorization(
  A: SparseMatrix,
  split: Split & Required<Pick<Split, "fine">>,
  pivot: Pivot | undefined,
  scope: Scope,
): TwoLevel {
  using temporary = new Scope();
  const { coarse, interior } = split;
  const fine = Array.isArray(split.fine) ? Int32Array.from(split.fine) : split.fine;
  const complement = fine instanceof Int32Array ? scope.own(transpose(temporary.own(selection(fine, A.rows)))) : fine;
  const spanned = complement.columns + coarse.columns + (interior?.length ?? 0);
  if (complement.rows !== A.rows || (spanned < A.rows && !split.interiorInverse)) {
    throw new InputError(
      `A splitting of ${A.rows} unknowns has ${coarse.columns} coarse and ${interior?.length ?? 0} interior ones, and a ${complement.rows} by ${complement.columns} complement.`,
      "Together they must span the whole space.",
    );
  }
  const W = interior ? scope.own(interiorInverse(A, interior)) : split.interiorInverse;
  const WA = interior && W && temporary.own(product(W, A));
  const [Z, P] = [complement, coarse].map((X) => (WA ? scope.own(extendHarmonically(X, WA)) : X));
  const [Zt, Pt] = [Z, P].map((X) => scope.own(transpose(X)));
  let formed: SparseMatrix | undefined;
  const AP = (): SparseMatrix => (formed ??= temporary.own(product(A, P)));
  const pivotBlock = (): SparseMatrix =>
    fine instanceof Int32Array && !WA ? submatrix(A, fine) : product(Zt, temporary.own(product(A, Z)));
  const { A11, A12 } = split.blocks ?? { A11: temporary.own(pivotBlock()), A12: scope.own(product(Zt, AP())) };
  const A21 = scope.own(transpose(A12));
  const C = scope.own((pivot ?? split.pivot ?? iluPivot)(A11));
  const work = scope.own(new Workspace([Z.columns, Z.columns]));
  return {
    prolongation: P,
    coarseMatrix: split.coarseMatrix ?? scope.own(product(Pt, AP())),
    pivotCondition: C.nonlinear ? undefined : C.condition,
    nonlinear: C.nonlinear,
    descend(r, _, coarseResidual) {
      const [r1, y] = work.like(r);
      Zt.apply(r, r1);
      C.apply(r1, y);
      Pt.apply(r, coarseResidual);
      A21.apply(y, coarseResidual, { factor: -1, accumulate: true });
    },
    ascend(r, z, x) {
      const [r1, y] = work.like(r);
      A12.apply(z, r1, { factor: -1, accumulate: true });
      C.apply(r1, y);
      Z.apply(y, x);
      P.apply(z, x, { accumulate: true });
      W?.apply(r, x, { accumulate: true });
    },
  };
}
