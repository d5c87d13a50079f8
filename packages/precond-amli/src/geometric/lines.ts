import { requireOperands, type SparseMatrix, type Vectors, widthOf } from "@proj/linalg";
import { InputError, type Range, Resource } from "@proj/runtime";
import type { PivotSolver } from "../engine/splitting";
import { factorLines, solveLines } from "../generated/lines";

/** The couplings that a line pivot keeps. No unknown has more than two, so they form paths and cycles. */
export class Links {
  /** Two for each unknown, the first filled first; -1 for none. */
  readonly partners: Int32Array;
  readonly couplings: Float64Array;

  constructor(readonly size: number) {
    this.partners = new Int32Array(2 * size).fill(-1);
    this.couplings = new Float64Array(2 * size);
  }

  has(i: number, j: number): boolean {
    return this.partners[2 * i] === j || this.partners[2 * i + 1] === j;
  }

  /** The coupling of two partners. */
  between(i: number, j: number): number {
    return this.couplings[this.slot(i, j)];
  }

  /** Sets a coupling. Where more than two cells meet in an edge there may be no room for it, and it is dropped. */
  set(i: number, j: number, coupling: number): void {
    const here = this.slot(i, j);
    const there = this.slot(j, i);
    if (here < 0 || there < 0) return;
    this.partners[here] = j;
    this.partners[there] = i;
    this.couplings[here] = this.couplings[there] = coupling;
  }

  private slot(i: number, j: number): number {
    for (let k = 2 * i; k < 2 * i + 2; k++) if (this.partners[k] === j || this.partners[k] < 0) return k;
    return -1;
  }
}

/** Entry (i, j), without the pair that `SparseMatrix.entry` allocates. */
export function couplingOf({ pattern: { rowStart, columnIndex }, values }: SparseMatrix, i: number, j: number): number {
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (columnIndex[k] === j) return values[k];
  return 0;
}

export interface Lines {
  /** The unknowns, line after line: the paths, then the cycles. */
  readonly order: Int32Array;
  readonly lineStart: Int32Array;
  readonly firstCycle: number;
}

export function traceLines({ size, partners }: Links): Lines {
  const [order, lineStart, seen] = [new Int32Array(size), new Int32Array(size + 1), new Uint8Array(size)];
  let [placed, lines] = [0, 0];
  const follow = (start: number): void => {
    for (let i = start; i >= 0 && !seen[i]; i = partners[2 * i + (seen[partners[2 * i]] ?? 0)]) {
      seen[i] = 1;
      order[placed++] = i;
    }
    lineStart[++lines] = placed;
  };
  for (let i = 0; i < size; i++) if (!seen[i] && partners[2 * i + 1] < 0) follow(i);
  const firstCycle = lines;
  for (let i = 0; i < size; i++) if (!seen[i]) follow(i);
  return { order, lineStart: lineStart.subarray(0, lines + 1), firstCycle };
}

/** The inverse of `scale` times the matrix with this diagonal and these couplings, at linear cost. */
export class LinePivot extends Resource implements PivotSolver {
  readonly rows: number;
  readonly columns: number;
  readonly field = "real";
  readonly condition: number | undefined;
  private readonly range: Range;
  private readonly factors: Lines & Record<"lower" | "border" | "pivots", Float64Array>;

  constructor(diagonal: Float64Array, links: Links, { scale, condition }: { scale: number; condition?: number }) {
    super();
    const { scope } = this;
    const { size } = links;
    const { order, lineStart, firstCycle } = traceLines(links);
    const count = lineStart.length - 1;
    const [lower, pivots] = [scope.f64(size), scope.f64(size)];
    for (let line = 0; line < count; line++) {
      let before = line < firstCycle ? -1 : order[lineStart[line + 1] - 1];
      for (let k = lineStart[line]; k < lineStart[line + 1]; k++) {
        const i = order[k];
        pivots[k] = scale * diagonal[i];
        if (before >= 0) lower[k] = scale * links.between(i, before);
        before = i;
      }
    }
    const border = scope.f64(firstCycle < count ? size : 1);
    this.rows = this.columns = size;
    this.condition = condition;
    this.range = { count, grain: Math.max(1, Math.ceil((16384 * count) / (size + 1))) };
    this.factors = { order: scope.hold(order), lineStart: scope.hold(lineStart), firstCycle, lower, border, pivots };
    factorLines(this.range, this.factors);
    for (let k = 0; k < size; k++) {
      if (pivots[k] > 0 && pivots[k] < Infinity) continue;
      this.dispose();
      throw new InputError(
        "The line pivot is not positive definite.",
        "Check that the matrix is, and that it has the coefficients given to the splitting.",
      );
    }
  }

  apply(r: Vectors, x: Vectors): void {
    requireOperands(this, r, x);
    solveLines(this.range, { ...this.factors, width: widthOf(r), r: r.data, x: x.data });
  }
}
