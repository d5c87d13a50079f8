import type { Complex } from "@proj/linalg";
import type { GreensFunction } from "../green/green";
import type { PairQuadrature } from "../quadrature/pair-rules";
import type { Panels } from "../surface/panels";
import type { BlockAccuracy } from "./accuracy";
import type { ClusteredBasis } from "./basis";

/** The factors of a sum of operators. */
export interface Factors {
  readonly identity: Complex;
  /** Those of V, K, K' and W. */
  readonly layers: readonly Complex[];
}

export const isZero = ([re, im]: Complex): boolean => re === 0 && im === 0;

/** What the near and the far field of some operators are assembled from. */
export interface Setting extends BlockAccuracy {
  readonly panels: Panels;
  readonly green: GreensFunction;
  readonly quadrature: PairQuadrature;
  /** One object if there is one space and G is symmetric. A pair of triangles then serves its mirror image too. */
  readonly test: ClusteredBasis;
  readonly trial: ClusteredBasis;
  readonly sums: readonly Factors[];
  readonly complex: boolean;
}
