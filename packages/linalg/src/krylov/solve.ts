import { ConvergenceError, InputError, type Progress, Scope } from "@proj/runtime";
import type { Operator, Preconditioner } from "../operators/operator";
import { combine, copy, norms } from "../vectors/arithmetic";
import { requireShape, uninitialized, type Vectors, zeros } from "../vectors/vectors";
import { Watch } from "./watch";

export interface KrylovOptions {
  readonly preconditioner?: Preconditioner;
  /** The residual to reach in each lane, relative to the right-hand side. The default is 1e-8. */
  readonly tolerance?: number;
  /** The default is 1000. */
  readonly maxIterations?: number;
  /** A first guess, which is overwritten with the solution. Without it, the solution is a new ordinary array. */
  readonly solution?: Vectors;
  /** With `false`, a solve that does not converge returns and says so in its report. Otherwise it throws. */
  readonly mustConverge?: boolean;
  readonly progress?: Progress;
}

export interface LaneReport {
  readonly converged: boolean;
  readonly iterations: number;
  /** The relative residual, recomputed from the solution. */
  readonly residual: number;
  /** True if the residual stopped above the tolerance because rounding allows no better. That counts as converged. */
  readonly roundingLimited: boolean;
  /** The relative residual at the start, and as the recurrence has it after each step. Of many lanes, the longest. */
  readonly history?: readonly number[];
}

/** The worst of all lanes, and each lane's own figures. */
export interface KrylovReport extends LaneReport {
  readonly lanes: readonly LaneReport[];
}

export interface KrylovResult {
  readonly solution: Vectors;
  readonly report: KrylovReport;
}

export type KrylovMethod = (operator: Operator, b: Vectors, options?: KrylovOptions) => KrylovResult;

/** What distinguishes one method from another. Checks, restarts and the verdict are shared. */
export interface Recurrence {
  /** The norm of each lane of a residual. */
  measure(r: Vectors): number[];
  /** Improves x from its residual r, which was the last one measured and may be overwritten, until `watch` is done. */
  improve(x: Vectors, r: Vectors, watch: Watch): void;
}

export function worstOf(lanes: readonly LaneReport[]): KrylovReport {
  return {
    converged: lanes.every((lane) => lane.converged),
    iterations: Math.max(0, ...lanes.map((lane) => lane.iterations)),
    residual: Math.max(0, ...lanes.map((lane) => lane.residual)),
    roundingLimited: lanes.some((lane) => lane.roundingLimited),
    history: lanes.reduce<LaneReport | undefined>((a, b) => (a && a.iterations >= b.iterations ? a : b), undefined)
      ?.history,
    lanes,
  };
}

/** The mean factor by which one iteration reduced the residual of a solve that started from zero. */
export function reductionFactor({ residual, iterations }: LaneReport): number {
  return iterations > 0 ? residual ** (1 / iterations) : 0;
}

/** Above this residual, a stall is put down to a singular system and not to rounding. */
const LARGEST_ROUNDING_RESIDUAL = 1e-3;

/** The residual that changing each entry of x by a few dozen units in its last place would cause. */
function roundingFloor(operator: Operator, x: Vectors, r: Vectors, recurrence: Recurrence): number[] {
  using scope = new Scope();
  const noise = uninitialized(x, scope);
  const width = x.data.length / x.rows;
  // The signs of a quadratic residue sequence, the same for every lane, stand in for random ones.
  for (let row = 0; row < x.rows; row++) {
    const size = (Math.imul(Math.imul(row, row + 1), 0x9e3779b1) < 0 ? -32 : 32) * Number.EPSILON;
    for (let i = row * width; i < (row + 1) * width; i++) noise.data[i] = size * x.data[i];
  }
  operator.apply(noise, r);
  return recurrence.measure(r);
}

function requireSystem(
  operator: Operator,
  b: Vectors,
  { preconditioner, solution, tolerance = 1e-8 }: KrylovOptions,
): void {
  for (const each of [operator, preconditioner ?? operator]) {
    if (each.rows !== each.columns) {
      throw new InputError(`A ${each.rows} by ${each.columns} operator is not square.`, "Pass a square one.");
    }
    requireShape(b, { rows: each.rows, lanes: b.lanes, field: each.field === "complex" ? "complex" : b.field });
  }
  if (solution) requireShape(solution, b);
  if (solution?.data === b.data)
    throw new InputError("The solution cannot overwrite the right-hand side.", "Pass separate vectors.");
  if (!(tolerance >= 0)) throw new InputError(`The tolerance cannot be ${tolerance}.`, "Give a small positive number.");
}

/** Runs a recurrence, and restarts it from the true residual for as long as that helps. */
export function solveBy(
  name: string,
  operator: Operator,
  given: Vectors,
  options: KrylovOptions,
  create: (scope: Scope) => Recurrence,
): KrylovResult {
  requireSystem(operator, given, options);
  const { tolerance = 1e-8, maxIterations = 1000, mustConverge = true } = options;
  using scope = new Scope();
  const b = { ...given, data: scope.hold(given.data) };
  const x = options.solution ? { ...b, data: scope.hold(options.solution.data) } : zeros(b, scope);
  const r = uninitialized(b, scope);
  const recurrence = create(scope);
  const recompute = (): number[] => {
    operator.apply(x, r);
    combine(1, b, -1, r);
    return recurrence.measure(r);
  };

  if (!norms(b).every(Number.isFinite))
    throw new InputError("The right-hand side is not finite.", "Check the data that it is made from.");
  options.preconditioner?.requireSolvable?.(b);
  copy(b, r);
  const sizes = recurrence.measure(r);
  const guessed = options.solution !== undefined && norms(x).some((norm) => norm !== 0);
  if (guessed && sizes.includes(0))
    combine(
      sizes.map((size) => Number(size !== 0)),
      x,
      0,
      x,
    );
  const watch = new Watch(sizes, tolerance, maxIterations, options.progress);
  let residuals = guessed ? recompute() : sizes;
  while (watch.restart(residuals)) {
    recurrence.improve(x, r, watch);
    residuals = recompute();
  }

  const relative = residuals.map((norm, lane) => (norm === 0 ? 0 : norm / sizes[lane]));
  const suspect = relative.map((residual) => residual > tolerance && residual < LARGEST_ROUNDING_RESIDUAL);
  const floors = suspect.includes(true) ? roundingFloor(operator, x, r, recurrence) : [];
  const report = worstOf(
    relative.map((residual, lane) => {
      const roundingLimited = suspect[lane] && residuals[lane] <= floors[lane];
      return {
        converged: residual <= tolerance || roundingLimited,
        iterations: watch.iterations[lane],
        residual,
        roundingLimited,
        history: watch.history[lane],
      };
    }),
  );
  if (options.solution && x.data !== options.solution.data) options.solution.data.set(x.data);
  if (mustConverge && !report.converged) {
    throw new ConvergenceError(
      `${name} stopped after ${report.iterations} iterations at a relative residual of ${report.residual.toExponential(1)}, above ${tolerance}. Check that the method suits the operator, or use a better preconditioner or more iterations.`,
      report.iterations,
      report.residual,
    );
  }
  return { solution: options.solution ?? { ...x, data: x.data.slice() }, report };
}
