import { InputError, Resource, Scope } from "@proj/runtime";
import type { Complex } from "../complex";
import * as kernels from "../generated/sparse";
import { type Operator, requireOperands } from "../operators/operator";
import { coefficientRow } from "../vectors/arithmetic";
import { type Field, type Vectors, widthOf } from "../vectors/vectors";
import { holdPattern, overPattern, type SparsePattern } from "./pattern";

export interface ProductOptions {
  /** Multiplies the product. */
  readonly factor?: number;
  /** Adds the product to y instead of overwriting it. */
  readonly accumulate?: boolean;
}

/** A real or complex matrix in compressed rows. Arrays already in kernel memory are shared; others are copied there. */
export class SparseMatrix extends Resource implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly field: Field;
  readonly pattern: SparsePattern;
  /** The real parts. */
  readonly values: Float64Array;
  readonly imaginary: Float64Array | undefined;

  constructor(pattern: SparsePattern, values: Float64Array, imaginary?: Float64Array) {
    super();
    const entries = pattern.columnIndex.length;
    if ([values, imaginary ?? values].some((part) => !(part instanceof Float64Array) || part.length !== entries)) {
      throw new InputError(
        `The pattern has ${entries} entries, and the values do not match.`,
        "Give a Float64Array with one value for each.",
      );
    }
    this.rows = pattern.rows;
    this.columns = pattern.columns;
    this.field = imaginary ? "complex" : "real";
    this.pattern = holdPattern(pattern, this.scope);
    this.values = this.scope.hold(values);
    this.imaginary = imaginary && this.scope.hold(imaginary);
  }

  apply(x: Vectors, y: Vectors, { factor = 1, accumulate = false }: ProductOptions = {}): void {
    requireOperands(this, x, y);
    const { rowStart, columnIndex } = this.pattern;
    const width = widthOf(x);
    const range = overPattern(this.pattern, width);
    const common = { rowStart, columnIndex, factor, accumulate, x: x.data, y: y.data };
    if (this.imaginary) {
      const z = coefficientRow(Array<Complex>(x.lanes).fill([0, 1]), x);
      kernels.multiplyPencil(range, { ...common, a: this.values, b: this.imaginary, lanes: x.lanes, complex: true, z });
    } else kernels.multiply(range, { ...common, values: this.values, width });
  }

  /** The real or the imaginary parts of the diagonal, in an ordinary array. */
  diagonal(part: "real" | "imaginary" = "real"): Float64Array {
    using scope = new Scope();
    const out = scope.f64(this.rows);
    const values = part === "real" ? this.values : this.imaginary;
    if (values) kernels.diagonal(overPattern(this.pattern), { ...this.pattern, values, out });
    return out.slice();
  }

  /** For inspection; loops read `pattern` and `values`. */
  entry(row: number, column: number): Complex {
    const { rowStart, columnIndex } = this.pattern;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (columnIndex[k] === column) return [this.values[k], this.imaginary?.[k] ?? 0];
    }
    return [0, 0];
  }
}
