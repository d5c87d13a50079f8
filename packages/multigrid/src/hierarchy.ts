import { products, Renumbering, requireOnePattern, SparseMatrix, transpose } from "@proj/linalg";
import { InputError, Resource, Scope } from "@proj/runtime";
import { smoothedAggregation } from "./coarsening/aggregation";
import type { Coarsening } from "./coarsening/coarsening";

export interface CoarsenOptions {
  /** A semidefinite B on the pattern of A. One hierarchy then serves A + z B for every z. */
  readonly shifted?: SparseMatrix;
  /** Prolongations from a mesh hierarchy, finest first. `coarsening` takes over where they end. */
  readonly prolongations?: readonly SparseMatrix[];
  /** The default is smoothed aggregation. */
  readonly coarsening?: Coarsening;
  /** A level of at most this many rows is solved directly. The default is 64. */
  readonly coarsestSize?: number;
}

export interface Level {
  readonly A: SparseMatrix;
  readonly B?: SparseMatrix;
  /** The transfers from and to the next coarser level, if there is one. */
  readonly transfer?: { readonly prolongation: SparseMatrix; readonly restriction: SparseMatrix };
}

/** R A P for matrices on one pattern. The results share a pattern too, and belong to `scope`. */
export function galerkin(
  matrices: readonly SparseMatrix[],
  { prolongation, restriction }: NonNullable<Level["transfer"]>,
  scope: Scope,
): SparseMatrix[] {
  using temporary = new Scope();
  const halves = products(matrices.map((each) => [each, prolongation])).map((each) => temporary.own(each));
  return products(halves.map((each) => [restriction, each])).map((each) => scope.own(each));
}

/** Galerkin coarse matrices, finest first. */
export class Hierarchy extends Resource {
  /** In the numbering of `renumbering`, if there is one. */
  readonly levels: readonly Level[];
  readonly coarsestSize: number;
  /** Made for a scattered matrix that comes without `shifted`, `prolongations` or `coarsening`. Cycles undo it. */
  readonly renumbering: Renumbering | undefined;
  private readonly derived = new Map<string, unknown>();

  constructor(matrix: SparseMatrix, options: CoarsenOptions) {
    super();
    const { shifted, prolongations = [], coarsening = smoothedAggregation() } = options;
    this.coarsestSize = options.coarsestSize ?? 64;
    const { scope } = this;
    const share = ({ pattern, values }: SparseMatrix): SparseMatrix => scope.own(new SparseMatrix(pattern, values));
    const levels: Level[] = [];
    // What the caller gives besides the matrix is tied to its numbering.
    const isBare = !shifted && !options.prolongations && !options.coarsening;
    const renumbering = isBare ? Renumbering.of(matrix) : undefined;
    this.renumbering = renumbering && scope.own(renumbering);
    let matrices = (shifted ? [matrix, shifted] : [renumbering?.matrix ?? matrix]).map(share);
    while (matrices[0].rows > this.coarsestSize) {
      const [A, B] = matrices;
      const given = prolongations[levels.length];
      const prolongation = given ? share(given) : scope.own(coarsening(A, levels.length - prolongations.length));
      if (prolongation.columns === 0 || prolongation.columns >= A.rows) break;
      const restriction = scope.own(transpose(prolongation));
      levels.push({ A, B, transfer: { prolongation, restriction } });
      matrices = galerkin(matrices, { prolongation, restriction }, scope);
    }
    this.levels = [...levels, { A: matrices[0], B: matrices[1] }];
  }

  /** The entries of all levels over those of the finest: a cycle's cost in fine sweeps. */
  get complexity(): number {
    return this.levels.reduce((sum, { A }) => sum + A.values.length, 0) / this.levels[0].A.values.length;
  }

  /** Something that all cycles on this hierarchy share, made on first request and released with it. */
  shared<T>(key: string, make: (scope: Scope) => T): T {
    if (!this.derived.has(key)) this.derived.set(key, make(this.scope));
    return this.derived.get(key) as T;
  }
}

/** The hierarchy of a real symmetric positive definite matrix: geometric as far as prolongations are given, then algebraic. */
export function coarsen(A: SparseMatrix, options: CoarsenOptions = {}): Hierarchy {
  const { shifted = A } = options;
  requireOnePattern([A, shifted]);
  if (A.rows !== A.columns || A.imaginary || shifted.imaginary) {
    throw new InputError(
      "Multigrid needs real square matrices.",
      "Write a complex matrix as A + z B, and pass B as `shifted`.",
    );
  }
  requirePositiveDiagonal(A);
  return new Hierarchy(A, options);
}

export function requirePositiveDiagonal(A: SparseMatrix): void {
  const diagonal = A.diagonal();
  for (let row = 0; row < A.rows; row++) {
    if (diagonal[row] > 0 && diagonal[row] < Infinity) continue;
    throw new InputError(
      `Diagonal entry ${row} is ${diagonal[row]}, so the matrix is not positive definite.`,
      "Multigrid needs one that is.",
    );
  }
}
