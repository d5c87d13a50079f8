import {
  cocg,
  gmres,
  type KrylovOptions,
  type KrylovReport,
  type LaneMove,
  type LaneReport,
  type Operator,
  rowRange,
  scale,
  type Vectors,
  vectors,
  worstOf,
} from "@proj/linalg";
import { type Progress, partOf, Scope } from "@proj/runtime";
import { type BlockSolver, directSolver } from "./inverses";

export interface SolverOptions
  extends Pick<KrylovOptions, "tolerance" | "maxIterations" | "mustConverge" | "progress"> {
  /** How the scalar blocks are inverted. The default is `directSolver`; pass multigrid for large meshes. */
  readonly blocks?: BlockSolver;
  /** How far the total of the mean loads on a floating body may be from zero, beyond 1e-6 of their size. */
  readonly imbalance?: number;
  /** Solves only for these harmonics, as one of several machines might. The other lanes are then meaningless. Not under limits. */
  readonly only?: readonly number[];
}

/** Lanes solved together: two SIMD vectors in single precision. More would save nothing and fill the cache. */
const LANES = 8;
/** For systems of two fields, whose Krylov basis would otherwise dominate the memory. */
export const COUPLED_LANES = 4;

export interface Batch {
  /** Which of all lanes these are. */
  readonly members: readonly number[];
  /** From the block of all lanes into the batch's, and back. */
  readonly inward: readonly LaneMove[];
  readonly outward: readonly LaneMove[];
  /** Released after the batch. */
  readonly scope: Scope;
  readonly krylov: KrylovOptions;
}

export function inBatches<T>(
  lanes: readonly number[],
  options: SolverOptions,
  work: (batch: Batch) => readonly T[],
  width: number = LANES,
): T[] {
  const { tolerance, maxIterations = 500, mustConverge } = options;
  const results: T[] = [];
  for (let first = 0; first < lanes.length; first += width) {
    using scope = new Scope();
    const members = lanes.slice(first, first + width);
    const progress: Progress | undefined = partOf(
      options.progress,
      first / lanes.length,
      (first + members.length) / lanes.length,
    );
    const inward = members.map((from, to) => ({ from, to }));
    const outward = members.map((to, from) => ({ from, to }));
    results.push(
      ...work({ members, inward, outward, scope, krylov: { tolerance, maxIterations, mustConverge, progress } }),
    );
  }
  return results;
}

export const blocksOf = (options: SolverOptions): BlockSolver => options.blocks ?? directSolver;

/** The lanes that hold more than the rounding error of the largest. The others have the solution zero. */
export function significant(sizes: readonly number[]): number[] {
  const least = 1e-14 * sizes.reduce((most, size) => Math.max(most, size), 0);
  return sizes.flatMap((size, lane) => (size > least ? [lane] : []));
}

/** Sets the lanes of x that are not listed to zero. */
export function keepLanes(kept: readonly number[], x: Vectors): void {
  if (kept.length === x.lanes) return;
  scale(
    Array.from({ length: x.lanes }, (_, lane) => Number(kept.includes(lane))),
    x,
  );
}

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** The two halves of a block vector. */
export const halves = (x: Vectors): [Vectors, Vectors] => [rowRange(x, 0, x.rows / 2), rowRange(x, x.rows / 2, x.rows)];

/** An operator on block vectors whose halves have `rows` rows each. */
export function blockOperator(
  rows: number,
  field: Operator["field"],
  apply: (x: [Vectors, Vectors], y: [Vectors, Vectors]) => void,
): Operator {
  return { rows: 2 * rows, columns: 2 * rows, field, apply: (x, y) => apply(halves(x), halves(y)) };
}

/** Limits tie the harmonics and their two parts together, so a Krylov method must see one long real vector. */
export function flattened(operator: Operator, lanes: number): Operator {
  const block = ({ data }: Vectors): Vectors => vectors(data, { lanes, field: "complex" });
  const rows = 2 * lanes * operator.rows;
  const { nonlinear } = operator;
  return { rows, columns: rows, field: "real", nonlinear, apply: (x, y) => operator.apply(block(x), block(y)) };
}

/** diag(D, D) */
export function twice(D: Operator): Operator {
  const both = blockOperator(D.rows, D.field, ([x1, x2], [y1, y2]) => {
    D.apply(x1, y1);
    D.apply(x2, y2);
  });
  return { ...both, nonlinear: D.nonlinear };
}

/** COCG, which stores five vectors; GMRES finishes the lanes in which it breaks down. */
export function solveSymmetric(A: Operator, b: Vectors, options: KrylovOptions): readonly LaneReport[] {
  const first = cocg(A, b, { ...options, norm: "preconditioner", mustConverge: false }).report;
  const left = (options.maxIterations ?? Infinity) - first.iterations;
  if (first.converged) return first.lanes;
  const second = gmres(A, b, { ...options, maxIterations: left, flexible: true, restart: 20 }).report;
  return first.lanes.map((lane, i) =>
    lane.converged ? lane : { ...second.lanes[i], iterations: lane.iterations + second.lanes[i].iterations },
  );
}

/** The report with a lane for each harmonic, from those of the solves and the harmonic that each belongs to. */
export function byHarmonic(harmonics: number, owners: readonly number[], reports: readonly LaneReport[]): KrylovReport {
  return worstOf(
    Array.from({ length: harmonics + 1 }, (_, k) => {
      const { lanes: _lanes, ...worst } = worstOf(reports.filter((_report, i) => owners[i] === k));
      return worst;
    }),
  );
}

/** Weights that make the norm of a residual independent of units and of the cells' sizes, from each block's diagonal. */
export function residualWeights(diagonals: readonly Float64Array[]): Float64Array {
  const { length } = diagonals[0];
  const weights = new Float64Array(diagonals.length * length);
  for (const [block, diagonal] of diagonals.entries()) {
    for (let i = 0; i < length; i++) weights[block * length + i] = 1 / Math.sqrt(diagonal[i]);
  }
  return weights;
}
