import { accumulateCounts, SparseMatrix } from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import { countEntries, sortEntries } from "../generated/short-rows";

/** A matrix in the making, with `width` places in each row. A place is empty while its index is negative. */
export class ShortRows extends Resource {
  readonly index: Int32Array;
  readonly weights: Float64Array;

  constructor(
    readonly rows: number,
    readonly width: number,
  ) {
    super();
    this.index = this.scope.array(Int32Array, rows * width, { zero: false }).fill(-1);
    this.weights = this.scope.array(Float64Array, rows * width, { zero: false });
  }

  set(row: number, place: number, column: number, weight: number): void {
    this.index[row * this.width + place] = column;
    this.weights[row * this.width + place] = weight;
  }

  /** No row may hold a column twice. */
  toMatrix(columns: number): SparseMatrix {
    using scope = new Scope();
    const { rows, width, index, weights } = this;
    const range = { count: rows, grain: Math.ceil(65536 / width) };
    const rowStart = scope.i32(rows + 1);
    countEntries(range, { width, index, rowStart });
    const entries = accumulateCounts(rowStart);
    const columnIndex = scope.array(Int32Array, entries, { zero: false });
    const values = scope.array(Float64Array, entries, { zero: false });
    sortEntries(range, { width, index, weights, rowStart, columnIndex, values });
    return new SparseMatrix({ rows, columns, rowStart, columnIndex }, values);
  }
}
