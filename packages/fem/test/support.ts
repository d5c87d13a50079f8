import type { SparseMatrix } from "@proj/linalg";
import { boundaryMesh, box, createMesh, disk, type Mesh, sphere } from "@proj/mesh";
import { expect } from "vitest";

/** Fixed numbers from -1 to 1 with no pattern. */
export const noise = (length: number, seed = 1): Float64Array =>
  Float64Array.from({ length }, (_, i) => (Math.sin(12.9898 * i + 78.233 * seed) * 43758.5453) % 1);

function permutation(length: number, seed: number): number[] {
  const keys = noise(length, seed);
  return Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
}

/** The same mesh with vertices and cells in no order. */
export function shuffled(mesh: Mesh): Mesh {
  const { dimension, spaceDimension: s } = mesh;
  const number = permutation(mesh.vertexCount, 1);
  const vertices = new Float64Array(mesh.vertices.length);
  for (const [old, v] of number.entries()) vertices.set(vertex(mesh, old), v * s);
  const cells = permutation(mesh.cellCount, 2).flatMap((cell) => cornersOf(mesh, cell).map((v) => number[v]));
  return createMesh({ dimension, spaceDimension: s, vertices, cells });
}

export const unitBox = (dimension: number, cells: number): Mesh =>
  box({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });

export const vertex = ({ vertices, spaceDimension: s }: Mesh, v: number): number[] => [
  ...vertices.subarray(v * s, (v + 1) * s),
];
export const cornersOf = ({ cells, dimension: d }: Mesh, cell: number): number[] => [
  ...cells.subarray(cell * (d + 1), (cell + 1) * (d + 1)),
];
export const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Array.from(a).reduce((sum, x, i) => sum + x * b[i], 0);

/** By Gram-Schmidt: a hat function's gradient is the height over the opposite facet, divided by its square. */
export function hatFunctions(mesh: Mesh, cell: number): { measure: number; gradients: number[][] } {
  const corners = cornersOf(mesh, cell).map((v) => vertex(mesh, v));
  const minus = (a: number[], b: number[], t = 1): number[] => a.map((x, axis) => x - t * b[axis]);
  let measure = 0;
  const gradients = corners.map((apex, i) => {
    const [base, ...others] = corners.toSpliced(i, 1);
    const heights: number[][] = [];
    for (const x of [...others, apex]) {
      heights.push(heights.reduce((v, h) => minus(v, h, dot(v, h) / dot(h, h)), minus(x, base)));
    }
    measure = heights.reduce((product, h, k) => (product * Math.hypot(...h)) / (k + 1), 1);
    const height = heights[heights.length - 1];
    return height.map((x) => x / dot(height, height));
  });
  return { measure, gradients };
}

export function dense({ rows, columns, pattern, values }: SparseMatrix, part = values): Float64Array {
  const out = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++)
      out[i * columns + pattern.columnIndex[k]] = part[k];
  }
  return out;
}

/** Relative to the largest expected entry. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-13): void {
  expect(actual.length).toBe(expected.length);
  let [error, size] = [0, 0];
  for (let i = 0; i < actual.length; i++) {
    error = Math.max(error, Math.abs(actual[i] - expected[i]));
    size = Math.max(size, Math.abs(expected[i]));
  }
  expect(error).toBeLessThanOrEqual(tolerance * size);
}

export const MESHES: [string, Mesh][] = [
  ["a disk", disk({ radii: [1], cells: 18 })],
  ["a ball", sphere({ radii: [1], cells: 6 })],
  ["a shuffled ball", shuffled(sphere({ radii: [1], cells: 6 }))],
  ["a surface", boundaryMesh(sphere({ radii: [1], cells: 8 })).mesh],
  ["one triangle", createMesh({ dimension: 2, vertices: [0, 0, 2, 0.5, 0.3, 1], cells: [0, 1, 2] })],
];
