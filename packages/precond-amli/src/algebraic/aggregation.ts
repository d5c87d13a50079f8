import type { SparseMatrix } from "@proj/linalg";
import { type PairwiseOptions, pairwiseAggregates } from "@proj/multigrid";
import { InputError } from "@proj/runtime";
import { NEGATIVE_SUM, POSITIVE_COUPLING, rowFacts } from "../engine/inspect";
import type { Splitting } from "../engine/splitting";

export interface AggregationOptions extends PairwiseOptions {
  /** Gauss-Seidel sweeps before, and again after, the coarse correction. The default is 1. */
  readonly sweeps?: number;
  /** A level of at most this many rows is solved directly. The default is 30 times the cube root of the finest's. */
  readonly coarsestSize?: number;
}

/** A level that keeps more of its rows than this is aggregated again, under a looser bound. */
const MOST_KEPT = 0.5;
const LOOSENINGS = 3;

/** Aggregation keeps both properties, so the finest level answers for all. */
function outsideTheory(A: SparseMatrix): string | undefined {
  const { facts } = rowFacts(A);
  const row = facts.findIndex((fact) => fact & (POSITIVE_COUPLING | NEGATIVE_SUM));
  if (row < 0) return undefined;
  const fault = facts[row] & POSITIVE_COUPLING ? "a positive entry off the diagonal" : "a negative sum";
  return `The bound for aggregation is proved for M-matrices without negative row sums, and row ${row} has ${fault}.`;
}

/** The algebraic splitting, for any matrix that nearly annihilates constants, as those of diffusion do. */
export function aggregation(options: AggregationOptions = {}): Splitting {
  const { quality: wanted = 20, sweeps = 1 } = options;
  if (!((options.coarsestSize ?? 0) >= 0))
    throw new InputError(`The coarsest level cannot have ${options.coarsestSize} rows.`, "Give 0 or more.");
  const level =
    (coarsestSize: number, isFinest: boolean): Splitting =>
    (A, scope) => {
      if (A.rows <= coarsestSize) return undefined;
      for (let attempt = 0; attempt <= LOOSENINGS; attempt++) {
        const quality = wanted * 2 ** attempt;
        const { prolongation, coarseMatrix } = pairwiseAggregates(A, { ...options, quality });
        if (coarseMatrix.rows <= (options.passes === 1 || attempt === LOOSENINGS ? 0.8 : MOST_KEPT) * A.rows) {
          return {
            coarse: scope.own(prolongation),
            coarseMatrix: scope.own(coarseMatrix),
            sweeps,
            cbs: () => (isFinest && outsideTheory(A)) || 1 - 1 / quality,
            next: level(coarsestSize, false),
          };
        }
        for (const each of [prolongation, coarseMatrix]) each.dispose();
      }
      return undefined;
    };
  return (A, scope) => level(options.coarsestSize ?? 30 * Math.cbrt(A.rows), true)(A, scope);
}
