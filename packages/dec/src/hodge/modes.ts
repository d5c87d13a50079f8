import {
  type EigenOptions,
  type EigenReport,
  lowestEigenpairs,
  type Operator,
  scaleRows,
  uninitialized,
} from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { cochain, lanesOf } from "../cochains/cochain";
import type { Cochain } from "../cochains/kind";
import type { Metric } from "../metric/metric";
import { gaugedInverse, rankOfD } from "./gauge";
import { removeClosed } from "./projections";

export type ModeOptions = Omit<EigenOptions, "mass" | "projector" | "preconditioner">;

export interface Modes<K extends 0 | 1 | 2> {
  /** Positive and ascending, each as often as its multiplicity. For a cavity they are the squared wavenumbers. */
  readonly values: Float64Array;
  /** Orthonormal in the metric. */
  readonly modes: readonly Cochain<K>[];
  readonly report: EigenReport;
}

/**
 * The lowest positive eigenvalues of delta d: of a membrane for degree 0, and of an electromagnetic cavity for degree 1.
 * The closed cochains, whose eigenvalue is 0, are projected out; the harmonic ones among them are `harmonicForms`.
 */
export function eigenmodes<K extends 0 | 1 | 2>(metric: Metric, degree: K, options: ModeOptions): Modes<K> {
  using scope = new Scope();
  const stiffness = metric.stiffness(degree);
  const available = rankOfD(metric, degree);
  if (options.count > available) {
    throw new InputError(`This mesh has only ${available} modes of degree ${degree}.`, "Ask for fewer, or refine it.");
  }
  metric.requireDefinite(degree);
  const free = scope.hold(Float64Array.from(metric.fixed[degree], (fixed) => 1 - fixed));
  const square = (apply: Operator["apply"]): Operator => ({
    rows: free.length,
    columns: free.length,
    field: "real",
    apply,
  });
  /** Without the rows and columns of the fixed simplices. */
  const constrained = (A: Operator): Operator =>
    square((x, y) => {
      using work = new Scope();
      const inside = uninitialized(x, work);
      scaleRows(free, x, inside);
      A.apply(inside, y);
      scaleRows(free, y);
    });
  const { values, vectors, report } = lowestEigenpairs(constrained(stiffness), {
    ...options,
    mass: constrained(metric.star(degree)),
    preconditioner: gaugedInverse(metric, degree),
    projector: square((x, y) => {
      scaleRows(free, x, y);
      removeClosed(metric, degree, y);
    }),
  });
  return { values, modes: lanesOf(cochain(metric.complex, degree, vectors)), report };
}
