import { LOCAL_FACETS, type Mesh } from "@proj/mesh";

export interface Facet {
  readonly corners: readonly number[];
  readonly centre: readonly number[];
  /** Of length 1, out of the cell. */
  readonly normal: readonly number[];
  /** The side of an equilateral triangle of the same area. */
  readonly size: number;
}

/** The face of a tetrahedron that lies opposite one of its four vertices. */
export function facetOf({ vertices, cells }: Mesh, cell: number, opposite: number): Facet {
  const corners = LOCAL_FACETS[3][opposite].map((local) => cells[4 * cell + local]);
  const [a, b, c] = corners.map((vertex) => [0, 1, 2].map((axis) => vertices[3 * vertex + axis]));
  const [u, v] = [b, c].map((end) => end.map((x, axis) => x - a[axis]));
  const cross = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const length = Math.hypot(...cross);
  return {
    corners,
    centre: a.map((x, axis) => (x + b[axis] + c[axis]) / 3),
    normal: cross.map((x) => x / length),
    size: Math.sqrt((2 * length) / Math.sqrt(3)),
  };
}
