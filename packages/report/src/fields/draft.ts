import { type Mesh, NodalBasis } from "@proj/mesh";

/** Triangles within the cells of a mesh, before their corners are joined and thinned out. */
export interface Draft {
  /** Coordinates a vertex: 2 or 3. */
  readonly width: number;
  readonly positions: ArrayLike<number>;
  readonly triangles: ArrayLike<number>;
  cellOf(triangle: number): number;
  edgesOf(triangle: number): number;
  /** The barycentric coordinates of a corner, 3 * triangle + k, in its cell. */
  weightsOf(corner: number): readonly number[];
}

/** A point of a cell, and where it lies in space. */
export interface CellPoint {
  readonly weights: readonly number[];
  readonly position: readonly number[];
}

export const ALL_EDGES = 0b111;

export const cornerWeights = (count: number): number[][] =>
  Array.from({ length: count }, (_, k) => Array.from({ length: count }, (_weight, i) => Number(i === k)));

/** A draft that grows triangle by triangle. */
export class Sketch implements Draft {
  readonly width = 3;
  readonly positions: number[] = [];
  readonly triangles: number[] = [];
  private readonly weights: (readonly number[])[] = [];
  private readonly cells: number[] = [];
  private readonly edges: number[] = [];
  private readonly basis: NodalBasis;
  private readonly unit: number[][];
  /** Every cell is split at the same reference points. */
  private readonly shapes = new Map<number, Float64Array>();

  constructor(private readonly mesh: Mesh) {
    this.basis = new NodalBasis(mesh.dimension, mesh.curved?.order ?? 1);
    this.unit = cornerWeights(mesh.dimension + 1);
  }

  cellOf = (triangle: number): number => this.cells[triangle];
  edgesOf = (triangle: number): number => this.edges[triangle];
  weightsOf = (corner: number): readonly number[] => this.weights[corner];

  cornersOf(cell: number): CellPoint[] {
    return this.unit.map((weights) => this.pointIn(cell, weights));
  }

  /** On the curved cell, if it is one. */
  midpoint(cell: number, a: CellPoint, b: CellPoint): CellPoint {
    return this.pointIn(
      cell,
      a.weights.map((weight, i) => (weight + b.weights[i]) / 2),
    );
  }

  add(cell: number, corners: readonly CellPoint[], edges: number): void {
    for (const { weights, position } of corners) {
      this.triangles.push(this.weights.length);
      this.weights.push(weights);
      this.positions.push(position[0], position[1], position[2]);
    }
    this.cells.push(cell);
    this.edges.push(edges);
  }

  private pointIn(cell: number, weights: readonly number[]): CellPoint {
    const { curved, vertices, cells, spaceDimension: width } = this.mesh;
    const [nodes, cellNodes] = curved ? [curved.nodes, curved.cellNodes] : [vertices, cells];
    const key = weights.reduce((sum, weight) => 2048 * sum + 1024 * weight, 0);
    const shape = this.shapes.get(key) ?? this.basis.at(weights).values.slice();
    this.shapes.set(key, shape);
    const position = [0, 0, 0];
    for (let n = 0; n < shape.length; n++) {
      const node = width * cellNodes[cell * shape.length + n];
      for (let axis = 0; axis < width; axis++) position[axis] += shape[n] * nodes[node + axis];
    }
    return { weights, position };
  }
}
