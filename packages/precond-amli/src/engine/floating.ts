import { connectedPieces, copy, SparseMatrix, transpose, type Vectors, widthOf } from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import type { Cycle } from "../stabilizers/stabilizer";
import { NEGATIVE_SUM, POSITIVE_SUM, rowFacts } from "./inspect";
import { Workspace } from "./workspace";

/** A total below this share of the sizes of its terms is put down to rounding and quadrature, and left to the residual. */
const IMBALANCE = 1e-6;

/** The pieces of a matrix whose rows all sum to zero, as in a Neumann problem. A constant on one is a null vector. */
export class Floating extends Resource {
  readonly count: number;
  private readonly totals: SparseMatrix;
  /** Takes totals to the means on their pieces. */
  private readonly spread: SparseMatrix;
  private readonly work: Workspace;

  private constructor(totals: SparseMatrix) {
    super();
    this.count = totals.rows;
    this.totals = this.scope.own(totals);
    this.spread = this.scope.own(transpose(totals));
    const { rowStart } = totals.pattern;
    for (const [k, piece] of this.spread.pattern.columnIndex.entries())
      this.spread.values[k] = 1 / (rowStart[piece + 1] - rowStart[piece]);
    this.work = this.scope.own(new Workspace([this.count, totals.columns]));
  }

  static of(A: SparseMatrix): Floating | undefined {
    const { facts } = rowFacts(A);
    const { start, members } = connectedPieces(A);
    const [rowStart, columnIndex] = [[0], new Int32Array(A.rows)];
    for (let piece = 1, next = 0; piece < start.length; piece++) {
      let k = start[piece - 1];
      while (k < start[piece] && !(facts[members[k]] & (NEGATIVE_SUM | POSITIVE_SUM))) k++;
      if (k < start[piece]) continue;
      columnIndex.set(members.subarray(start[piece - 1], k).sort(), next);
      next += k - start[piece - 1];
      rowStart.push(next);
    }
    const [rows, entries] = [rowStart.length - 1, rowStart[rowStart.length - 1]];
    if (rows === 0) return undefined;
    const pattern = {
      rows,
      columns: A.rows,
      rowStart: Int32Array.from(rowStart),
      columnIndex: columnIndex.slice(0, entries),
    };
    return new Floating(new SparseMatrix(pattern, new Float64Array(entries).fill(1)));
  }

  /** Applies a cycle between two projections that remove the mean on each piece. */
  around(cycle: Cycle, r: Vectors, x: Vectors): void {
    const [totals, centred] = this.work.like(r);
    const centre = (v: Vectors): void => {
      this.totals.apply(v, totals);
      this.spread.apply(totals, v, { factor: -1, accumulate: true });
    };
    copy(r, centred);
    centre(centred);
    cycle.apply(centred, x);
    centre(x);
  }

  /** `order` gives the caller's number of each unknown, for the message. */
  requireBalanced(b: Vectors, order?: Int32Array): void {
    const { rowStart, columnIndex } = this.totals.pattern;
    const width = widthOf(b);
    for (let piece = 0; piece < this.count; piece++) {
      for (let lane = 0; lane < b.lanes; lane++) {
        let [re, im, sizes] = [0, 0, 0];
        for (let k = rowStart[piece]; k < rowStart[piece + 1]; k++) {
          const place = columnIndex[k] * width + lane;
          const other = width > b.lanes ? b.data[place + b.lanes] : 0;
          re += b.data[place];
          im += other;
          sizes += Math.abs(b.data[place]) + Math.abs(other);
        }
        if (Math.hypot(re, im) <= IMBALANCE * sizes) continue;
        const first = columnIndex[rowStart[piece]];
        throw new InputError(
          `The system is singular and inconsistent: on the piece of ${rowStart[piece + 1] - rowStart[piece]} unknowns that begins with number ${order?.[first] ?? first} all rows sum to zero, up to rounding, but right-hand side ${lane} sums to ${Math.hypot(re, im).toPrecision(3)} in size.`,
          "Subtract its mean on that piece, or fix one unknown there.",
        );
      }
    }
  }
}
