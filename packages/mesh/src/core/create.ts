import { InputError } from "@proj/runtime";
import { facets, findEntity } from "../topology/incidence";
import { compact } from "./arrays";
import {
  type CurvedGeometry,
  type Dimension,
  type Group,
  type Mesh,
  type RefinementStep,
  type Region,
  trustedMesh,
  WHOLE_DOMAIN,
} from "./mesh";
import { orientCells } from "./orient";
import { referenceNodes } from "./reference";

type Numbers = ArrayLike<number>;

/** The fields of a `Mesh`, as any flat arrays of numbers. */
export interface MeshInput {
  readonly dimension: Dimension;
  /** The default is `dimension`. */
  readonly spaceDimension?: Dimension;
  readonly vertices: Numbers;
  readonly cells: Numbers;
  /** The default is one region, `domain`. */
  readonly regions?: readonly Region[];
  readonly cellRegion?: Numbers;
  readonly boundaries?: readonly (Group & { readonly facets: Numbers })[];
  readonly curved?: { readonly order: number; readonly nodes: Numbers; readonly cellNodes: Numbers };
  readonly ancestry?: readonly { readonly coarseVertexCount: number; readonly parents: Numbers }[];
}

/** Checks and copies the arrays, and turns inverted cells. */
export function createMesh(input: MeshInput): Mesh {
  const { dimension, spaceDimension = dimension, regions = [WHOLE_DOMAIN], boundaries = [] } = input;
  if (![2, 3].includes(dimension) || ![dimension, 3].includes(spaceDimension)) {
    throw new InputError(
      `There is no mesh of dimension ${dimension} in a space of dimension ${spaceDimension}.`,
      "Give triangles (dimension 2) in 2 or 3 dimensions, or tetrahedra (dimension 3) in 3.",
    );
  }
  const vertices = coordinates(input.vertices, spaceDimension, "vertices");
  const vertexCount = vertices.length / spaceDimension;
  const cells = indices(input.cells, dimension + 1, vertexCount, "cells");
  const cellCount = cells.length / (dimension + 1);
  if (cellCount === 0) throw new InputError("The mesh has no cells.", "Give at least one.", "cells");
  const unused = compact(cells, vertexCount).newNumber.indexOf(-1);
  if (unused >= 0) throw new InputError(`Vertex ${unused} belongs to no cell.`, "Remove it.", "vertices");
  requireDistinct(regions, "regions");
  requireDistinct(boundaries, "boundaries");
  const cellRegion = input.cellRegion ?? (regions.length === 1 ? new Int32Array(cellCount) : []);
  requireLength(cellRegion, cellCount, "cellRegion");

  const mesh = trustedMesh({
    dimension,
    spaceDimension,
    vertices,
    cells,
    regions: regions.map(({ name, tag, within }: Region) => ({ name, tag, ...(within && { within }) })),
    cellRegion: indices(cellRegion, 1, regions.length, "cellRegion"),
    boundaries: boundaries.map(({ name, tag, facets }) => ({
      name,
      tag,
      facets: indices(facets, dimension, vertexCount, `boundary "${name}"`),
    })),
    curved: input.curved && checkedCurved(input.curved, dimension, spaceDimension, cellCount),
    ancestry: checkedAncestry(input.ancestry ?? [], vertexCount),
  });
  orientCells(mesh, (cell) => {
    throw new InputError(`Cell ${cell} is flat.`, "Remove it, or move its vertices apart.", "cells");
  });
  requireFacetsOfCells(mesh);
  return mesh;
}

function checkedCurved(
  { order, nodes, cellNodes }: NonNullable<MeshInput["curved"]>,
  dimension: Dimension,
  spaceDimension: Dimension,
  cellCount: number,
): CurvedGeometry {
  if (![2, 3, 4].includes(order)) throw new InputError(`The order is ${order}.`, "Give 2, 3 or 4.", "curved.order");
  requireLength(cellNodes, cellCount * referenceNodes(dimension, order).length, "curved.cellNodes");
  return {
    order,
    nodes: coordinates(nodes, spaceDimension, "curved.nodes"),
    cellNodes: indices(cellNodes, 1, nodes.length / spaceDimension, "curved.cellNodes"),
  };
}

function checkedAncestry(steps: NonNullable<MeshInput["ancestry"]>, vertexCount: number): RefinementStep[] {
  return steps.map(({ coarseVertexCount, parents }, i) => {
    const where = `ancestry[${i}].parents`;
    requireLength(parents, 2 * (i === 0 ? vertexCount : steps[i - 1].coarseVertexCount), where);
    return { coarseVertexCount, parents: indices(parents, 2, coarseVertexCount, where) };
  });
}

function requireFacetsOfCells(mesh: Mesh): void {
  for (const boundary of mesh.boundaries) {
    for (let facet = 0; facet * mesh.dimension < boundary.facets.length; facet++) {
      if (findEntity(facets(mesh), boundary.facets, facet) >= 0) continue;
      throw new InputError(
        `Facet ${facet} is a side of no cell.`,
        "Check its vertices.",
        `boundary "${boundary.name}"`,
      );
    }
  }
}

export function requireDistinct(groups: readonly Group[], where: string): void {
  for (const key of ["name", "tag"] as const) {
    const seen = new Set<string | number>();
    for (const { [key]: value } of groups) {
      if (seen.has(value)) throw new InputError(`The ${key} ${value} is used twice.`, "Give each its own.", where);
      seen.add(value);
    }
  }
}

export function requireLength(values: Numbers, length: number, where: string): void {
  if (values.length !== length) throw new InputError(`There are ${values.length} entries.`, `Give ${length}.`, where);
}

function requireRows(values: Numbers, width: number, where: string): void {
  if (values.length % width === 0) return;
  throw new InputError(`There are ${values.length} entries.`, `Give a flat list, in groups of ${width}.`, where);
}

export function coordinates(values: Numbers, width: number, where: string): Float64Array {
  requireRows(values, width, where);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    throw new InputError(`Entry ${i} is ${values[i]}.`, "Give a flat list of finite numbers.", where);
  }
  return new Float64Array(values);
}

export function indices(values: Numbers, width: number, count: number, where: string): Int32Array {
  requireRows(values, width, where);
  for (let i = 0; i < values.length; i++) {
    if (Number.isInteger(values[i]) && values[i] >= 0 && values[i] < count) continue;
    throw new InputError(`Entry ${i} is ${values[i]}.`, `Give whole numbers from 0 to ${count - 1}.`, where);
  }
  return new Int32Array(values);
}
