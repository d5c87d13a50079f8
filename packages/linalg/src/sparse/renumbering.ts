import { Resource, Scope } from "@proj/runtime";
import { moveRows, renumberRows } from "../generated/locality";
import { type Operator, requireOperands } from "../operators/operator";
import { uninitialized, type Vectors, widthOf } from "../vectors/vectors";
import { SparseMatrix } from "./matrix";
import type { SparsePattern } from "./pattern";

/** In a smaller matrix even a band is wide. */
const FEWEST_ROWS = 500;
const SAMPLES = 200;
const ROWS_A_CALL = 4096;
/** The kernel sorts rows up to this length. */
const SHORT = 64;

/** Whether the neighbours of many rows lie all over the vector, as a mesh generator or refinement leaves them. */
function isScattered({ rows, rowStart, columnIndex }: SparsePattern): boolean {
  if (rows < FEWEST_ROWS) return false;
  let wide = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const row = Math.floor(((sample + 0.5) / SAMPLES) * rows);
    if (columnIndex[rowStart[row + 1] - 1] - columnIndex[rowStart[row]] > rows / 4) wide++;
  }
  return wide > SAMPLES / 4;
}

function sortLongRows({ rows, rowStart, columnIndex }: SparsePattern, values: Float64Array): void {
  const byColumn = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const [first, last] = [rowStart[row], rowStart[row + 1]];
    if (last - first <= SHORT) continue;
    for (let k = first; k < last; k++) byColumn[columnIndex[k]] = values[k];
    columnIndex.subarray(first, last).sort();
    for (let k = first; k < last; k++) values[k] = byColumn[columnIndex[k]];
  }
}

/**
 * A real square matrix in breadth-first order. That keeps neighbours close in memory, lets threads share a sweep, and
 * makes greedy aggregates pack evenly.
 */
export class Renumbering extends Resource {
  /** Unknown i of `matrix` is unknown `order[i]` of the original. */
  readonly order: Int32Array;
  readonly matrix: SparseMatrix;

  private constructor({ rows, pattern, values }: SparseMatrix) {
    super();
    using scope = new Scope();
    // The kernel writes one place ahead.
    const order = this.scope.i32(rows + 1);
    const [outStart, newOf, state] = [scope.i32(rows + 1), scope.i32(rows).fill(-1), scope.i32(3)];
    const outColumns = scope.array(Int32Array, values.length, { zero: false });
    const outValues = scope.array(Float64Array, values.length, { zero: false });
    const common = { ...pattern, values, state, order, newOf, outStart, outColumns, outValues, list: 4 * (SHORT + 4) };
    for (let first = 0; first < rows; first += ROWS_A_CALL)
      renumberRows({ ...common, first, last: Math.min(rows, first + ROWS_A_CALL) });
    const renumbered = { rows, columns: rows, rowStart: outStart, columnIndex: outColumns };
    if (state[2]) sortLongRows(renumbered, outValues);
    this.order = order.subarray(0, rows);
    this.matrix = this.scope.own(new SparseMatrix(renumbered, outValues));
  }

  /** Nothing, unless the matrix is real, square, and scattered enough to repay it. */
  static of(A: SparseMatrix): Renumbering | undefined {
    return A.rows === A.columns && !A.imaginary && isScattered(A.pattern) ? new Renumbering(A) : undefined;
  }

  /** Overwrites y with x in the new numbering. */
  inward(x: Vectors, y: Vectors): void {
    this.move(x, y, false);
  }

  /** Overwrites y with x in the old numbering. */
  outward(x: Vectors, y: Vectors): void {
    this.move(x, y, true);
  }

  /** Applies a map in the new numbering to vectors in the old one. */
  around(map: Pick<Operator, "apply">, x: Vectors, y: Vectors): void {
    using scope = new Scope();
    const [source, target] = [uninitialized(x, scope), uninitialized(x, scope)];
    this.inward(x, source);
    map.apply(source, target);
    this.outward(target, y);
  }

  private move(x: Vectors, y: Vectors, back: boolean): void {
    requireOperands(this.matrix, x, y);
    moveRows({ count: x.rows, grain: 16384 }, { order: this.order, width: widthOf(x), back, x: x.data, y: y.data });
  }
}
