import { groupByKey, renumber, takeRows } from "../core/arrays";
import { type Mesh, type RefinementStep, trustedMesh } from "../core/mesh";
import { knownMarks, withMarks } from "../refinement/marks";
import { exposedSides, exposedSlots, facetsAt, knownBoundary, withKnownBoundary } from "./boundary";

/**
 * The same mesh, numbered front by front from one far end of each body, as Cuthill and McKee do. Neighbours get close
 * numbers, cells go in the order of their lowest vertices, and the coarser levels of `ancestry` follow the finest.
 */
export function reorder(mesh: Mesh): Mesh {
  return reordering(mesh).mesh;
}

/** Also gives the old number of each vertex and cell. */
export function reordering(mesh: Mesh): { mesh: Mesh; vertexOrder: Int32Array; cellOrder: Int32Array } {
  const { dimension, spaceDimension, cellCount, curved } = mesh;
  const around = groupByKey(mesh.cells, mesh.vertexCount);
  // The last vertex that a first sweep reaches in a body is at a far end of it.
  const trial = sweep(mesh, around, mesh.cells);
  const { vertexOrder, cellOrder, newVertex } = sweep(mesh, around, trial.vertexOrder.reverse());
  const ordered = trustedMesh({
    ...mesh,
    vertices: takeRows(mesh.vertices, spaceDimension, vertexOrder),
    cells: renumber(takeRows(mesh.cells, dimension + 1, cellOrder), newVertex),
    cellRegion: takeRows(mesh.cellRegion, 1, cellOrder),
    boundaries: mesh.boundaries.map((boundary) => ({ ...boundary, facets: renumber(boundary.facets, newVertex) })),
    curved: curved && {
      ...curved,
      cellNodes: takeRows(curved.cellNodes, curved.cellNodes.length / cellCount, cellOrder),
    },
    ancestry: reorderAncestry(mesh.ancestry, vertexOrder),
  });
  if (knownBoundary(mesh)) {
    const exposed = takeRows(exposedSides(mesh), 1, cellOrder);
    withKnownBoundary(ordered, facetsAt(ordered, exposedSlots(exposed, dimension + 1)));
  }
  const marks = knownMarks(mesh);
  if (marks) {
    const parents = renumber(takeRows(marks.parents, 2, vertexOrder), newVertex);
    withMarks(ordered, { codes: takeRows(marks.codes, 1, cellOrder), parents });
  }
  return { mesh: ordered, vertexOrder, cellOrder };
}

/** A breadth-first search through the cells, begun again at the first of `seeds` that it has not reached. */
function sweep(
  { cells, cellCount, vertexCount, dimension }: Mesh,
  { start, order: slots }: { start: Int32Array; order: Int32Array },
  seeds: Int32Array,
): { vertexOrder: Int32Array; cellOrder: Int32Array; newVertex: Int32Array } {
  const corners = dimension + 1;
  const vertexOrder = new Int32Array(vertexCount);
  const cellOrder = new Int32Array(cellCount);
  const newVertex = new Int32Array(vertexCount).fill(-1);
  const taken = new Uint8Array(cellCount);
  for (let next = 0, reached = 0, cellsTaken = 0, seed = 0; next < vertexCount; next++) {
    if (next === reached) {
      while (newVertex[seeds[seed]] >= 0) seed++;
      newVertex[seeds[seed]] = reached;
      vertexOrder[reached++] = seeds[seed];
    }
    const vertex = vertexOrder[next];
    for (let i = start[vertex]; i < start[vertex + 1]; i++) {
      const cell = dimension === 3 ? slots[i] >> 2 : (slots[i] / 3) | 0;
      if (taken[cell]) continue;
      taken[cell] = 1;
      cellOrder[cellsTaken++] = cell;
      for (let at = corners * cell; at < corners * (cell + 1); at++) {
        if (newVertex[cells[at]] >= 0) continue;
        newVertex[cells[at]] = reached;
        vertexOrder[reached++] = cells[at];
      }
    }
  }
  return { vertexOrder, cellOrder, newVertex };
}

/** Each coarse vertex takes its turn where the finer level has it; any that the finer level lacks come last. */
function reorderAncestry(steps: readonly RefinementStep[], finestOrder: Int32Array): RefinementStep[] {
  let order = finestOrder;
  return steps.map(({ coarseVertexCount, parents: unordered }) => {
    const parents = takeRows(unordered, 2, order);
    const newVertex = new Int32Array(coarseVertexCount).fill(-1);
    order = new Int32Array(coarseVertexCount);
    let count = 0;
    const take = (vertex: number): void => {
      if (newVertex[vertex] >= 0) return;
      newVertex[vertex] = count;
      order[count++] = vertex;
    };
    for (let i = 0; i < parents.length; i += 2) if (parents[i] === parents[i + 1]) take(parents[i]);
    for (let vertex = 0; vertex < coarseVertexCount; vertex++) take(vertex);
    return { coarseVertexCount, parents: renumber(parents, newVertex) };
  });
}
