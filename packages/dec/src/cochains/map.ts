import { SparseMatrix, zeros } from "@proj/linalg";
import { type Cochain, type Degree, type Kind, requireKind, type Side } from "./kind";
import { promoted } from "./promote";

/** A sparse matrix that knows which cochains it takes and gives. All of `@proj/linalg` applies to it. */
export class CochainMap<From extends Kind, To extends Kind> extends SparseMatrix {
  /** Takes the place of `matrix`, which is disposed of. */
  constructor(
    matrix: SparseMatrix,
    readonly domain: From,
    readonly range: To,
  ) {
    super(matrix.pattern, matrix.values, matrix.imaginary);
    matrix.dispose();
  }

  /** The image, in an ordinary array. It is complex if the map or the cochain is. */
  of(form: Cochain<From["degree"], From["side"]>): Cochain<To["degree"], To["side"]> {
    requireKind(form, this.domain);
    const x = promoted(form, this.field);
    const y = zeros({ ...x, rows: this.rows });
    this.apply(x, y);
    return { ...y, ...this.range };
  }
}

/** A map from primal cochains of degree K to cochains of degree L on side S. */
export type MapOf<K extends Degree, L extends Degree, S extends Side> = CochainMap<Kind<K, "primal">, Kind<L, S>>;
