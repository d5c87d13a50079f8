import { complex, type DenseMatrix, image, type Operator, type Scalar } from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import { toDense } from "../operators/boundary-operator";
import { dimensionOf, partsOf, requireSame, type Spaces, sameSpaces } from "../spaces/function-space";
import { type Form, productOf, sumOf, type Term } from "./forms";
import { Integral } from "./integral";
import { inverseMassOf } from "./mass";
import { promote, SurfaceFunction } from "./surface-function";

export interface OperatorSpaces {
  readonly domain: Spaces;
  /** Where the images lie. */
  readonly range: Spaces;
  /** The functions that the images are tested with. */
  readonly dual: Spaces;
}

/** An operator between spaces of functions on a surface. Nothing is assembled until it is needed, and then only once. */
export class SurfaceOperator extends Resource implements OperatorSpaces {
  readonly domain: Spaces;
  readonly range: Spaces;
  readonly dual: Spaces;
  private builtInverse?: Form;
  private transposed?: SurfaceOperator;

  /** `parts` are the operators that it was made of. */
  constructor(
    { domain, range, dual }: OperatorSpaces,
    readonly form: Form,
    private readonly parts: readonly SurfaceOperator[] = [],
  ) {
    super();
    this.domain = domain;
    this.range = range;
    this.dual = dual;
  }

  plus(other: SurfaceOperator): SurfaceOperator {
    return this.sum(other, 1);
  }

  minus(other: SurfaceOperator): SurfaceOperator {
    return this.sum(other, -1);
  }

  /** A multiple, or the product with an operator that acts first. */
  times(other: Scalar | SurfaceOperator): SurfaceOperator {
    if (other instanceof SurfaceOperator) {
      requireSame(
        this.domain,
        other.range,
        "The domain of an operator must be the range of the one before it",
        "Give the factors matching `domain` and `range`.",
      );
      const spaces = { domain: other.domain, range: this.range, dual: this.dual };
      return new SurfaceOperator(spaces, productOf([this.form, other.inverse, other.form]), [this, other]);
    }
    if ((typeof other === "number" || Array.isArray(other)) && Number.isFinite(complex.abs(other)))
      return new SurfaceOperator(this, sumOf([{ form: this.form, factor: other }]), [this]);
    throw new InputError(
      "An operator can be multiplied by a finite number or an operator only.",
      "For a function, use `apply`.",
    );
  }

  /** The operator with the transposed weak form, without conjugation. Its domain and dual change places. */
  transpose(range: Spaces = sameSpaces(this.domain, this.dual) ? this.range : this.domain): SurfaceOperator {
    if (this.transposed?.range !== range) {
      const form = this.transposed?.form ?? this.form.transpose();
      this.transposed = new SurfaceOperator({ domain: this.dual, range, dual: this.domain }, form);
    }
    return this.transposed;
  }

  apply(f: SurfaceFunction): SurfaceFunction {
    requireSame(
      f.space,
      this.domain,
      "A function must lie in the domain of the operator",
      "Project it onto `operator.domain`.",
    );
    const strong = this.strongForm();
    return new SurfaceFunction(this.range, image(strong, promote(f.coefficients, strong.field)));
  }

  /** The Galerkin matrix: from coefficients in the domain to integrals against the dual. */
  weakForm(): Operator {
    Integral.assemble([this.form]);
    return this.form;
  }

  /** From coefficients in the domain to coefficients in the range. */
  strongForm(): Operator {
    const form = productOf([this.inverse, this.form]);
    Integral.assemble([form]);
    return form;
  }

  /** The weak form with all entries written out. */
  toDense(): DenseMatrix {
    return toDense(this.weakForm());
  }

  /** Releases its matrices and those of its parts and its transpose. A part that is used again is assembled again. */
  override dispose(): void {
    for (const leaf of [...this.form.leaves, ...(this.builtInverse?.leaves ?? [])]) leaf.release();
    for (const part of [...this.parts, this.transposed]) part?.dispose();
  }

  /** From integrals against the dual to coefficients in the range. */
  get inverse(): Form {
    const twin = this.parts.find(({ dual, range }) => dual === this.dual && range === this.range);
    this.builtInverse ??= twin?.inverse ?? inverseMassOf(this.dual, this.range);
    return this.builtInverse;
  }

  private sum(other: SurfaceOperator, factor: number): SurfaceOperator {
    for (const role of ["domain", "range", "dual"] as const)
      requireSame(
        this[role],
        other[role],
        `The terms of a sum must have the same ${role}`,
        "Make both with the same spaces.",
      );
    return new SurfaceOperator(this, sumOf([{ form: this.form }, { form: other.form, factor }]), [this, other]);
  }
}

/** Assembles now what these operators lack, in one pass for each equation and pair of spaces. */
export function assembleTogether(operators: readonly SurfaceOperator[]): void {
  Integral.assemble(operators.map(({ form }) => form));
}

/** A matrix of operators, row by row, in which `null` is zero. */
export function blocks(rows: readonly (readonly (SurfaceOperator | null)[])[]): SurfaceOperator {
  const columns = (rows[0] ?? []).map((_, j) => rows.map((row) => row[j]));
  if (
    columns.length === 0 ||
    rows.some((row) => row.length !== columns.length) ||
    [...rows, ...columns].some((line) => !line.some(Boolean))
  )
    throw new InputError(
      "These blocks do not make a matrix.",
      "Give rows of one length, with an operator in each row and each column.",
    );
  const shared = (lines: typeof rows, kind: string, role: keyof OperatorSpaces): Spaces[] =>
    lines.map((line, i) => {
      const spaces = line.flatMap((operator) => (operator ? [operator[role]] : []));
      for (const other of spaces)
        requireSame(
          spaces[0],
          other,
          `The blocks of ${kind} ${i} must have the same ${role}`,
          "Make them with the same spaces.",
        );
      return spaces[0];
    });
  const [domain, range, dual] = [
    shared(columns, "column", "domain"),
    shared(rows, "row", "range"),
    shared(rows, "row", "dual"),
  ];
  const terms = rows.flatMap((line, row) =>
    line.flatMap((operator, column): Term[] => (operator ? [{ form: operator.form, row, column }] : [])),
  );
  return new SurfaceOperator(
    { domain: domain.flatMap(partsOf), range: range.flatMap(partsOf), dual: dual.flatMap(partsOf) },
    sumOf(terms, dual.map(dimensionOf), domain.map(dimensionOf)),
    rows.flat().filter((operator) => !!operator),
  );
}
