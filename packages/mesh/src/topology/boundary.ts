import { InputError } from "@proj/runtime";
import { compact, renumber, takeRows } from "../core/arrays";
import { MeshCache } from "../core/cache";
import { type CurvedGeometry, type Mesh, type Simplices, trustedMesh } from "../core/mesh";
import { LOCAL_FACETS, nodesOfSubsimplex, referenceNodes } from "../core/reference";
import { facets } from "./incidence";

/** The facets that belong to one cell only, in the order of their cells. */
export interface BoundaryFacets {
  readonly count: number;
  /** `dimension` vertices a facet: anticlockwise seen from outside, or with the domain on the left of an edge. */
  readonly vertices: Int32Array;
  readonly cell: Int32Array;
  /** An index into `LOCAL_FACETS`, which is also the cell's local vertex opposite the facet. */
  readonly localFacet: Int32Array;
}

export interface BoundaryMesh {
  /** Triangle i is boundary facet i, with its normal outward and the region of the tetrahedron behind it. */
  readonly mesh: Mesh;
  /** For each vertex of the surface, its number in the volume; ascending. */
  readonly parentVertex: Int32Array;
  readonly parentCell: Int32Array;
}

const facetCache = MeshCache.ofTopology<BoundaryFacets>();
const surfaceCache = MeshCache.ofGeometry<BoundaryMesh>();

export function boundaryFacets(mesh: Mesh): BoundaryFacets {
  return facetCache.get(mesh, () => {
    const { ofCell } = facets(mesh);
    const cellsAt = cellsPerFacet(mesh);
    const slots: number[] = [];
    for (let slot = 0; slot < ofCell.length; slot++) if (cellsAt[ofCell[slot]] === 1) slots.push(slot);
    return facetsAt(mesh, slots);
  });
}

/** Spares the search for the boundary of a mesh whose maker knows it. */
export function withKnownBoundary(mesh: Mesh, boundary: BoundaryFacets): Mesh {
  facetCache.set(mesh, boundary);
  return mesh;
}

/** The boundary, if it has been found already. */
export function knownBoundary(mesh: Mesh): BoundaryFacets | undefined {
  return facetCache.peek(mesh);
}

/** For each of `facets(mesh)`, how many cells have it. */
export function cellsPerFacet(mesh: Mesh): Int32Array {
  const { count, ofCell } = facets(mesh);
  const cellsAt = new Int32Array(count);
  for (let slot = 0; slot < ofCell.length; slot++) cellsAt[ofCell[slot]]++;
  return cellsAt;
}

/** For each cell, bit k says whether its facet k is on the boundary. */
export function exposedSides(mesh: Mesh): Uint8Array {
  const { count, cell, localFacet } = boundaryFacets(mesh);
  const exposed = new Uint8Array(mesh.cellCount);
  for (let i = 0; i < count; i++) exposed[cell[i]] |= 1 << localFacet[i];
  return exposed;
}

/** The slots of such bits, ascending. */
export function exposedSlots(exposed: Uint8Array, corners: number): number[] {
  const slots: number[] = [];
  for (let cell = 0; cell < exposed.length; cell++) {
    for (let side = 0, sides = exposed[cell]; sides > 0; side++, sides >>= 1) {
      if (sides & 1) slots.push(corners * cell + side);
    }
  }
  return slots;
}

/** The facets at these slots, a slot being `(dimension + 1) * cell + localFacet`. */
export function facetsAt(mesh: Pick<Simplices, "dimension" | "cells">, slots: readonly number[]): BoundaryFacets {
  const { dimension, cells } = mesh;
  const local = LOCAL_FACETS[dimension];
  const count = slots.length;
  const vertices = new Int32Array(dimension * count);
  const cell = new Int32Array(count);
  const localFacet = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const side = slots[i] % (dimension + 1);
    cell[i] = (slots[i] - side) / (dimension + 1);
    localFacet[i] = side;
    for (let k = 0; k < dimension; k++) vertices[dimension * i + k] = cells[slots[i] - side + local[side][k]];
  }
  return { count, vertices, cell, localFacet };
}

/** Of the cell whose slots begin at `at`, the slot of the only vertex that is off a surface; -1 unless there is one. */
export function loneSlot(cells: Int32Array, at: number, corners: number, isOff: (vertex: number) => boolean): number {
  let lone = -1;
  for (let slot = at; slot < at + corners; slot++) {
    if (!isOff(cells[slot])) continue;
    if (lone >= 0) return -1;
    lone = slot;
  }
  return lone;
}

/** The surface of a tetrahedral mesh, cavities included. */
export function boundaryMesh(mesh: Mesh): BoundaryMesh {
  if (mesh.dimension !== 3) {
    throw new InputError("The boundary of a triangle mesh is no surface.", "Give a mesh of tetrahedra.");
  }
  return surfaceCache.get(mesh, () => {
    const boundary = boundaryFacets(mesh);
    const { kept, newNumber } = compact(boundary.vertices, mesh.vertexCount);
    const surface = trustedMesh({
      dimension: 2,
      spaceDimension: 3,
      vertices: takeRows(mesh.vertices, 3, kept),
      cells: renumber(boundary.vertices, newNumber),
      regions: mesh.regions,
      cellRegion: takeRows(mesh.cellRegion, 1, boundary.cell),
      curved: mesh.curved && curvedSurface(mesh.curved, boundary),
      shape: mesh.shape,
    });
    return { mesh: surface, parentVertex: kept, parentCell: boundary.cell };
  });
}

function curvedSurface({ order, nodes, cellNodes }: CurvedGeometry, boundary: BoundaryFacets): CurvedGeometry {
  const perCell = referenceNodes(3, order).length;
  const local = LOCAL_FACETS[3].map((corners) => nodesOfSubsimplex(3, order, corners));
  const perFacet = local[0].length;
  const facetNodes = new Int32Array(perFacet * boundary.count);
  for (let i = 0; i < boundary.count; i++) {
    const from = local[boundary.localFacet[i]];
    for (let k = 0; k < perFacet; k++) facetNodes[i * perFacet + k] = cellNodes[boundary.cell[i] * perCell + from[k]];
  }
  const { kept, newNumber } = compact(facetNodes, nodes.length / 3);
  return { order, nodes: takeRows(nodes, 3, kept), cellNodes: renumber(facetNodes, newNumber) };
}
