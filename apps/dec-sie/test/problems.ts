import { type ScatteringReport, solve } from "@proj/dec-sie";
import { box, createMesh, type Mesh } from "@proj/mesh";
import type { Run } from "@proj/study";

/** A small, quick problem, with k = 1. */
export const BASE = {
  kind: "scattering",
  mesh: { shape: "sphere", radii: [1], cells: 4 },
  materials: { all: { permittivity: [2.25, 0.5] } },
  order: 1,
  wavelength: 2 * Math.PI,
  source: { planeWave: {} },
};

export const IMPEDANCE = 376.730313668;
export const EPS0 = 1 / (IMPEDANCE * 299792458);

/** With quadratic elements this ball is good to about 0.3%. */
export const COARSE_BALL = { mesh: { shape: "sphere", radii: [1], size: 0.6 }, order: 2 };

export const BRICK = box({ min: [0, 0, 0], max: [1, 0.7, 0.5], cells: [4, 3, 2] });

/** The runs of the base problem with some keys replaced. One thread spends the least on problems this small. */
export async function runs(changes: object, mesh?: Mesh): Promise<readonly Run<ScatteringReport>[]> {
  return (await solve({ ...BASE, ...changes }, { mesh, threads: 1 })).result.runs;
}

export const run = async (changes: object, mesh?: Mesh): Promise<ScatteringReport> => (await runs(changes, mesh))[0];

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
