import { SparseMatrix } from "@proj/linalg";
import { type RefinementStep, referenceNodes } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { averageParents, countParents } from "../generated/prolongation";
import { requireLagrange } from "./lagrange";
import { countsToStarts } from "./pattern";
import type { Space } from "./space";

function prolongation(step: RefinementStep): SparseMatrix {
  using scope = new Scope();
  const parents = scope.hold(step.parents);
  const rows = parents.length / 2;
  const range = { count: rows, grain: 16384 };
  const rowStart = scope.i32(rows + 1);
  countParents(range, { parents, counts: rowStart.subarray(1) });
  const entries = countsToStarts(rowStart, 0);
  const columnIndex = scope.array(Int32Array, entries, { zero: false });
  const values = scope.array(Float64Array, entries, { zero: false });
  averageParents(range, { parents, rowStart, columnIndex, values });
  return new SparseMatrix({ rows, columns: step.coarseVertexCount, rowStart, columnIndex }, values);
}

/** A node takes the values at the vertices of its edge, face or cell, weighted by its barycentric coordinates. */
function fromLinear({ mesh, element, cellDofs, size: rows }: Space): SparseMatrix {
  using scope = new Scope();
  const { cells, dimension, vertexCount } = mesh;
  const nodes = referenceNodes(dimension, element.degree);
  const supports = nodes.map((node) => [...node.keys()].filter((corner) => node[corner] > 0));
  const slotOf = new Int32Array(rows);
  for (let slot = 0; slot < cellDofs.length; slot++) slotOf[cellDofs[slot]] = slot;
  const rowStart = scope.i32(rows + 1);
  for (let row = 0; row < rows; row++) rowStart[row + 1] = supports[slotOf[row] % nodes.length].length;
  const columnIndex = scope.i32(countsToStarts(rowStart, 0));
  const values = scope.f64(columnIndex.length);
  for (let row = 0; row < rows; row++) {
    const node = slotOf[row] % nodes.length;
    const first = ((slotOf[row] - node) / nodes.length) * (dimension + 1);
    for (const corner of supports[node]) {
      let at = rowStart[row];
      for (const other of supports[node]) if (cells[first + other] < cells[first + corner]) at++;
      columnIndex[at] = cells[first + corner];
      values[at] = nodes[node][corner] / element.degree;
    }
  }
  return new SparseMatrix({ rows, columns: vertexCount, rowStart, columnIndex }, values);
}

/**
 * Interpolation from each level to the next finer one: fine by coarse, the finest first. The levels are the space, then
 * degree 1 on the same cells if its degree is higher, then those of the mesh's hierarchy.
 */
export function prolongations(space: Space): SparseMatrix[] {
  requireLagrange(space, "Prolongation");
  return [...(space.element.degree > 1 ? [fromLinear(space)] : []), ...space.mesh.ancestry.map(prolongation)];
}
