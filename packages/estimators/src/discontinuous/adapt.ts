// Solve, bound, mark, refine.
import { discontinuous, type InteriorPenaltyOptions, interiorPenalty, type ProblemData } from "@proj/fem";
import { flexibleCg, ldlt, vectors } from "@proj/linalg";
import { type AnyMesh, bisect, isCubeMesh, refineCubes } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { markBulk } from "../marking";
import { type DiscontinuousBounds, type DiscontinuousOptions, discontinuousBounds } from "./bounds";
import { heldDofs, type SolverOptions } from "./solve";

export interface AdaptiveOptions extends DiscontinuousOptions, Pick<SolverOptions, "preconditioner"> {
  /** The upper bound to reach. */
  readonly tolerance: number;
  /** Of the discontinuous space. The default is 1. */
  readonly degree?: number;
  /** The cells to refine. The default is `markBulk` with a share of 0.5. */
  readonly mark?: (indicators: Float64Array) => Int32Array;
  /** No larger problem is solved, unless it is the first. The default is a million. */
  readonly maxUnknowns?: number;
}

export interface AdaptiveSolution<M extends AnyMesh> {
  /** False if the budget was spent first, or if nothing was marked. */
  readonly converged: boolean;
  readonly mesh: M;
  /** In `discontinuous(mesh, { degree })`. With fluxes all round, it is one of those that differ by a constant. */
  readonly solution: Float64Array;
  readonly bounds: DiscontinuousBounds;
  readonly history: readonly { readonly unknowns: number; readonly lower: number; readonly upper: number }[];
}

/**
 * Refines until the upper bound of the error is within the tolerance. `problem` states the coefficients and the data on
 * each mesh. Simplices are bisected where they are marked; intervals and quadrilaterals are all halved.
 */
export function solveAdaptively<M extends AnyMesh>(
  first: M,
  problem: (mesh: M) => InteriorPenaltyOptions & ProblemData,
  options: AdaptiveOptions,
): AdaptiveSolution<M> {
  const { tolerance, degree, mark = (indicators) => markBulk(indicators, 0.5), maxUnknowns = 1e6 } = options;
  if (!(tolerance > 0)) throw new InputError(`The tolerance cannot be ${tolerance}.`, "Give a positive number.");
  const history: AdaptiveSolution<M>["history"][number][] = [];
  // Refinement keeps the domain, so the constants of the first mesh serve all.
  for (let mesh = first, { constants } = options; ; ) {
    using scope = new Scope();
    const stated = problem(mesh);
    const space = scope.own(discontinuous(mesh, { degree }));
    const method = scope.own(interiorPenalty(space, stated));
    const matrix = scope.own(method.matrix());
    // Doubling a diagonal entry holds a floating part at zero there, and balanced loads keep their solution.
    const { rowStart, columnIndex } = matrix.pattern;
    for (const dof of heldDofs(method, space)) matrix.values[columnIndex.indexOf(dof, rowStart[dof])] *= 2;
    const preconditioner = scope.own(options.preconditioner?.(matrix, space) ?? ldlt(matrix));
    const solved = flexibleCg(matrix, vectors(method.loads(stated)), { preconditioner, tolerance: 1e-10 });
    const solution = solved.solution.data;
    const bounds = discontinuousBounds(method, stated, solution, { ...options, constants });
    history.push({ unknowns: space.size, lower: bounds.lower, upper: bounds.upper });
    const isSmall = bounds.upper <= tolerance;
    const result = { converged: isSmall && bounds.resolved, mesh, solution, bounds, history };
    if (result.converged) return result;
    const any: AnyMesh = mesh;
    // Indicators know nothing of a peak that the quadrature has only grazed.
    const marked = (): Int32Array => (isSmall ? Int32Array.from(bounds.indicators.keys()) : mark(bounds.indicators));
    const finer = (isCubeMesh(any) ? refineCubes(any) : bisect(any, marked()).mesh) as M;
    if (finer === mesh || finer.cellCount * space.element.size > maxUnknowns) return result;
    [mesh, constants] = [finer, bounds.constants];
  }
}
