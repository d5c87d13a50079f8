import { simplexRule } from "@proj/fem";
import { accumulateCounts } from "@proj/linalg";
import { Resource } from "@proj/runtime";
import { sampleCells } from "../generated/low-rank-blocks";
import {
  type Cluster,
  type ClusterTree,
  clustersUpTo,
  clusterTree,
  LEAF_SIZE,
  type Supports,
} from "../hmatrix/cluster-tree";
import { COLUMN, DIAMETER, JACOBIAN } from "../layout";
import { type PairQuadrature, pointsOf } from "../quadrature/pair-rules";
import type { Panels, Side } from "../surface/panels";
import { FUNCTIONS_AT_ONCE, SAMPLE_FUNCTIONS } from "./layout";

/**
 * A function's box holds the centroids of its cells, and its clearance is the distance from which the far rule applies.
 * So a low-rank block has only pairs that dense assembly integrates by that rule too.
 */
export function supportsOf(panels: Panels, { size, cellDofs }: Side, farRatio: number): Supports {
  const { functions, panels: records } = panels.tables;
  const [lower, upper] = [Infinity, -Infinity].map((value) => new Float64Array(3 * size).fill(value));
  const [clearance, weights] = [new Float64Array(size), new Float64Array(size)];
  for (let k = 0; k < cellDofs.length; k++) {
    const [dof, cell] = [cellDofs[k], Math.floor(k / functions)];
    for (let c = 0; c < 3; c++) {
      lower[3 * dof + c] = Math.min(lower[3 * dof + c], panels.centre(cell, c));
      upper[3 * dof + c] = Math.max(upper[3 * dof + c], panels.centre(cell, c));
    }
    clearance[dof] = Math.max(clearance[dof], farRatio * records[cell * panels.stride + DIAMETER]);
    weights[dof] += records[cell * panels.stride + JACOBIAN] / (2 * functions);
  }
  // A dof of no cell has a row of zeros, which may lie anywhere.
  for (let dof = 0; dof < size; dof++) {
    if (weights[dof] > 0) continue;
    weights[dof] = 1;
    for (const corner of [lower, upper]) corner.fill(0, 3 * dof, 3 * dof + 3);
  }
  return { dimension: 3, lower, upper, clearance, weights };
}

export const treeOf = (panels: Panels, side: Side, farRatio: number): ClusterTree =>
  clusterTree(supportsOf(panels, side, farRatio));

/** The functions of one side of the panels, in the order of their cluster tree. */
export class ClusteredBasis extends Resource {
  readonly leaves: readonly Cluster[];
  /** By dof. */
  readonly position: Int32Array;
  /** By position. */
  readonly leafAt: Int32Array;
  /** The arguments by which a kernel knows the functions at the points of the far rule. */
  readonly tables: {
    samples: Float64Array;
    points: number;
    functions: number;
    cellCount: number;
    pieceStart: Int32Array;
    pieces: Int32Array;
    weights: Float64Array;
  };
  /** The most pieces in a run of functions that a kernel treats at once. */
  readonly mostPieces: number;
  private readonly cellLists = new Map<Cluster, Int32Array>();

  constructor(
    panels: Panels,
    readonly side: Side,
    readonly tree: ClusterTree,
    { farDegree }: PairQuadrature,
  ) {
    super();
    const { size, cellDofs, basis } = side;
    const { functions } = panels.tables;
    const { cellCount } = panels.space.mesh;
    this.leaves = clustersUpTo(tree.root, LEAF_SIZE);
    const position = new Int32Array(size);
    for (const [p, dof] of tree.order.entries()) position[dof] = p;
    this.position = position;
    this.leafAt = new Int32Array(size);
    for (const [leaf, { begin, end }] of this.leaves.entries()) this.leafAt.fill(leaf, begin, end);

    const rule = Float64Array.from(pointsOf(simplexRule(2, farDegree)).flat());
    const points = rule.length / 4;
    try {
      const [pieceStart, pieces] = [this.scope.i32(size + 1), this.scope.i32(cellDofs.length)];
      for (const dof of cellDofs) pieceStart[position[dof] + 1]++;
      accumulateCounts(pieceStart);
      this.mostPieces = pieceStart.reduce(
        (most, start, p) => Math.max(most, pieceStart[Math.min(size, p + FUNCTIONS_AT_ONCE)] - start),
        0,
      );
      const next = pieceStart.slice();
      for (let k = 0; k < cellDofs.length; k++) pieces[next[position[cellDofs[k]]]++] = k;
      const samples = this.scope.f64(cellCount * points * (SAMPLE_FUNCTIONS + 4 * functions));
      const scratch = COLUMN * (9 + 4 * functions);
      sampleCells({ count: cellCount, grain: 256 }, { ...panels.tables, basis, rule, points, samples, scratch });
      this.tables = {
        samples,
        points,
        functions,
        cellCount,
        pieceStart,
        pieces,
        weights: this.scope.hold(tree.weights),
      };
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** The cells on which the functions of a cluster live. */
  cellsOf(cluster: Cluster): Int32Array {
    let cells = this.cellLists.get(cluster);
    if (!cells) {
      const { pieces, pieceStart, functions } = this.tables;
      const own = pieces.slice(pieceStart[cluster.begin], pieceStart[cluster.end]);
      cells = Int32Array.from(new Set(own.map((piece) => Math.floor(piece / functions))));
      this.cellLists.set(cluster, cells);
    }
    return cells;
  }
}
