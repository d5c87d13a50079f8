import { isFlat } from "../../core/orient";
import { squaredDistance } from "../../geometry/measures";

/** Triangles, and for each the one that it comes from. */
export interface MendedTriangles {
  readonly corners: Int32Array;
  readonly origin: Int32Array;
  readonly removed: number;
}

/**
 * Takes out the triangles without area that CAD programs leave in a surface. Where one closes the gap between an edge
 * and a vertex on it, the triangles along that edge are halved at the vertex, so that the surface stays closed.
 */
export function withoutFlatTriangles(points: Float64Array, given: Int32Array): MendedTriangles | undefined {
  const simplices = { dimension: 2, spaceDimension: 3, vertices: points } as const;
  const all = { ...simplices, cells: given };
  const pending: number[] = [];
  for (let cell = 0; 3 * cell < given.length; cell++) if (isFlat(all, cell)) pending.push(cell);
  if (pending.length === 0) return undefined;

  const [cells, removed] = [Array.from(given), pending.length];
  const origin = Array.from({ length: given.length / 3 }, (_, cell) => cell);
  const cornersOf = (cell: number): number[] => cells.slice(3 * cell, 3 * cell + 3);
  const around = new Map(pending.flatMap(cornersOf).map((vertex) => [vertex, new Set<number>()]));
  cells.forEach((vertex, slot) => void around.get(vertex)?.add(Math.floor(slot / 3)));

  // Halves of a flat triangle are flat too. The count ends a file in which that goes on; what is left is refused.
  for (let next = 0; next < Math.min(pending.length, 16 * removed); next++) {
    const flat = pending[next];
    origin[flat] = -1;
    const corners = cornersOf(flat);
    if (new Set(corners).size < 3) continue;
    const facing = corners.map((_, k) => squaredDistance(points, 3, corners[(k + 1) % 3], corners[(k + 2) % 3]));
    const k = facing.indexOf(Math.max(...facing));
    const [middle, a, b] = [0, 1, 2].map((step) => corners[(k + step) % 3]);
    for (const cell of [...(around.get(a) ?? [])]) {
      const own = cornersOf(cell);
      if (origin[cell] < 0 || !own.includes(a) || !own.includes(b)) continue;
      const half = own.map((vertex) => (vertex === a ? middle : vertex));
      const added = origin.push(origin[cell]) - 1;
      cells.push(...half);
      cells[3 * cell + own.indexOf(b)] = middle;
      around.get(middle)?.add(cell);
      for (const vertex of half) around.get(vertex)?.add(added);
      if (isFlat({ ...simplices, cells: Int32Array.from(half) }, 0)) pending.push(added);
    }
  }
  return {
    corners: Int32Array.from(cells.filter((_, slot) => origin[Math.floor(slot / 3)] >= 0)),
    origin: Int32Array.from(origin.filter((cell) => cell >= 0)),
    removed,
  };
}
