import { requireMemory } from "@proj/runtime";
import { type CurvedGeometry, type Mesh, ROUNDING } from "../core/mesh";
import { supportOf } from "../core/reference";
import { lattice } from "../topology/lattice";
import { latticePoints, NodalBasis } from "./basis";
import { loadPoint, type Point } from "./shape";

/**
 * Curved cells while they are being made. Each edge, face and cell has a displacement of its own, a polynomial that
 * vanishes on its boundary, and passes it on to the cells around it as a polynomial of the same degree. So the k-th
 * derivatives of a cell's map are of the order h^k, which the optimal rates need (Ciarlet and Raviart, 1972).
 */
export class Bending {
  /** The barycentric coordinates of each local node, and the vertices of the entity that it lies inside. */
  readonly weights: readonly number[][];
  readonly supports: readonly number[][];
  private readonly cellNodes: Int32Array;
  private readonly own: Float64Array;
  private readonly isMoved: Uint8Array;
  /** At `i * n + j`, how far node i goes for a unit of node j's own displacement. */
  private readonly blend: Float64Array;
  private readonly offsets: Float64Array;
  private readonly spare: Point = new Float64Array(3);

  constructor(
    readonly mesh: Mesh,
    readonly order: number,
  ) {
    this.weights = latticePoints(mesh.dimension, order);
    const nodes = (mesh.cellCount * order ** mesh.dimension) / (mesh.dimension === 3 ? 6 : 2);
    const bytes = 4 * this.weights.length * mesh.cellCount + 50 * nodes;
    requireMemory(bytes, `Curving ${mesh.cellCount} cells to order ${order}`, "Use fewer cells, or a lower order.");
    const { count, cellNodes } = lattice(mesh, order);
    this.supports = this.weights.map(supportOf);
    this.cellNodes = cellNodes;
    this.own = new Float64Array(3 * count);
    this.isMoved = new Uint8Array(count);
    this.offsets = new Float64Array(3 * this.weights.length);
    const basis = new NodalBasis(mesh.dimension, order);
    const row = (lambda: number[]): number[] => this.supports.map((support, j) => extension(basis, j, support, lambda));
    this.blend = Float64Array.from(this.weights.flatMap(row));
  }

  get nodeCount(): number {
    return this.isMoved.length;
  }

  node(cell: number, i: number): number {
    return this.cellNodes[this.weights.length * cell + i];
  }

  isBent(cell: number): boolean {
    const { cellNodes, isMoved } = this;
    for (let n = this.weights.length, at = n * cell; at < n * (cell + 1); at++) if (isMoved[cellNodes[at]]) return true;
    return false;
  }

  /** Where node i of the cell is, or would be if the cell were straight. */
  position(cell: number, i: number, out: Point, bent: boolean = true): Point {
    const { vertices, cells, dimension, spaceDimension: axes } = this.mesh;
    const weights = this.weights[i];
    out[0] = out[1] = out[2] = 0;
    for (let v = 0; v <= dimension; v++) {
      const at = axes * cells[(dimension + 1) * cell + v];
      for (let k = 0; k < axes; k++) out[k] += weights[v] * vertices[at + k];
    }
    for (let j = dimension + 1, n = this.weights.length; bent && j < n; j++) {
      const share = this.blend[i * n + j];
      if (share !== 0) for (let k = 0; k < 3; k++) out[k] += share * this.own[3 * this.cellNodes[n * cell + j] + k];
    }
    return out;
  }

  /** Puts a node at a point, unless it is there to rounding. A face's edges must be placed before it. */
  place(cell: number, i: number, target: Point): void {
    const move = this.position(cell, i, this.spare);
    let [reach, length] = [0, 0];
    for (let k = 0; k < 3; k++) {
      move[k] = target[k] - move[k];
      reach += Math.abs(target[k]);
      length += Math.abs(move[k]);
    }
    if (length > ROUNDING * reach) this.shift(this.node(cell, i), move, 1);
  }

  shift(node: number, direction: Point, amount: number): void {
    for (let k = 0; k < 3; k++) this.own[3 * node + k] += amount * direction[k];
    this.isMoved[node] = 1;
  }

  /** Scales a node's own displacement, and tells whether it had any. */
  shrink(node: number, factor: number): boolean {
    const own = this.own.subarray(3 * node, 3 * node + 3);
    const wasMoved = own.some((x) => x !== 0);
    for (let k = 0; k < 3; k++) own[k] *= factor;
    return wasMoved;
  }

  /** The nodes of a cell less its first vertex; valid until the next call. */
  offsetsOf(cell: number): Float64Array {
    const { offsets, spare } = this;
    for (let i = this.weights.length - 1; i >= 0; i--) offsets.set(this.position(cell, i, spare), 3 * i);
    for (let at = 0; at < offsets.length; at++) offsets[at] -= spare[at % 3];
    return offsets;
  }

  geometry(): CurvedGeometry {
    const { mesh, order, cellNodes, spare } = this;
    const [n, axes] = [this.weights.length, mesh.spaceDimension];
    const nodes = new Float64Array(axes * this.nodeCount);
    nodes.set(mesh.vertices);
    const placed = new Uint8Array(this.nodeCount);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const bent = this.isBent(cell);
      for (let i = mesh.dimension + 1; i < n; i++) {
        const node = cellNodes[n * cell + i];
        if (placed[node]) continue;
        placed[node] = 1;
        this.position(cell, i, spare, bent);
        for (let k = 0; k < axes; k++) nodes[axes * node + k] = spare[k];
      }
    }
    return { order, nodes, cellNodes };
  }

  /** Takes the cells of a geometry of the same order. */
  adopt({ nodes, cellNodes }: CurvedGeometry): this {
    const { mesh } = this;
    const n = this.weights.length;
    const placed = new Uint8Array(this.nodeCount);
    const target = new Float64Array(3);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      for (let i = mesh.dimension + 1; i < n; i++) {
        if (placed[this.node(cell, i)]) continue;
        placed[this.node(cell, i)] = 1;
        this.place(cell, i, loadPoint(nodes, mesh.spaceDimension, cellNodes[n * cell + i], target));
      }
    }
    return this;
  }
}

/** Node j's polynomial on its entity is a bubble times a factor. Off the entity, that is taken at the nearest point. */
function extension(basis: NodalBasis, j: number, support: readonly number[], lambda: readonly number[]): number {
  if (support.some((v) => lambda[v] === 0)) return 0;
  const rest = support.reduce((sum, v) => sum - lambda[v], 1) / support.length;
  const nearest = lambda.map((weight, v) => (support.includes(v) ? weight + rest : 0));
  return support.reduce((value, v) => (value * lambda[v]) / nearest[v], basis.at(nearest).values[j]);
}
