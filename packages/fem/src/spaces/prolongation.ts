import { SparseMatrix } from "@proj/linalg";
import { lattice, type RefinementStep, referenceNodes } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { tabulate } from "../elements/element";
import { lagrangeElement } from "../elements/lagrange";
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

/** A basis function is this small at a node only by rounding. */
const NEGLIGIBLE = 1e-12;

/** Interpolation into a space from the Lagrange space of a lower degree on the same cells: fine by coarse. */
export function prolongationFrom(degree: number, space: Space): SparseMatrix {
  requireLagrange(space, "Prolongation");
  using scope = new Scope();
  const { mesh, element, cellDofs, size: rows } = space;
  const lower = lagrangeElement(mesh.dimension, degree);
  const { count: columns, cellNodes } = lattice(mesh, degree);
  const nodes = referenceNodes(mesh.dimension, element.degree);
  const points = Float64Array.from(
    nodes.flatMap((node) => node.slice(1)),
    (weight) => weight / element.degree,
  );
  const { values: table } = tabulate(lower, { count: nodes.length, points });
  const supports = nodes.map((_, node) =>
    [...Array(lower.size).keys()].filter((j) => Math.abs(table[node * lower.size + j]) > NEGLIGIBLE),
  );
  const slotOf = new Int32Array(rows);
  for (let slot = 0; slot < cellDofs.length; slot++) slotOf[cellDofs[slot]] = slot;
  const rowStart = scope.i32(rows + 1);
  for (let row = 0; row < rows; row++) rowStart[row + 1] = supports[slotOf[row] % nodes.length].length;
  const columnIndex = scope.i32(countsToStarts(rowStart, 0));
  const values = scope.f64(columnIndex.length);
  for (let row = 0; row < rows; row++) {
    const node = slotOf[row] % nodes.length;
    const first = ((slotOf[row] - node) / nodes.length) * lower.size;
    for (const j of supports[node]) {
      let at = rowStart[row];
      for (const other of supports[node]) if (cellNodes[first + other] < cellNodes[first + j]) at++;
      columnIndex[at] = cellNodes[first + j];
      values[at] = table[node * lower.size + j];
    }
  }
  return new SparseMatrix({ rows, columns, rowStart, columnIndex }, values);
}

/**
 * Interpolation from each level to the next finer one: fine by coarse, the finest first. The levels are the space, then
 * degree 1 on the same cells if its degree is higher, then those of the mesh's hierarchy.
 */
export function prolongations(space: Space): SparseMatrix[] {
  requireLagrange(space, "Prolongation");
  return [...(space.element.degree > 1 ? [prolongationFrom(1, space)] : []), ...space.mesh.ancestry.map(prolongation)];
}
