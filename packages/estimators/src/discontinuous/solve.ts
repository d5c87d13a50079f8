// The linear systems behind the free functions. How well they are solved affects sharpness only.
import { type AnySpace, assemble, forms, type InteriorPenaltyDiffusion, splitDofs } from "@proj/fem";
import {
  flexibleCg,
  ldlt,
  linearCombination,
  type Preconditioner,
  type SparseMatrix,
  submatrix,
  vectors,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { floatingCells } from "./constants";
import { boundaryPart } from "./faces";
import type { Setting } from "./setting";

export interface SolverOptions {
  /**
   * For a positive definite matrix of this space, and may be nonlinear. It is disposed of after use. The matrix of a flux
   * has all dofs, and any other the free ones. The default is a sparse factorisation.
   */
  readonly preconditioner?: (matrix: SparseMatrix, space: AnySpace) => Preconditioner;
  /** The default is 1e-6. */
  readonly tolerance?: number;
  /** The default is 100. A solve that stops early gives wider bounds, which still hold. */
  readonly maxIterations?: number;
}

export function solveRoughly(
  matrix: SparseMatrix,
  space: AnySpace,
  loads: Float64Array,
  { preconditioner: make, tolerance = 1e-6, maxIterations = 100 }: SolverOptions,
): { values: Float64Array; iterations: number } {
  if (loads.every((load) => load === 0)) return { values: new Float64Array(loads.length), iterations: 0 };
  using scope = new Scope();
  const preconditioner = scope.own(make ? make(matrix, space) : ldlt(matrix, { tolerance: Infinity }));
  const options = { preconditioner, tolerance, maxIterations, mustConverge: false };
  const { solution, report } = flexibleCg(matrix, vectors(loads), options);
  return { values: solution.data, iterations: report.iterations };
}

/** One dof of each part on which constants have no energy. */
export function heldDofs(method: InteriorPenaltyDiffusion, { cellDofs, element }: AnySpace): number[] {
  return floatingCells(method).map(([cell]) => cellDofs[element.size * cell]);
}

/** The w of a continuous space that vanishes on the fixed faces and has a(w, N_i) = loads[i] elsewhere. */
export function energySolve(
  setting: Setting,
  space: AnySpace,
  loads: Float64Array,
  options: SolverOptions,
): Float64Array {
  using scope = new Scope();
  const { method, conductor } = setting;
  const { reaction, boundary } = method;
  let matrix = scope.own(assemble(space, [forms.sum(forms.stiffness(conductor.tensor), forms.mass(reaction))])[0]);
  const open = boundary.transfer.some(Boolean) && boundaryPart(setting, "free", 2 * space.element.degree, scope);
  if (open)
    matrix = scope.own(linearCombination([matrix, scope.own(open.matrix(space, "value"))].map((each) => [1, each])));
  const held = heldDofs(method, space);
  const free = splitDofs(space, boundary.fixed).free.filter((dof) => !held.includes(dof));
  const w = new Float64Array(space.size);
  if (free.length === 0) return w;
  const kept = new Float64Array(free.length).map((_, row) => loads[free[row]]);
  const { values } = solveRoughly(scope.own(submatrix(matrix, free)), space, kept, options);
  for (let row = 0; row < free.length; row++) w[free[row]] = values[row];
  return w;
}
