import { accumulateCounts, overPattern, product, SparseMatrix } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { filteredJacobi, joinAggregates, largestPulls, seedAggregates } from "../generated/setup";
import type { Coarsening } from "./coarsening";
import { indicators } from "./indicators";

export interface AggregationOptions {
  /**
   * An entry is strong if -a_ij >= threshold sqrt(s_i s_j). The default is 0.08, and halves from level to level; or
   * against the largest couplings 0.7, and shrinks by that factor.
   */
  readonly threshold?: number;
  /**
   * The scale s_i: the diagonal entry, which is the default, or the row's largest negative coupling. The second gives
   * smaller aggregates and dearer cycles, which follow obtuse cells and elements of high degree much better.
   */
  readonly against?: "diagonal" | "largest";
}

const DAMPING = 1.5;

/** The Jacobi step that smooths the prolongation. Its pattern is the graph of strong connections. */
function strongJacobi(A: SparseMatrix, threshold: number, byDiagonal: boolean): SparseMatrix {
  using scope = new Scope();
  const range = overPattern(A.pattern);
  const outStart = scope.i32(A.rows + 1);
  const scales = byDiagonal ? scope.hold(A.diagonal()) : scope.f64(A.rows);
  if (!byDiagonal) largestPulls(range, { ...A.pattern, values: A.values, out: scales });
  const common = {
    ...A.pattern,
    values: A.values,
    scales,
    threshold,
    damping: DAMPING,
    outStart,
  };
  filteredJacobi(range, { ...common, fill: false, outColumns: outStart, out: scope.f64(0) });
  const entries = accumulateCounts(outStart);
  const [outColumns, out] = [scope.i32(entries), scope.f64(entries)];
  filteredJacobi(range, { ...common, fill: true, outColumns, out });
  return new SparseMatrix({ rows: A.rows, columns: A.rows, rowStart: outStart, columnIndex: outColumns }, out);
}

/** The indicator functions of the aggregates, as columns. A row that nothing pulls on is left to the smoother. */
function aggregates(A: SparseMatrix, strong: SparseMatrix): SparseMatrix {
  using scope = new Scope();
  const seeded = scope.i32(A.rows).fill(-1);
  let count = 0;
  for (let firstRow = 0; firstRow < A.rows; firstRow += 8192) {
    count = seedAggregates({
      firstRow,
      lastRow: Math.min(A.rows, firstRow + 8192),
      ...strong.pattern,
      count,
      aggregateOf: seeded,
    });
  }
  const aggregateOf = scope.i32(A.rows);
  joinAggregates(overPattern(A.pattern), { ...A.pattern, values: A.values, seeded, aggregateOf });
  return indicators(aggregateOf, count);
}

/** Smoothed aggregation (Vanek, Mandel and Brezina, 1996), for matrices that nearly annihilate constants. */
export function smoothedAggregation({ threshold, against = "diagonal" }: AggregationOptions = {}): Coarsening {
  const byDiagonal = against === "diagonal";
  const [first, decay] = byDiagonal ? [0.08, 0.5] : [0.7, 0.7];
  return (A, level) => {
    using jacobi = strongJacobi(A, (threshold ?? first) * decay ** level, byDiagonal);
    using tentative = aggregates(A, jacobi);
    return product(jacobi, tentative);
  };
}
