import { type Cochain, type CochainComplex, cochain, type Degree, deRhamMap, pointwise } from "@proj/dec";
import type { SparseMatrix } from "@proj/linalg";
import { boundaryMesh, box, createMesh, disk, type Mesh, sphere } from "@proj/mesh";

/** Fixed numbers from -1 to 1 with no pattern. */
export const noise = (length: number): Float64Array =>
  Float64Array.from({ length }, (_, i) => (Math.sin(12.9898 * i + 1) * 43758.5453) % 1);

export const largest = (values: Float64Array): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
export const total = (values: Float64Array): number => values.reduce((sum, x) => sum + x, 0);
export const largestEntry = (A: SparseMatrix): number => Math.max(largest(A.values), largest(A.imaginary ?? A.values));

export const unitBox = (dimension: number, cells: number): Mesh =>
  box({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });

/** With the vertices renumbered, so that edges and faces meet their cells in every orientation. */
export function renumbered({ dimension, spaceDimension: s, vertices, vertexCount, cells }: Mesh): Mesh {
  const keys = noise(vertexCount);
  const order = Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
  const place = new Int32Array(vertexCount);
  for (const [i, v] of order.entries()) place[v] = i;
  return createMesh({
    dimension,
    spaceDimension: s,
    vertices: order.flatMap((v) => [...vertices.subarray(s * v, s * (v + 1))]),
    cells: cells.map((v) => place[v]),
  });
}

export const DISK = renumbered(disk({ radii: [1], cells: 6 }));
export const BALL = renumbered(sphere({ radii: [1], cells: 4 }));
export const SPHERE = renumbered(boundaryMesh(sphere({ radii: [1], cells: 4 })).mesh);
export const MESHES: [string, Mesh][] = [
  ["a disk", DISK],
  ["a ball", BALL],
  ["a sphere", SPHERE],
];

export const formOf = <K extends Degree>(
  complex: CochainComplex,
  k: K,
  at: Parameters<typeof pointwise>[0],
): Cochain<K> => deRhamMap(complex, k, pointwise(at));

export const rough = <K extends Degree>(complex: CochainComplex, k: K, seed = 0): Cochain<K> =>
  cochain(complex, k, noise(complex.count(k) + seed).slice(seed));

export const gap = (a: { data: Float64Array }, b: { data: Float64Array }): number =>
  a.data.length === b.data.length ? largest(a.data.map((x, i) => x - b.data[i])) : Infinity;

export const degreesOf = (mesh: Mesh): Degree[] => ([0, 1, 2, 3] as const).slice(0, mesh.dimension + 1);
