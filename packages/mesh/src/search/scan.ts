import { inBatches } from "../core/batches";
import type { Mesh } from "../core/mesh";
import { boundingBox } from "../geometry/measures";

/** One scan serves as many points as an integer has bits. */
export const POINTS_PER_SCAN = 32;

const SLICES = 1024;

/**
 * Offers each of the points from `first` every cell whose box, widened by `margin`, may hold it. Each vertex notes, a
 * bit a point, which points lie before and after it along an axis, so that most cells cost a few loads.
 */
export function scanCells(
  mesh: Mesh,
  points: ArrayLike<number>,
  first: number,
  margin: number,
  offer: (point: number, cell: number) => void,
): void {
  const { cells, dimension, spaceDimension: n } = mesh;
  const count = Math.min(POINTS_PER_SCAN, points.length / n - first);
  const sides = Array.from({ length: n }, (_, axis) => {
    const coordinates = Array.from({ length: count }, (_, i) => points[n * (first + i) + axis]);
    return sidesOfVertices(mesh, axis, coordinates, margin);
  });
  const [x, y, z = y] = sides;
  const scan = (begin: number, end: number): void => {
    for (let cell = begin; cell < end; cell++) {
      const at = (dimension + 1) * cell;
      const a = 2 * cells[at];
      const b = 2 * cells[at + 1];
      const c = 2 * cells[at + 2];
      const d = 2 * cells[at + dimension];
      let held = straddled(x, a, b, c, d);
      if (held === 0) continue;
      held &= straddled(y, a, b, c, d) & straddled(z, a, b, c, d);
      for (; held !== 0; held &= held - 1) offer(first + 31 - Math.clz32(held & -held), cell);
    }
  };
  inBatches(mesh.cellCount, scan);
}

function straddled(sides: Int32Array, a: number, b: number, c: number, d: number): number {
  return (sides[a] | sides[b] | sides[c] | sides[d]) & (sides[a + 1] | sides[b + 1] | sides[c + 1] | sides[d + 1]);
}

/** Two masks a vertex: the points that may lie at or before it, and at or after it. */
function sidesOfVertices(mesh: Mesh, axis: number, coordinates: readonly number[], margin: number): Int32Array {
  const { vertices, vertexCount, spaceDimension: n } = mesh;
  const { min, max } = boundingBox(mesh);
  const low = min[axis];
  const density = (SLICES - 1) / (max[axis] - low + margin);
  const ofSlice = new Int32Array(2 * SLICES);
  coordinates.forEach((x, i) => {
    const from = Math.floor((x - low - margin) * density);
    const to = Math.floor((x - low + margin) * density);
    for (let slice = 0; slice < SLICES; slice++) {
      if (from <= slice) ofSlice[2 * slice] |= 1 << i;
      if (to >= slice) ofSlice[2 * slice + 1] |= 1 << i;
    }
  });
  const sides = new Int32Array(2 * vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    const slice = ((vertices[n * v + axis] - low) * density) | 0;
    sides[2 * v] = ofSlice[2 * slice];
    sides[2 * v + 1] = ofSlice[2 * slice + 1];
  }
  return sides;
}
