import { image, zeros } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { cochain, combination, d } from "../cochains/cochain";
import { type Cochain, type Degree, type Previous, requirePrimal, type Sum } from "../cochains/kind";
import type { Metric } from "../metric/metric";
import { gaugedInverse } from "./gauge";
import { harmonicBasis, harmonicRepresentatives, removeClosed, removeExact, removeHarmonic } from "./projections";

/** Three orthogonal parts that add up to a cochain. The potentials cost a solve each, and need the metric alive. */
export interface HodgeDecomposition<K extends Degree> {
  /** d of a cochain that vanishes on `zeroOn`. */
  readonly exact: Cochain<K>;
  /** The rest, with any values that the cochain has on `zeroOn`. Its codifferential is zero. */
  readonly coexact: Cochain<K>;
  /** Zero on `zeroOn`, and so are its d and its codifferential everywhere. */
  readonly harmonic: Cochain<K>;
  /** The cochain of least norm whose d is `exact`. */
  potential(): Cochain<Previous<K>>;
  /** The cochain of least norm whose codifferential is `coexact`, if that vanishes on `zeroOn`. */
  copotential(): Cochain<Sum<K, 1>>;
}

/** One x for which delta d x is this coexact cochain. */
function invertDeltaD(metric: Metric, coexact: Cochain<0 | 1 | 2>): Cochain<0 | 1 | 2> {
  const { degree } = coexact;
  return cochain(metric.complex, degree, image(gaugedInverse(metric, degree), metric.star(degree).of(coexact)));
}

/** Splits each lane of a cochain into d a + delta b + h. The metric keeps the factors for the next call. */
export function hodgeDecomposition<K extends Degree>(metric: Metric, form: Cochain<K>): HodgeDecomposition<K> {
  const { complex } = metric;
  const { degree } = form;
  requirePrimal(form, complex);
  if (!form.data.every(Number.isFinite))
    throw new InputError("The cochain has values that are not finite.", "Check its source.");
  const lower = Math.max(0, degree - 1) as 0 | 1 | 2;
  const gauged = cochain(complex, lower, zeros({ ...form, rows: complex.count(lower) }));
  const rest = combination([1, form]);
  // The second pass is a step of iterative refinement.
  for (let pass = 0; pass < 2; pass++) removeExact(metric, degree, rest, gauged);
  const coexact = combination([1, rest]);
  removeHarmonic(metric, degree, coexact);
  return {
    exact: combination([1, form], [-1, rest]),
    coexact,
    harmonic: combination([1, rest], [-1, coexact]),
    potential() {
      if (degree === 0) throw new InputError("A 0-form has no potential.", "Ask for its copotential.");
      const least = combination([1, gauged]);
      removeClosed(metric, lower, least);
      return least as Cochain<Previous<K>>;
    },
    copotential() {
      if (degree === complex.mesh.dimension) {
        throw new InputError("A form of the highest degree has no copotential.", "Ask for its potential.");
      }
      return d(invertDeltaD(metric, coexact as Cochain<0>)) as Cochain<Sum<K, 1>>;
    },
  };
}

export interface HarmonicOptions {
  /** "orthonormal", the default; or "periods", where form i has the integral 1 over cycle i of `cohomology` only. */
  readonly basis?: "orthonormal" | "periods";
}

/** A basis of the cochains whose d and codifferential vanish. There are as many as the Betti number says. */
export function harmonicForms<K extends Degree>(
  metric: Metric,
  degree: K,
  { basis = "orthonormal" }: HarmonicOptions = {},
): Cochain<K>[] {
  if (basis === "periods") return harmonicRepresentatives(metric, degree);
  if (basis !== "orthonormal")
    throw new InputError(`There is no basis "${basis}".`, 'Give "orthonormal" or "periods".');
  const { count, forms } = harmonicBasis(metric, degree);
  const size = metric.complex.count(degree);
  return Array.from({ length: count }, (_, i) =>
    cochain(metric.complex, degree, forms.slice(i * size, (i + 1) * size)),
  );
}

/** The u with no harmonic part, zero on `zeroOn`, whose `laplaceDeRham` is the source less its harmonic part. */
export function solvePoisson<K extends Degree>(metric: Metric, source: Cochain<K>): Cochain<K> {
  const { degree } = source;
  const parts = hodgeDecomposition(metric, source);
  let u: Cochain = combination([0, source]);
  if (degree < metric.complex.mesh.dimension) {
    u = invertDeltaD(metric, parts.coexact as Cochain<0>);
    removeClosed(metric, degree, u);
  }
  if (degree > 0) u = combination([1, u], [1, d(invertDeltaD(metric, parts.potential()))]);
  return u as Cochain<K>;
}
