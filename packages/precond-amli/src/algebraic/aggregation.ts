import type { SparseMatrix } from "@proj/linalg";
import { type PairwiseOptions, pairwiseAggregates, smoothedAggregation } from "@proj/multigrid";
import { InputError } from "@proj/runtime";
import { cancellation, NEGATIVE_SUM, POSITIVE_COUPLING, rowFacts } from "../engine/inspect";
import type { Splitting } from "../engine/splitting";
import { rescaled } from "./rescaling";
import { looksRescaled, looksStretched, sampleRows } from "./sampling";

export interface AggregationOptions extends PairwiseOptions {
  /**
   * Takes smoothed aggregation in place of pairs. Nothing is proved of it, but it is faster on stretched cells, and
   * copes with the positive couplings of obtuse ones and of high degrees. By default the matrix decides.
   */
  readonly smoothed?: boolean;
  /** Undoes a scaling of the rows and columns, such as one to a unit diagonal. By default the matrix decides. */
  readonly rescale?: boolean;
  /** Gauss-Seidel sweeps before, and again after, the coarse correction. The default is 1. */
  readonly sweeps?: number;
  /** A level of at most this many rows is solved directly. The default is 30 times the cube root of the finest's. */
  readonly coarsestSize?: number;
}

/** A level that keeps more of its rows than this is aggregated again, under a looser bound. */
const MOST_KEPT = 0.5;
const LOOSENINGS = 3;
/** One that still keeps more than this is solved directly. */
const STALLED = 0.8;
/** Good tetrahedra stay below this `cancellation`. */
const MOST_CANCELLATION = 0.015;

/** Aggregation keeps both properties, so the finest level answers for all. */
function outsideTheory(A: SparseMatrix): string | undefined {
  const { all } = rowFacts(A);
  if (!(all & (POSITIVE_COUPLING | NEGATIVE_SUM))) return undefined;
  const fault = all & POSITIVE_COUPLING ? "a positive entry off the diagonal" : "a negative sum";
  return `The bound for aggregation is proved for M-matrices without negative row sums, and a row has ${fault}.`;
}

interface Settings extends AggregationOptions {
  readonly coarsestSize: number;
}

function byPairs(settings: Settings, level: number): Splitting {
  const { quality: wanted = 20, passes, sweeps, coarsestSize } = settings;
  return (A, scope) => {
    for (let attempt = 0; A.rows > coarsestSize && attempt <= LOOSENINGS; attempt++) {
      const quality = wanted * 2 ** attempt;
      const { prolongation, coarseMatrix } = pairwiseAggregates(A, { ...settings, quality });
      if (coarseMatrix.rows <= (passes === 1 || attempt === LOOSENINGS ? STALLED : MOST_KEPT) * A.rows) {
        return {
          coarse: scope.own(prolongation),
          coarseMatrix: scope.own(coarseMatrix),
          sweeps,
          cbs: () => (level === 0 && outsideTheory(A)) || 1 - 1 / quality,
          next: byPairs(settings, level + 1),
        };
      }
      for (const each of [prolongation, coarseMatrix]) each.dispose();
    }
    return undefined;
  };
}

function bySmoothedAggregates(settings: Settings, level: number): Splitting {
  return (A, scope) => {
    if (A.rows <= settings.coarsestSize) return undefined;
    return {
      coarse: scope.own(smoothedAggregation({ against: "largest" })(A, level)),
      sweeps: settings.sweeps,
      cbs: () =>
        (level === 0 && outsideTheory(A)) || "No bound is proved for smoothed aggregation; `smoothed: false` has one.",
      next: bySmoothedAggregates(settings, level + 1),
    };
  };
}

/** The algebraic splitting, for any matrix that nearly annihilates constants, as those of diffusion do. */
export function aggregation(options: AggregationOptions = {}): Splitting {
  if (!((options.coarsestSize ?? 0) >= 0))
    throw new InputError(`The coarsest level cannot have ${options.coarsestSize} rows.`, "Give 0 or more.");
  const plain: Splitting = (A, scope) => {
    const { coarsestSize = 30 * Math.cbrt(A.rows) } = options;
    const smoothed = options.smoothed ?? (looksStretched(sampleRows(A)) || cancellation(A) > MOST_CANCELLATION);
    return (smoothed ? bySmoothedAggregates : byPairs)({ ...options, coarsestSize }, 0)(A, scope);
  };
  const splitting: Splitting = (A, scope) =>
    ((options.rescale ?? looksRescaled(sampleRows(A))) ? rescaled(plain) : plain)(A, scope);
  return Object.assign(splitting, { algebraic: true });
}
