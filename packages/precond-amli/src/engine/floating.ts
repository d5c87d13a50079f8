import {
  connectedPieces,
  copy,
  diagonalMatrix,
  linearCombination,
  SparseMatrix,
  transpose,
  type Vectors,
  widthOf,
} from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import type { Cycle } from "../stabilizers/stabilizer";
import { shifted } from "./direct";
import { NEGATIVE_SUM, POSITIVE_SUM, ROUNDING, rowFacts } from "./inspect";
import { Workspace } from "./workspace";

/** A total below this share of the sizes of its terms is put down to rounding and quadrature, and left to the residual. */
const IMBALANCE = 1e-6;

/** What a file of 6 digits, and one of 10, leaves of a row's sum that is zero, relative to the sizes of its terms. */
const [FEW_DIGITS, MANY_DIGITS] = [1e-5, 1e-9];

/**
 * The sums of these rows if they are what a file made of zeros, none if they are zero to working precision, and nothing
 * if they mean something. A small mass term gives positive sums, whereas lost digits give both signs. With few digits a
 * positive total is best taken at its word: that matrix is definite, and can be solved to any tolerance.
 */
function straySums({ pattern: { rowStart }, values }: SparseMatrix, rows: Int32Array): Float64Array | undefined {
  const sums = new Float64Array(rows.length);
  let [worst, above, below] = [0, 0, 0];
  for (let i = 0; i < rows.length; i++) {
    let sizes = 0;
    for (let k = rowStart[rows[i]]; k < rowStart[rows[i] + 1]; k++) {
      sums[i] += values[k];
      sizes += Math.abs(values[k]);
    }
    if (sums[i] !== 0) worst = Math.max(worst, Math.abs(sums[i]) / sizes);
    above += Math.max(sums[i], 0);
    below += Math.max(-sums[i], 0);
  }
  if (worst <= ROUNDING) return new Float64Array(0);
  return (worst <= MANY_DIGITS ? below > above / 2 : below > above && above > below / 2) ? sums : undefined;
}

/** The pieces of a matrix whose rows all sum to zero, as in a Neumann problem. A constant on one is a null vector. */
export class Floating extends Resource {
  readonly count: number;
  private readonly totals: SparseMatrix;
  /** Takes totals to the means on their pieces. */
  private readonly spread: SparseMatrix;
  private readonly work: Workspace;

  private constructor(
    totals: SparseMatrix,
    /** The rows' sums, if lost digits have moved those of some piece from zero. */
    readonly strays: Float64Array | undefined,
  ) {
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
    const { facts } = rowFacts(A, FEW_DIGITS);
    const { start, members } = connectedPieces(A);
    const [rowStart, columnIndex] = [[0], new Int32Array(A.rows)];
    let strays: Float64Array | undefined;
    for (let piece = 1, next = 0; piece < start.length; piece++) {
      let k = start[piece - 1];
      while (k < start[piece] && !(facts[members[k]] & (NEGATIVE_SUM | POSITIVE_SUM))) k++;
      if (k < start[piece]) continue;
      const own = members.subarray(start[piece - 1], k).sort();
      const sums = straySums(A, own);
      if (!sums) continue;
      for (let i = 0; i < sums.length; i++) {
        strays ??= new Float64Array(A.rows);
        strays[own[i]] = sums[i];
      }
      columnIndex.set(own, next);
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
    return new Floating(new SparseMatrix(pattern, new Float64Array(entries).fill(1)), strays);
  }

  /** A with a shift at the level of rounding, which keeps its blocks invertible on all levels. */
  definite(A: SparseMatrix): SparseMatrix {
    const shift = 64 * Number.EPSILON;
    if (!this.strays) return shifted(A, shift);
    using strays = diagonalMatrix(this.strays);
    using singular = linearCombination([
      [1, A],
      [-1, strays],
    ]);
    return shifted(singular, shift);
  }

  /** Removes the mean on each piece. */
  centre(v: Vectors): void {
    const [totals] = this.work.like(v);
    this.totals.apply(v, totals);
    this.spread.apply(totals, v, { factor: -1, accumulate: true });
  }

  /** Applies a cycle between two projections that remove the mean on each piece. */
  around(cycle: Cycle, r: Vectors, x: Vectors): void {
    const [, centred] = this.work.like(r);
    copy(r, centred);
    this.centre(centred);
    cycle.apply(centred, x);
    this.centre(x);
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
