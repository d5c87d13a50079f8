import { type AnyMesh, faceTopology, isCubeMesh } from "@proj/mesh";

/** Quadrilaterals as `nx` columns and `ny` lines. Both arrays are indexed by i + nx j. */
export interface LogicalGrid {
  readonly nx: number;
  readonly ny: number;
  readonly cellAt: Int32Array;
  /** The cell's side towards lower j. Those to the east, north and west follow it. */
  readonly southSide: Uint8Array;
}

/** Finds the columns and lines of a mesh from its neighbours alone, if it has any. A `grid` keeps its own. */
export function logicalGrid(mesh: AnyMesh): LogicalGrid | undefined {
  if (!isCubeMesh(mesh) || mesh.dimension !== 2) return undefined;
  const { cells, sides, ofCell } = faceTopology(mesh);
  // A position is 4 * cell + its southern side. The quarters count from the south, anticlockwise.
  const slotOf = (position: number, quarters: number): number => (position & ~3) + ((position + quarters) & 3);
  const step = (position: number, quarters: number): number => {
    const face = ofCell[slotOf(position, quarters)];
    const other = 2 * face + Number(cells[2 * face] === position >> 2);
    return cells[other] < 0 ? -1 : 4 * cells[other] + ((sides[other] + 6 - quarters) & 3);
  };
  const [SOUTH, EAST, NORTH, WEST] = [0, 1, 2, 3];
  let corner = 0;
  while (corner < ofCell.length && (step(corner, SOUTH) >= 0 || step(corner, WEST) >= 0)) corner++;
  if (corner === ofCell.length) return undefined;

  const positions = new Int32Array(mesh.cellCount);
  let [found, nx] = [0, 0];
  for (let first = corner; first >= 0; first = step(first, NORTH)) {
    if (step(first, WEST) >= 0) return undefined;
    for (let position = first; position >= 0; position = step(position, EAST)) {
      if (found === positions.length || step(position, SOUTH) !== (nx ? positions[found - nx] : -1)) return undefined;
      positions[found++] = position;
    }
    nx ||= found;
    if (found % nx !== 0) return undefined;
  }
  if (found < positions.length) return undefined;
  return {
    nx,
    ny: found / nx,
    cellAt: positions.map((p) => p >> 2),
    southSide: new Uint8Array(positions).map((p) => p & 3),
  };
}
