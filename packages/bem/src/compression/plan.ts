import { complex, type Field } from "@proj/linalg";
import { type GreensFunction, isBuiltIn } from "../green/green";
import { type Partition, partition } from "../hmatrix/block-tree";
import type { PairQuadrature } from "../quadrature/pair-rules";
import type { Panels } from "../surface/panels";
import { type BlockAccuracy, blockAccuracy } from "./accuracy";
import { treeOf } from "./basis";
import type { Factors } from "./factors";

export interface Sum extends Factors {
  readonly field: Field;
}

export interface PlannedSum extends Sum {
  readonly symmetric: boolean;
  /** The earlier sum whose transpose this is, and whose storage it shares. */
  readonly transposeOf?: number;
}

/** All that is known of some compressed operators before any entry is computed. */
export interface Plan extends BlockAccuracy {
  readonly panels: Panels;
  readonly green: GreensFunction;
  readonly quadrature: PairQuadrature;
  readonly partition: Partition;
  readonly sums: readonly PlannedSum[];
}

function areTransposes(a: Factors, b: Factors): boolean {
  const [single, double, adjoint, hyper] = a.layers;
  const mine = [a.identity, single, adjoint, double, hyper];
  return [b.identity, ...b.layers].every((factor, t) => complex.abs(complex.sub(factor, mine[t])) === 0);
}

export function planOf(
  panels: Panels,
  green: GreensFunction,
  quadrature: PairQuadrature,
  sums: readonly Sum[],
  tolerance: number,
): Plan {
  const mirrors = panels.test === panels.trial && isBuiltIn(green);
  const rows = treeOf(panels, panels.test, quadrature.farRatio);
  const columns = mirrors ? rows : treeOf(panels, panels.trial, quadrature.farRatio);
  const planned = sums.map((sum, s): PlannedSum => {
    const first = mirrors ? sums.findIndex((other) => areTransposes(other, sum)) : -1;
    return {
      ...sum,
      symmetric: mirrors && areTransposes(sum, sum),
      transposeOf: first >= 0 && first < s ? first : undefined,
    };
  });
  const accuracy = blockAccuracy(panels, tolerance);
  return { panels, green, quadrature, ...accuracy, partition: partition(rows, columns), sums: planned };
}
