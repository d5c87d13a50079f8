import type { Space } from "@proj/fem";
import {
  type Complex,
  DenseMatrix,
  type Field,
  type Operator,
  type ProductOptions,
  requireOperands,
  rowRange,
  type Vectors,
} from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";

/** Bytes in one block of rows. Blocks may lie in different WebAssembly memories. */
const BLOCK_BYTES = 2 ** 27;

export interface RowBlock {
  readonly firstRow: number;
  readonly matrix: DenseMatrix;
}

/** A Galerkin matrix. It maps the coefficients of a function in `trial` to integrals against the functions of `test`. */
export class BoundaryOperator extends Resource implements Operator {
  readonly test: Space;
  readonly trial: Space;
  readonly rows: number;
  readonly columns: number;
  readonly blocks: readonly RowBlock[];

  /** A matrix of zeros. */
  constructor(
    { test, trial }: { readonly test: Space; readonly trial: Space },
    readonly field: Field,
  ) {
    super();
    this.test = test;
    this.trial = trial;
    const [rows, columns] = [test.size, trial.size];
    this.rows = rows;
    this.columns = columns;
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

  /** For inspection. */
  entry(row: number, column: number): Complex {
    const block = this.blocks.findLast(({ firstRow }) => firstRow <= row);
    if (block && row < this.rows && column >= 0 && column < this.columns)
      return block.matrix.entry(row - block.firstRow, column);
    throw new InputError(`A ${this.rows} by ${this.columns} matrix has no entry (${row}, ${column}).`, "Count from 0.");
  }
}
