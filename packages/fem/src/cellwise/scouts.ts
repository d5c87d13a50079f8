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

/** The gaps between these ascending numbers from 0 to 1 are barycentric coordinates, evenly spread over n. */
const cutsOf = (n: number, corners: number): number[] =>
  [0, ...STEPS.slice(0, corners - 1).map((step) => (n * step) % 1), 1].sort((a, b) => a - b);

/**
 * Draws points where no regular pattern has its nodes. They go in equal parts by measure, by count of cells and leaves,
 * and by remainder, so that small features get their share.
 */
export function drawScouts(simplices: SimplexList, count: number, findings?: Findings): Scouts {
  const { corners, spaceDimension: axes, vertices, measures, measure } = simplices;
  const leaves = findings?.leaves ?? [];
  // The candidates are the cells, of which those with leaves count for nothing, and then the leaves.
  const cellCount = simplices.count;
  let units = leaves.length;
  let total = leaves.reduce((sum, leaf) => sum + leaf.remainder, 0);
  for (let cell = 0; findings && cell < cellCount; cell++) {
    if (findings.plain[cell] < 0) continue;
    units++;
    total += measures[cell] * findings.remainders[cell];
  }
  const perUnit = count / 3 / (findings ? units : cellCount);
  const perRemainder = total > 0 ? count / 3 / total : 0;
  const perMeasure = ((total > 0 ? 1 : 2) * count) / 3 / measure;

  const coordinates = new Float64Array(axes * count);
  const weights = new Float64Array(count);
  const cells = new Int32Array(count);
  const hats = new Float64Array(count * corners);
  let drawn = 0;
  let reached = 0;
  let next = GOLDEN;
  for (let n = 0; n < cellCount + leaves.length && drawn < count; n++) {
    const leaf = n < cellCount ? undefined : leaves[n - cellCount];
    if (!leaf && findings && findings.plain[n] < 0) continue;
    const cell = leaf ? leaf.cell : n;
    const size = measures[cell] * (leaf ? leaf.share : 1);
    const remainder = leaf ? leaf.remainder : findings ? size * findings.remainders[cell] : 0;
    const expected = perUnit + perMeasure * size + perRemainder * remainder;
    for (reached += expected; drawn < count && next < reached; drawn++) {
      next = drawn + 1 + (((drawn + 2) * GOLDEN) % 1);
      const cuts = cutsOf(drawn + 1, corners);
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
  }
  return { count, dimension: axes, coordinates, weights, cells, hats };
}
