import { InputError } from "@proj/runtime";
import type { Mesh } from "../core/mesh";
import { referenceNodes } from "../core/reference";
import { boundaryFacets } from "./boundary";
import { facets, findEntity } from "./incidence";
import { lattice } from "./lattice";

/** For facets given by their vertices, a slot `(dimension + 1) * cell + localFacet` of each. */
export function slotsOfFacets(mesh: Mesh, listed: Int32Array): Int32Array {
  const all = facets(mesh);
  const slotOf = new Int32Array(all.count);
  for (let slot = 0; slot < all.ofCell.length; slot++) slotOf[all.ofCell[slot]] = slot;
  return new Int32Array(Math.ceil(listed.length / mesh.dimension)).map((_, row) => {
    const facet = findEntity(all, listed, row);
    if (facet >= 0) return slotOf[facet];
    throw new InputError(`Facet ${row} is a side of no cell.`, "Give facets of this mesh.");
  });
}

/** The nodes of `lattice(mesh, order)` on each facet in turn: of the boundary, or of those given by their vertices. */
export function facetNodes(mesh: Mesh, order: number, listed?: Int32Array): Int32Array {
  const stranger = listed?.find((vertex) => vertex < 0 || vertex >= mesh.vertexCount);
  if (stranger !== undefined) {
    throw new InputError(`A facet has vertex ${stranger}, which is not in the mesh.`, "Give facets of this mesh.");
  }
  if (order === 1) return listed ?? boundaryFacets(mesh).vertices;
  const corners = mesh.dimension + 1;
  const slots = listed ? slotsOfFacets(mesh, listed) : outerSlots(mesh);
  const { cellNodes } = lattice(mesh, order);
  const nodes = referenceNodes(mesh.dimension, order);
  const local = nodes[0].map((_, side) => [...nodes.keys()].filter((i) => nodes[i][side] === 0));
  const n = local[0].length;
  return new Int32Array(n * slots.length).map((_, k) => {
    const slot = slots[Math.floor(k / n)];
    return cellNodes[Math.floor(slot / corners) * nodes.length + local[slot % corners][k % n]];
  });
}

export function outerSlots(mesh: Mesh): Int32Array {
  const { cell, localFacet } = boundaryFacets(mesh);
  return cell.map((c, i) => (mesh.dimension + 1) * c + localFacet[i]);
}
