import { facets, type Mesh } from "@proj/mesh";
import { type Facet, facetOf } from "./facet";

/** Normals that turn by more than this across an edge mark a true corner, not the faceting of a curved surface. */
const SHARP = Math.cos((40 * Math.PI) / 180);

/** A point on a sharp edge of the surface of these regions together, if there is one. */
export function findSharpEdge(mesh: Mesh, chosen: readonly boolean[]): number[] | undefined {
  const { count, ofCell } = facets(mesh);
  const isChosen = (slot: number): boolean => chosen[mesh.cellRegion[slot >> 2]];
  const sides = new Uint8Array(count);
  for (let slot = 0; slot < ofCell.length; slot++) if (isChosen(slot)) sides[ofCell[slot]]++;

  const across = new Map<number, Facet>();
  for (let slot = 0; slot < ofCell.length; slot++) {
    if (!isChosen(slot) || sides[ofCell[slot]] !== 1) continue;
    const facet = facetOf(mesh, slot >> 2, slot & 3);
    for (const [i, a] of facet.corners.entries()) {
      const b = facet.corners[(i + 1) % 3];
      const edge = Math.min(a, b) * mesh.vertexCount + Math.max(a, b);
      const cosine = across.get(edge)?.normal.reduce((sum, x, axis) => sum + x * facet.normal[axis], 0) ?? 1;
      if (cosine < SHARP) return [...mesh.vertices.subarray(3 * a, 3 * a + 3)];
      across.set(edge, facet);
    }
  }
  return undefined;
}
