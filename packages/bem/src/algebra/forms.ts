// Weak forms as expressions. Their leaves hold matrices, which they build when first needed and again after release.
import {
  clear,
  combine,
  complex,
  type Field,
  type Operator,
  requireOperands,
  rowRange,
  type Scalar,
  uninitialized,
  type Vectors,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { offsetsOf } from "../spaces/function-space";

export interface Form extends Operator {
  readonly leaves: readonly Leaf[];
  transpose(): Form;
}

/** The product of operators, of which the last acts first. */
export function chain(factors: readonly Operator[]): Operator {
  const field = fieldOf(factors);
  const product = { rows: factors[0].rows, columns: factors[factors.length - 1].columns, field };
  function apply(x: Vectors, y: Vectors): void {
    requireOperands(product, x, y);
    using scope = new Scope();
    factors.reduceRight((from, factor, i) => {
      const to = i === 0 ? y : uninitialized({ ...x, rows: factor.rows }, scope);
      factor.apply(from, to);
      return to;
    }, x);
  }
  return { ...product, apply };
}

const fieldOf = (parts: readonly Operator[]): Field =>
  parts.some(({ field }) => field === "complex") ? "complex" : "real";

const leavesOf = (parts: readonly Form[]): Leaf[] => [...new Set(parts.flatMap(({ leaves }) => leaves))];

export abstract class Leaf implements Form {
  readonly leaves: readonly Leaf[] = [this];
  protected readonly scope = new Scope();
  protected built?: Operator;
  private mirror?: Leaf;

  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly field: Field,
  ) {}

  protected abstract build(): Operator;
  protected abstract transposed(): Leaf;

  get isBuilt(): boolean {
    return this.built !== undefined;
  }

  apply(x: Vectors, y: Vectors): void {
    this.built ??= this.build();
    this.built.apply(x, y);
  }

  transpose(): Leaf {
    this.mirror ??= this.transposed();
    this.mirror.mirror = this;
    return this.mirror;
  }

  release(): void {
    this.built = undefined;
    this.scope.dispose();
  }
}

export function productOf(factors: readonly Form[]): Form {
  const transpose = (): Form => productOf(factors.map((factor) => factor.transpose()).reverse());
  return { ...chain(factors), leaves: leavesOf(factors), transpose };
}

/** A multiple of a form, in one block of a larger one. */
export interface Term {
  readonly form: Form;
  readonly factor?: Scalar;
  readonly row?: number;
  readonly column?: number;
}

/** The sum of terms, in a matrix whose blocks have these heights and widths. */
export function sumOf(terms: readonly Term[], heights = [terms[0].form.rows], widths = [terms[0].form.columns]): Form {
  const [rowStart, columnStart] = [heights, widths].map((sizes) => offsetsOf(sizes.map((size) => ({ size }))));
  const forms = terms.map(({ form }) => form);
  const field = terms.some(({ factor = 1 }) => complex.of(factor)[1] !== 0) ? "complex" : fieldOf(forms);
  const shape = { rows: rowStart[heights.length], columns: columnStart[widths.length], field };
  function apply(x: Vectors, y: Vectors): void {
    requireOperands(shape, x, y);
    clear(y);
    for (const { form, factor = 1, row = 0, column = 0 } of terms) {
      using scope = new Scope();
      const [re, im] = complex.of(factor);
      const part = uninitialized({ ...x, rows: form.rows }, scope);
      form.apply(rowRange(x, columnStart[column], columnStart[column + 1]), part);
      combine(im === 0 ? re : Array(x.lanes).fill(factor), part, 1, rowRange(y, rowStart[row], rowStart[row + 1]));
    }
  }
  const transpose = (): Form =>
    sumOf(
      terms.map(({ form, factor, row, column }) => ({ form: form.transpose(), factor, row: column, column: row })),
      widths,
      heights,
    );
  return { ...shape, apply, leaves: leavesOf(forms), transpose };
}
