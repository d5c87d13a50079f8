import { InputError } from "@proj/runtime";
import { requireRoomForMesh } from "../core/capacity";
import { type Mesh, trustedMesh } from "../core/mesh";
import { LOCAL_EDGES } from "../core/reference";
import { curve } from "../curved/curve";
import { squaredDistance } from "../geometry/measures";
import { boundaryFacets, facetsAt, loneSlot, withKnownBoundary } from "../topology/boundary";
import { edges, findEntity } from "../topology/incidence";
import { followCells, followLayers, keepUpright } from "./curving";
import { prolong } from "./lineage";

// The children of a simplex, by its dimension. Its local points are its vertices and then the midpoints of its edges.
// Those of a tetrahedron follow Bey's rule, around the diagonal from the middle of edge 02 to that of edge 13. Their
// vertices are in the cyclic order that lets the rule be repeated with only three shapes arising.
// biome-ignore format: a row for each dimension
const CHILDREN = {
  1: Int32Array.of(0, 2,  2, 1),
  2: Int32Array.of(0, 3, 4,  3, 1, 5,  4, 5, 2,  5, 4, 3),
  3: Int32Array.of(0, 4, 5, 6,  4, 1, 7, 8,  5, 7, 2, 9,  6, 8, 9, 3,
                   4, 5, 6, 8,  7, 5, 4, 8,  5, 6, 8, 9,  8, 7, 5, 9),
};

/** The children around each of a tetrahedron's three diagonals: the rule above, with vertices 1, 2, 3 rotated. */
const AROUND_DIAGONAL = [
  [0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
  [0, 2, 3, 1, 5, 6, 4, 9, 7, 8],
  [0, 3, 1, 2, 6, 4, 5, 8, 9, 7],
].map((point) => CHILDREN[3].map((i) => point[i]));

/**
 * Cuts every edge in half, `times` over. In each step the vertices keep their numbers, and cell c becomes the
 * 2^dimension cells from c 2^dimension. New vertices lie on the `shape`, or else on the `curved` cells. The
 * result is curved to the same order.
 */
export function refine(mesh: Mesh, times: number = 1): Mesh {
  if (!Number.isInteger(times) || times < 0) {
    throw new InputError(`A mesh cannot be refined ${times} times.`, "Give a whole number, 0 or more.");
  }
  if (times === 0) return mesh;
  const growth = 2 ** (mesh.dimension * times);
  requireRoomForMesh(mesh.dimension, growth * mesh.cellCount, growth * mesh.vertexCount);
  let fine = mesh;
  for (let step = 0; step < times; step++) fine = refineOnce(fine);
  return mesh.shape && mesh.curved ? trustedMesh(curve(fine, mesh.curved.order)) : fine;
}

/** Moves the new vertices of `fine` to the middles of the curved edges. */
function followSurfaces(coarse: Mesh, fine: Mesh): void {
  const { curved } = curve(coarse, 2);
  const { dimension, spaceDimension: axes, vertexCount } = coarse;
  const { ofCell } = edges(coarse);
  const perCell = LOCAL_EDGES[dimension].length;
  const before = fine.vertices.slice();
  for (let slot = 0; curved && slot < ofCell.length; slot++) {
    const node = curved.cellNodes[slot + (dimension + 1) * (Math.floor(slot / perCell) + 1)];
    for (let k = 0; k < axes; k++)
      fine.vertices[axes * (vertexCount + ofCell[slot]) + k] = curved.nodes[axes * node + k];
  }
  keepUpright(fine, before);
}

function refineOnce(mesh: Mesh): Mesh {
  const { dimension, spaceDimension, vertexCount, regions, shape } = mesh;
  const parents = new Int32Array(2 * (vertexCount + edges(mesh).count));
  for (let i = 0; i < 2 * vertexCount; i++) parents[i] = i >> 1;
  parents.set(edges(mesh).vertices, 2 * vertexCount);
  const step = { coarseVertexCount: vertexCount, parents };
  const vertices = prolong([step], mesh.vertices, spaceDimension);
  if (shape?.layers) followLayers(shape.layers, vertices, spaceDimension, parents);
  const fine = trustedMesh({
    dimension,
    spaceDimension,
    vertices,
    cells: splitCells(mesh, vertices),
    regions,
    cellRegion: childRegions(mesh),
    boundaries: mesh.boundaries.map((boundary) => ({ ...boundary, facets: splitFacets(mesh, boundary.facets) })),
    shape,
    ancestry: [step, ...mesh.ancestry],
  });
  withKnownBoundary(fine, facetsAt(fine, boundarySlots(mesh, fine.cells, parents)));
  if (shape && !shape.layers) followSurfaces(mesh, fine);
  return mesh.curved && !shape ? followCells(mesh, mesh.curved.order, fine, (cell) => cell >> dimension) : fine;
}

/** A child has a facet within its parent's if just one of its vertices stems from the vertex opposite that. */
function boundarySlots(coarse: Mesh, fineCells: Int32Array, parents: Int32Array): number[] {
  const { count, cell, localFacet } = boundaryFacets(coarse);
  const corners = coarse.dimension + 1;
  const perParent = corners << coarse.dimension;
  const slots: number[] = [];
  for (let i = 0; i < count; i++) {
    const opposite = coarse.cells[corners * cell[i] + localFacet[i]];
    const isOff = (vertex: number): boolean => parents[2 * vertex] === opposite || parents[2 * vertex + 1] === opposite;
    for (let at = perParent * cell[i]; at < perParent * (cell[i] + 1); at += corners) {
      const slot = loneSlot(fineCells, at, corners, isOff);
      if (slot >= 0) slots.push(slot);
    }
  }
  return slots.sort((a, b) => a - b);
}

function splitCells(mesh: Mesh, vertices: Float64Array): Int32Array {
  const { dimension, cells, cellCount, vertexCount } = mesh;
  const { ofCell } = edges(mesh);
  const corners = dimension + 1;
  const edgeCount = LOCAL_EDGES[dimension].length;
  // The cells of a round shape come ordered so that the first diagonal follows its layers, however thin.
  const chooseDiagonal = dimension === 3 && !mesh.shape?.layers;
  const points = new Int32Array(corners + edgeCount);
  const fine = new Int32Array(cells.length << dimension);
  for (let cell = 0, at = 0; cell < cellCount; cell++) {
    for (let k = 0; k < corners; k++) points[k] = cells[corners * cell + k];
    for (let k = 0; k < edgeCount; k++) points[corners + k] = vertexCount + ofCell[edgeCount * cell + k];
    const children = chooseDiagonal ? AROUND_DIAGONAL[shortestDiagonal(vertices, points)] : CHILDREN[dimension];
    for (let k = 0; k < children.length; k++) fine[at++] = points[children[k]];
  }
  return fine;
}

/** The shortest gives the best shapes. A tie goes to the first, so that a Kuhn grid refines into a Kuhn grid. */
function shortestDiagonal(vertices: Float64Array, points: Int32Array): number {
  const first = (1 - 1e-6) * squaredDistance(vertices, 3, points[5], points[8]);
  const second = squaredDistance(vertices, 3, points[6], points[7]);
  const third = squaredDistance(vertices, 3, points[4], points[9]);
  return first <= second && first <= third ? 0 : second <= third ? 1 : 2;
}

function childRegions({ cellRegion, cellCount, dimension }: Mesh): Int32Array {
  const fine = new Int32Array(cellCount << dimension);
  for (let cell = 0; cell < fine.length; cell++) fine[cell] = cellRegion[cell >> dimension];
  return fine;
}

function splitFacets(mesh: Mesh, facets: Int32Array): Int32Array {
  const { dimension, vertexCount } = mesh;
  const all = edges(mesh);
  const [children, local] = dimension === 3 ? [CHILDREN[2], LOCAL_EDGES[2]] : [CHILDREN[1], [[0, 1]]];
  const points = new Int32Array(dimension + local.length);
  const ends = new Int32Array(2);
  const fine = new Int32Array(facets.length << (dimension - 1));
  for (let from = 0, at = 0; from < facets.length; from += dimension) {
    for (let k = 0; k < dimension; k++) points[k] = facets[from + k];
    for (let k = 0; k < local.length; k++) {
      ends[0] = points[local[k][0]];
      ends[1] = points[local[k][1]];
      points[dimension + k] = vertexCount + findEntity(all, ends);
    }
    for (let k = 0; k < children.length; k++) fine[at++] = points[children[k]];
  }
  return fine;
}
