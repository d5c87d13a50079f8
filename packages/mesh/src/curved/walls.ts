import { MeshCache } from "../core/cache";
import { type Mesh, ROUNDING } from "../core/mesh";
import { longestEdge } from "../geometry/measures";
import { slotsOfFacets } from "../topology/facet-nodes";
import { facets } from "../topology/incidence";
import { distance, loadPoint, type Surface } from "./shape";

/** A facet that bounds a region or belongs to a named boundary, or a cell of a surface in space. */
export interface Wall {
  readonly cell: number;
  /** The cell's local vertex opposite it; -1 for the whole cell. */
  readonly side: number;
  /** The surface of the mesh's shape that it approximates, if any. */
  readonly surface?: Surface;
}

const cache = MeshCache.ofGeometry<Wall[]>();

export function wallsOf(mesh: Mesh): readonly Wall[] {
  return cache.get(mesh, () => {
    const corners = mesh.dimension + 1;
    const wall = (cell: number, side: number): Wall => ({ cell, side, surface: surfaceOf(mesh, cell, side) });
    if (mesh.dimension < mesh.spaceDimension)
      return Array.from({ length: mesh.cellCount }, (_, cell) => wall(cell, -1));
    return wallSlots(mesh).map((slot) => wall(Math.floor(slot / corners), slot % corners));
  });
}

/** Whether a point of the wall's cell, in barycentric coordinates, lies on the wall. */
export function isOnWall({ side }: Wall, lambda: readonly number[]): boolean {
  return side < 0 || lambda[side] === 0;
}

function wallSlots(mesh: Mesh): number[] {
  const { count, ofCell } = facets(mesh);
  const region = (slot: number): number => mesh.cellRegion[Math.floor(slot / (mesh.dimension + 1))];
  const slotOf = new Int32Array(count).fill(-1);
  for (let slot = 0; slot < ofCell.length; slot++) {
    const other = slotOf[ofCell[slot]];
    slotOf[ofCell[slot]] = other >= 0 && region(other) === region(slot) ? -1 : slot;
  }
  const named = Int32Array.from(mesh.boundaries.flatMap((boundary) => [...boundary.facets]));
  for (const slot of slotsOfFacets(mesh, named)) slotOf[ofCell[slot]] = slot;
  return [...slotOf.filter((slot) => slot >= 0)];
}

const [vertex, image] = [new Float64Array(3), new Float64Array(3)];

function surfaceOf(mesh: Mesh, cell: number, side: number): Surface | undefined {
  const { cells, vertices, dimension, spaceDimension } = mesh;
  const slack = 1e-10 * longestEdge(mesh, cell);
  return mesh.shape?.surfaces.find((surface) => {
    for (let v = 0; v <= dimension; v++) {
      if (v === side) continue;
      image.set(loadPoint(vertices, spaceDimension, cells[(dimension + 1) * cell + v], vertex));
      surface.project(image);
      const reach = Math.abs(vertex[0]) + Math.abs(vertex[1]) + Math.abs(vertex[2]);
      if (!(distance(vertex, image) <= slack + 8 * ROUNDING * reach)) return false;
    }
    return true;
  });
}
