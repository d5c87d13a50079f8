import { cg, type Operator, type SparseMatrix, scaleRows, uninitialized, type Vectors, zeros } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";

/** Solves with a real star on the simplices that are not fixed, and gives zero on the others. */
export class StarInverse {
  private readonly isDiagonal: boolean;
  /** The inverse of the diagonal; for a Galerkin star its root, which takes the sizes of cells out of the condition. */
  private readonly scales: Float64Array;

  constructor(
    private readonly star: SparseMatrix,
    fixed: Uint8Array,
  ) {
    this.isDiagonal = star.values.length === star.rows;
    this.scales = star.diagonal().map((entry, simplex) => {
      if (fixed[simplex]) return 0;
      if (entry !== 0) return this.isDiagonal ? 1 / entry : entry ** -0.5;
      throw new InputError(
        `The circumcentric star has no inverse, as the cell dual to simplex ${simplex} has no size.`,
        "Use the Galerkin stars, or a mesh whose circumcentres lie apart.",
      );
    });
  }

  solve(dual: Vectors): Vectors {
    const { star, scales } = this;
    const b = zeros(dual);
    scaleRows(scales, dual, b);
    if (this.isDiagonal) return b;
    using scope = new Scope();
    const [weights, work] = [scope.hold(scales), uninitialized(b, scope)];
    const scaled: Operator = {
      rows: star.rows,
      columns: star.rows,
      field: "real",
      apply(x, y) {
        scaleRows(weights, x, work);
        star.apply(work, y);
        scaleRows(weights, y);
      },
    };
    const { solution } = cg(scaled, b, { tolerance: 1e-13, maxIterations: 20000 });
    scaleRows(weights, solution);
    return solution;
  }
}
