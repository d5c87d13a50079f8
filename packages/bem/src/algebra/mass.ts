import { diagonalMatrix, image, ldlt, type Operator, product, transpose, vectors } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { describe, type FunctionSpace, partsOf, type Spaces, sameSpaces } from "../spaces/function-space";
import { pairing } from "../spaces/pairing";
import { chain, type Form, Leaf, sumOf } from "./forms";

/** From the coefficients of a function in `space` to its integrals against `dual`. */
export class Mass extends Leaf {
  constructor(
    private readonly dual: FunctionSpace,
    private readonly space: FunctionSpace,
  ) {
    super(dual.size, space.size, "real");
  }

  protected build(): Operator {
    return this.scope.own(pairing(this.dual, this.space));
  }

  protected transposed(): Leaf {
    return this.dual === this.space ? this : new Mass(this.space, this.dual);
  }
}

class InverseMass extends Leaf {
  constructor(
    private readonly dual: FunctionSpace,
    private readonly space: FunctionSpace,
  ) {
    super(space.size, dual.size, "real");
    if (dual.size === space.size) return;
    throw new InputError(
      `Integrals against ${describe(dual)} do not determine a function in ${describe(space)}.`,
      "Test with the range itself, or with `dualSpace(range)`.",
    );
  }

  protected build(): Operator {
    const { scope } = this;
    const M = scope.own(pairing(this.dual, this.space));
    if (sameSpaces(this.dual, this.space)) return scope.own(ldlt(M));
    // With its rows scaled to sum 1, a stable pairing is so well conditioned that the normal equations lose nothing.
    const sums = image(M, vectors(new Float64Array(M.columns).fill(1))).data;
    const weights = scope.own(diagonalMatrix(sums.map((sum) => 1 / sum ** 2)));
    const adjoint = scope.own(product(scope.own(transpose(M)), weights));
    return chain([scope.own(ldlt(scope.own(product(adjoint, M)))), adjoint]);
  }

  protected transposed(): Leaf {
    return this.dual === this.space ? this : new InverseMass(this.space, this.dual);
  }
}

function partByPart(dual: Spaces, space: Spaces, Kind: typeof Mass | typeof InverseMass): Form {
  const [tests, trials] = [partsOf(dual), partsOf(space)];
  if (tests.length !== trials.length)
    throw new InputError(
      `${describe(dual)} cannot be paired with ${describe(space)}.`,
      "Give as many spaces on both sides.",
    );
  const forms = tests.map((test, i) => new Kind(test, trials[i]));
  if (forms.length === 1) return forms[0];
  return sumOf(
    forms.map((form, i) => ({ form, row: i, column: i })),
    forms.map(({ rows }) => rows),
    forms.map(({ columns }) => columns),
  );
}

export const massOf = (dual: Spaces, space: Spaces): Form => partByPart(dual, space, Mass);

/** From integrals against `dual` to coefficients in `space`. */
export const inverseMassOf = (dual: Spaces, space: Spaces): Form => partByPart(dual, space, InverseMass);

/** Uses a form once, and releases its matrices. */
export function once<T>(form: Form, use: (form: Form) => T): T {
  try {
    return use(form);
  } finally {
    for (const leaf of form.leaves) leaf.release();
  }
}
