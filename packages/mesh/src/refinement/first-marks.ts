// Marks the longest edge of every cell and face. Neighbours agree, because all edges are in one strict order.
import { type Mesh, trustedMesh } from "../core/mesh";
import { squaredDistance } from "../geometry/measures";
import { exposedSides, exposedSlots, facetsAt, withKnownBoundary } from "../topology/boundary";
import { parentsIn } from "./lineage";
import { codeOf, withMarks } from "./marks";

/** The even permutations that put each edge first, by the number of corners. */
// biome-ignore format: a row for each kind of simplex
const EDGE_FIRST: Readonly<Record<number, readonly (readonly number[])[]>> = {
  3: [[0, 1, 2], [1, 2, 0], [2, 0, 1]],
  4: [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 2, 0], [2, 3, 0, 1]],
};

function isLonger({ vertices, spaceDimension }: Mesh, a: number, b: number, p: number, q: number): boolean {
  const excess = squaredDistance(vertices, spaceDimension, a, b) - squaredDistance(vertices, spaceDimension, p, q);
  return (excess || Math.min(a, b) - Math.min(p, q) || Math.max(a, b) - Math.max(p, q)) > 0;
}

/** Turns each simplex to start with its longest edge, and its bits in `sides` with it. */
function longestEdgeFirst(mesh: Mesh, simplices: Int32Array, corners: number, sides?: Uint8Array): Int32Array {
  const orders = EDGE_FIRST[corners];
  const turned = new Int32Array(simplices.length);
  for (let at = 0, row = 0; at < simplices.length; at += corners, row++) {
    let best = orders[0];
    for (let k = 1; k < orders.length; k++) {
      const a = simplices[at + orders[k][0]];
      const b = simplices[at + orders[k][1]];
      if (isLonger(mesh, a, b, simplices[at + best[0]], simplices[at + best[1]])) best = orders[k];
    }
    for (let k = 0; k < corners; k++) turned[at + k] = simplices[at + best[k]];
    if (sides?.[row]) sides[row] = best.reduce((bits, from, k) => bits | (((sides[row] >> from) & 1) << k), 0);
  }
  return turned;
}

/** Which of the three vertices lies opposite the longest edge. */
function apexOf(mesh: Mesh, end: number, c: number, d: number): number {
  if (isLonger(mesh, end, c, end, d)) return isLonger(mesh, end, c, c, d) ? 2 : 0;
  return isLonger(mesh, end, d, c, d) ? 1 : 0;
}

/** The same mesh under the same numbers, with marks. */
export function withFirstMarks(mesh: Mesh): Mesh {
  const { dimension, cellCount } = mesh;
  const sides = exposedSides(mesh);
  const cells = longestEdgeFirst(mesh, mesh.cells, dimension + 1, sides);
  const codes = new Uint8Array(cellCount);
  for (let at = 0; dimension === 3 && at < cells.length; at += 4) {
    const c = cells[at + 2];
    const d = cells[at + 3];
    codes[at >> 2] = codeOf(apexOf(mesh, cells[at], c, d), apexOf(mesh, cells[at + 1], c, d));
  }
  const boundaries = mesh.boundaries.map((boundary) =>
    dimension === 3 ? { ...boundary, facets: longestEdgeFirst(mesh, boundary.facets, 3) } : boundary,
  );
  const marked = trustedMesh({ ...mesh, cells, boundaries, curved: undefined });
  withKnownBoundary(marked, facetsAt(marked, exposedSlots(sides, dimension + 1)));
  return withMarks(marked, { codes, parents: parentsIn(mesh) });
}
