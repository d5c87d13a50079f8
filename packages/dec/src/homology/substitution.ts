import type { SparseMatrix } from "@proj/linalg";
import type { IntegerValues } from "../cochains/chain";
import { exact, type IntegerVector } from "./integers";
import type { Pivots } from "./matching";

export type SparseValues = Pick<IntegerValues, "simplices" | "coefficients">;

/**
 * Several integer vectors x, each equal to its seed off the pivot columns, with (A x)[row] = 0 on the pivot rows of an
 * incidence matrix A. One pass finds them all, and only entries that are not zero cost time or memory.
 */
export class Substitution {
  /** The pairs (vector, value) of column c lie in `pool` from `begin[c]` up to `end[c]`. */
  private readonly begin: Int32Array;
  private readonly end: Int32Array;
  private pool = new Int32Array(1024);
  private used = 0;
  private readonly sums: Float64Array;
  private readonly touched: number[] = [];

  constructor(
    private readonly A: SparseMatrix | undefined,
    size: number,
    seeds: readonly IntegerVector[],
    pivots: Pivots,
  ) {
    [this.begin, this.end] = [new Int32Array(size), new Int32Array(size)];
    this.sums = new Float64Array(seeds.length);
    const byColumn = new Map<number, [number, number][]>();
    seeds.forEach((seed, vector) => {
      for (const [column, value] of seed) {
        if (!byColumn.has(column)) byColumn.set(column, []);
        byColumn.get(column)?.push([vector, value]);
      }
    });
    for (const [column, entries] of byColumn) {
      this.begin[column] = this.used;
      for (const [vector, value] of entries) this.push(vector, value);
      this.end[column] = this.used;
    }
    if (seeds.length === 0) return;
    for (let i = 0; i < pivots.rows.length; i++) {
      const column = pivots.columns[i];
      const pivot = this.accumulate(pivots.rows[i], column);
      if (this.touched.length === 0) continue;
      this.begin[column] = this.used;
      this.drain(-pivot);
      this.end[column] = this.used;
    }
  }

  /** (A x)[row] for each vector. */
  residuals(row: number): IntegerVector {
    const first = this.used;
    this.accumulate(row, -1);
    this.drain(1);
    const values: IntegerVector = new Map();
    for (let at = first; at < this.used; at += 2) values.set(this.pool[at], this.pool[at + 1]);
    this.used = first;
    return values;
  }

  /** Each vector, by ascending columns. */
  vectors(): SparseValues[] {
    const { begin, end, pool } = this;
    const counts = new Int32Array(this.sums.length);
    for (let at = 0; at < this.used; at += 2) counts[pool[at]]++;
    const all = Array.from(counts, (n) => ({ simplices: new Int32Array(n), coefficients: new Int32Array(n) }));
    for (let column = begin.length - 1; column >= 0; column--) {
      for (let at = begin[column]; at < end[column]; at += 2) {
        const place = --counts[pool[at]];
        all[pool[at]].simplices[place] = column;
        all[pool[at]].coefficients[place] = pool[at + 1];
      }
    }
    return all;
  }

  /** Adds a row of A x to `sums`, and returns the row's entry in the column `pivot`. */
  private accumulate(row: number, pivot: number): number {
    if (!this.A) return 0;
    const { begin, end, pool, sums, touched } = this;
    const { rowStart, columnIndex } = this.A.pattern;
    const { values } = this.A;
    let entry = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const column = columnIndex[k];
      if (column === pivot) entry = values[k];
      for (let at = begin[column]; at < end[column]; at += 2) {
        if (sums[pool[at]] === 0) touched.push(pool[at]);
        sums[pool[at]] += values[k] * pool[at + 1];
      }
    }
    return entry;
  }

  /** Moves `sums`, times a sign, to the end of the pool. */
  private drain(sign: number): void {
    for (let vector = this.touched.pop(); vector !== undefined; vector = this.touched.pop()) {
      if (this.sums[vector] !== 0) this.push(vector, sign * this.sums[vector]);
      this.sums[vector] = 0;
    }
  }

  private push(vector: number, value: number): void {
    if (this.used === this.pool.length) {
      const larger = new Int32Array(2 * this.used);
      larger.set(this.pool);
      this.pool = larger;
    }
    this.pool[this.used++] = vector;
    this.pool[this.used++] = exact(value);
  }
}
