import type { Dimension } from "../core/mesh";

/**
 * The simplices of a unit square or cube around its diagonal from corner 0, one for each order in which to walk along
 * the axes. Bit k of a corner is its coordinate k. A walk of negative orientation has its vertices 0 and 2 exchanged,
 * which keeps their cyclic order: `refine` relies on that to cut a Kuhn simplex into Kuhn simplices.
 */
// biome-ignore format: a row for each dimension
export const KUHN_SIMPLICES: Readonly<Record<Dimension, readonly (readonly number[])[]>> = {
  2: [[0, 1, 3], [3, 2, 0]],
  3: [[0, 1, 3, 7], [5, 1, 0, 7], [3, 2, 0, 7], [0, 2, 6, 7], [0, 4, 5, 7], [6, 4, 0, 7]],
};
