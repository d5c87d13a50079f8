import { InputError } from "@proj/runtime";
import { takeRows } from "../core/arrays";
import { requireRoomForMesh } from "../core/capacity";
import { type Dimension, type Mesh, trustedMesh } from "../core/mesh";
import { LOCAL_FACETS } from "../core/reference";
import { facetsAt, withKnownBoundary } from "../topology/boundary";
import { gridAncestry } from "./grid-ancestry";
import { KUHN_SIMPLICES } from "./kuhn";

export interface BoxOptions {
  /** Two coordinates give a rectangle, and three a box. */
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** The number of squares or cubes along every side, or along each. */
  readonly cells: number | readonly number[];
}

export const SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

/**
 * A grid with each square or cube cut around its diagonal from the lowest corner to the highest. Vertices are
 * lexicographic, x varying fastest. The boundaries are `xmin`, `xmax`, `ymin`, ..., with tags from 1.
 */
export function box(options: BoxOptions): Mesh {
  const counts = checkedCounts(options);
  const dimension = counts.length as Dimension;
  const cellCount = counts.reduce((product, n) => product * n, KUHN_SIMPLICES[dimension].length);
  const vertexCount = counts.reduce((product, n) => product * (n + 1), 1);
  requireRoomForMesh(dimension, cellCount, vertexCount);

  const vertices = gridVertices(options, counts, vertexCount);
  const cells = gridCells(dimension, counts, cellCount);
  const { slots, ofSide } = outerFacets(dimension, counts);
  const boundary = facetsAt({ dimension, cells }, slots);
  const boundaries = ofSide.map((rows, side) => ({
    name: SIDES[side],
    tag: side + 1,
    facets: takeRows(boundary.vertices, dimension, rows),
  }));
  const ancestry = gridAncestry(counts);
  const mesh = trustedMesh({ dimension, spaceDimension: dimension, vertices, cells, boundaries, ancestry });
  return withKnownBoundary(mesh, boundary);
}

export function requireCorners(min: readonly number[], max: readonly number[]): void {
  if (![2, 3].includes(min.length) || max.length !== min.length) {
    throw new InputError(
      `The box has ${min.length} coordinates in min and ${max.length} in max.`,
      "Give two in both, or three in both.",
    );
  }
  if (!min.every((low, k) => low < max[k] && Number.isFinite(max[k] - low))) {
    throw new InputError(
      `The box from [${min.join(", ")}] to [${max.join(", ")}] is empty or infinite.`,
      "Make each coordinate of max greater than that of min, and both finite.",
    );
  }
}

function checkedCounts({ min, max, cells }: BoxOptions): readonly number[] {
  requireCorners(min, max);
  const counts = typeof cells === "number" ? min.map(() => cells) : cells;
  if (counts.length !== min.length || !counts.every((n) => Number.isInteger(n) && n >= 1)) {
    throw new InputError(
      `The box cannot have ${cells} cells a side.`,
      `Give a whole number of at least 1, or a list of ${min.length} of them.`,
    );
  }
  return counts;
}

function gridVertices({ min, max }: BoxOptions, counts: readonly number[], vertexCount: number): Float64Array {
  const [xs, ys, zs] = counts.map((n, k) =>
    Float64Array.from({ length: n + 1 }, (_, i) => (i === n ? max[k] : min[k] + ((max[k] - min[k]) * i) / n)),
  );
  const width = counts.length;
  const vertices = new Float64Array(width * vertexCount);
  const fillRow = (row: number): void => {
    const y = ys[row % ys.length];
    const z = width === 3 ? zs[Math.floor(row / ys.length)] : y;
    for (let i = 0, at = row * xs.length * width; i < xs.length; i++, at += width) {
      vertices[at] = xs[i];
      vertices[at + 1] = y;
      vertices[at + width - 1] = z;
    }
  };
  for (let row = 0; row * xs.length < vertexCount; row++) fillRow(row);
  return vertices;
}

function gridCells(dimension: Dimension, [nx, ny, nz = 1]: readonly number[], cellCount: number): Int32Array {
  const offsets = KUHN_SIMPLICES[dimension]
    .flat()
    .map((corner) => (corner & 1) + (nx + 1) * (((corner >> 1) & 1) + (ny + 1) * (corner >> 2)));
  const cells = new Int32Array((dimension + 1) * cellCount);
  const rowLength = nx * offsets.length;
  for (let i = 0; i < rowLength; i++) cells[i] = offsets[i % offsets.length] + Math.floor(i / offsets.length);
  for (let row = 1; row < ny * nz; row++)
    repeatFirstRow(cells, rowLength, row, (nx + 1) * (row + Math.floor(row / ny)));
  return cells;
}

function repeatFirstRow(cells: Int32Array, rowLength: number, row: number, shift: number): void {
  for (let i = 0, at = row * rowLength; i < rowLength; i++) cells[at + i] = cells[i] + shift;
}

/** The slots of the boundary facets, ascending, and which of those lie on each side. */
function outerFacets(dimension: Dimension, counts: readonly number[]): { slots: number[]; ofSide: number[][] } {
  const [nx, ny, nz = 1] = counts;
  const ofSide: number[][] = SIDES.slice(0, 2 * dimension).map(() => []);
  // For each facet of each simplex of a cube, the side of the cube on which it lies, or -1.
  const sideOf = KUHN_SIMPLICES[dimension].flatMap((simplex) =>
    LOCAL_FACETS[dimension].map((facet) =>
      ofSide.findIndex((_, side) => facet.every((k) => ((simplex[k] >> (side >> 1)) & 1) === (side & 1))),
    ),
  );
  const ends = (i: number, n: number): number => (i === 0 ? 1 : 0) | (i === n - 1 ? 2 : 0);
  const slots: number[] = [];
  const addCube = (cube: number, exposed: number): void => {
    for (let k = 0; k < sideOf.length; k++) {
      if (sideOf[k] < 0 || !((exposed >> sideOf[k]) & 1)) continue;
      ofSide[sideOf[k]].push(slots.length);
      slots.push(cube * sideOf.length + k);
    }
  };
  for (let row = 0; row < ny * nz; row++) {
    const exposed = (ends(row % ny, ny) << 2) | (dimension === 3 ? ends(Math.floor(row / ny), nz) << 4 : 0);
    const stride = exposed ? 1 : Math.max(1, nx - 1);
    for (let i = 0; i < nx; i += stride) addCube(row * nx + i, exposed | ends(i, nx));
  }
  return { slots, ofSide };
}
