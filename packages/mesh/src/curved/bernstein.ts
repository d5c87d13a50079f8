import type { Dimension } from "../core/mesh";
import { LOCAL_EDGES, referenceNodes } from "../core/reference";

/** Subdivision gives up after this many cuts, with the bound that it has. */
const MOST_CUTS = 512;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/**
 * Homogeneous polynomials of one degree in the barycentric coordinates. Their monomials go in the order of
 * `referenceNodes`. Divided by `multinomials`, the coefficients are Bernstein's, which enclose the values.
 */
export class Monomials {
  readonly powers: readonly number[][];
  readonly size: number;
  readonly multinomials: Float64Array;
  private readonly index: Map<string, number>;
  private readonly lines: number[][][] = [];

  constructor(
    readonly dimension: Dimension,
    readonly degree: number,
  ) {
    this.powers = referenceNodes(dimension, degree);
    this.size = this.powers.length;
    this.multinomials = Float64Array.from(this.powers, (p) => p.reduce((m, k) => m / factorial(k), factorial(degree)));
    this.index = new Map(this.powers.map((powers, i) => [`${powers}`, i]));
  }

  indexOf(powers: readonly number[]): number {
    return this.index.get(`${powers}`) ?? -1;
  }

  /** Where the product of monomial i of `left` and j of `right` is, at `i * right.size + j`. */
  productTable(left: Monomials, right: Monomials): Int32Array {
    return Int32Array.from(
      left.powers.flatMap((p) => right.powers.map((q) => this.indexOf(p.map((k, v) => k + q[v])))),
    );
  }

  /** The coefficients of the Lagrange polynomial of a node, whose factors are made homogeneous by sum lambda = 1. */
  lagrange(node: readonly number[]): Float64Array {
    const out = new Float64Array(this.size);
    const factors = node.flatMap((m, v) =>
      Array.from({ length: m }, (_, j) => node.map((_, w) => ((w === v ? this.degree : 0) - j) / (j + 1))),
    );
    const expand = (k: number, powers: number[], coefficient: number): void => {
      if (k === factors.length) out[this.indexOf(powers)] += coefficient;
      for (const [w, c] of (factors[k] ?? []).entries()) {
        if (c !== 0) expand(k + 1, powers.with(w, powers[w] + 1), coefficient * c);
      }
    };
    expand(0, new Array<number>(node.length).fill(0), 1);
    return out;
  }

  /** Whether the polynomial with these Bernstein coefficients is proved to exceed `floor` on the whole simplex. */
  exceeds(bernstein: Float64Array, floor: number): boolean {
    const pending = [bernstein];
    for (let cuts = 0, piece = pending.pop(); piece; piece = pending.pop()) {
      if (least(piece, this.size) > floor) continue;
      // The first coefficients are the values at the vertices.
      if (!(least(piece, this.dimension + 1) > floor) || cuts++ === MOST_CUTS) return false;
      pending.push(...this.halves(piece));
    }
    return true;
  }

  /** De Casteljau's rule, on the edge along which the coefficients bend most. */
  private halves(piece: Float64Array): Float64Array[] {
    const bends = LOCAL_EDGES[this.dimension].map((_, edge) => {
      let most = 0;
      for (const line of this.linesAlong(edge)) {
        for (let k = 2; k < line.length; k++) {
          most = Math.max(most, Math.abs(piece[line[k]] - 2 * piece[line[k - 1]] + piece[line[k - 2]]));
        }
      }
      return most;
    });
    const [near, far] = [piece.slice(), piece.slice()];
    for (const line of this.linesAlong(bends.indexOf(Math.max(...bends)))) {
      for (let r = 1, last = line.length - 1; r <= last; r++) {
        for (let k = 0; k + r <= last; k++) far[line[k]] = (far[line[k]] + far[line[k + 1]]) / 2;
        near[line[r]] = far[line[0]];
      }
    }
    return [near, far];
  }

  private linesAlong(edge: number): number[][] {
    const [a, b] = LOCAL_EDGES[this.dimension][edge];
    this.lines[edge] ??= this.powers
      .filter((p) => p[b] === 0)
      .map((p) => Array.from({ length: p[a] + 1 }, (_, k) => this.indexOf(p.with(a, p[a] - k).with(b, k))));
    return this.lines[edge];
  }
}

/** The least of the first `count` values. */
function least(values: Float64Array, count: number): number {
  let low = Infinity;
  for (let i = 0; i < count; i++) low = Math.min(low, values[i]);
  return low;
}
