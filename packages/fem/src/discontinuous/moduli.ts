import type { RealCoefficient } from "../assembly/forms";

export const inCell = (coefficient: RealCoefficient, cell: number): number =>
  typeof coefficient === "number" ? coefficient : coefficient[cell];

/**
 * The symmetric matrix M of an energy grad v : M grad v, for functions of one or two components. Row `c * dimension + a`
 * belongs to the derivative of component c along axis a.
 */
export class Moduli {
  readonly components: number;
  private readonly entries: readonly { row: number; column: number; values: RealCoefficient }[];
  private readonly acoustic = new Float64Array(4);

  constructor(
    readonly matrix: readonly (readonly RealCoefficient[])[],
    private readonly dimension: number,
  ) {
    this.components = matrix.length / dimension;
    this.entries = matrix
      .flatMap((line, row) => line.map((values, column) => ({ row, column, values })))
      .filter(({ values }) => values !== 0);
  }

  energy(gradient: Float64Array, cell: number): number {
    let sum = 0;
    for (const { row, column, values } of this.entries) sum += gradient[row] * inCell(values, cell) * gradient[column];
    return sum;
  }

  /** Adds what each derivative gives to component c of `scale` (M grad v) n, from `out[at + c * stride]` on. */
  addFlux(
    cell: number,
    normals: Float64Array,
    face: number,
    scale: number,
    out: Float64Array,
    at: number,
    stride: number,
  ): void {
    const d = this.dimension;
    for (const { row, column, values } of this.entries) {
      out[at + ((row / d) | 0) * stride + column] += scale * normals[d * face + (row % d)] * inCell(values, cell);
    }
  }

  /** The least delta with |(M grad v) n|^2 <= delta grad v : M grad v, which is the greatest eigenvalue of n M n. */
  normalStiffness(cell: number, normals: Float64Array, face: number): number {
    const { dimension: d, acoustic: q } = this;
    q[0] = q[1] = q[2] = q[3] = 0;
    for (const { row, column, values } of this.entries) {
      q[2 * ((row / d) | 0) + ((column / d) | 0)] +=
        normals[d * face + (row % d)] * inCell(values, cell) * normals[d * face + (column % d)];
    }
    return this.components === 1 ? q[0] : (q[0] + q[3] + Math.hypot(q[0] - q[3], 2 * q[1])) / 2;
  }
}
