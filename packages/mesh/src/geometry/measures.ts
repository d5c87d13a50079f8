import { MeshCache } from "../core/cache";
import type { Mesh, Simplices } from "../core/mesh";

export interface BoundingBox {
  readonly min: readonly number[];
  readonly max: readonly number[];
}

const measures = MeshCache.ofGeometry<Float64Array>();
const diameters = MeshCache.ofGeometry<Float64Array>();
const boxes = MeshCache.ofGeometry<BoundingBox>();

/** The area or volume of each cell, taken with straight sides. */
export function cellMeasures(mesh: Mesh): Float64Array {
  return measures.get(mesh, () => forEachCell(mesh, signedMeasure));
}

export function totalMeasure(mesh: Mesh): number {
  let sum = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) sum += signedMeasure(mesh, cell);
  return sum;
}

/** The length of the longest edge of each cell. */
export function longestEdges(mesh: Mesh): Float64Array {
  return diameters.get(mesh, () => forEachCell(mesh, longestEdge));
}

/** Each cell's measure over that of the regular simplex on its longest edge: 1 at best, and 0 if it is flat. */
export function cellQualities(mesh: Mesh): Float64Array {
  const regular = mesh.dimension === 3 ? Math.SQRT2 / 12 : Math.sqrt(3) / 4;
  const longest = longestEdges(mesh);
  return cellMeasures(mesh).map((measure, cell) => measure / (regular * longest[cell] ** mesh.dimension));
}

export function boundingBox(mesh: Mesh): BoundingBox {
  return boxes.get(mesh, () => boundsOf(mesh.vertices, mesh.spaceDimension));
}

export function boundsOf(points: Float64Array, width: number): BoundingBox {
  const min: number[] = [];
  const max: number[] = [];
  for (let k = 0; k < width; k++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = k; i < points.length; i += width) {
      if (points[i] < low) low = points[i];
      if (points[i] > high) high = points[i];
    }
    min.push(low);
    max.push(high);
  }
  return { min, max };
}

/** The longest side of a box. */
export function extent({ min, max }: BoundingBox): number {
  return Math.max(...max.map((high, k) => high - min[k]));
}

/** Negative for an inverted cell; never so on a surface. */
export function signedMeasure({ dimension, spaceDimension: n, vertices: x, cells }: Simplices, cell: number): number {
  const at = cell * (dimension + 1);
  const a = n * cells[at];
  const b = n * cells[at + 1];
  const c = n * cells[at + 2];
  const ux = x[b] - x[a];
  const uy = x[b + 1] - x[a + 1];
  const vx = x[c] - x[a];
  const vy = x[c + 1] - x[a + 1];
  const nz = ux * vy - uy * vx;
  if (n === 2) return nz / 2;
  const uz = x[b + 2] - x[a + 2];
  const vz = x[c + 2] - x[a + 2];
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  if (dimension === 2) return Math.sqrt(nx * nx + ny * ny + nz * nz) / 2;
  const d = n * cells[at + 3];
  return (nx * (x[d] - x[a]) + ny * (x[d + 1] - x[a + 1]) + nz * (x[d + 2] - x[a + 2])) / 6;
}

export function longestEdge({ dimension, spaceDimension, vertices, cells }: Simplices, cell: number): number {
  const at = cell * (dimension + 1);
  let longest = 0;
  for (let i = 0; i < dimension; i++) {
    for (let j = i + 1; j <= dimension; j++) {
      longest = Math.max(longest, squaredDistance(vertices, spaceDimension, cells[at + i], cells[at + j]));
    }
  }
  return Math.sqrt(longest);
}

export function squaredDistance(points: Float64Array, width: number, a: number, b: number): number {
  const dx = points[width * a] - points[width * b];
  const dy = points[width * a + 1] - points[width * b + 1];
  const dz = width === 3 ? points[3 * a + 2] - points[3 * b + 2] : 0;
  return dx * dx + dy * dy + dz * dz;
}

function forEachCell(mesh: Mesh, quantity: (mesh: Simplices, cell: number) => number): Float64Array {
  const values = new Float64Array(mesh.cellCount);
  for (let cell = 0; cell < values.length; cell++) values[cell] = quantity(mesh, cell);
  return values;
}
