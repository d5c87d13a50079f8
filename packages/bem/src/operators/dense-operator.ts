import {
  type Complex,
  complex,
  DenseMatrix,
  type Field,
  type ProductOptions,
  requireOperands,
  rowRange,
  type Scalar,
  type SparseMatrix,
  type Vectors,
} from "@proj/linalg";
import type { SpacePair } from "../surface/spaces";
import { BoundaryOperator } from "./boundary-operator";

/** Bytes in one block of rows. Blocks may lie in different WebAssembly memories. */
const BLOCK_BYTES = 2 ** 27;

export interface RowBlock {
  readonly firstRow: number;
  readonly matrix: DenseMatrix;
}

/** A Galerkin matrix with every entry stored. */
export class DenseOperator extends BoundaryOperator {
  readonly blocks: readonly RowBlock[];
  readonly bytes: number;

  /** A matrix of zeros. */
  constructor(spaces: SpacePair, field: Field) {
    super(spaces, field);
    const { rows, columns } = this;
    this.bytes = (field === "complex" ? 16 : 8) * rows * columns;
    const height = Math.ceil(BLOCK_BYTES / (16 * columns));
    try {
      this.blocks = Array.from({ length: Math.ceil(rows / height) }, (_, b) => ({
        firstRow: b * height,
        matrix: this.scope.own(DenseMatrix.zeros({ rows: Math.min(height, rows - b * height), columns, field })),
      }));
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  apply(x: Vectors, y: Vectors, options?: ProductOptions): void {
    requireOperands(this, x, y);
    for (const { firstRow, matrix } of this.blocks)
      matrix.apply(x, rowRange(y, firstRow, firstRow + matrix.rows), options);
  }

  /** A view of the two parts of one row. */
  row(row: number): { values: Float64Array; imaginary?: Float64Array } {
    const { firstRow, matrix } = this.blocks[Math.floor(row / this.blocks[0].matrix.rows)];
    const [from, to] = [(row - firstRow) * this.columns, (row - firstRow + 1) * this.columns];
    return { values: matrix.values.subarray(from, to), imaginary: matrix.imaginary?.subarray(from, to) };
  }

  /** Adds a multiple of a real matrix. */
  addSparse({ pattern: { rowStart, columnIndex }, values: entries }: SparseMatrix, factor: Scalar): void {
    const [re, im] = complex.of(factor);
    for (let row = 0; row < this.rows; row++) {
      const { values, imaginary } = this.row(row);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        values[columnIndex[k]] += re * entries[k];
        if (imaginary) imaginary[columnIndex[k]] += im * entries[k];
      }
    }
  }

  protected override lookUp(row: number, column: number): Complex {
    const { values, imaginary } = this.row(row);
    return [values[column], imaginary?.[column] ?? 0];
  }
}
