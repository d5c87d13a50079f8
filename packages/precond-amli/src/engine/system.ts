import {
  asReal,
  type CgOptions,
  copy,
  flexibleCg,
  type KrylovResult,
  type Preconditioner,
  Renumbering,
  requireOperands,
  SparseMatrix,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { InputError, Resource, Scope } from "@proj/runtime";
import type { Cycle } from "../stabilizers/stabilizer";
import { Floating } from "./floating";
import { requireSymmetricPositive } from "./inspect";
import { lift, penalizedRows } from "./penalized";

export type SolveOptions = Omit<CgOptions, "preconditioner">;

/** What lies between the caller's matrix and the finest level: its checks, its numbering and its null vectors. */
export class System extends Resource {
  /** The matrix, in the numbering of the levels. */
  readonly A: SparseMatrix;
  /** The same, made definite. */
  readonly finest: SparseMatrix;
  readonly diagonal: Float64Array;
  /** Why no bound for `finest` carries over to `A`. */
  readonly unproved: string | undefined;
  private readonly renumbering: Renumbering | undefined;
  private readonly floating: Floating | undefined;
  private penalized: number[] | undefined;

  constructor(matrix: SparseMatrix, mayRenumber: boolean) {
    super();
    const { scope } = this;
    const renumbering = mayRenumber ? Renumbering.of(matrix) : undefined;
    this.renumbering = renumbering && scope.own(renumbering);
    try {
      requireSymmetricPositive(matrix, renumbering?.matrix);
    } catch (error) {
      this.dispose();
      throw error;
    }
    this.A = renumbering?.matrix ?? scope.own(new SparseMatrix(matrix.pattern, matrix.values));
    const floating = Floating.of(this.A);
    this.floating = floating && scope.own(floating);
    this.finest = floating ? scope.own(floating.definite(this.A)) : this.A;
    this.unproved = floating?.strays && "The rows of a singular piece sum to zero only to the digits that were stored.";
    this.diagonal = this.finest.diagonal();
  }

  /** A cycle as the preconditioner of `A`. */
  preconditioner(cycle: Cycle): Preconditioner {
    const { floating, renumbering, A } = this;
    return {
      rows: A.rows,
      columns: A.rows,
      field: "real",
      nonlinear: cycle.nonlinear,
      requireSolvable: (b) => floating?.requireBalanced(b, renumbering?.order),
      apply: (r, x) => (floating ? floating.around(cycle, asReal(r), asReal(x)) : cycle.apply(asReal(r), asReal(x))),
    };
  }

  /** Applies that preconditioner to the caller's vectors. */
  apply(preconditioner: Preconditioner, r: Vectors, x: Vectors): void {
    requireOperands(this.A, r, x);
    using scope = new Scope();
    // Ordinary arrays are copied once here, instead of for every kernel.
    const [rhs, out] = [r, x].map((each) => ({ ...each, data: scope.hold(each.data) }));
    if (this.renumbering) this.renumbering.around(preconditioner, rhs, out);
    else preconditioner.apply(rhs, out);
    if (out.data !== x.data) x.data.set(out.data);
  }

  /** Removes the null vectors of `A`. */
  centre(v: Vectors): void {
    this.floating?.centre(v);
  }

  requireSolvable(b: Vectors): void {
    using scope = new Scope();
    this.floating?.requireBalanced(this.inward(b, scope), this.renumbering?.order);
  }

  solve(preconditioner: Preconditioner, b: Vectors, options: SolveOptions): KrylovResult {
    if (options.solution?.data === b.data)
      throw new InputError("The solution cannot overwrite the right-hand side.", "Pass separate vectors.");
    using scope = new Scope();
    const load = this.inward(b, scope);
    const x = options.solution ? this.inward(options.solution, scope) : zeros(b, scope);
    this.penalized ??= penalizedRows(this.A, this.diagonal);
    const addFixed = lift(this.A, this.penalized, load);
    if (options.solution) addFixed(-1, x);
    const { report } = flexibleCg(this.A, load, { ...options, preconditioner, solution: x });
    addFixed(1, x);
    const solution = options.solution ?? zeros(b);
    if (this.renumbering) this.renumbering.outward(x, solution);
    else solution.data.set(x.data);
    return { solution, report };
  }

  /** A copy in the numbering of the levels. */
  private inward(x: Vectors, scope: Scope): Vectors {
    const y = uninitialized({ ...x, rows: this.A.rows }, scope);
    requireOperands(this.A, x, y);
    if (this.renumbering) this.renumbering.inward(x, y);
    else copy(x, y);
    return y;
  }
}
