import {
  combine,
  type GmresOptions,
  gmres,
  type KrylovReport,
  norms,
  type Operator,
  scaleRows,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { InputError, partOf, Scope } from "@proj/runtime";

const ROUNDING = 64 * Number.EPSILON;

export interface PassOptions extends GmresOptions {
  readonly passes: number;
}

export interface LaneOutcome {
  /** True if every pass converged, or if one stalled with nothing left in the residual but rounding. */
  readonly converged: boolean;
  /** The iterations of each pass. */
  readonly passes: readonly number[];
  /** The relative residual, recomputed from the solution. */
  readonly residual: number;
  /** True if rounding stopped a pass short of its aim. */
  readonly roundingLimited: boolean;
  /** The relative residual at the start and after each iteration, each pass going on from the last. */
  readonly history: readonly number[];
}

export interface PassResult {
  readonly solution: Vectors;
  readonly lanes: readonly LaneOutcome[];
}

/**
 * GMRES, repeated on the true residual, each time to gain another factor of the tolerance. Where components differ by
 * many orders of magnitude, as at low frequency, the small ones are right only after the large ones have been taken out.
 */
export function solveInPasses(system: Operator, given: Vectors, options: PassOptions): PassResult {
  const { passes: count, weights, progress, tolerance = 1e-8 } = options;
  if (!(Number.isInteger(count) && count > 0))
    throw new InputError(`There cannot be ${count} passes.`, "Give 1 or more.");
  using scope = new Scope();
  const b = { ...given, data: scope.hold(given.data) };
  const share = (pass: number) => partOf(progress, pass / count, (pass + 1) / count);
  const { solution, report } = gmres(system, b, { ...options, progress: share(0) });
  const reports: KrylovReport[] = [report];
  let residuals = report.lanes.map((lane) => lane.residual);

  if (count > 1) {
    const [r, work] = [uninitialized(b, scope), uninitialized(b, scope)];
    const measure = (v: Vectors): number[] => {
      if (weights) scaleRows(weights, v, work);
      return norms(weights ? work : v);
    };
    const sizes = measure(b);
    const recompute = (): number[] => {
      system.apply(solution, r);
      combine(1, b, -1, r);
      return measure(r).map((norm, lane) => norm && norm / sizes[lane]);
    };
    residuals = recompute();
    // A lane that has failed is left as it is.
    const alive = (): number[] => sizes.map((_, lane) => Number(reports.every((each) => each.lanes[lane].converged)));
    for (let pass = 1; pass < count && alive().includes(1); pass++) {
      using temporary = new Scope();
      combine(alive(), r, 0, r);
      // A good first guess may have done part of this pass already.
      const aim = Math.max(tolerance, Math.min(0.1, tolerance ** (pass + 1) / Math.max(...residuals)));
      const step = gmres(system, r, {
        ...options,
        solution: zeros(b, temporary),
        tolerance: aim,
        progress: share(pass),
      });
      reports.push(step.report);
      combine(1, step.solution, 1, solution);
      residuals = recompute();
    }
  }

  const lanes = residuals.map((residual, lane) => {
    const own = reports.map((each) => each.lanes[lane]);
    const reached = own.every((pass) => pass.converged);
    const converged = reached || residual <= ROUNDING;
    const roundingLimited = converged && (!reached || residual > tolerance);
    const history = own
      .map((pass) => pass.history ?? [])
      .reduce((before, next) => before.concat(next.slice(1).map((share) => share * before[before.length - 1])));
    return { converged, passes: own.map((pass) => pass.iterations), residual, roundingLimited, history };
  });
  return { solution, lanes };
}
