import { InputError } from "@proj/runtime";
import { complex, type Scalar } from "../complex";
import { multiplyPencil } from "../generated/sparse";
import { type Operator, requireOperands } from "../operators/operator";
import { coefficientRow } from "../vectors/arithmetic";
import { type Field, type Vectors, widthOf } from "../vectors/vectors";
import type { ProductOptions, SparseMatrix } from "./matrix";
import { overPattern, requireOnePattern } from "./pattern";

/** The matrices A + z B, with a shift z for each lane, applied from one copy of the real A and B. */
export class Pencil implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly field: Field;

  constructor(
    readonly A: SparseMatrix,
    readonly B: SparseMatrix,
    readonly shifts: readonly Scalar[],
  ) {
    if (A.imaginary || B.imaginary)
      throw new InputError("The matrices of a pencil must be real.", "Put the imaginary parts into the shifts.");
    ({ rows: this.rows, columns: this.columns } = requireOnePattern([A, B]));
    this.field = shifts.some((z) => complex.of(z)[1] !== 0) ? "complex" : "real";
  }

  apply(x: Vectors, y: Vectors, { factor = 1, accumulate = false }: ProductOptions = {}): void {
    requireOperands(this, x, y);
    multiplyPencil(overPattern(this.A.pattern, widthOf(x)), {
      ...this.A.pattern,
      a: this.A.values,
      b: this.B.values,
      lanes: x.lanes,
      complex: x.field === "complex",
      z: coefficientRow(this.shifts, x),
      factor,
      accumulate,
      x: x.data,
      y: y.data,
    });
  }
}
