import { type ScatteringReport, solve } from "@proj/dec-sie";
import { createMesh, type Mesh } from "@proj/mesh";

/** A small, quick problem, with k = 1. */
export const BASE = {
  kind: "scattering",
  mesh: { shape: "sphere", radii: [1], cells: 4 },
  materials: { all: { permittivity: [2.25, 0.5] } },
  wavelength: 2 * Math.PI,
  source: { planeWave: {} },
};

/** The first run of the base problem with some keys replaced. */
export async function run(changes: object, mesh?: Mesh): Promise<ScatteringReport> {
  return (await solve({ ...BASE, ...changes }, { mesh })).result.runs[0];
}

export function moved(mesh: Mesh, move: (point: number[]) => number[]): Mesh {
  const vertices = Array.from({ length: mesh.vertexCount }, (_, v) =>
    move([...mesh.vertices.subarray(3 * v, 3 * v + 3)]),
  ).flat();
  return createMesh({ dimension: 3, vertices, cells: mesh.cells, regions: mesh.regions, cellRegion: mesh.cellRegion });
}

/** Two meshes as one, which share no vertex numbers. */
export function joined(a: Mesh, b: Mesh): Mesh {
  const cells = [...a.cells, ...b.cells.map((vertex) => vertex + a.vertexCount)];
  return createMesh({ dimension: 3, vertices: [...a.vertices, ...b.vertices], cells });
}

/** The cells of a mesh whose centroids pass a test. */
export function carved(mesh: Mesh, keep: (centroid: number[]) => boolean): Mesh {
  const corners = Array.from({ length: mesh.cellCount }, (_, cell) => [...mesh.cells.subarray(4 * cell, 4 * cell + 4)])
    .filter((cell) => keep([0, 1, 2].map((axis) => cell.reduce((sum, v) => sum + mesh.vertices[3 * v + axis] / 4, 0))))
    .flat();
  const used = [...new Set(corners)];
  const vertices = used.flatMap((v) => [...mesh.vertices.subarray(3 * v, 3 * v + 3)]);
  return createMesh({ dimension: 3, vertices, cells: corners.map((v) => used.indexOf(v)) });
}
