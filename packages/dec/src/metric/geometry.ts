import { cellMeasures, type Mesh } from "@proj/mesh";
import { orientedVertices } from "../topology/incidence";

/** The numbers that stand for a k-form at a point: a value, a density, or a vector in space. */
export const componentCount = ({ dimension, spaceDimension }: Mesh, k: number): number =>
  k === 0 || k === dimension ? 1 : spaceDimension;

/** Writes the vector from one vertex to another, with three components in the plane too. */
export function difference(
  { vertices, spaceDimension: s }: Mesh,
  from: number,
  to: number,
  out: Float64Array,
  at: number,
): void {
  for (let c = 0; c < 3; c++) out[at + c] = c < s ? vertices[s * to + c] - vertices[s * from + c] : 0;
}

export const dot = (p: Float64Array, i: number, q: Float64Array, j: number): number =>
  p[i] * q[j] + p[i + 1] * q[j + 1] + p[i + 2] * q[j + 2];

function cross(v: Float64Array, i: number, j: number, factor: number, out: Float64Array, at: number): void {
  out[at] = factor * (v[i + 1] * v[j + 2] - v[i + 2] * v[j + 1]);
  out[at + 1] = factor * (v[i + 2] * v[j] - v[i] * v[j + 2]);
  out[at + 2] = factor * (v[i] * v[j + 1] - v[i + 1] * v[j]);
}

/**
 * For each k-simplex, the integral over it of each constant k-form with one component 1: that is 1, the vector along
 * an edge, the area times the normal of a face, or the measure of a cell. Read only.
 */
export function extents(mesh: Mesh, k: number): Float64Array {
  if (k === 0) return new Float64Array(mesh.vertexCount).fill(1);
  if (k === mesh.dimension) return cellMeasures(mesh);
  const corners = orientedVertices(mesh, k);
  const s = mesh.spaceDimension;
  const all = new Float64Array((corners.length / (k + 1)) * s);
  const sides = new Float64Array(6);
  for (let first = 0, at = 0; first < corners.length; first += k + 1, at += s) {
    for (let i = 0; i < k; i++) difference(mesh, corners[first], corners[first + i + 1], sides, 3 * i);
    if (k === 2) cross(sides, 0, 3, 0.5, all, at);
    else for (let c = 0; c < s; c++) all[at + c] = sides[c];
  }
  return all;
}

/** 1 for a vertex, and then lengths, areas and volumes. */
export function simplexMeasures(mesh: Mesh, k: number): Float64Array {
  const all = extents(mesh, k);
  const components = componentCount(mesh, k);
  return new Float64Array(all.length / components).map((_, simplex) => {
    let square = 0;
    for (let c = 0; c < components; c++) square += all[simplex * components + c] ** 2;
    return Math.sqrt(square);
  });
}

/** One cell at a time, with three numbers for each of its vertices. */
export class CellFrame {
  /** Relative to vertex 0. A triangle has a normal in the place of a fourth vertex. */
  readonly corners = new Float64Array(12);
  /** Of the barycentric coordinates; on a surface they are tangent. */
  readonly gradients = new Float64Array(12);

  constructor(private readonly mesh: Mesh) {}

  moveTo(cell: number): void {
    const { mesh, corners, gradients } = this;
    const n = mesh.dimension;
    const first = cell * (n + 1);
    for (let i = 1; i <= n; i++) difference(mesh, mesh.cells[first], mesh.cells[first + i], corners, 3 * i);
    if (n === 2) cross(corners, 3, 6, 1, corners, 9);
    cross(corners, 3, 6, 1, gradients, 9);
    const inverse = 1 / dot(corners, 9, gradients, 9);
    cross(corners, 6, 9, inverse, gradients, 3);
    cross(corners, 9, 3, inverse, gradients, 6);
    cross(corners, 3, 6, n === 3 ? inverse : 0, gradients, 9);
    for (let c = 0; c < 3; c++) gradients[c] = -gradients[3 + c] - gradients[6 + c] - gradients[9 + c];
  }
}
