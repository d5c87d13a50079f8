import type { BoundaryConditions } from "@proj/fem";
import { boundaryFacets, box, createMesh, type Mesh } from "@proj/mesh";

export const cube = (dimension: number, cells: number, side = 1): Mesh =>
  box({ min: Array(dimension).fill(0), max: Array(dimension).fill(side), cells });

/** The centroids of the simplices in a table. */
export function centroids(mesh: Mesh, table: Int32Array, corners: number): number[][] {
  const d = mesh.dimension;
  return Array.from({ length: table.length / corners }, (_, i) =>
    Array.from({ length: d }, (_, axis) =>
      table.subarray(corners * i, corners * (i + 1)).reduce((sum, v) => sum + mesh.vertices[d * v + axis] / corners, 0),
    ),
  );
}

export const cellCentres = (mesh: Mesh): number[][] => centroids(mesh, mesh.cells, mesh.dimension + 1);
export const facetCentres = (mesh: Mesh): number[][] => centroids(mesh, boundaryFacets(mesh).vertices, mesh.dimension);

/** An infinite transfer stands for a fixed value. */
export function conditions(mesh: Mesh, transferAt: (x: number[]) => number): BoundaryConditions {
  const values = facetCentres(mesh).map(transferAt);
  return {
    fixed: Uint8Array.from(values, (value) => Number(value === Infinity)),
    transfer: Float64Array.from(values, (value) => (value === Infinity ? 0 : value)),
  };
}

/** Some of the cells, with no ancestry. */
export function carve(mesh: Mesh, keep: (x: number[]) => boolean): Mesh {
  const { dimension: d } = mesh;
  const kept = cellCentres(mesh).map(keep);
  const corners = [...mesh.cells].filter((_, i) => kept[Math.floor(i / (d + 1))]);
  const numbers = new Map([...new Set(corners)].map((vertex, i) => [vertex, i]));
  return createMesh({
    dimension: d,
    vertices: [...numbers.keys()].flatMap((v) => [...mesh.vertices.subarray(d * v, d * v + d)]),
    cells: corners.map((vertex) => numbers.get(vertex) as number),
  });
}

/** Turns a mesh about the z axis, which hides from the closed forms that it is a box. */
export function turned(mesh: Mesh, angle: number): Mesh {
  const { dimension: d, vertices: x, cells } = mesh;
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const vertices = x.map((v, i) => [c * v - s * x[i + 1], c * v + s * x[i - 1], v][i % d]);
  return createMesh({ dimension: d, vertices, cells, ancestry: mesh.ancestry });
}
