import { MeshCache } from "../core/cache";
import type { Mesh } from "../core/mesh";

/** The separate bodies of a mesh, numbered in the order of their lowest vertices. */
export interface Components {
  readonly count: number;
  readonly ofCell: Int32Array;
  readonly ofVertex: Int32Array;
}

const cache = MeshCache.ofTopology<Components>();

/** Cells are connected when they share a vertex, as that couples their nodal unknowns. */
export function connectedComponents(mesh: Mesh): Components {
  return cache.get(mesh, ({ cells, cellCount, vertexCount, dimension }) => {
    const link = new Int32Array(vertexCount).map((_, vertex) => vertex);
    for (let at = 0; at < cells.length; at += dimension + 1) {
      for (let k = 1; k <= dimension; k++) {
        const a = root(link, cells[at]);
        const b = root(link, cells[at + k]);
        link[Math.max(a, b)] = Math.min(a, b);
      }
    }
    // Links lead downward, so a vertex finds its link already labelled.
    const ofVertex = new Int32Array(vertexCount);
    let count = 0;
    for (let v = 0; v < vertexCount; v++) ofVertex[v] = link[v] === v ? count++ : ofVertex[link[v]];
    const ofCell = new Int32Array(cellCount).map((_, cell) => ofVertex[cells[cell * (dimension + 1)]]);
    return { count, ofCell, ofVertex };
  });
}

/** Follows links to the member that stands for a set, and shortens them on the way. */
export function root(link: Int32Array, vertex: number): number {
  let v = vertex;
  while (link[v] !== v) {
    link[v] = link[link[v]];
    v = link[v];
  }
  return v;
}
