import { edges, faces, type Mesh } from "@proj/mesh";
import { localSimplices, whitneyElement } from "../elements/whitney";
import type { SpaceOptions } from "./geometry";
import { lagrange } from "./lagrange";
import { Space } from "./space";

/** For each simplex of each cell, the sign of the permutation that makes its vertices ascend. */
function orientations({ cells, cellCount, dimension }: Mesh, k: number): Int8Array {
  const local = localSimplices(dimension, k);
  const signs = new Int8Array(cellCount * local.length);
  for (let first = 0, slot = 0; first < cells.length; first += dimension + 1) {
    for (const simplex of local) {
      let sign = 1;
      for (let i = 1; i <= k; i++) {
        for (let j = 0; j < i; j++) if (cells[first + simplex[j]] > cells[first + simplex[i]]) sign = -sign;
      }
      signs[slot++] = sign;
    }
  }
  return signs;
}

/**
 * Whitney forms of this degree. Dof i is the integral over vertex, edge, face or cell i of the mesh. Edges and faces
 * are oriented by ascending vertices, and cells as the mesh has them.
 */
export function whitney(mesh: Mesh, formDegree: number, { geometry }: SpaceOptions = {}): Space {
  const element = whitneyElement(mesh.dimension, formDegree);
  if (formDegree === 0) return lagrange(mesh, { geometry });
  if (formDegree === mesh.dimension) {
    const cellDofs = new Int32Array(mesh.cellCount).map((_, cell) => cell);
    return new Space({ mesh, element, geometry, size: mesh.cellCount, cellDofs });
  }
  const { count, ofCell } = formDegree === 1 ? edges(mesh) : faces(mesh);
  return new Space({
    mesh,
    element,
    geometry,
    size: count,
    cellDofs: ofCell,
    cellSigns: orientations(mesh, formDegree),
  });
}
