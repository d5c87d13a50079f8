import { MemoryError, requireMemory } from "@proj/runtime";
import type { Dimension } from "./mesh";

const REMEDY = "Use fewer cells: a larger size, or less refinement.";

/** Refuses a mesh that would not fit in memory or in 32-bit indices, before anything is allocated. */
export function requireRoomForMesh(
  dimension: Dimension,
  cellCount: number,
  vertexCount: number,
  copies: number = 1,
): void {
  const what = `A mesh of ${cellCount < 1e6 ? cellCount : cellCount.toPrecision(3)} cells`;
  // Twelve more bytes a vertex are for the hierarchy.
  const bytes = 4 * (dimension + 2) * cellCount + (8 * dimension + 12) * vertexCount;
  if (Number.isFinite(bytes)) requireMemory(copies * bytes, what, REMEDY);
  // The longest table that is indexed lists each edge of each cell.
  const edgesOfCells = ((dimension * (dimension + 1)) / 2) * cellCount;
  if (!(edgesOfCells < 2 ** 31)) throw new MemoryError(`${what} is more than 32-bit indices can address.`, REMEDY);
}
