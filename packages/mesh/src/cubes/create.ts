import { InputError } from "@proj/runtime";
import { compact } from "../core/arrays";
import { coordinates, indices, type MeshInput, requireDistinct, requireLength } from "../core/create";
import { ROUNDING, WHOLE_DOMAIN } from "../core/mesh";
import { faceTopology, findFaceNumbers } from "./faces";
import type { CubeMesh } from "./mesh";

/** The fields of a `CubeMesh`, as any flat arrays of numbers. A cell's corners may go round it either way. */
export interface CubeMeshInput extends Pick<MeshInput, "vertices" | "cells" | "regions" | "cellRegion" | "boundaries"> {
  readonly dimension: 1 | 2;
}

type Parts = Omit<CubeMesh, "cellShape" | "spaceDimension" | "vertexCount" | "cellCount">;

/** Wraps arrays that are right by construction, with no check and no copy. */
export function trustedCubes(parts: Parts): CubeMesh {
  const { dimension, vertices, cells } = parts;
  const counts = { vertexCount: vertices.length / dimension, cellCount: cells.length / 2 ** dimension };
  return Object.freeze({ ...parts, ...counts, cellShape: "cube", spaceDimension: dimension });
}

/** 1 if the corners run rightward, or anticlockwise round a convex cell; -1 if the other way; else 0. */
export function orientationOf(
  { dimension, vertices: x, cells }: Pick<Parts, "dimension" | "vertices" | "cells">,
  cell: number,
): number {
  if (dimension === 1) return Math.sign(x[cells[2 * cell + 1]] - x[cells[2 * cell]]);
  let turns = 0;
  for (let k = 0; k < 4; k++) {
    const at = 2 * cells[4 * cell + k];
    const next = 2 * cells[4 * cell + ((k + 1) & 3)];
    const previous = 2 * cells[4 * cell + ((k + 3) & 3)];
    const left = (x[next] - x[at]) * (x[previous + 1] - x[at + 1]);
    const right = (x[next + 1] - x[at + 1]) * (x[previous] - x[at]);
    if (Math.abs(left - right) > ROUNDING * (Math.abs(left) + Math.abs(right))) turns += Math.sign(left - right);
  }
  return Math.trunc(turns / 4);
}

/** Checks and copies the arrays, and turns inverted cells. */
export function createCubeMesh(input: CubeMeshInput): CubeMesh {
  const { dimension, regions = [WHOLE_DOMAIN], boundaries = [] } = input;
  if (dimension !== 1 && dimension !== 2) {
    throw new InputError(
      `There is no mesh of cubes of dimension ${dimension}.`,
      "Give 1 for intervals or 2 for quadrilaterals.",
    );
  }
  const corners = 2 ** dimension;
  const vertices = coordinates(input.vertices, dimension, "vertices");
  const vertexCount = vertices.length / dimension;
  const cells = indices(input.cells, corners, vertexCount, "cells");
  const cellCount = cells.length / corners;
  if (cellCount === 0) throw new InputError("The mesh has no cells.", "Give at least one.", "cells");
  const unused = compact(cells, vertexCount).newNumber.indexOf(-1);
  if (unused >= 0) throw new InputError(`Vertex ${unused} belongs to no cell.`, "Remove it.", "vertices");
  requireDistinct(regions, "regions");
  requireDistinct(boundaries, "boundaries");
  const cellRegion = input.cellRegion ?? (regions.length === 1 ? new Int32Array(cellCount) : []);
  requireLength(cellRegion, cellCount, "cellRegion");
  for (let cell = 0; cell < cellCount; cell++) {
    const orientation = orientationOf({ dimension, vertices, cells }, cell);
    if (orientation === 0) {
      throw new InputError(
        `Cell ${cell} is flat or not convex.`,
        "List its corners in order round it, or move them.",
        "cells",
      );
    }
    if (orientation < 0) cells.subarray(corners * cell, corners * (cell + 1)).reverse();
  }
  const mesh = trustedCubes({
    dimension,
    vertices,
    cells,
    regions: regions.map(({ name, tag }) => ({ name, tag })),
    cellRegion: indices(cellRegion, 1, regions.length, "cellRegion"),
    boundaries: boundaries.map(({ name, tag, facets }) => ({
      name,
      tag,
      facets: indices(facets, dimension, vertexCount, `boundary "${name}"`),
    })),
  });
  // Finding the faces refuses cells that overlap.
  faceTopology(mesh);
  for (const { name, facets } of mesh.boundaries) {
    const stray = findFaceNumbers(mesh, facets).indexOf(-1);
    if (stray >= 0)
      throw new InputError(`Facet ${stray} is a side of no cell.`, "Check its vertices.", `boundary "${name}"`);
  }
  return mesh;
}
