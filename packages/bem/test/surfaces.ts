import { boundaryMesh, box, createMesh, curve, type Mesh, sphere } from "@proj/mesh";

export const ball = (cells: number): Mesh => boundaryMesh(sphere({ radii: [1], cells })).mesh;

export const block = (min: number[], max: number[], cells: number | number[]): Mesh =>
  boundaryMesh(box({ min, max, cells })).mesh;

/** The surface with each vertex moved. */
export function moved(mesh: Mesh, move: (x: number, y: number, z: number) => number[]): Mesh {
  const { vertices: v, cells, vertexCount } = mesh;
  const vertices = Array.from({ length: vertexCount }, (_, i) => move(v[3 * i], v[3 * i + 1], v[3 * i + 2])).flat();
  return createMesh({ dimension: 2, spaceDimension: 3, vertices, cells });
}

/** Two surfaces as one mesh. They share no vertex numbers. */
export function joined(a: Mesh, b: Mesh): Mesh {
  const cells = [...a.cells, ...b.cells.map((vertex) => vertex + a.vertexCount)];
  return createMesh({ dimension: 2, spaceDimension: 3, vertices: [...a.vertices, ...b.vertices], cells });
}

/** The unit sphere in triangles curved to this degree. */
export const roundBall = (cells: number, degree: number): Mesh =>
  boundaryMesh(curve(sphere({ radii: [1], cells }), degree)).mesh;
