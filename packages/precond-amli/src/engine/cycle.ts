import type { SparseMatrix } from "@proj/linalg";
import { InputError, type Scope } from "@proj/runtime";
import { levelCondition } from "../stabilizers/chebyshev";
import type { Bound, Cycle, Stabilizer } from "../stabilizers/stabilizer";
import { directSolver, shifted } from "./direct";
import { smoothedCorrection, withSmoothing } from "./smoothed";
import type { Pivot, Split, Splitting } from "./splitting";
import { blockFactorization, type TwoLevel } from "./two-level";
import { Workspace } from "./workspace";

export interface LevelSummary {
  readonly rows: number;
  readonly entries: number;
}

export interface Recipe {
  stabilizer(degree: number): Stabilizer;
  readonly pivot: Pivot | undefined;
  readonly complexity: number;
  readonly scope: Scope;
  /** Receives the levels, finest first. */
  readonly levels: LevelSummary[];
}

/** The sizes of the terms in the diagonal of P^T A P, given those of A. */
function coarseSizes({ pattern, values, columns }: SparseMatrix, sizes: Float64Array): Float64Array {
  const { rows, rowStart, columnIndex } = pattern;
  const coarse = new Float64Array(columns);
  for (let row = 0; row < rows; row++)
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      coarse[columnIndex[k]] += values[k] * values[k] * sizes[row];
  return coarse;
}

function boundOf(split: Split, { pivotCondition }: TwoLevel, coarse: Cycle): Bound {
  if (split.unproved) return split.unproved;
  if (pivotCondition === undefined) return "No bound is proved for this pivot preconditioner.";
  const below = coarse.bound();
  if (typeof below === "string") return below;
  const cbs = typeof split.cbs === "function" ? split.cbs() : (split.cbs ?? "The splitting states no CBS constant.");
  if (typeof cbs === "string") return cbs;
  if (!(cbs >= 0 && cbs < 1)) return `The squared CBS constant is ${cbs}, and so not in [0, 1).`;
  if (!(pivotCondition >= 1)) return `The pivot states a condition of ${pivotCondition}, and none is below 1.`;
  return levelCondition({ cbs, pivotCondition }, below);
}

function requireCoarser(A: SparseMatrix, { coarse, coarseMatrix }: Split): void {
  if (!coarse?.pattern) throw new InputError("A split has no prolongation.", "Give a `SparseMatrix` as `coarse`.");
  if (coarse.rows === A.rows && coarse.columns < A.rows && (coarseMatrix?.rows ?? coarse.columns) === coarse.columns)
    return;
  throw new InputError(
    `A ${coarse.rows} by ${coarse.columns} prolongation does not coarsen a level of ${A.rows} unknowns.`,
    "Check that the splitting was made for this matrix, with the same fixed unknowns left out.",
  );
}

function twoLevel(A: SparseMatrix, split: Split, { pivot, scope }: Recipe): TwoLevel {
  const { fine, sweeps } = split;
  if (!fine) return smoothedCorrection(A, split, scope);
  const step = blockFactorization(A, { ...split, fine }, pivot, scope);
  return sweeps ? withSmoothing(step, A, sweeps, scope) : step;
}

/** The recursion: the cycle of a level is its two-level step around the stabilised cycle of the next. */
export function buildCycle(
  A: SparseMatrix,
  splitting: Splitting | undefined,
  sizes: Float64Array,
  recipe: Recipe,
): Cycle {
  const { scope, levels } = recipe;
  const depth = levels.push({ rows: A.rows, entries: A.values.length });
  const split = A.rows > 0 ? splitting?.(A, scope) : undefined;
  if (!split) {
    const factor = A.rows > 0 ? scope.own(directSolver(A, sizes)) : undefined;
    return { nonlinear: false, work: A.values.length, bound: () => 1, apply: (r, x) => factor?.apply(r, x) };
  }
  requireCoarser(A, split);
  const step = twoLevel(split.shift ? scope.own(shifted(A, split.shift)) : A, split, recipe);
  const { coarseMatrix, prolongation } = step;
  const inner = buildCycle(coarseMatrix, split.next, coarseSizes(prolongation, sizes), recipe);
  const isExact = levels.length === depth + 1;
  const stabilized = isExact ? inner : recipe.stabilizer(split.degree ?? 2)(coarseMatrix, inner, scope);
  const coarse = A.values.length + stabilized.work <= recipe.complexity * A.values.length ? stabilized : inner;
  const work = scope.own(new Workspace([coarseMatrix.rows, coarseMatrix.rows]));
  let bound: Bound | undefined;
  return {
    nonlinear: coarse.nonlinear || Boolean(step.nonlinear),
    work: A.values.length + coarse.work,
    bound: () => (bound ??= boundOf(split, step, coarse)),
    apply(r, x) {
      const [coarseResidual, coarseSolution] = work.like(r);
      step.descend(r, x, coarseResidual);
      coarse.apply(coarseResidual, coarseSolution);
      step.ascend(r, coarseSolution, x);
    },
  };
}
