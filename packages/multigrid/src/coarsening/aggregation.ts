import { accumulateCounts, overPattern, product, SparseMatrix } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { filteredJacobi, joinAggregates, seedAggregates } from "../generated/setup";
import type { Coarsening } from "./coarsening";
import { indicators } from "./indicators";

export interface AggregationOptions {
  /** An entry is strong if -a_ij >= threshold sqrt(a_ii a_jj). It halves from level to level. The default is 0.08. */
  readonly threshold?: number;
}

const DAMPING = 1.5;

/** The Jacobi step that smooths the prolongation. Its pattern is the graph of strong connections. */
function strongJacobi(A: SparseMatrix, threshold: number): SparseMatrix {
  using scope = new Scope();
  const range = overPattern(A.pattern);
  const outStart = scope.i32(A.rows + 1);
  const common = {
    ...A.pattern,
    values: A.values,
    diagonal: scope.hold(A.diagonal()),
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
export function smoothedAggregation({ threshold = 0.08 }: AggregationOptions = {}): Coarsening {
  return (A, level) => {
    using jacobi = strongJacobi(A, threshold / 2 ** level);
    using tentative = aggregates(A, jacobi);
    return product(jacobi, tentative);
  };
}
