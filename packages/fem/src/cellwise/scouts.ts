// A few weighted points that stand for a whole integral.
import type { Points } from "./function";
import type { Leaf } from "./leaves";
import type { SimplexList } from "./simplices";

export interface Scouts extends Points {
  /** A weighted sum of values estimates their integral. */
  readonly weights: Float64Array;
  /** The simplex of each point, and its barycentric coordinates there. */
  readonly cells: Int32Array;
  readonly hats: Float64Array;
}

/** What an adapted rule has learnt about a function. */
export interface Findings {
  readonly leaves: readonly Leaf[];
  /** Negative for the cells that have leaves. */
  readonly plain: Float64Array;
  /** The mean square remainder of the other cells. */
  readonly remainders: Float64Array;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;
const STEPS = [2, 3, 7].map(Math.sqrt);

/**
 * Draws points where no regular pattern has its nodes. They go in equal parts by measure, by count of cells and leaves,
 * and by remainder, so that small features get their share.
 */
export function drawScouts(simplices: SimplexList, count: number, findings?: Findings): Scouts {
  const { corners, spaceDimension: axes, vertices, measures, measure } = simplices;
  const leaves = findings?.leaves ?? [];
  const visitAll = (visit: (cell: number, size: number, remainder: number, leaf?: Leaf) => void): void => {
    for (let cell = 0; cell < simplices.count; cell++) {
      if (!findings) visit(cell, measures[cell], 0);
      else if (findings.plain[cell] >= 0) visit(cell, measures[cell], measures[cell] * findings.remainders[cell]);
    }
    for (const leaf of leaves) visit(leaf.cell, leaf.share * measures[leaf.cell], leaf.remainder, leaf);
  };
  const totals = new Float64Array(2);
  visitAll((_cell, _size, remainder) => {
    totals[0]++;
    totals[1] += remainder;
  });

  const coordinates = new Float64Array(axes * count);
  const weights = new Float64Array(count);
  const cells = new Int32Array(count);
  const hats = new Float64Array(count * corners);
  let drawn = 0;
  const reached = new Float64Array(1);
  visitAll((cell, size, remainder, leaf) => {
    const byMeasure = size / measure;
    const expected = (count * (byMeasure + 1 / totals[0] + (totals[1] > 0 ? remainder / totals[1] : byMeasure))) / 3;
    for (reached[0] += expected; drawn < count && drawn + (((drawn + 1) * GOLDEN) % 1) < reached[0]; drawn++) {
      const cuts = [0, ...STEPS.slice(0, corners - 1).map((step) => ((drawn + 1) * step) % 1), 1].sort((a, b) => a - b);
      for (let k = 0; k < corners; k++) {
        let hat = leaf ? 0 : cuts[k + 1] - cuts[k];
        for (let j = 0; leaf && j < corners; j++) hat += (cuts[j + 1] - cuts[j]) * leaf.shape[j * corners + k];
        hats[drawn * corners + k] = hat;
        for (let axis = 0; axis < axes; axis++)
          coordinates[axis * count + drawn] += hat * vertices[simplices.cells[cell * corners + k] * axes + axis];
      }
      cells[drawn] = cell;
      weights[drawn] = size / expected;
    }
  });
  return { count, dimension: axes, coordinates, weights, cells, hats };
}
