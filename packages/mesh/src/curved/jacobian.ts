import type { Dimension } from "../core/mesh";
import { Monomials } from "./bernstein";
import { cross, dot } from "./cell-map";

const known = new Map<string, Jacobian>();

/**
 * The Jacobian determinant of a curved cell over that of the straight one, as a polynomial in Bernstein form. That of a
 * triangle is taken along the straight one's normal.
 */
export class Jacobian {
  private readonly tangent: Monomials;
  private readonly normal: Monomials;
  private readonly volume: Monomials;
  /** From nodes to the coefficients of the tangents, as [direction][monomial][node]. */
  private readonly slopes: Float64Array;
  private readonly crossTable: Int32Array;
  private readonly dotTable: Int32Array;
  private readonly tangents: Float64Array;
  private readonly normals: Float64Array;
  private readonly result: Float64Array;

  static of(dimension: Dimension, order: number): Jacobian {
    const key = `${dimension} ${order}`;
    if (!known.has(key)) known.set(key, new Jacobian(dimension, order));
    return known.get(key) as Jacobian;
  }

  private constructor(
    private readonly dimension: Dimension,
    order: number,
  ) {
    const map = new Monomials(dimension, order);
    [this.tangent, this.normal, this.volume] = [1, 2, dimension].map((k) => new Monomials(dimension, k * (order - 1)));
    const functions = map.powers.map((node) => map.lagrange(node));
    const partial = (f: Float64Array, p: number[], v: number): number =>
      (p[v] + 1) * f[map.indexOf(p.with(v, p[v] + 1))];
    const along = (v: number): number[] =>
      this.tangent.powers.flatMap((p) => functions.map((f) => partial(f, p, v) - partial(f, p, 0)));
    this.slopes = Float64Array.from([1, 2, 3].slice(0, dimension).flatMap(along));
    this.crossTable = this.normal.productTable(this.tangent, this.tangent);
    this.dotTable = dimension === 3 ? this.volume.productTable(this.normal, this.tangent) : new Int32Array(0);
    this.tangents = new Float64Array(3 * dimension * this.tangent.size);
    this.normals = new Float64Array(3 * this.normal.size);
    this.result = new Float64Array(this.volume.size);
  }

  /** Whether it is proved to exceed `floor` throughout the cell whose nodes, less the first, are `offsets`. */
  exceeds(offsets: Float64Array, floor: number): boolean {
    return this.volume.exceeds(this.coefficients(offsets), floor);
  }

  /** Valid until the next call. Their mean is that of the polynomial. */
  coefficients(offsets: Float64Array): Float64Array {
    const { tangents: t, normals, result, dotTable } = this;
    this.findNormals(offsets);
    const straight = cross(offsets.subarray(3), offsets.subarray(6));
    const third = this.dimension === 3 ? t.subarray(6 * this.tangent.size) : straight;
    const m = third.length / 3;
    result.fill(0);
    for (let i = 0; i < this.normal.size; i++) {
      const [x, y, z] = [normals[3 * i], normals[3 * i + 1], normals[3 * i + 2]];
      for (let j = 0; j < m; j++) {
        result[m > 1 ? dotTable[i * m + j] : i] += x * third[3 * j] + y * third[3 * j + 1] + z * third[3 * j + 2];
      }
    }
    const scale = dot(straight, this.dimension === 3 ? offsets.subarray(9) : straight);
    for (let i = 0; i < result.length; i++) result[i] /= scale * this.volume.multinomials[i];
    return result;
  }

  /** The tangents, and the cross product of the first two. */
  private findNormals(offsets: Float64Array): void {
    const { slopes, tangents: t, normals, crossTable } = this;
    const [n, m] = [offsets.length / 3, this.tangent.size];
    for (let row = 0; row < this.dimension * m; row++) {
      for (let k = 0; k < 3; k++) {
        let sum = 0;
        for (let i = 1; i < n; i++) sum += slopes[row * n + i] * offsets[3 * i + k];
        t[3 * row + k] = sum;
      }
    }
    normals.fill(0);
    for (let i = 0, u = 0; i < m; i++, u += 3) {
      for (let j = 0, v = 3 * m; j < m; j++, v += 3) {
        const at = 3 * crossTable[i * m + j];
        normals[at] += t[u + 1] * t[v + 2] - t[u + 2] * t[v + 1];
        normals[at + 1] += t[u + 2] * t[v] - t[u] * t[v + 2];
        normals[at + 2] += t[u] * t[v + 1] - t[u + 1] * t[v];
      }
    }
  }
}
