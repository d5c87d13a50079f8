import { overPattern, SparseMatrix } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { finishAggregates, mergePairs, pairNodes, startNodes, sumPulls } from "../generated/pairwise";
import { indicators } from "./indicators";

export interface PairwiseOptions {
  /**
   * The bound on each aggregate's quality. For an M-matrix without negative row sums it bounds the condition number of
   * the two-level method with Gauss-Seidel smoothing. The default is 20.
   */
  readonly quality?: number;
  /** Rounds of pairing, from 1 to 5: aggregates have up to 2^passes rows. The default is 3. */
  readonly passes?: number;
  /** No further round is made once the matrix has this many times fewer entries. The default is 3.5. */
  readonly ratio?: number;
}

/** The caller disposes of both. */
export interface Aggregates {
  /** The indicator functions, as columns. Rows that the smoother handles alone are empty. */
  readonly prolongation: SparseMatrix;
  readonly coarseMatrix: SparseMatrix;
}

const NODES_A_CALL = 4096;
const UNPAIRED = -2;

function inRuns(count: number, run: (first: number, last: number) => void): void {
  for (let first = 0; first < count; first += NODES_A_CALL) run(first, Math.min(count, first + NODES_A_CALL));
}

/** Aggregation by repeated pairing, in which no aggregate exceeds a bound on its quality (Napov and Notay, 2012). */
export function pairwiseAggregates(A: SparseMatrix, options: PairwiseOptions = {}): Aggregates {
  const { quality = 20, passes = 3, ratio = 3.5 } = options;
  if (!(quality > 1 && quality < Infinity && Number.isInteger(passes) && passes >= 1 && passes <= 5 && ratio > 1)) {
    throw new InputError(
      `Aggregation cannot have the quality ${quality}, ${passes} passes and the ratio ${ratio}.`,
      "Give a quality and a ratio above 1, and 1 to 5 passes.",
    );
  }
  using scope = new Scope();
  const doubles = (length: number): Float64Array => scope.array(Float64Array, length, { zero: false });
  const integers = (length: number): Int32Array => scope.array(Int32Array, length, { zero: false });
  const { rowStart, columnIndex } = A.pattern;
  const fine = { rowStart, columnIndex, values: A.values, pull: doubles(A.rows), excess: doubles(A.rows), quality };
  const [pairOf, pairs, following, heads] = [1, 2, 1, 1].map((each) => integers(each * A.rows));
  sumPulls(overPattern(A.pattern), fine);
  startNodes(overPattern(A.pattern), { ...fine, pairOf, heads, following });

  let nodes = {
    nodeStart: rowStart,
    nodeColumns: columnIndex,
    nodeValues: A.values,
    outerPull: fine.pull,
    totalPull: fine.pull,
    totalExcess: fine.excess,
    heads,
  };
  let [size, entries] = [A.rows, A.values.length];
  for (let pass = 0; pass < passes && (pass < 2 || ratio * entries > A.values.length); pass++) {
    if (pass > 0) pairOf.fill(UNPAIRED, 0, size);
    const most = 2 ** (pass + 1);
    const common = { ...fine, ...nodes, pairOf, pairs, following, members: 4 * most, dense: 8 * most * (most + 1) };
    let count = 0;
    inRuns(size, (firstNode, lastNode) => {
      count = pairNodes({ ...common, firstNode, lastNode, areRows: pass === 0, count });
    });
    const out = {
      outStart: scope.i32(count + 1),
      outColumns: integers(entries),
      outValues: doubles(entries + 1),
      outOuterPull: doubles(count),
      outPull: doubles(count),
      outExcess: doubles(count),
      outHeads: integers(count),
    };
    const places = integers(count).fill(-1);
    inRuns(count, (firstPair, lastPair) => mergePairs({ ...common, ...out, firstPair, lastPair, places }));
    nodes = {
      nodeStart: out.outStart,
      nodeColumns: out.outColumns,
      nodeValues: out.outValues,
      outerPull: out.outOuterPull,
      totalPull: out.outPull,
      totalExcess: out.outExcess,
      heads: out.outHeads,
    };
    [size, entries] = [count, out.outStart[count]];
  }

  const [outColumns, outValues, aggregateOf] = [integers(entries), doubles(entries), pairOf.fill(-1)];
  const pattern = { rows: size, columns: size, rowStart: nodes.nodeStart, columnIndex: outColumns };
  finishAggregates(overPattern(pattern), { ...nodes, following, outColumns, outValues, aggregateOf });
  return { prolongation: indicators(aggregateOf, size), coarseMatrix: new SparseMatrix(pattern, outValues) };
}
