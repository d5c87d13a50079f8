import type { Space } from "@proj/fem";
import {
  type Complex,
  DenseMatrix,
  entry,
  type Field,
  image,
  type Operator,
  type Vectors,
  widthOf,
  zeros,
} from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import type { InexactProductOptions } from "../hmatrix/hmatrix";
import type { SpacePair } from "../surface/spaces";

/** Columns that one product yields, when a matrix is written out. */
const COLUMNS_AT_ONCE = 32;

/** The images of `lanes` unit vectors from number `first` on. */
function columnsOf(operator: Operator, first: number, lanes: number): Vectors {
  const units = zeros({ rows: operator.columns, lanes, field: operator.field });
  for (let lane = 0; lane < lanes; lane++) units.data[(first + lane) * widthOf(units) + lane] = 1;
  return image(operator, units);
}

/** Any operator with its entries written out, as `lu` needs it. */
export function toDense(operator: Operator): DenseMatrix {
  const { rows, columns, field } = operator;
  const matrix = DenseMatrix.zeros({ rows, columns, field });
  for (let first = 0; first < columns; first += COLUMNS_AT_ONCE) {
    const part = columnsOf(operator, first, Math.min(COLUMNS_AT_ONCE, columns - first));
    const { data, lanes } = part;
    for (let row = 0, from = 0; row < rows; row++, from += widthOf(part)) {
      matrix.values.set(data.subarray(from, from + lanes), row * columns + first);
      matrix.imaginary?.set(data.subarray(from + lanes, from + 2 * lanes), row * columns + first);
    }
  }
  return matrix;
}

/**
 * A Galerkin matrix, however it is stored. It maps the coefficients of a function in `trial` to integrals against the
 * functions of `test`.
 */
export abstract class BoundaryOperator extends Resource implements Operator {
  readonly test: Space;
  readonly trial: Space;
  readonly rows: number;
  readonly columns: number;
  /** The memory that it takes. */
  abstract readonly bytes: number;

  constructor(
    { test, trial }: SpacePair,
    readonly field: Field,
  ) {
    super();
    this.test = test;
    this.trial = trial;
    this.rows = test.size;
    this.columns = trial.size;
  }

  abstract apply(x: Vectors, y: Vectors, options?: InexactProductOptions): void;

  /** For inspection. */
  entry(row: number, column: number): Complex {
    const within = (index: number, size: number): boolean => Number.isInteger(index) && index >= 0 && index < size;
    if (within(row, this.rows) && within(column, this.columns)) return this.lookUp(row, column);
    throw new InputError(`A ${this.rows} by ${this.columns} matrix has no entry (${row}, ${column}).`, "Count from 0.");
  }

  /** A copy with all entries written out. */
  toDense(): DenseMatrix {
    return toDense(this);
  }

  /** An entry that is known to exist. This default costs a product. */
  protected lookUp(row: number, column: number): Complex {
    return entry(columnsOf(this, column, 1), row);
  }
}
