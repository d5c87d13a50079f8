import {
  clear,
  fromTriplets,
  type Operator,
  product,
  type SparseMatrix,
  transpose,
  uninitialized,
  type Vectors,
} from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import type { Degree } from "../cochains/kind";
import { Reduction } from "../homology/reduction";
import type { Metric } from "../metric/metric";

export const reductionOf = (metric: Metric): Reduction =>
  metric.keep("reduction", () => new Reduction(metric.complex, metric.fixed));

/** Its columns are a basis of a complement of the closed cochains. For degree 1 this is the tree-cotree gauge. */
function gaugeBasis(metric: Metric, k: Degree): SparseMatrix {
  const { matchings, remainders } = reductionOf(metric);
  const rowIndex = Array.from(matchings[k].columns.toSorted());
  const [columnIndex, values] = [rowIndex.map((_, column) => column), rowIndex.map(() => 1)];
  let columns = rowIndex.length;
  for (const vector of remainders[k].notClosed) {
    for (const [simplex, value] of vector) {
      rowIndex.push(simplex);
      columnIndex.push(columns);
      values.push(value);
    }
    columns++;
  }
  return fromTriplets({ rows: metric.complex.count(k), columns, rowIndex, columnIndex, values });
}

/** The dimension of the range of d on cochains of degree k. */
export function rankOfD(metric: Metric, k: Degree): number {
  const { matchings, remainders } = reductionOf(metric);
  return matchings[k].columns.length + remainders[k].notClosed.length;
}

/** One solution of d^T star d x = b, for a b that closed cochains annihilate. No shift or penalty spoils it. */
class GaugedInverse extends Resource implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly field = "real";
  private readonly factors: Operator[] = [];

  constructor(metric: Metric, k: 0 | 1 | 2) {
    super();
    this.rows = this.columns = metric.complex.count(k);
    if (rankOfD(metric, k) === 0) return;
    metric.requireDefinite((k + 1) as Degree, "closed");
    using temporary = new Scope();
    try {
      const basis = this.scope.own(gaugeBasis(metric, k));
      const restriction = this.scope.own(transpose(basis));
      const matrix = this.scope.own(product(restriction, temporary.own(product(metric.stiffness(k), basis))));
      this.factors = [restriction, this.scope.own(metric.solver(matrix)), basis];
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  apply(b: Vectors, x: Vectors): void {
    if (this.factors.length === 0) {
      clear(x);
      return;
    }
    using scope = new Scope();
    const [restriction, inverse, basis] = this.factors;
    const [loads, solution] = [0, 1].map(() => uninitialized({ ...b, rows: restriction.rows }, scope));
    restriction.apply(b, loads);
    inverse.apply(loads, solution);
    basis.apply(solution, x);
  }
}

export const gaugedInverse = (metric: Metric, k: 0 | 1 | 2): Operator =>
  metric.keep(`gauged inverse ${k}`, () => new GaugedInverse(metric, k));
