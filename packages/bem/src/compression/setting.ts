import type { GreensFunction } from "../green/green";
import type { PairQuadrature } from "../quadrature/pair-rules";
import type { Panels } from "../surface/panels";
import type { BlockAccuracy } from "./accuracy";
import type { ClusteredBasis } from "./basis";
import type { Factors } from "./factors";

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
