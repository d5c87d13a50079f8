import { type Complex, dots, requireShape, type Vectors, vectors } from "@proj/linalg";
import { type Cochain, type CochainComplex, type Degree, type Kind, type Next, requireKind, type Side } from "./kind";
import { promoted } from "./promote";

function labelled<K extends Degree, S extends Side>(kind: Kind<K, S>, values?: Float64Array | Vectors): Cochain<K, S> {
  const rows = kind.complex.count(kind.degree);
  const given = values ?? new Float64Array(rows);
  const x = "data" in given ? given : vectors(given);
  requireShape(x, { ...x, rows });
  return { ...x, ...kind };
}

/** Reads values, without copying them, as integrals over the simplices of this dimension. The default is zero. */
export function cochain<K extends Degree>(
  complex: CochainComplex,
  degree: K,
  values?: Float64Array | Vectors,
): Cochain<K> {
  return labelled({ complex, degree, side: "primal" }, values);
}

/** As `cochain`, on the cells dual to those simplices. */
export function dualCochain<K extends Degree>(
  complex: CochainComplex,
  degree: K,
  values?: Float64Array | Vectors,
): Cochain<K, "dual"> {
  return labelled({ complex, degree, side: "dual" }, values);
}

/** The exterior derivative. */
export function d<K extends 0 | 1 | 2>(form: Cochain<K>): Cochain<Next<K>> {
  return form.complex.d(form.degree).of(form);
}

/** The integral of the wedge product, for each lane and with no conjugation. With `star.of(b)` it is an inner product. */
export function pairing<K extends Degree>(primal: Cochain<K>, dual: Cochain<NoInfer<K>, "dual">): Complex[] {
  requireKind(primal, { ...primal, side: "primal" });
  requireKind(dual, { ...primal, side: "dual" });
  return dots(promoted(primal, dual.field), promoted(dual, primal.field), { conjugate: false });
}
