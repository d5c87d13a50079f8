import { requireOperands, requireShape, type SparseMatrix, type Vectors, widthOf } from "@proj/linalg";
import { InputError, Resource, Scope } from "@proj/runtime";
import { smooth } from "../generated/cycle";
import { convert } from "../generated/setup";
import { requirePositiveDiagonal } from "../hierarchy";
import type { Floats, SweptMatrix } from "./prepare";
import { schedule } from "./schedule";

// The kernels' names for the matrix and for what a pass does.
export const [PLAIN, REAL_SHIFT, COMPLEX_SHIFT] = [0, 1, 2];
const [FIRST_SWEEP, FIRST_RESIDUAL, FORWARD, BACKWARD, RESIDUAL] = [0, 1, 2, 3, 4];

/** A system to relax. A row of its vectors has `length` numbers, or for complex shifts two such runs. */
export interface Relaxation {
  readonly single: boolean;
  readonly kind: number;
  readonly length: number;
  readonly z: Floats;
  readonly rhs: Floats;
  readonly x: Floats;
}

function pass(pass: number, matrix: SweptMatrix, system: Relaxation, residual?: Floats): void {
  const { blockRows, rows, rowStart, diagonalAt, columns, a, b, colours } = matrix;
  const { single, kind, length, z, rhs, x } = system;
  const out = residual ?? x;
  for (const blocks of residual ? [matrix.allBlocks] : pass === BACKWARD ? colours.toReversed() : colours) {
    smooth(
      { count: blocks.length, grain: 1 },
      { blocks, blockRows, rows, single, kind, pass, rowStart, diagonalAt, columns, a, b, length, z, rhs, x, out },
    );
  }
}

export function requireSweeps(sweeps: number): void {
  if (!(Number.isInteger(sweeps) && sweeps > 0))
    throw new InputError(`A cycle cannot make ${sweeps} sweeps.`, "Give 1 or more.");
}

/** Sweeps from x = 0 in alternating directions, and the residual after them. */
export function presmooth(matrix: SweptMatrix, system: Relaxation, sweeps: number, residual?: Floats): void {
  pass(FIRST_SWEEP, matrix, system);
  for (let sweep = 1; sweep < sweeps; sweep++) pass(sweep % 2 ? BACKWARD : FORWARD, matrix, system);
  if (residual) pass(sweeps === 1 ? FIRST_RESIDUAL : RESIDUAL, matrix, system, residual);
}

/** The adjoint of those sweeps. */
export function postsmooth(matrix: SweptMatrix, system: Relaxation, sweeps: number): void {
  for (let sweep = sweeps - 1; sweep >= 0; sweep--) pass(sweep % 2 ? FORWARD : BACKWARD, matrix, system);
}

/** The smoother of the cycles, in double precision, for a method that brings its own coarse correction. */
export class GaussSeidel extends Resource {
  private readonly matrix: SweptMatrix;

  constructor(
    { pattern, values }: SparseMatrix,
    private readonly sweeps: number,
  ) {
    super();
    requireSweeps(sweeps);
    using temporary = new Scope();
    const origins = temporary.array(Int32Array, values.length, { zero: false });
    const order = schedule(pattern, this.scope, origins);
    const a = this.scope.array(Float64Array, values.length, { zero: false });
    convert({ count: a.length, grain: 32768 }, { single: false, permute: true, origins, factor: 1, values, out: a });
    this.matrix = { ...order, rows: pattern.rows, rowStart: this.scope.hold(pattern.rowStart), a, b: a };
  }

  /** Overwrites x with the sweeps from zero, and `residual` with b - A x. */
  before(b: Vectors, x: Vectors, residual: Vectors): void {
    requireShape(residual, b);
    presmooth(this.matrix, this.system(b, x), this.sweeps, residual.data);
  }

  /** Improves x by the adjoint sweeps, which makes the whole method symmetric. */
  after(b: Vectors, x: Vectors): void {
    postsmooth(this.matrix, this.system(b, x), this.sweeps);
  }

  private system(b: Vectors, x: Vectors): Relaxation {
    const { rows, a } = this.matrix;
    requireOperands({ rows, columns: rows, field: "real" }, b, x);
    return { single: false, kind: PLAIN, length: widthOf(b), z: a, rhs: b.data, x: x.data };
  }
}

/** Gauss-Seidel for a real matrix with a positive diagonal. */
export function gaussSeidel(A: SparseMatrix, { sweeps = 1 } = {}): GaussSeidel {
  requirePositiveDiagonal(A);
  return new GaussSeidel(A, sweeps);
}
