import { InputError } from "@proj/runtime";
import { requireRoomForMesh } from "../core/capacity";
import { type Dimension, type Mesh, trustedMesh } from "../core/mesh";
import { ellipsoids, levelSurface } from "../curved/shape";
import { facetsAt, loneSlot, withKnownBoundary } from "../topology/boundary";
import { coarseBall } from "./coarse-ball";
import { KUHN_SIMPLICES } from "./kuhn";
import { withBoundaries } from "./parts";
import { evenShells, fittedShells, resolutionFor, type Shell } from "./shells";

/** Concentric layers about the origin. Give either `size` or `cells`. */
export interface BallOptions {
  /** The outer radius of each layer, ascending. */
  readonly radii: readonly number[];
  /** The mean edge is about this or less; in a very coarse sphere, up to a quarter more. */
  readonly size?: number;
  /** An even number n: the cube of n cells a side, with each vertex x moved to x |x|_inf / |x|_2. */
  readonly cells?: number;
}

/** Above this size, as a share of the radius, the steps between one lattice and the next are too large. */
const COARSE = 0.34;

/** A ball of tetrahedra with regions `layer1`, `layer2`, ... from the centre, and the boundary `outer`. */
export function sphere(options: BallOptions): Mesh {
  const { radii, size = 0, cells } = options;
  requireRadii(radii);
  const parts = cells === undefined && size > COARSE * radii[radii.length - 1] && coarseBall(radii, size);
  if (!parts) return ball(3, options);
  const mesh = trustedMesh({ ...parts, dimension: 3, spaceDimension: 3, ...layersOf(3, radii) });
  return withBoundaries(mesh, ["outer"], () => 0);
}

/** As `sphere`, in the plane. */
export function disk(options: BallOptions): Mesh {
  requireRadii(options.radii);
  return ball(2, options);
}

function ball(dimension: Dimension, options: BallOptions): Mesh {
  const shells = plannedShells(dimension, options);
  const firstVertex = [0];
  const firstCell = [0];
  shells.forEach(({ resolution }, s) => {
    firstVertex.push(firstVertex[s] + pointsOnShell(dimension, resolution));
    if (s > 0) firstCell.push(firstCell[s - 1] + cellsBetween(dimension, shells[s - 1], shells[s]));
  });
  const vertexCount = firstVertex[shells.length];
  const cellCount = firstCell[shells.length - 1];
  requireRoomForMesh(dimension, cellCount, vertexCount);

  const vertices = new Float64Array(dimension * vertexCount);
  const cells = new Int32Array((dimension + 1) * cellCount);
  const cellRegion = new Int32Array(cellCount);
  for (let s = 1; s < shells.length; s++) {
    placeVertices(dimension, shells[s], vertices.subarray(dimension * firstVertex[s]));
    joinShells(
      dimension,
      shells[s - 1],
      shells[s],
      firstVertex[s - 1],
      cells.subarray((dimension + 1) * firstCell[s - 1]),
    );
    cellRegion.fill(shells[s].layer, firstCell[s - 1], firstCell[s]);
  }
  const slots = outerSlots(dimension, cells, firstCell[shells.length - 2], firstVertex[shells.length - 1]);
  const boundary = facetsAt({ dimension, cells }, slots);
  const mesh = trustedMesh({
    dimension,
    spaceDimension: dimension,
    vertices,
    cells,
    cellRegion,
    boundaries: [{ name: "outer", tag: 1, facets: boundary.vertices }],
    ...layersOf(dimension, options.radii),
  });
  return withKnownBoundary(mesh, boundary);
}

function layersOf(dimension: Dimension, radii: readonly number[]): Pick<Mesh, "regions" | "shape"> {
  const layers = ellipsoids([0, 0, 0], new Array<number>(dimension).fill(1));
  return {
    regions: radii.map((_, i) => ({ name: `layer${i + 1}`, tag: i + 1 })),
    shape: { surfaces: radii.map((radius) => levelSurface(layers, radius)), layers },
  };
}

function requireRadii(radii: readonly number[]): void {
  if (radii.length === 0 || !radii.every((radius, i) => radius > (radii[i - 1] ?? 0) && radius < Infinity)) {
    throw new InputError(
      `The radii are [${radii.join(", ")}].`,
      "Give positive radii, from the smallest to the largest.",
    );
  }
}

function plannedShells(dimension: Dimension, { radii, size, cells }: BallOptions): Shell[] {
  // The plan itself could be too long to hold, so the least that it leads to is checked first.
  const requireRoom = (resolution: number): void =>
    requireRoomForMesh(
      dimension,
      KUHN_SIMPLICES[dimension].length * (2 * resolution) ** dimension,
      (2 * resolution + 1) ** dimension,
    );
  if (size !== undefined && cells === undefined) {
    if (!(size > 0)) throw new InputError(`The size of the cells is ${size}.`, "Give a positive length.");
    requireRoom(resolutionFor(radii[radii.length - 1], size));
    return fittedShells(radii, size);
  }
  if (cells !== undefined && size === undefined) {
    if (!(cells >= 2 && cells % 2 === 0)) {
      throw new InputError(`There cannot be ${cells} cells across.`, "Give an even number, at least 2.");
    }
    requireRoom(cells / 2);
    return evenShells(radii, cells / 2);
  }
  throw new InputError("A sphere or disk needs one measure of its cells.", "Give either size or cells.");
}

function pointsOnShell(dimension: Dimension, k: number): number {
  return k === 0 ? 1 : (2 * k + 1) ** dimension - (2 * k - 1) ** dimension;
}

function cellsBetween(dimension: Dimension, { resolution: k }: Shell, outer: Shell): number {
  const cubes = outer.resolution > k ? (k + 1) ** dimension - k ** dimension : dimension * k ** (dimension - 1);
  return 2 ** dimension * cubes * KUHN_SIMPLICES[dimension].length;
}

/** The lexicographic rank of a lattice point among those on the surface of [-k, k]^d. */
function rankOnShell(dimension: Dimension, k: number, x: number, y: number, z: number): number {
  const side = 2 * k + 1;
  const before = dimension === 2 || z === -k ? 0 : side * side + 8 * k * (z + k - 1);
  if (dimension === 3 && Math.abs(z) === k) return before + side * (y + k) + x + k;
  if (y === -k) return before + x + k;
  return before + side + 2 * (y + k - 1) + (y === k ? x + k : x > 0 ? 1 : 0);
}

/** Visits, in lexicographic order, the points of [low, high]^d that have a coordinate at either end. */
function forEachOnSurface(
  dimension: Dimension,
  low: number,
  high: number,
  visit: (x: number, y: number, z: number) => void,
): void {
  const isEnd = (i: number): boolean => i === low || i === high;
  for (let z = dimension === 3 ? low : 0; z <= (dimension === 3 ? high : 0); z++) {
    for (let y = low; y <= high; y++) {
      const stride = isEnd(y) || (dimension === 3 && isEnd(z)) ? 1 : high - low;
      for (let x = low; x <= high; x += stride) visit(x, y, z);
    }
  }
}

function placeVertices(dimension: Dimension, { radius, resolution }: Shell, vertices: Float64Array): void {
  let at = 0;
  forEachOnSurface(dimension, -resolution, resolution, (x, y, z) => {
    const factor = radius / Math.sqrt(x * x + y * y + z * z);
    vertices[at++] = factor * x;
    vertices[at++] = factor * y;
    if (dimension === 3) vertices[at++] = factor * z;
  });
}

/**
 * Fills the gap between two shells with the layer of lattice cubes around the inner one, each cut around its diagonal
 * from the corner nearest the origin. Between shells of one resolution, the cubes along the lattice's edges collapse.
 */
function joinShells(dimension: Dimension, inner: Shell, outer: Shell, firstInner: number, cells: Int32Array): void {
  const k = inner.resolution;
  const firstOuter = firstInner + pointsOnShell(dimension, k);
  const simplices = KUHN_SIMPLICES[dimension];
  const corners = new Int32Array(2 ** dimension);
  const along = (cube: number, far: number): number => (cube < 0 ? cube + 1 - far : cube + far);
  const outside = (cube: number): number => (cube === k || cube === -k - 1 ? 1 : 0);
  const clamp = (i: number): number => Math.max(-outer.resolution, Math.min(outer.resolution, i));
  let at = 0;
  forEachOnSurface(dimension, -k - 1, k, (cx, cy, cz) => {
    if (outer.resolution === k && outside(cx) + outside(cy) + outside(cz) > 1) return;
    for (let corner = 0; corner < corners.length; corner++) {
      const x = along(cx, corner & 1);
      const y = along(cy, (corner >> 1) & 1);
      const z = along(cz, corner >> 2);
      corners[corner] =
        Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > k
          ? firstOuter + rankOnShell(dimension, outer.resolution, clamp(x), clamp(y), clamp(z))
          : firstInner + rankOnShell(dimension, k, x, y, z);
    }
    const mirrored = (cx ^ cy ^ cz) < 0;
    for (const simplex of simplices) {
      for (let i = 0; i <= dimension; i++) cells[at++] = corners[simplex[mirrored && i % 2 === 0 ? 2 - i : i]];
    }
  });
}

/** A cell has a facet on the boundary if just one of its vertices is not on the outermost shell. */
function outerSlots(dimension: Dimension, cells: Int32Array, firstCell: number, firstVertex: number): number[] {
  const isInside = (vertex: number): boolean => vertex < firstVertex;
  const slots: number[] = [];
  for (let at = firstCell * (dimension + 1); at < cells.length; at += dimension + 1) {
    const slot = loneSlot(cells, at, dimension + 1, isInside);
    if (slot >= 0) slots.push(slot);
  }
  return slots;
}
