import { image, ldlt, type SparseMatrix, vectors } from "@proj/linalg";
import { type AnyMesh, box, createCubeMesh, grid } from "@proj/mesh";
import { shuffled } from "./support";

const { sin, PI } = Math;

export const square = (cells: number) => grid({ min: [0, 0], max: [1, 1], cells });

/** The unit square in quadrilaterals that are no parallelograms, each starting at another corner, some clockwise. */
function bent(cells: number): AnyMesh {
  const map = (x: number, y: number) => [x + 0.06 * sin(2 * PI * x) * sin(PI * y), y + 0.1 * sin(PI * x) * sin(PI * y)];
  const mesh = grid({ min: [0, 0], max: [1, 1], cells, map });
  const turned = mesh.cells.map((_, k) => mesh.cells[(k & ~3) + (((k >> 2) + (k % 12 < 4 ? 4 - (k & 3) : k)) & 3)]);
  return createCubeMesh({ ...mesh, cells: turned });
}

/** The unit interval, square or cube, with this many cells along a side. */
export const CELLS = {
  intervals: (cells: number): AnyMesh => grid({ min: [0], max: [1], cells, map: (x) => [(x + x * x) / 2] }),
  triangles: (cells: number): AnyMesh => shuffled(box({ min: [0, 0], max: [1, 1], cells })),
  quadrilaterals: bent,
  tetrahedra: (cells: number): AnyMesh => shuffled(box({ min: [0, 0, 0], max: [1, 1, 1], cells })),
};

export function solve(matrix: SparseMatrix, loads: Float64Array): Float64Array {
  using factor = ldlt(matrix);
  return image(factor, vectors(loads)).data;
}

/** The order of each error, from a mesh and one of half the size. */
export function rates(errors: (cells: number) => number[], cells: number): number[] {
  const fine = errors(2 * cells);
  return errors(cells).map((error, k) => Math.log2(error / fine[k]));
}
