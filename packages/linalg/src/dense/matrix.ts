import { InputError, Resource, requireMemory, Scope } from "@proj/runtime";
import type { Complex } from "../complex";
import * as kernels from "../generated/dense";
import { type Operator, requireOperands } from "../operators/operator";
import type { ProductOptions } from "../sparse/matrix";
import { type Field, type Vectors, widthOf } from "../vectors/vectors";

export interface DenseShape {
  readonly rows: number;
  readonly columns: number;
}

function requireDimensions({ rows, columns }: DenseShape): void {
  if ([rows, columns].every((size) => Number.isInteger(size) && size >= 0)) return;
  throw new InputError(`A matrix cannot be ${rows} by ${columns}.`, "Give whole numbers that are not negative.");
}

/** Throws unless `values` can be the entries of a matrix of this shape. */
export function requireEntries(shape: DenseShape, values: Float64Array): void {
  requireDimensions(shape);
  if (values instanceof Float64Array && values.length === shape.rows * shape.columns) return;
  throw new InputError(
    `The values do not make a ${shape.rows} by ${shape.columns} matrix.`,
    `Give a Float64Array of ${shape.rows * shape.columns} numbers, row after row.`,
  );
}

/** A real or complex matrix, row after row. Arrays already in kernel memory are shared; others are copied there. */
export class DenseMatrix extends Resource implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly field: Field;
  /** The real parts. */
  readonly values: Float64Array;
  readonly imaginary: Float64Array | undefined;

  constructor(shape: DenseShape, values: Float64Array, imaginary?: Float64Array) {
    super();
    requireEntries(shape, values);
    if (imaginary) requireEntries(shape, imaginary);
    this.rows = shape.rows;
    this.columns = shape.columns;
    this.field = imaginary ? "complex" : "real";
    // Kernels take a matrix whose two parts lie in one place for a real one.
    const same = imaginary?.buffer === values.buffer && imaginary.byteOffset === values.byteOffset;
    try {
      this.values = this.scope.hold(values);
      this.imaginary = imaginary && (same ? this.scope.copy(imaginary) : this.scope.hold(imaginary));
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  static zeros({ rows, columns, field = "real" }: DenseShape & { readonly field?: Field }): DenseMatrix {
    requireDimensions({ rows, columns });
    const entries = rows * columns;
    const length = field === "complex" ? 2 * entries : entries;
    requireMemory(8 * length, `A dense ${rows} by ${columns} matrix`);
    using scope = new Scope();
    // One block, so that both parts lie in the same memory.
    const parts = scope.f64(length);
    const imaginary = field === "complex" ? parts.subarray(entries) : undefined;
    return new DenseMatrix({ rows, columns }, parts.subarray(0, entries), imaginary);
  }

  apply(x: Vectors, y: Vectors, { factor = 1, accumulate = false }: ProductOptions = {}): void {
    requireOperands(this, x, y);
    const { rows, columns, values, imaginary = values } = this;
    const width = widthOf(x);
    // Each chunk rearranges x for itself, which 64 rows outweigh.
    const grain = 64 * Math.ceil(1024 / Math.max(1, columns * width));
    const scratch = 8 * width * (columns + Math.min(rows, grain) + 1);
    const complex = this.field === "complex";
    kernels.apply(
      { count: rows, grain },
      { columns, values, imaginary, complex, width, factor, accumulate, x: x.data, y: y.data, scratch },
    );
  }

  /** For inspection; loops read `values`. */
  entry(row: number, column: number): Complex {
    const index = row * this.columns + column;
    return [this.values[index], this.imaginary?.[index] ?? 0];
  }
}
