import { boundaryMesh, type Mesh } from "@proj/mesh";

export interface Sizes {
  readonly vertices: number;
  readonly edges: number;
  readonly cells: number;
  readonly triangles: number;
  readonly nodes: number;
  readonly boundaryNodes: number;
  /** Of one matrix in the volume. */
  readonly entries: number;
}

/** The number of ways to choose k of n. */
const choose = (n: number, k: number): number => (k === 0 ? 1 : (n * choose(n - 1, k - 1)) / k);

/**
 * Counts without numbering anything, so that a problem can be refused however large it is. Edges follow from Euler's
 * formula, which is off by a few where a body touches itself along an edge or in a point.
 */
export function sizesOf(mesh: Mesh, order: number): Sizes {
  const { vertexCount: vertices, cellCount: cells } = mesh;
  const { vertexCount: outerVertices, cellCount: triangles } = boundaryMesh(mesh).mesh;
  const outerEdges = 1.5 * triangles;
  const faces = 2 * cells + triangles / 2;
  const edges = vertices + faces - cells - Math.round((outerVertices - outerEdges + triangles) / 2);
  const nodesIn = (counts: number[]): number => counts.reduce((sum, count, d) => sum + count * choose(order - 1, d), 0);
  // Pairs of nodes, by the least simplex that holds both: all pairs on it, less those on its sides.
  const pairsWithin = (d: number): number =>
    [0, 1, 2, 3].reduce((sum, e) => sum + (-1) ** (d - e) * choose(d + 1, e + 1) * choose(order + e, e) ** 2, 0);
  const counts = [vertices, edges, faces, cells];
  return {
    vertices,
    edges,
    cells,
    triangles,
    nodes: nodesIn(counts),
    boundaryNodes: nodesIn([outerVertices, outerEdges, triangles]),
    entries: counts.reduce((sum, count, d) => sum + count * pairsWithin(d), 0),
  };
}
