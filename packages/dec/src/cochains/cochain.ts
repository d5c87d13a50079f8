import {
  type Complex,
  combine,
  copyLanes,
  dots,
  requireShape,
  type Scalar,
  type Vectors,
  vectors,
  zeros,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";
import {
  type Cochain,
  type CochainComplex,
  type Degree,
  type Kind,
  type Next,
  type Previous,
  requireKind,
  type Side,
} from "./kind";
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

/** The exterior derivative. That of a dual cochain lives on the cells dual to the simplices of one dimension less. */
export function d<K extends 0 | 1 | 2>(form: Cochain<K>): Cochain<Next<K>>;
export function d<K extends 1 | 2 | 3>(form: Cochain<K, "dual">): Cochain<Previous<K>, "dual">;
export function d(form: Cochain<0 | 1 | 2> | Cochain<1 | 2 | 3, "dual">): Cochain<Degree, Side> {
  return form.side === "dual" ? form.complex.dualD(form.degree).of(form) : form.complex.d(form.degree).of(form);
}

/** The sum of the terms `factor * form`. It is complex if any part of a term is. */
export function combination<K extends Degree, S extends Side>(
  first: readonly [factor: Scalar, form: Cochain<K, S>],
  ...others: readonly (readonly [factor: Scalar, form: Cochain<NoInfer<K>, NoInfer<S>>])[]
): Cochain<K, S> {
  const terms = [first, ...others];
  const [, model] = first;
  const isComplex = terms.some(([factor, form]) => form.field === "complex" || typeof factor !== "number");
  const sum = zeros({ ...model, field: isComplex ? "complex" : "real" });
  for (const [factor, form] of terms) {
    requireKind(form, model);
    combine(Array(sum.lanes).fill(factor), promoted(form, sum.field), 1, sum);
  }
  return { ...model, ...sum };
}

/** Each lane as a cochain of its own. */
export function lanesOf<K extends Degree, S extends Side>(form: Cochain<K, S>): Cochain<K, S>[] {
  using scope = new Scope();
  const held = { ...form, data: scope.hold(form.data) };
  return Array.from({ length: form.lanes }, (_, from) => {
    const lane = zeros({ ...form, lanes: 1 });
    copyLanes(held, lane, [{ from, to: 0 }]);
    return { ...form, ...lane };
  });
}

/** The integral of the wedge product, for each lane and with no conjugation. With `star.of(b)` it is an inner product. */
export function pairing<K extends Degree>(primal: Cochain<K>, dual: Cochain<NoInfer<K>, "dual">): Complex[] {
  requireKind(primal, { ...primal, side: "primal" });
  requireKind(dual, { ...primal, side: "dual" });
  return dots(promoted(primal, dual.field), promoted(dual, primal.field), { conjugate: false });
}
