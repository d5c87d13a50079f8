import type { Shape } from "../curved/shape";

export type Dimension = 2 | 3;

/** A name and a number, by either of which a user refers to part of a mesh. */
export interface Group {
  readonly name: string;
  readonly tag: number;
}

/** Every cell is in one region. Where the groups of a file overlap, each of them stands for several regions. */
export interface Region extends Group {
  /** The groups that hold the region, unless it is just one group that overlaps no other. */
  readonly within?: readonly Group[];
}

/** A named set of facets, on the outside of the mesh or within it. Two boundaries may share facets. */
export interface Boundary extends Group {
  /** `dimension` vertices a facet. Generators orient them outward; those of a file are as the file has them. */
  readonly facets: Int32Array;
}

/** Geometry of higher order: each cell is the Lagrange interpolant of its nodes. */
export interface CurvedGeometry {
  readonly order: number;
  /** Interleaved coordinates, `spaceDimension` a node. The corners are among them, under numbers of their own. */
  readonly nodes: Float64Array;
  /** The nodes of each cell, in the order of `referenceNodes(dimension, order)`. */
  readonly cellNodes: Int32Array;
}

/** How the vertices of one level of a hierarchy come from those of the next coarser one. */
export interface RefinementStep {
  readonly coarseVertexCount: number;
  /**
   * For each finer vertex, the two coarse ones whose midpoint it is (before any move onto a curved shape), or the same
   * one twice. Each level has its own numbering.
   */
  readonly parents: Int32Array;
}

/** A conforming mesh of simplices. Nothing may write to its arrays: derived meshes and caches share them. */
export interface Mesh {
  /** 2 for triangles, 3 for tetrahedra. */
  readonly dimension: Dimension;
  /** Triangles in 3-space are a surface. */
  readonly spaceDimension: Dimension;
  readonly vertexCount: number;
  readonly cellCount: number;
  /** Interleaved coordinates, `spaceDimension` a vertex. */
  readonly vertices: Float64Array;
  /** `dimension + 1` vertices a cell, positively oriented unless the mesh is a surface. */
  readonly cells: Int32Array;
  readonly regions: readonly Region[];
  /** For each cell, an index into `regions`. */
  readonly cellRegion: Int32Array;
  readonly boundaries: readonly Boundary[];
  readonly curved?: CurvedGeometry;
  readonly shape?: Shape;
  /** The finest step first; empty when there is no hierarchy. */
  readonly ancestry: readonly RefinementStep[];
}

/** Coordinates and cells alone, which is all that measuring a cell takes. */
export type Simplices = Pick<Mesh, "dimension" | "spaceDimension" | "vertices" | "cells">;

/** The share of a coordinate's size that may be rounding. */
export const ROUNDING = 8 * Number.EPSILON;

/** The one region of a mesh that names none. */
export const WHOLE_DOMAIN: Group = { name: "domain", tag: 1 };

/** Wraps arrays that are right by construction, with no check and no copy. */
export function trustedMesh(parts: Simplices & Partial<Omit<Mesh, "vertexCount" | "cellCount">>): Mesh {
  const { dimension, spaceDimension, vertices, cells, curved, shape } = parts;
  const cellCount = cells.length / (dimension + 1);
  return Object.freeze({
    dimension,
    spaceDimension,
    vertexCount: vertices.length / spaceDimension,
    cellCount,
    vertices,
    cells,
    regions: parts.regions ?? [WHOLE_DOMAIN],
    cellRegion: parts.cellRegion ?? new Int32Array(cellCount),
    boundaries: parts.boundaries ?? [],
    ancestry: parts.ancestry ?? [],
    ...(curved && { curved }),
    ...(shape && { shape }),
  });
}
