import { InputError, Resource, type Scope } from "@proj/runtime";
import { binCells, measureSimplices, placeCells } from "../generated/simplices";
import type { Boxes } from "./function";

/** Segments, triangles or tetrahedra: the cells of a mesh, or some of its facets. */
export interface Simplices {
  readonly dimension: number;
  readonly spaceDimension: number;
  /** Interleaved coordinates. */
  readonly vertices: Float64Array;
  /** `dimension + 1` vertices for each simplex. */
  readonly cells: Int32Array;
}

/** Some of the simplices, as a list of their own on the same vertices. */
export function takeSimplices(simplices: Simplices, members: Int32Array): Simplices {
  const { dimension, spaceDimension, vertices } = simplices;
  const corners = dimension + 1;
  const cells = new Int32Array(members.length * corners);
  for (let i = 0; i < members.length; i++)
    for (let k = 0; k < corners; k++) cells[i * corners + k] = simplices.cells[members[i] * corners + k];
  return { dimension, spaceDimension, vertices, cells };
}

/** Simplices by the coordinates of their corners, as [simplex][corner][axis]. */
export interface Placed {
  readonly count: number;
  readonly corners: number;
  readonly axes: number;
  readonly places: Float64Array;
}

export const unset = (scope: Scope, length: number): Float64Array => scope.array(Float64Array, length, { zero: false });

function requireSimplices({ dimension, spaceDimension, vertices, cells }: Simplices): void {
  if (![1, 2, 3].includes(dimension) || ![1, 2, 3].includes(spaceDimension) || dimension > spaceDimension) {
    throw new InputError(
      `There are no simplices of dimension ${dimension} in a space of dimension ${spaceDimension}.`,
      "Give segments, triangles or tetrahedra in at most three dimensions.",
    );
  }
  const vertexCount = vertices.length / spaceDimension;
  let fits = Number.isInteger(vertexCount) && cells.length % (dimension + 1) === 0;
  for (let i = 0; i < cells.length && fits; i++) fits = cells[i] >= 0 && cells[i] < vertexCount;
  if (!fits) {
    throw new InputError(
      "The simplices do not match their vertices.",
      `Give ${spaceDimension} coordinates for each vertex, and ${dimension + 1} vertex numbers from 0 for each simplex.`,
    );
  }
}

/** Simplices that are checked, measured and held in kernel memory. */
export class SimplexList extends Resource implements Simplices {
  readonly dimension: number;
  readonly spaceDimension: number;
  readonly vertices: Float64Array;
  readonly cells: Int32Array;
  readonly count: number;
  readonly corners: number;
  readonly vertexCount: number;
  readonly measures: Float64Array;
  readonly measure: number;
  /** The numbers from 0 up to `count`, whose subarrays are batches. */
  readonly all: Int32Array;

  constructor(simplices: Simplices) {
    super();
    requireSimplices(simplices);
    this.dimension = simplices.dimension;
    this.spaceDimension = simplices.spaceDimension;
    this.vertices = this.scope.hold(simplices.vertices);
    this.cells = this.scope.hold(simplices.cells);
    this.corners = this.dimension + 1;
    this.count = this.cells.length / this.corners;
    this.vertexCount = this.vertices.length / this.spaceDimension;
    this.measures = unset(this.scope, this.count);
    this.all = this.scope.i32(this.count);
    const { count, corners, vertices, cells, measures, all } = this;
    measureSimplices({ count, grain: 8192 }, { corners, axes: this.spaceDimension, vertices, cells, measures });
    let measure = 0;
    for (let i = 0; i < count; i++) {
      all[i] = i;
      measure += measures[i];
    }
    this.measure = measure;
  }

  /** The side of a cell over that of the whole, if these were a cube cut evenly. */
  get fineness(): number {
    return Math.min(1, ([1, 2, 6][this.dimension - 1] / this.count) ** (1 / this.dimension));
  }

  place(list: Int32Array, scope: Scope): Placed {
    const { corners, spaceDimension: axes, vertices, cells } = this;
    const count = list.length;
    const places = unset(scope, count * corners * axes);
    placeCells({ count, grain: 2048 }, { corners, axes, vertices, cells, list, places });
    return { count, corners, axes, places };
  }

  /** Groups of neighbours, by a grid with `side` bins along each axis: a box around each, and the group of each simplex. */
  groups(side: number): { boxes: Boxes; groupOf: Int32Array } {
    const { count, corners, spaceDimension: axes, vertices, cells } = this;
    const groupOf = new Int32Array(count);
    // Outer bins take in what lies beyond, so some of the cells are enough to lay out the grid.
    const extent = new Float64Array(2 * axes).fill(Infinity, 0, axes).fill(-Infinity, axes);
    for (let n = 0; n < cells.length; n += count > 4096 ? 61 : 1) {
      for (let axis = 0; axis < axes; axis++) {
        extent[axis] = Math.min(extent[axis], vertices[cells[n] * axes + axis]);
        extent[axes + axis] = Math.max(extent[axes + axis], vertices[cells[n] * axes + axis]);
      }
    }
    const binCount = side ** axes;
    const ends = [Infinity, -Infinity].map((end) => new Float64Array(axes * binCount).fill(end));
    binCells({
      count,
      corners,
      axes,
      side,
      binCount,
      extent,
      vertices,
      cells,
      bins: groupOf,
      lower: ends[0],
      upper: ends[1],
    });
    const [lower, upper] = ends.map((end) => end.filter(Number.isFinite));
    let used = 0;
    const numbers = Int32Array.from(ends[0].subarray(0, binCount), (x) => (Number.isFinite(x) ? used++ : -1));
    for (let i = 0; i < count; i++) groupOf[i] = numbers[groupOf[i]];
    return { boxes: { count: used, dimension: axes, lower, upper }, groupOf };
  }
}

export function boxesAround({ count, corners, axes, places }: Placed): Boxes {
  const [lower, upper] = [Infinity, -Infinity].map((end) => new Float64Array(axes * count).fill(end));
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < axes; axis++) {
      const slot = axis * count + i;
      for (let k = 0; k < corners; k++) {
        const x = places[(i * corners + k) * axes + axis];
        if (x < lower[slot]) lower[slot] = x;
        if (x > upper[slot]) upper[slot] = x;
      }
    }
  }
  return { count, dimension: axes, lower, upper };
}
