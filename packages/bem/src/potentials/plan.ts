// Which sources act on which points, by a walk through the cluster trees of both. Where they lie far enough apart, a grid
// takes the place of either. kernels/potentials.ts describes the lists that come out.
import { type Cluster, type ClusterTree, clusterTree, distance, sizeOf } from "../hmatrix/cluster-tree";
import { DIAMETER } from "../layout";
import type { Panels } from "../surface/panels";
import { type Accuracy, type Grid, Grids } from "./grids";
import { REACH } from "./layout";

/** Points that share one sampling of the sources. */
const POINTS_PER_JOB = 64;
/** Gathering charges on grids costs about as much as this many points do without them. */
const FEW_POINTS = 48;
/** A point of a cell, with its charge and its dipole, costs as much as this many of a grid. */
const CELL_POINT_COST = 2;

export function cellTree({ space, origin, tables, stride }: Panels): ClusterTree {
  const { nodes, cellNodes, element } = space.geometry;
  const { cellCount } = space.mesh;
  const [lower, upper] = [Infinity, -Infinity].map((start) => new Float64Array(3 * cellCount).fill(start));
  for (let k = 0; k < cellNodes.length; k++) {
    for (let c = 0, to = 3 * Math.floor(k / element.size); c < 3; c++, to++) {
      lower[to] = Math.min(lower[to], nodes[3 * cellNodes[k] + c] - origin[c]);
      upper[to] = Math.max(upper[to], nodes[3 * cellNodes[k] + c] - origin[c]);
    }
  }
  const clearance = new Float64Array(cellCount).map((_, cell) => REACH * tables.panels[cell * stride + DIAMETER]);
  return clusterTree({ dimension: 3, lower, upper, clearance }, 16);
}

export class Plan {
  /** The points, in the order in which the jobs number them. The points of the targets' grids follow. */
  readonly order: Int32Array;
  readonly sources: Grids;
  readonly targets: Grids;
  readonly items: number[] = [];
  /** The jobs that charge the sources' grids. Each round needs the one before. */
  readonly gathering: number[][] = [];
  readonly atPoints: number[] = [];
  readonly atGrids: number[] = [];

  constructor(cells: Cluster, pointsPerCell: number, points: Float64Array, accuracy: Accuracy, dipoles: boolean) {
    const count = points.length / 3;
    const leafSize = Math.min(POINTS_PER_JOB, Math.ceil(count / 4));
    const { root, order } = clusterTree({ dimension: 3, lower: points, upper: points }, leafSize);
    this.order = order;
    this.sources = new Grids(accuracy, dipoles);
    this.targets = new Grids(accuracy, false, count);
    if (count > FEW_POINTS) this.gather(cells, CELL_POINT_COST * pointsPerCell);
    this.visit(root, [cells]);
  }

  /** Appends the items of these clusters, each by its grid if it has one there, and returns their range. */
  private list(clusters: readonly (readonly [Cluster, Grid?])[]): [number, number] {
    const { items } = this;
    const first = items.length;
    for (const [{ begin, end }, grid] of clusters) {
      if (grid) items.push(-1, grid.index);
      else if (items.length > first && items[items.length - 2] >= 0 && items.at(-1) === begin)
        items[items.length - 1] = end;
      else items.push(begin, end);
    }
    return [first / 2, items.length / 2];
  }

  /** Returns the parts that stand for a cluster, and the rounds that it takes to charge them. */
  private gather(cluster: Cluster, costPerCell: number): { parts: [Cluster, Grid?][]; rounds: number } {
    const below = cluster.children.map((child) => this.gather(child, costPerCell));
    const parts: [Cluster, Grid?][] = below.length ? below.flatMap((each) => each.parts) : [[cluster]];
    const rounds = Math.max(0, ...below.map((each) => each.rounds));
    const cost = parts.reduce(
      (sum, [part, grid]) => sum + (grid ? grid.end - grid.begin : costPerCell * sizeOf(part)),
      0,
    );
    const grid = this.sources.offer(cluster, 0.9 * cost);
    if (!grid) return { parts, rounds };
    this.gathering[rounds] ??= [];
    this.gathering[rounds].push(grid.index, 0, ...this.list(parts));
    return { parts: [[cluster, grid]], rounds: rounds + 1 };
  }

  private visit(target: Cluster, candidates: readonly Cluster[]): void {
    const isLeaf = target.children.length === 0;
    const own = isLeaf ? undefined : this.targets.offer(target, sizeOf(target) / 2);
    const taken: [Cluster, Grid?][] = [];
    const deferred: Cluster[] = [];
    const sort = (source: Cluster): void => {
      const gap = distance(target, source);
      const apart = gap > source.clearance;
      const grid = this.sources.byCluster.get(source);
      const compact = grid && apart && gap >= grid.clearance;
      if (isLeaf || (own && apart && gap >= own.clearance)) {
        if (compact) taken.push([source, grid]);
        else if (source.children.length > 0) source.children.forEach(sort);
        else taken.push([source]);
      } else if (!compact && source.diameter > target.diameter && source.children.length > 0)
        source.children.forEach(sort);
      else deferred.push(source);
    };
    candidates.forEach(sort);
    const items = this.list(taken);
    if (isLeaf) this.atPoints.push(target.begin, target.end, ...items);
    else if (own && taken.length > 0) {
      for (let p = own.begin; p < own.end; p += POINTS_PER_JOB)
        this.atGrids.push(p, Math.min(own.end, p + POINTS_PER_JOB), ...items);
    }
    if (deferred.length > 0) for (const child of target.children) this.visit(child, deferred);
  }
}
