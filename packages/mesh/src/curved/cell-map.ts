import type { Mesh } from "../core/mesh";
import { NodalBasis } from "./basis";
import { loadPoint, type Point } from "./shape";

/** The map from the reference simplex onto one cell of a mesh at a time, curved or straight. */
export class CellMap {
  readonly basis: NodalBasis;
  /** The cell's first vertex. */
  readonly origin: Point = new Float64Array(3);
  /** Its nodes less the origin, three coordinates each, so that distance from the origin costs no accuracy. */
  readonly offsets: Float64Array;
  private readonly nodes: Float64Array;
  private readonly cellNodes: Int32Array;
  private readonly axes: number;

  constructor({ dimension, spaceDimension, vertices, cells, curved }: Mesh) {
    this.basis = new NodalBasis(dimension, curved?.order ?? 1);
    this.offsets = new Float64Array(3 * this.basis.size);
    this.nodes = curved?.nodes ?? vertices;
    this.cellNodes = curved?.cellNodes ?? cells;
    this.axes = spaceDimension;
  }

  load(cell: number): this {
    const { nodes, cellNodes, axes, origin, offsets } = this;
    const n = this.basis.size;
    loadPoint(nodes, axes, cellNodes[n * cell], origin);
    for (let i = 1; i < n; i++) {
      for (let k = 0; k < axes; k++) offsets[3 * i + k] = nodes[axes * cellNodes[n * cell + i] + k] - origin[k];
    }
    return this;
  }

  /** The offsets weighted by the factors from `first` on: values give a point less the origin, and slopes a tangent. */
  combine(factors: Float64Array, first: number, out: Point): Point {
    const { offsets } = this;
    let [x, y, z] = [0, 0, 0];
    for (let i = 1, n = this.basis.size; i < n; i++) {
      const factor = factors[first + i];
      x += factor * offsets[3 * i];
      y += factor * offsets[3 * i + 1];
      z += factor * offsets[3 * i + 2];
    }
    out[0] = x;
    out[1] = y;
    out[2] = z;
    return out;
  }

  /** The point at which the basis has these values. */
  point(values: Float64Array, out: Point): Point {
    this.combine(values, 0, out);
    for (let k = 0; k < 3; k++) out[k] += this.origin[k];
    return out;
  }
}

export function cross(u: ArrayLike<number>, v: ArrayLike<number>, out: Point = new Float64Array(3)): Point {
  out[0] = u[1] * v[2] - u[2] * v[1];
  out[1] = u[2] * v[0] - u[0] * v[2];
  out[2] = u[0] * v[1] - u[1] * v[0];
  return out;
}

export function dot(u: ArrayLike<number>, v: ArrayLike<number>): number {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}
