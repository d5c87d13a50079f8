import type { Dimension } from "./mesh";

type LocalTable = Readonly<Record<Dimension, readonly (readonly number[])[]>>;

/** The local vertices of each edge of a cell, by the cell's dimension: ascending pairs in lexicographic order. */
// biome-ignore format: a row for each dimension
export const LOCAL_EDGES: LocalTable = {
  2: [[0, 1], [0, 2], [1, 2]],
  3: [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]],
};

/** The local vertices of each facet of a cell. Facet i lies opposite vertex i and is oriented outward. */
// biome-ignore format: a row for each dimension
export const LOCAL_FACETS: LocalTable = {
  2: [[1, 2], [2, 0], [0, 1]],
  3: [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]],
};

/**
 * The nodes of a curved cell, each as `dimension + 1` whole numbers: its barycentric coordinates times `order`.
 * Vertices come first, then the nodes inside edges, faces and the cell. Edges and faces go in lexicographic order of
 * their vertices, and the nodes inside one in descending lexicographic order, so an edge runs from its first vertex.
 */
export function referenceNodes(dimension: Dimension, order: number): number[][] {
  const support = (node: number[]): string => node.map((weight, i) => (weight > 0 ? i : "")).join("");
  return compositions(order, dimension + 1).sort((p, q) => {
    const [a, b] = [support(p), support(q)];
    return a.length - b.length || Number(a) - Number(b);
  });
}

/** For the simplex whose vertices are these local vertices of a cell, which of the cell's nodes each of its own is. */
export function nodesOfSubsimplex(dimension: Dimension, order: number, corners: readonly number[]): number[] {
  const ofCell = referenceNodes(dimension, order);
  return referenceNodes(corners.length === 3 ? 2 : 3, order).map((weights) =>
    ofCell.findIndex((node) => corners.every((corner, i) => node[corner] === weights[i])),
  );
}

/** The local vertices of the vertex, edge, face or cell that a node lies inside. */
export function supportOf(node: readonly number[]): number[] {
  return node.flatMap((weight, corner) => (weight > 0 ? [corner] : []));
}

function compositions(total: number, parts: number): number[][] {
  if (parts === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, rest) =>
    compositions(rest, parts - 1).map((tail) => [total - rest, ...tail]),
  ).flat();
}
