import { type BoundaryConditions, boundaryMeasures, type Diffusivity, isTensor, type RealCoefficient } from "@proj/fem";
import { boundaryFacets, facets, type Mesh, refine } from "@proj/mesh";

/** What the energy a(z, z) depends on. */
export interface Body {
  readonly mesh: Mesh;
  readonly diffusivity: Diffusivity;
  readonly boundary: BoundaryConditions;
}

/** For each slot (d + 1) cell + localFacet, the slot on the other side of the facet, or -1 on the boundary. */
export function oppositeSlots(mesh: Mesh): Int32Array {
  const { count, ofCell } = facets(mesh);
  const first = new Int32Array(count).fill(-1);
  const opposite = new Int32Array(ofCell.length).fill(-1);
  for (let slot = 0; slot < ofCell.length; slot++) {
    const other = first[ofCell[slot]];
    if (other < 0) first[ofCell[slot]] = slot;
    else {
      opposite[slot] = other;
      opposite[other] = slot;
    }
  }
  return opposite;
}

/** The slot of each of `boundaryFacets(mesh)`. */
export function boundarySlots(mesh: Mesh): Int32Array {
  const { cell, localFacet } = boundaryFacets(mesh);
  return cell.map((each, facet) => (mesh.dimension + 1) * each + localFacet[facet]);
}

/** The unit normal of each of `boundaryFacets(mesh)`, with `dimension` components. */
export function outwardNormals(mesh: Mesh): Float64Array {
  const { dimension: d, vertices: x } = mesh;
  const { vertices } = boundaryFacets(mesh);
  const areas = boundaryMeasures(mesh);
  return new Float64Array(vertices.length).map((_, at) => {
    const [facet, axis] = [Math.floor(at / d), at % d];
    const side = (corner: number, shift: number): number =>
      x[d * vertices[d * facet + corner] + ((axis + shift) % d)] - x[d * vertices[d * facet] + ((axis + shift) % d)];
    const scaled = d === 2 ? (1 - 2 * axis) * side(1, 1) : (side(1, 1) * side(2, 2) - side(1, 2) * side(2, 1)) / 2;
    return scaled / areas[facet];
  });
}

/** The value of a coefficient in one cell. */
export const valueIn = (coefficient: RealCoefficient, cell: number): number =>
  typeof coefficient === "number" ? coefficient : coefficient[cell];

/** Visits the cells that facets join to the first `count` of `queue`, nearest first. Returns the new count. */
export function flood(mesh: Mesh, opposite: Int32Array, seen: Uint8Array, queue: Int32Array, count: number): number {
  const corners = mesh.dimension + 1;
  let end = count;
  for (let next = 0; next < end; next++) {
    for (let slot = corners * queue[next]; slot < corners * (queue[next] + 1); slot++) {
      const cell = Math.floor(opposite[slot] / corners);
      if (cell < 0 || seen[cell]) continue;
      seen[cell] = 1;
      queue[end++] = cell;
    }
  }
  return end;
}

/** The cells of each part on which constants have no energy. Only facets join cells here: an edge conducts nothing. */
export function floatingParts({ mesh, boundary }: Body): Int32Array[] {
  const opposite = oppositeSlots(mesh);
  const [seen, anchored] = [new Uint8Array(mesh.cellCount), new Uint8Array(mesh.cellCount)];
  boundaryFacets(mesh).cell.forEach((cell, facet) => {
    if (boundary.fixed[facet] || boundary.transfer[facet] > 0) anchored[cell] = 1;
  });
  const queue = new Int32Array(mesh.cellCount);
  const parts: Int32Array[] = [];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (seen[cell]) continue;
    seen[cell] = 1;
    queue[0] = cell;
    const part = queue.subarray(0, flood(mesh, opposite, seen, queue, 1));
    if (!part.some((each) => anchored[each])) parts.push(part.slice());
  }
  return parts;
}

/** The diffusivity on other cells, each of which takes that of one present cell. */
export function takeCells(diffusivity: Diffusivity, from: Int32Array): Diffusivity {
  if (typeof diffusivity === "number") return diffusivity;
  if (!isTensor(diffusivity)) return Float64Array.from(from, (cell) => diffusivity[cell]);
  const { tensors, ofCell } = diffusivity;
  return ofCell ? { tensors, ofCell: from.map((cell) => ofCell[cell]) } : diffusivity;
}

/** For each boundary facet of `fine`, the one of `coarse` that it lies in, or -1. */
export function parentFacets(fine: Mesh, coarse: Mesh, parents: Int32Array): Int32Array {
  const d = fine.dimension;
  const key = (vertices: Iterable<number>): string => [...new Set(vertices)].sort((a, b) => a - b).join();
  const [below, above] = [boundaryFacets(fine), boundaryFacets(coarse)];
  const numbers = new Map(Array.from(above.cell, (_, i) => [key(above.vertices.subarray(d * i, d * i + d)), i]));
  return below.cell.map((_, i) => {
    const ends = [...below.vertices.subarray(d * i, d * i + d)].flatMap((v) => [parents[2 * v], parents[2 * v + 1]]);
    return numbers.get(key(ends)) ?? -1;
  });
}

/** The same body with every edge halved. A round mesh keeps its flat facets. */
export function refined({ mesh, diffusivity, boundary }: Body): Body {
  const fine = refine({ ...mesh, shape: undefined, boundaries: [] });
  const from = parentFacets(fine, mesh, fine.ancestry[0].parents);
  const parentCells = new Int32Array(fine.cellCount).map((_, cell) => cell >> mesh.dimension);
  return {
    mesh: fine,
    diffusivity: takeCells(diffusivity, parentCells),
    boundary: {
      fixed: Uint8Array.from(from, (facet) => boundary.fixed[facet]),
      transfer: Float64Array.from(from, (facet) => boundary.transfer[facet]),
    },
  };
}
