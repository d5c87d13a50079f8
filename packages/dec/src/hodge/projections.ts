// The orthogonal projections onto the exact and the harmonic cochains.
import { asReal, combine, multiplyDense, scale, uninitialized, type Vectors } from "@proj/linalg";
import { requireMemory, Scope } from "@proj/runtime";
import { expand } from "../cochains/chain";
import type { Cochain, Degree } from "../cochains/kind";
import type { Metric } from "../metric/metric";
import { gaugedInverse, reductionOf } from "./gauge";

/** Takes the exact part d p out of x. Adds p to `potential`, if that is given. */
export function removeExact(metric: Metric, k: Degree, x: Vectors, potential?: Vectors): void {
  if (k === 0) return;
  using scope = new Scope();
  const { complex } = metric;
  const lower = (k - 1) as 0 | 1 | 2;
  const dual = uninitialized(x, scope);
  const [loads, step] = [0, 1].map(() => uninitialized({ ...x, rows: complex.count(lower) }, scope));
  metric.star(k).apply(x, dual);
  complex.dualD(k).apply(dual, loads, { factor: (-1) ** k });
  gaugedInverse(metric, lower).apply(loads, step);
  complex.d(lower).apply(step, x, { factor: -1, accumulate: true });
  if (potential) combine(1, step, 1, potential);
}

/** The harmonic cochain in the class of each cocycle that `cohomology` gives. */
export function harmonicRepresentatives<K extends Degree>(metric: Metric, degree: K): Cochain<K>[] {
  const { complex } = metric;
  const rows = complex.count(degree);
  const cocycles = reductionOf(metric).cocycles(degree);
  requireMemory(
    16 * rows * cocycles.length,
    `A basis of ${cocycles.length} harmonic forms`,
    "Use the sparse cocycles of `cohomology`.",
  );
  if (cocycles.length > 0) metric.requireDefinite(degree, "closed");
  return cocycles.map((values) => {
    const form = expand({ ...values, complex, degree, side: "sparse" });
    // Twice, as a cocycle is rough and most of it cancels.
    for (let pass = 0; pass < 2; pass++) removeExact(metric, degree, form);
    return form;
  });
}

/** An orthonormal basis of the harmonic cochains, and the stars of its members, each as a row of a matrix. */
export function harmonicBasis(metric: Metric, k: Degree): { count: number; forms: Float64Array; duals: Float64Array } {
  return metric.keep(`harmonic ${k}`, () => {
    const basis = harmonicRepresentatives(metric, k);
    const [count, size] = [basis.length, metric.complex.count(k)];
    const [forms, duals] = [0, 1].map(() => new Float64Array(count * size));
    basis.forEach((form, i) => {
      const { data } = form;
      for (let pass = 0; pass < 2; pass++) {
        for (let first = 0; first < i * size; first += size) {
          let overlap = 0;
          for (let s = 0; s < size; s++) overlap += duals[first + s] * data[s];
          for (let s = 0; s < size; s++) data[s] -= overlap * forms[first + s];
        }
      }
      scale(1 / metric.norm(form)[0], form);
      forms.set(data, i * size);
      duals.set(metric.star(k).of(form).data, i * size);
    });
    return { count, forms, duals };
  });
}

/** Takes the harmonic part out of x. */
export function removeHarmonic(metric: Metric, k: Degree, x: Vectors): void {
  const { count, forms, duals } = harmonicBasis(metric, k);
  if (count === 0) return;
  const { rows, lanes, data } = asReal(x);
  const overlaps = new Float64Array(count * lanes);
  multiplyDense({ rows: count, columns: lanes, inner: rows, a: duals, b: data, c: overlaps });
  for (let i = 0; i < count; i++) {
    const [a, b] = [forms.subarray(i * rows, (i + 1) * rows), overlaps.subarray(i * lanes, (i + 1) * lanes)];
    for (let row = 0; row < rows; row++)
      for (let lane = 0; lane < lanes; lane++) data[row * lanes + lane] -= a[row] * b[lane];
  }
}

/** Leaves the coexact part of x. */
export function removeClosed(metric: Metric, k: Degree, x: Vectors): void {
  removeExact(metric, k, x);
  removeHarmonic(metric, k, x);
}
