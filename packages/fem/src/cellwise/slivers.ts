// The error of taking the wrong side of a jump on a thin part of a simplex.
import { sliverError } from "./interfaces";
import type { Leaf } from "./leaves";

/**
 * On a leaf with hardly any remainder a sliver weighs much, but not on its cell, where the remainder is large. So such
 * slivers are judged together, cell by cell, and each leaf's `bent` becomes its share of the result.
 */
export class SliverPools {
  /** For each cell, a lower bound on the integral of its squared remainder. */
  private readonly remainders = new Map<number, number>();

  constructor(
    private readonly measures: Float64Array,
    private readonly corners: number,
  ) {}

  /** Takes note of a leaf that has just been assessed. A cell's remainder is at least that of any part. */
  learn({ cell, parts, remainder, error, alone }: Leaf): void {
    const root = Math.sqrt(remainder) - Math.sqrt(error + alone);
    if (parts && root > 0 && root ** 2 > (this.remainders.get(cell) ?? 0)) this.remainders.set(cell, root ** 2);
  }

  settle(leaves: readonly Leaf[]): void {
    const { measures, corners } = this;
    const pools = new Map<number, { mass: number; square: number; alone: number; ratio: number }>();
    const pooled = leaves.filter(
      (leaf) => leaf.alone * leaf.share * measures[leaf.cell] > 16 * corners * leaf.sliverMass ** 2,
    );
    for (const leaf of pooled) {
      const pool = pools.get(leaf.cell) ?? { mass: 0, square: 0, alone: 0, ratio: 0 };
      pool.mass += leaf.sliverMass;
      pool.square += leaf.sliverSquare;
      pool.alone += leaf.alone;
      pools.set(leaf.cell, pool);
    }
    for (const [cell, pool] of pools) {
      const together = sliverError(pool.mass, pool.square, measures[cell], this.remainders.get(cell) ?? 0, corners);
      pool.ratio = together < pool.alone ? together / pool.square : 0;
    }
    for (const leaf of pooled) leaf.bent = (pools.get(leaf.cell)?.ratio ?? 0) * leaf.sliverSquare || leaf.alone;
  }
}
