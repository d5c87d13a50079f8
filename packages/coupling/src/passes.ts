import {
  combine,
  type GmresOptions,
  gmres,
  type KrylovReport,
  norms,
  type Operator,
  scaleRows,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { InputError, partOf, Scope } from "@proj/runtime";

const ROUNDING = 64 * Number.EPSILON;

export interface PassOptions extends Omit<GmresOptions, "solution"> {
  readonly passes: number;
}

export interface PassResult {
  readonly solution: Vectors;
  /** True if every pass converged, or if one stalled with nothing left in the residual but rounding. */
  readonly converged: boolean;
  /** One report for each pass. A pass that does not converge is the last. */
  readonly passes: readonly KrylovReport[];
  /** The largest relative residual of any lane, recomputed from the solution. */
  readonly residual: number;
}

/**
 * GMRES, repeated on the true residual, each time to the same relative tolerance. Where components differ by many
 * orders of magnitude, as at low frequency, the small ones are right only after the large ones have been taken out.
 */
export function solveInPasses(system: Operator, b: Vectors, options: PassOptions): PassResult {
  const { passes: count, weights, progress } = options;
  if (!(Number.isInteger(count) && count > 0))
    throw new InputError(`There cannot be ${count} passes.`, "Give 1 or more.");
  using scope = new Scope();
  const solution = zeros(b);
  const r = { ...b, data: scope.copy(b.data) };
  const passes: KrylovReport[] = [];
  for (let pass = 0; pass < count && passes.every((report) => report.converged); pass++) {
    const correction = gmres(system, r, { ...options, progress: partOf(progress, pass / count, (pass + 1) / count) });
    passes.push(correction.report);
    combine(1, correction.solution, 1, solution);
    system.apply(solution, r);
    combine(1, b, -1, r);
  }
  const [left, initial] = [r, { ...b, data: scope.copy(b.data) }].map((each) => {
    if (weights) scaleRows(weights, each);
    return norms(each);
  });
  const residual = Math.max(...left.map((norm, lane) => norm && norm / initial[lane]));
  const converged = passes.every((report) => report.converged) || residual <= ROUNDING;
  return { solution, converged, passes, residual };
}
