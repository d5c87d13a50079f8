import { InputError } from "@proj/runtime";
import { MeshCache } from "../core/cache";
import { type Mesh, ROUNDING } from "../core/mesh";
import { boundingBox, extent } from "../geometry/measures";
import { barycentricIn, SLACK } from "./barycentric";
import { CellTree } from "./cell-tree";
import { CurvedCells } from "./curved-cells";
import { POINTS_PER_SCAN, scanCells } from "./scan";

export interface Locations {
  /** The cell that holds each point, or -1 outside. A point between cells gets the one with the lowest number. */
  readonly cell: Int32Array;
  /**
   * `dimension + 1` weights a point, for the vertices of its cell: none negative, with sum 1. Zeros outside.
   * In a curved cell they are those of the reference point that is mapped to it.
   */
  readonly barycentric: Float64Array;
}

/** Finds points, given as interleaved coordinates with `spaceDimension` a point. */
export type Locator = (points: ArrayLike<number>) => Locations;

/** A tree costs about as much to build as this many scans. */
const SCANS_PER_TREE = 24;

const locators = MeshCache.ofGeometry<Locator>();

export function locate(mesh: Mesh, points: ArrayLike<number>): Locations {
  return locator(mesh)(points);
}

/** The first few points are found by scanning the cells, and a tree is built once it pays. The answers are the same. */
export function locator(mesh: Mesh): Locator {
  return locators.get(mesh, () => {
    const { dimension, spaceDimension } = mesh;
    const margin = searchMargin(mesh);
    const curved = mesh.curved && new CurvedCells(mesh);
    let scans = 0;
    let tree: CellTree | undefined;
    return (points) => {
      const count = pointCount(points, spaceDimension);
      const found = new Int32Array(count).fill(-1);
      const barycentric = new Float64Array((dimension + 1) * count);
      const weights = new Float64Array(dimension + 1);
      const offer = (point: number, cell: number): void => {
        if (found[point] >= 0 && found[point] < cell) return;
        const isInside = curved
          ? curved.holds(cell, points, point, margin, weights)
          : barycentricIn(mesh, cell, points, point, weights);
        if (!isInside) return;
        found[point] = cell;
        barycentric.set(weights, (dimension + 1) * point);
      };
      scans += Math.ceil(count / POINTS_PER_SCAN);
      if (!curved && scans <= SCANS_PER_TREE) {
        for (let first = 0; first < count; first += POINTS_PER_SCAN) scanCells(mesh, points, first, margin, offer);
      } else {
        tree ??= new CellTree(mesh, curved?.boxes.slice());
        for (let point = 0; point < count; point++) tree.visit(points, point, margin, offer);
      }
      return { cell: found, barycentric };
    };
  });
}

/** A distance beyond which no cell of the mesh accepts a point. */
export function searchMargin(mesh: Mesh): number {
  const bounds = boundingBox(mesh);
  const reach = Math.max(...bounds.min.map(Math.abs), ...bounds.max.map(Math.abs));
  return 16 * (SLACK * extent(bounds) + ROUNDING * reach);
}

function pointCount(points: ArrayLike<number>, width: number): number {
  const remedy = `Give a flat list of finite numbers, ${width} for each point.`;
  if (points.length % width !== 0) throw new InputError(`The points have ${points.length} coordinates in all.`, remedy);
  for (let i = 0; i < points.length; i++) {
    if (!Number.isFinite(points[i])) throw new InputError(`A point has the coordinate ${points[i]}.`, remedy);
  }
  return points.length / width;
}
