import { type Diffusivity, isTensor, type RealCoefficient, tensorPart } from "@proj/fem";
import type { Macroelements, Mesh } from "@proj/mesh";

const valueIn = (coefficient: RealCoefficient, cell: number): number =>
  typeof coefficient === "number" ? coefficient : coefficient[cell];

/** The shapes and the mean coefficients of the triangles of one level. */
export class TriangleData {
  private constructor(
    private readonly mesh: Mesh,
    /** Corners as vertices of the finest mesh, and for each vertex of this level which one it is there. */
    private readonly corners: Int32Array,
    readonly finestVertex: Int32Array | undefined,
    /** The reaction, then the diffusivity or its entries xx, xy and yy. */
    private readonly coefficients: readonly RealCoefficient[],
    /** 1 for the triangles in which no coefficient varies. */
    readonly uniform: Uint8Array,
  ) {}

  static of(mesh: Mesh, diffusivity: Diffusivity, reaction: RealCoefficient): TriangleData {
    const entries = isTensor(diffusivity)
      ? [0, 1, 3].map((k) => tensorPart(mesh, diffusivity, (t) => diffusivity.tensors[t][k >> 1][k & 1]))
      : [diffusivity];
    return new TriangleData(
      mesh,
      mesh.cells,
      undefined,
      [reaction, ...entries],
      new Uint8Array(mesh.cellCount).fill(1),
    );
  }

  /** Those of the next coarser level. */
  coarsen({ parts, count, corners, nodes, cells, coarseVertexCount }: Macroelements): TriangleData {
    const [perMacro, children] = [nodes.length / count, parts * parts];
    const [finestVertex, finestCorners] = [new Int32Array(coarseVertexCount), new Int32Array(3 * count)];
    const uniform = new Uint8Array(count).fill(1);
    for (let macro = 0; macro < count; macro++) {
      for (let k = 0; k < 3; k++) {
        const vertex = nodes[perMacro * macro + k];
        finestVertex[corners[3 * macro + k]] = finestCorners[3 * macro + k] = this.finestVertex?.[vertex] ?? vertex;
      }
      for (let k = children * macro; k < children * (macro + 1); k++) uniform[macro] &= this.uniform[cells[k]];
    }
    const means = this.coefficients.map((values) => {
      if (typeof values === "number") return values;
      const mean = new Float64Array(count);
      for (let macro = 0; macro < count; macro++) {
        const first = values[cells[children * macro]];
        let excess = 0;
        for (let k = children * macro; k < children * (macro + 1); k++) {
          excess += values[cells[k]] - first;
          if (values[cells[k]] !== first) uniform[macro] = 0;
        }
        mean[macro] = first + excess / children;
      }
      return mean;
    });
    return new TriangleData(this.mesh, finestCorners, finestVertex, means, uniform);
  }

  reaction(cell: number): number {
    return valueIn(this.coefficients[0], cell);
  }

  /** A component of the side that faces this corner. */
  side(cell: number, corner: number, axis: number): number {
    const { vertices } = this.mesh;
    const from = this.corners[3 * cell + ((corner + 1) % 3)];
    const to = this.corners[3 * cell + ((corner + 2) % 3)];
    return vertices[2 * to + axis] - vertices[2 * from + axis];
  }

  /** Writes the entry of the element's stiffness matrix that belongs to each side, and returns the area. */
  stiffnessCouplings(cell: number, out: Float64Array): number {
    const { coefficients } = this;
    const xx = valueIn(coefficients[1], cell);
    const xy = coefficients.length > 2 ? valueIn(coefficients[2], cell) : 0;
    const yy = coefficients.length > 2 ? valueIn(coefficients[3], cell) : xx;
    let area = 0;
    for (let k = 0; k < 3; k++) {
      const ax = this.side(cell, k + 1, 0);
      const ay = this.side(cell, k + 1, 1);
      const bx = this.side(cell, k + 2, 0);
      const by = this.side(cell, k + 2, 1);
      area ||= Math.abs(ax * by - ay * bx) / 2;
      // A hat function's gradient is the side that it faces, turned by a quarter.
      out[k] = (xx * ay * by + yy * ax * bx - xy * (ax * by + ay * bx)) / (4 * area);
    }
    return area;
  }

  /** Whether any angle exceeds 120 degrees, in the metric of the diffusivity. */
  hasBluntAngle(): boolean {
    const k = new Float64Array(3);
    for (let cell = 0; cell < this.uniform.length; cell++) {
      this.stiffnessCouplings(cell, k);
      // The couplings are minus the cotangents, times a factor whose square is the sum of their products in pairs.
      const most = Math.max(k[0], k[1], k[2]);
      if (most > 0 && 3 * most * most > k[0] * k[1] + k[1] * k[2] + k[2] * k[0]) return true;
    }
    return false;
  }
}
