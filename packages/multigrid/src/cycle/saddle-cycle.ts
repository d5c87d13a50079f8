import {
  clear,
  colourBlocks,
  complex,
  DenseMatrix,
  lu,
  type Operator,
  type Preconditioner,
  perLane,
  requireOnePattern,
  requireOperands,
  requireShape,
  rowRange,
  type Scalar,
  type SparseMatrix,
  uninitialized,
  type Vectors,
} from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import { smoothSaddle } from "../generated/saddle";
import { galerkin, type Hierarchy, type Level } from "../hierarchy";

export interface SaddleOptions {
  /** A z for each lane, with a real part that is not negative. */
  readonly shifts: readonly Scalar[];
  /** Real and semidefinite, on the pattern of the hierarchy's matrix. */
  readonly upper: SparseMatrix;
  readonly lower: SparseMatrix;
  /** Gauss-Seidel sweeps before, and again after, the coarse correction. The default is 2. */
  readonly sweeps?: number;
}

// The kernel's names for what a pass does.
const [FORWARD, BACKWARD, RESIDUAL] = [0, 1, 2];

interface SaddleLevel extends Level {
  readonly B: SparseMatrix;
  readonly upper: SparseMatrix;
  readonly lower: SparseMatrix;
}

function factorize({ A, B, upper, lower }: SaddleLevel, shift: Scalar): Operator {
  const [re, im] = complex.of(shift);
  const n = A.rows;
  const [values, imaginary] = [0, 1].map(() => new Float64Array(4 * n * n));
  const { rowStart, columnIndex } = A.pattern;
  for (let row = 0; row < n; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const top = 2 * n * row + columnIndex[k];
      const bottom = top + 2 * n * n;
      values[top] = upper.values[k];
      values[bottom + n] = -lower.values[k];
      values[top + n] = values[bottom] = A.values[k] + re * B.values[k];
      imaginary[bottom] = im * B.values[k];
      imaginary[top + n] = -imaginary[bottom];
    }
  }
  using dense = new DenseMatrix({ rows: 2 * n, columns: 2 * n }, values, imaginary);
  return lu(dense);
}

const field = (x: Vectors, index: number): Vectors => rowRange(x, (index * x.rows) / 2, ((index + 1) * x.rows) / 2);

/** A V-cycle on both fields of an optimality system, whose smoother solves for the two values of a node together. */
export class SaddleCycle extends Resource implements Preconditioner {
  readonly rows: number;
  readonly columns: number;
  readonly field = "complex";
  private readonly levels: SaddleLevel[] = [];
  private readonly orders: readonly { blockRows: number; colours: readonly Int32Array[]; all: Int32Array }[];
  private readonly z: Float64Array;
  private readonly sweeps: number;
  private readonly coarsest: Operator | undefined;
  /** One residual serves all levels. */
  private readonly residual: Vectors;
  /** The right-hand side and the correction of each level below the finest. */
  private readonly coarse: readonly Vectors[][];

  constructor(hierarchy: Hierarchy, { shifts, upper, lower, sweeps = 2 }: SaddleOptions) {
    super();
    const { scope } = this;
    requireOnePattern([hierarchy.levels[0].A, upper, lower]);
    if (!(Number.isInteger(sweeps) && sweeps > 0))
      throw new InputError(`A cycle cannot make ${sweeps} sweeps.`, "Give 1 or more.");
    let blocks = [upper, lower];
    for (const { A, B, transfer } of hierarchy.levels) {
      if (!B) throw new InputError("This hierarchy has no matrix to shift by.", "Pass `shifted` to coarsen.");
      this.levels.push({ A, B, transfer, upper: blocks[0], lower: blocks[1] });
      if (transfer) blocks = galerkin(blocks, transfer, scope);
    }
    this.orders = hierarchy.shared("colours", (shared) =>
      hierarchy.levels.map(({ A }) => {
        const { blockRows, colours, colourOf } = colourBlocks(A.pattern);
        const all = shared.copy(colourOf.map((_, block) => block));
        return { blockRows, colours: colours.map((members) => shared.copy(members)), all };
      }),
    );
    this.rows = this.columns = 2 * upper.rows;
    this.sweeps = sweeps;
    this.z = scope.copy(Float64Array.from([0, 1].flatMap((part) => shifts.map((z) => complex.of(z)[part]))));
    const block = (rows: number): Vectors => uninitialized({ rows, lanes: shifts.length, field: "complex" }, scope);
    this.residual = block(this.rows);
    this.coarse = this.levels.slice(1).map(({ A }) => [block(2 * A.rows), block(2 * A.rows)]);
    const last = this.levels[this.levels.length - 1];
    if (last.A.rows <= hierarchy.coarsestSize)
      this.coarsest = scope.own(perLane(shifts.map((z) => factorize(last, z))));
  }

  apply(r: Vectors, correction: Vectors): void {
    requireOperands(this, r, correction);
    requireShape(r, this.residual);
    this.cycle(0, r, correction);
  }

  private cycle(index: number, rhs: Vectors, x: Vectors): void {
    const { transfer } = this.levels[index];
    if (!transfer && this.coarsest) {
      this.coarsest.apply(rhs, x);
      return;
    }
    clear(x);
    for (let sweep = 0; sweep < this.sweeps; sweep++) this.pass(FORWARD, index, rhs, x, x);
    if (transfer) {
      const residual = rowRange(this.residual, 0, x.rows);
      const [coarseRhs, coarseX] = this.coarse[index];
      this.pass(RESIDUAL, index, rhs, x, residual);
      for (const i of [0, 1]) transfer.restriction.apply(field(residual, i), field(coarseRhs, i));
      this.cycle(index + 1, coarseRhs, coarseX);
      for (const i of [0, 1]) transfer.prolongation.apply(field(coarseX, i), field(x, i), { accumulate: true });
    }
    for (let sweep = 0; sweep < this.sweeps; sweep++) this.pass(BACKWARD, index, rhs, x, x);
  }

  private pass(pass: number, index: number, rhs: Vectors, x: Vectors, out: Vectors): void {
    const { A, B, upper, lower } = this.levels[index];
    const { blockRows, colours, all } = this.orders[index];
    const matrix = { ...A.pattern, blockRows, a: A.values, b: B.values, upper: upper.values, lower: lower.values };
    const vectors = { lanes: x.lanes, z: this.z, rhs: rhs.data, x: x.data, out: out.data };
    for (const blocks of pass === RESIDUAL ? [all] : pass === BACKWARD ? colours.toReversed() : colours) {
      smoothSaddle({ count: blocks.length, grain: 1 }, { ...matrix, ...vectors, blocks, pass });
    }
  }
}

/**
 * A Hermitian, indefinite preconditioner for [[upper, conj(A + z B)], [A + z B, -lower]]. It is valid for as long as
 * the hierarchy and both matrices are.
 */
export function saddleCycle(hierarchy: Hierarchy, options: SaddleOptions): SaddleCycle {
  return new SaddleCycle(hierarchy, options);
}
