import type { Space } from "@proj/fem";
import { edges } from "@proj/mesh";
import { isConstant, isContinuous } from "../surface/spaces";

/** The mesh's local edge that runs from corner 0, 1 and 2 to the next. */
const AROUND = [0, 2, 1];

/**
 * For the edge from each corner of each cell to the next, the one cell that runs along it the other way, or else -1.
 * Functions that are neither continuous nor constant leave every cell by itself.
 */
export function neighbours(space: Space): Int32Array {
  const { cells } = space.mesh;
  const across = new Int32Array(cells.length).fill(-1);
  if (!isConstant(space.element) && !isContinuous(space)) return across;
  const { count, ofCell } = edges(space.mesh);
  const edgeOf = (corner: number): number => ofCell[corner - (corner % 3) + AROUND[corner % 3]];
  const [first, uses] = [new Int32Array(count), new Int32Array(count)];
  for (let corner = 0; corner < cells.length; corner++)
    if (uses[edgeOf(corner)]++ === 0) first[edgeOf(corner)] = corner;
  for (let corner = 0; corner < cells.length; corner++) {
    const other = first[edgeOf(corner)];
    if (uses[edgeOf(corner)] !== 2 || cells[other] === cells[corner]) continue;
    across[corner] = Math.floor(other / 3);
    across[other] = Math.floor(corner / 3);
  }
  return across;
}
