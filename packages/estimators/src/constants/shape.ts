// Cells in coordinates in which their diffusivity is the identity, so that no bound pays for anisotropy twice.
import { type Diffusivity, isTensor } from "@proj/fem";
import type { Mesh } from "@proj/mesh";

export type Tensor = readonly (readonly number[])[];

/** The lower triangular W with W A W^T = I. */
export function whitening(tensor: Tensor): number[][] {
  const W: number[][] = [];
  const pair = (p: number[], q: number[]): number =>
    p.reduce((sum, pi, i) => sum + pi * q.reduce((row, qj, j) => row + tensor[i][j] * qj, 0), 0);
  for (let i = 0; i < tensor.length; i++) {
    let row: number[] = tensor.map((_, j) => Number(i === j));
    for (const earlier of W) {
      const share = pair(row, earlier);
      row = row.map((value, j) => value - share * earlier[j]);
    }
    const norm = Math.sqrt(pair(row, row));
    W.push(row.map((value) => value / norm));
  }
  return W;
}

/** One cell at a time, with lengths measured by the inverse of its diffusivity A and gradients by A. */
export class CellShape {
  /** The corners less the centroid, three coordinates each. */
  private readonly corners = new Float64Array(12);
  private readonly gradients = new Float64Array(12);
  private readonly maps: Float64Array[];
  private readonly dimension: number;

  constructor(
    private readonly mesh: Mesh,
    private readonly diffusivity: Diffusivity,
  ) {
    this.dimension = mesh.dimension;
    // biome-ignore format: a matrix
    const matrices = isTensor(diffusivity) ? diffusivity.tensors.map(whitening) : [[[1], [0, 1], [0, 0, 1]]];
    this.maps = matrices.map((W) => new Float64Array(9).map((_, k) => W[Math.floor(k / 3)]?.[k % 3] ?? 0));
  }

  load(cell: number): this {
    const { dimension: d, corners: y, diffusivity: A } = this;
    const { vertices: x, cells } = this.mesh;
    const W = this.maps[isTensor(A) && A.ofCell ? A.ofCell[cell] : 0];
    const factor = isTensor(A) ? 1 : 1 / Math.sqrt(typeof A === "number" ? A : A[cell]);
    const origin = d * cells[(d + 1) * cell];
    for (let axis = 0; axis < d; axis++) {
      let sum = 0;
      for (let i = 0; i <= d; i++) {
        const at = d * cells[(d + 1) * cell + i];
        let value = 0;
        for (let j = 0; j <= axis; j++) value += W[3 * axis + j] * (x[at + j] - x[origin + j]);
        sum += y[3 * i + axis] = factor * value;
      }
      for (let i = 0; i <= d; i++) y[3 * i + axis] -= sum / (d + 1);
    }
    return this;
  }

  /** The product of the vectors from the centroid to two corners. */
  dot(i: number, j: number): number {
    return dotOf(this.corners, i, j);
  }

  squaredEdge(i: number, j: number): number {
    return this.dot(i, i) + this.dot(j, j) - 2 * this.dot(i, j);
  }

  /** The mean square distance from the centroid. */
  spread(): number {
    const d = this.dimension;
    let sum = 0;
    for (let i = 0; i <= d; i++) sum += this.dot(i, i);
    return sum / ((d + 1) * (d + 2));
  }

  /** A bound of |z - its mean|^2 over the energy of z in the cell (Payne and Weinberger, 1960). */
  poincare(): number {
    let longest = 0;
    for (let i = 1; i <= this.dimension; i++) {
      for (let j = 0; j < i; j++) longest = Math.max(longest, this.squaredEdge(i, j));
    }
    return longest / Math.PI ** 2;
  }

  /** Sets `out[(d + 1) i + j]` to (A grad l_i) . grad l_j, for the barycentric coordinates l. */
  gradientProducts(out: Float64Array): void {
    const { dimension: d, corners: y, gradients: g } = this;
    // A triangle is the base of a prism of unit height.
    const side = (i: number, axis: number): number => (i > d ? Number(axis === 2) : y[3 * i + axis] - y[axis]);
    g.fill(0);
    for (let i = 1; i <= d; i++) {
      const [p, q] = [(i % 3) + 1, ((i + 1) % 3) + 1];
      let volume = 0;
      for (let axis = 0; axis < 3; axis++) {
        const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
        g[3 * i + axis] = side(p, a) * side(q, b) - side(p, b) * side(q, a);
        volume += g[3 * i + axis] * side(i, axis);
      }
      for (let axis = 0; axis < 3; axis++) {
        g[3 * i + axis] /= volume;
        g[axis] -= g[3 * i + axis];
      }
    }
    for (let i = 0; i <= d; i++) for (let j = 0; j <= d; j++) out[(d + 1) * i + j] = dotOf(g, i, j);
  }
}

const dotOf = (v: Float64Array, i: number, j: number): number =>
  v[3 * i] * v[3 * j] + v[3 * i + 1] * v[3 * j + 1] + v[3 * i + 2] * v[3 * j + 2];
