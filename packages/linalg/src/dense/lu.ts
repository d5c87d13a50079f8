import { InputError, type Progress, Resource, requireMemory } from "@proj/runtime";
import * as kernels from "../generated/dense-lu";
import { type Operator, requireOperands } from "../operators/operator";
import { type Field, type Vectors, widthOf } from "../vectors/vectors";
import { PRODUCT_SCRATCH } from "./blocking";
import type { DenseMatrix } from "./matrix";

export interface LuOptions {
  readonly progress?: Progress;
}

/** Columns that one thread factorises in one call. */
const PANEL = 128;
/** Lanes that share a pass over the factors. */
const LANES = 8;

/** The factors P A = L U of a square matrix. As an operator it is the inverse of A. */
export class LuFactor extends Resource implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly field: Field;
  private readonly factors: { n: number; complex: boolean; a: Float64Array; order: Int32Array };

  constructor(matrix: DenseMatrix, { progress }: LuOptions = {}) {
    super();
    const { rows: n, columns, field, values, imaginary } = matrix;
    if (n !== columns) throw new InputError(`A ${n} by ${columns} matrix has no inverse.`, "Pass a square matrix.");
    this.rows = this.columns = n;
    this.field = field;
    const length = (imaginary ? 2 : 1) * n * n;
    requireMemory(8 * length, `The LU factorisation of a ${n} by ${n} matrix`);
    try {
      const a = this.scope.array(Float64Array, length, { zero: false });
      a.set(values);
      if (imaginary) a.set(imaginary, n * n);
      const order = this.scope.i32(n);
      for (let i = 0; i < n; i++) order[i] = i;
      this.factors = { n, complex: field === "complex", a, order };
      const failed = this.factorColumns(0, n, progress);
      if (failed >= 0) throw breakdown(matrix, failed);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Solves A y = x. */
  apply(x: Vectors, y: Vectors): void {
    requireOperands(this, x, y);
    const { n, complex } = this.factors;
    const lanes = complex ? x.lanes : widthOf(x);
    const grain = LANES * Math.ceil(2 ** 14 / Math.max(1, n * n));
    const scratch = 16 * n * Math.min(lanes, grain);
    kernels.solve({ count: lanes, grain }, { ...this.factors, lanes, x: x.data, y: y.data, scratch });
  }

  /** Halving the columns leaves nearly all the work to large products. Returns the first with no pivot, or -1. */
  private factorColumns(from: number, to: number, progress?: Progress): number {
    const { n } = this.factors;
    const common = { ...this.factors, scratch: PRODUCT_SCRATCH };
    progress?.(from / Math.max(1, n));
    if (to - from <= PANEL) return kernels.factorPanel({ ...common, from, to });
    const middle = from + PANEL * Math.ceil((to - from) / (2 * PANEL));
    const failed = this.factorColumns(from, middle, progress);
    if (failed >= 0) return failed;
    kernels.solveRight({ count: to - middle, grain: 64 }, { ...common, from, to: middle });
    kernels.updateBelow({ count: n - middle, grain: 128 }, { ...common, from, to: middle, right: to });
    return this.factorColumns(middle, to, progress);
  }
}

/** An entry that is not finite always reaches a pivot, so it is looked for only once a pivot has failed. */
function breakdown({ columns, values, imaginary }: DenseMatrix, column: number): InputError {
  const index = values.findIndex((value, k) => !(Number.isFinite(value) && Number.isFinite(imaginary?.[k] ?? 0)));
  if (index >= 0) {
    return new InputError(
      `Entry (${Math.floor(index / columns)}, ${index % columns}) of the matrix is not finite.`,
      "Check the data that it was made from.",
    );
  }
  return new InputError(
    `The matrix is singular: column ${column} is, up to rounding, a combination of the columns before it.`,
    "Remove or constrain the unknowns that the equations leave free.",
  );
}

/** Factorises a square matrix with partial pivoting. The matrix is left as it is, and may be disposed of. */
export function lu(matrix: DenseMatrix, options?: LuOptions): LuFactor {
  return new LuFactor(matrix, options);
}
