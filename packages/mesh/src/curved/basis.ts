import type { Dimension } from "../core/mesh";
import { referenceNodes } from "../core/reference";

/** The Lagrange polynomials of `referenceNodes`. */
export class NodalBasis {
  readonly nodes: readonly number[][];
  readonly size: number;
  readonly values: Float64Array;
  /** As [direction][node], along the edges from vertex 0. */
  readonly slopes: Float64Array;
  private readonly partials: Float64Array;

  constructor(
    readonly dimension: Dimension,
    readonly order: number,
  ) {
    this.nodes = referenceNodes(dimension, order);
    this.size = this.nodes.length;
    this.values = new Float64Array(this.size);
    this.slopes = new Float64Array(dimension * this.size);
    this.partials = new Float64Array(dimension + 1);
  }

  /**
   * Sets `values` and `slopes` for a point in barycentric coordinates. The function of a node m is the product over the
   * vertices v, and over j < m_v, of (order lambda_v - j) / (j + 1).
   */
  at(lambda: ArrayLike<number>): this {
    const { dimension, order, nodes, size, partials } = this;
    for (let i = 0; i < size; i++) {
      let value = 1;
      for (let v = 0; v <= dimension; v++) {
        partials[v] = 0;
        for (let j = 0; j < nodes[i][v]; j++) {
          const factor = (order * lambda[v] - j) / (j + 1);
          for (let w = 0; w <= v; w++) partials[w] *= factor;
          partials[v] += (value * order) / (j + 1);
          value *= factor;
        }
      }
      this.values[i] = value;
      for (let a = 0; a < dimension; a++) this.slopes[a * size + i] = partials[a + 1] - partials[0];
    }
    return this;
  }
}

/** The barycentric coordinates of `referenceNodes`. */
export function latticePoints(dimension: Dimension, order: number): number[][] {
  return referenceNodes(dimension, order).map((node) => node.map((weight) => weight / order));
}
