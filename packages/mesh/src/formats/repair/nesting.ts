import { type Mesh, trustedMesh } from "../../core/mesh";
import { heightOf, OBLIQUE } from "../../geometry/vectors";
import { barycentricIn } from "../../search/barycentric";
import { CellTree } from "../../search/cell-tree";

/** A point of a triangle that no symmetry of a mesh puts on an edge of another. */
const WEIGHTS = [0.281_7, 0.394_1, 0.324_2];
/** Bodies that only touch or cut each other have points outside each other, which a few samples find. */
const SAMPLES = 24;

/**
 * For each closed surface, how many others lie around it. `bodyOf` gives each cell's surface, or -1. A point is within
 * a surface that a ray from it crosses an odd number of times. `crossed` is told of a cell that lies within
 * another surface, when the rest of its own does not.
 */
export function nestingDepths(mesh: Mesh, bodyOf: Int32Array, crossed: (cell: number) => void): Map<number, number> {
  const cellsOf = new Map<number, number[]>();
  bodyOf.forEach((body, cell) => {
    if (body >= 0 && !cellsOf.has(body)) cellsOf.set(body, []);
    cellsOf.get(body)?.push(cell);
  });
  if (cellsOf.size < 2) return new Map();

  const { vertices, vertexCount } = mesh;
  const heights = new Float64Array(vertexCount).map((_, v) => heightOf(vertices, 3, v));
  const shadow = trustedMesh({
    dimension: 2,
    spaceDimension: 2,
    vertices: new Float64Array(2 * vertexCount).map((_, i) => heightOf(vertices, 3, i >> 1, OBLIQUE[i & 1])),
    cells: mesh.cells,
  });
  const tree = new CellTree(shadow);
  const weights = new Float64Array(3);
  const mean = (values: Float64Array, width: number, k: number, cell: number, by: ArrayLike<number>): number =>
    [0, 1, 2].reduce((sum, i) => sum + by[i] * values[width * mesh.cells[3 * cell + i] + k], 0);

  const around = (from: number): Set<number> => {
    const point = [0, 1].map((k) => mean(shadow.vertices, 2, k, from, WEIGHTS));
    const height = mean(heights, 1, 0, from, WEIGHTS);
    const odd = new Set<number>();
    tree.visit(point, 0, 0, (_, cell) => {
      const body = bodyOf[cell];
      if (body < 0 || body === bodyOf[from] || !barycentricIn(shadow, cell, point, 0, weights)) return;
      if (mean(heights, 1, 0, cell, weights) > height && !odd.delete(body)) odd.add(body);
    });
    return odd;
  };
  const depthOf = (cells: readonly number[]): number => {
    const samples = Math.min(SAMPLES, cells.length);
    const sampled = Array.from({ length: samples }, (_, k) => cells[Math.floor((k * cells.length) / samples)]);
    const found = sampled.map(around);
    const common = [...found[0]].filter((body) => found.every((others) => others.has(body)));
    const crossing = found.findIndex(({ size }) => size > common.length);
    if (crossing >= 0) crossed(sampled[crossing]);
    return common.length;
  };
  return new Map([...cellsOf].map(([body, cells]) => [body, depthOf(cells)]));
}
