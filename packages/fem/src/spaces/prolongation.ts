import { SparseMatrix } from "@proj/linalg";
import type { RefinementStep } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { averageParents, countParents } from "../generated/prolongation";
import { requireVertexDofs } from "./lagrange";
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

/** Interpolation from each level of the mesh's hierarchy to the next finer one: fine by coarse, the finest first. */
export function prolongations(space: Space): SparseMatrix[] {
  requireVertexDofs(space, "Prolongation");
  return space.mesh.ancestry.map(prolongation);
}
