import { InputError, type Progress } from "@proj/runtime";
import { takeRows } from "../core/arrays";
import { requireRoomForMesh } from "../core/capacity";
import { type Mesh, type RefinementStep, trustedMesh } from "../core/mesh";
import { exposedSlots, facetsAt, withKnownBoundary } from "../topology/boundary";
import { reordering } from "../topology/reorder";
import { Bisector, WORKING_COPIES } from "./bisector";
import { followCells } from "./curving";
import { withFirstMarks } from "./first-marks";
import { peel } from "./lineage";
import { knownMarks, type Marks, withMarks } from "./marks";
import type { Midpoints } from "./midpoints";

export interface BisectOptions {
  /** How often each marked cell is cut in two; by default once. `dimension` times halve its size. */
  readonly times?: number;
  readonly progress?: Progress;
}

export interface Bisection {
  /** Numbered as by `reorder`. Its `ancestry` is for multigrid, and need not have the input among its levels. */
  readonly mesh: Mesh;
  /** From the input's vertices to the new ones, the finest step first, for `prolong`. */
  readonly steps: readonly RefinementStep[];
  /** For each cell, the cell of the input that it lies in. */
  readonly parentCell: Int32Array;
}

/** Each level of the ancestry drops at least this share of its vertices, which keeps the total size linear. */
const LEAST_COARSENING = 0.3;

/**
 * Cuts the marked cells, and as many others as keep the mesh conforming. `marked` is a list of cells if an `Int32Array`,
 * and a flag for each cell if a `Uint8Array`. The domain stays as it is, so `curved` cells are divided along
 * their curves, and `shape` is dropped.
 */
export function bisect(mesh: Mesh, marked: Int32Array | Uint8Array, options: BisectOptions = {}): Bisection {
  const owed = cutsOwed(mesh, marked, options.times ?? 1);
  const coarse = knownMarks(mesh) ? mesh : withFirstMarks(mesh);
  const bisector = new Bisector(coarse, knownMarks(coarse) as Marks, owed);
  for (let pass = 1; bisector.sweep(); pass++) options.progress?.(0.5 - 0.5 / (pass + 1));
  if (bisector.count === mesh.cellCount) return { mesh, steps: [], parentCell: bisector.origins };

  const unordered = meshOf(bisector, coarse);
  const { mesh: ordered, vertexOrder, cellOrder } = reordering(unordered);
  options.progress?.(0.9);
  const [finest, ...others] = peel((knownMarks(unordered) as Marks).parents, mesh.vertexCount, 0);
  // The copy shares its cells and boundaries, and with them the marks.
  const fine = trustedMesh({ ...ordered, ancestry: peel((knownMarks(ordered) as Marks).parents, 0, LEAST_COARSENING) });
  const parentCell = takeRows(bisector.origins, 1, cellOrder);
  return {
    mesh: mesh.curved ? followCells(mesh, mesh.curved.order, fine, (cell) => parentCell[cell]) : fine,
    steps: [{ ...finest, parents: takeRows(finest.parents, 2, vertexOrder) }, ...others],
    parentCell,
  };
}

function cutsOwed(
  { dimension, cellCount, vertexCount }: Mesh,
  marked: Int32Array | Uint8Array,
  times: number,
): Uint8Array {
  if (!Number.isInteger(times) || times < 0) {
    throw new InputError(`A cell cannot be bisected ${times} times.`, "Give a whole number, 0 or more.");
  }
  const isFlags = marked instanceof Uint8Array;
  if (isFlags && marked.length !== cellCount) {
    const remedy = "Give a flag for each cell, or a list of cells as an Int32Array.";
    throw new InputError(`There are ${marked.length} flags for ${cellCount} cells.`, remedy);
  }
  const owed = new Uint8Array(cellCount);
  let chosen = 0;
  for (let i = 0; i < marked.length; i++) {
    if (isFlags && marked[i] === 0) continue;
    const cell = isFlags ? i : marked[i];
    if (!(cell in owed)) throw new InputError(`There is no cell ${cell}.`, `Mark cells from 0 to ${cellCount - 1}.`);
    if (owed[cell] === 0) chosen++;
    owed[cell] = times;
  }
  const growth = chosen > 0 ? 1 + (chosen / cellCount) * (2 ** times - 1) : 1;
  requireRoomForMesh(dimension, Math.round(growth * cellCount), growth * vertexCount, WORKING_COPIES);
  return owed;
}

function meshOf({ points, count, cells, codes, sides, origins }: Bisector, coarse: Mesh): Mesh {
  const { dimension, spaceDimension, regions } = coarse;
  const split = dimension === 3 ? splitTriangles : splitEdges;
  const mesh = trustedMesh({
    dimension,
    spaceDimension,
    vertices: points.coordinates.subarray(0, spaceDimension * points.count),
    cells: cells.subarray(0, (dimension + 1) * count),
    regions,
    cellRegion: takeRows(coarse.cellRegion, 1, origins.subarray(0, count)),
    boundaries: coarse.boundaries.map((boundary) => ({ ...boundary, facets: split(boundary.facets, points) })),
  });
  withKnownBoundary(mesh, facetsAt(mesh, exposedSlots(sides.subarray(0, count), dimension + 1)));
  return withMarks(mesh, { codes, parents: points.parents.subarray(0, 2 * points.count) });
}

function splitEdges(edges: Int32Array, points: Midpoints): Int32Array {
  const fine: number[] = [];
  const split = (a: number, b: number): void => {
    const middle = points.find(a, b);
    if (middle === 0) fine.push(a, b);
    else {
      split(a, middle);
      split(middle, b);
    }
  };
  for (let at = 0; at < edges.length; at += 2) split(edges[at], edges[at + 1]);
  return Int32Array.from(fine);
}

/** The faces of marked tetrahedra are cut just as marked triangles are. */
function splitTriangles(triangles: Int32Array, points: Midpoints): Int32Array {
  const fine: number[] = [];
  const split = (a: number, b: number, c: number): void => {
    const middle = points.find(a, b);
    if (middle === 0) fine.push(a, b, c);
    else {
      split(c, a, middle);
      split(b, c, middle);
    }
  };
  for (let at = 0; at < triangles.length; at += 3) split(triangles[at], triangles[at + 1], triangles[at + 2]);
  return Int32Array.from(fine);
}
