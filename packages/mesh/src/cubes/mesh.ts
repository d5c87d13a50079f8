import { InputError } from "@proj/runtime";
import type { Boundary, Group, Mesh } from "../core/mesh";
import { LOCAL_FACETS } from "../core/reference";

/** A conforming mesh of images of the unit cube: intervals, or convex quadrilaterals. Nothing may write to its arrays. */
export interface CubeMesh {
  readonly cellShape: "cube";
  readonly dimension: 1 | 2;
  readonly spaceDimension: 1 | 2;
  readonly vertexCount: number;
  readonly cellCount: number;
  /** Interleaved coordinates. */
  readonly vertices: Float64Array;
  /** The corners of each cell: from left to right, or anticlockwise. */
  readonly cells: Int32Array;
  readonly regions: readonly Group[];
  /** For each cell, an index into `regions`. */
  readonly cellRegion: Int32Array;
  readonly boundaries: readonly Boundary[];
  /** On a logically rectangular mesh, the cells along each axis. Cell (i, j) is number `i + grid[0] * j`. */
  readonly grid?: readonly number[];
  /** On a refined mesh, the coarser mesh and the cell of it that holds each cell. */
  readonly parent?: { readonly mesh: CubeMesh; readonly ofCell: Int32Array };
}

/** A mesh of simplices or of cubes. */
export type AnyMesh = Mesh | CubeMesh;

export type CellShape = "simplex" | "cube";

export const isCubeMesh = (mesh: AnyMesh): mesh is CubeMesh => "cellShape" in mesh;

/** The cell that all others are images of. An interval counts as a cube. */
export interface ReferenceCell {
  readonly shape: CellShape;
  readonly dimension: number;
  /** The reference coordinates of each corner. */
  readonly corners: readonly (readonly number[])[];
  /** The corners of each side, oriented outward. */
  readonly sides: readonly (readonly number[])[];
}

// biome-ignore format: a row for each cell
const CELLS: readonly ReferenceCell[] = [
  { shape: "cube", dimension: 1, corners: [[0], [1]], sides: [[0], [1]] },
  { shape: "cube", dimension: 2, corners: [[0, 0], [1, 0], [1, 1], [0, 1]], sides: [[0, 1], [1, 2], [2, 3], [3, 0]] },
  { shape: "simplex", dimension: 2, corners: [[0, 0], [1, 0], [0, 1]], sides: LOCAL_FACETS[2] },
  { shape: "simplex", dimension: 3, corners: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], sides: LOCAL_FACETS[3] },
];

/** The reference cell of a mesh or of an element. Without a `cellShape`, it is a simplex. */
export function referenceCell(of: { readonly dimension: number; readonly cellShape?: CellShape }): ReferenceCell {
  const { dimension, cellShape = "simplex" } = of;
  const cell = CELLS.find((each) => each.shape === cellShape && each.dimension === dimension);
  if (cell) return cell;
  throw new InputError(
    `There is no ${cellShape} of dimension ${dimension}.`,
    "Use cubes of dimension 1 or 2, or simplices of dimension 2 or 3.",
  );
}
