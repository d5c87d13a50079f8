import {
  copy,
  ldlt,
  linearCombination,
  type Preconditioner,
  product,
  requireOperands,
  SparseMatrix,
  transpose,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";

export interface CoarseSolveParts {
  /** Symmetric, and perhaps complex or indefinite. */
  readonly matrix: SparseMatrix;
  /** Its columns span the coarse space. */
  readonly prolongation: SparseMatrix;
  /** Good for what the coarse space lacks: a cycle on a definite matrix of the same strength. It is borrowed. */
  readonly rest: Preconditioner;
}

class CoarseSolve extends Resource implements Preconditioner {
  readonly rows: number;
  readonly columns: number;
  readonly field = "complex";
  readonly nonlinear: boolean | undefined;
  private readonly rest: Preconditioner;
  private readonly prolongation: SparseMatrix;
  private readonly restriction: SparseMatrix;
  /** A P */
  private readonly images: SparseMatrix;
  private readonly inverse: Preconditioner;

  constructor({ matrix, prolongation, rest }: CoarseSolveParts) {
    super();
    const { scope } = this;
    this.rows = this.columns = matrix.rows;
    this.nonlinear = rest.nonlinear;
    this.rest = rest;
    try {
      this.prolongation = scope.own(new SparseMatrix(prolongation.pattern, prolongation.values));
      this.restriction = scope.own(transpose(prolongation));
      this.images = scope.own(product(matrix, prolongation));
      using coarse = product(this.restriction, this.images);
      // Where the coefficients differ by many orders of magnitude, rounding leaves the product far from symmetric.
      using mirrored = transpose(coarse);
      using symmetric = linearCombination([
        [0.5, coarse],
        [0.5, mirrored],
      ]);
      this.inverse = scope.own(ldlt(symmetric, { tolerance: Infinity }));
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  apply(r: Vectors, z: Vectors): void {
    requireOperands(this, r, z);
    using scope = new Scope();
    const [load, coarse] = [0, 1].map(() => zeros({ ...r, rows: this.restriction.rows }, scope));
    const left = uninitialized(r, scope);
    this.restriction.apply(r, load);
    this.inverse.apply(load, coarse);
    copy(r, left);
    this.images.apply(coarse, left, { factor: -1, accumulate: true });
    this.rest.apply(left, z);
    this.prolongation.apply(coarse, z, { accumulate: true });
  }
}

/**
 * Solves exactly in a coarse space, and hands what is left of the residual to another preconditioner. A cycle knows
 * nothing of waves; with a coarse space that resolves them it does nearly as well as a factorisation.
 */
export function withCoarseSolve(parts: CoarseSolveParts): Preconditioner & Resource {
  return new CoarseSolve(parts);
}
