import { type Cluster, type ClusterTree, distance, sizeOf } from "./cluster-tree";

export interface Block {
  readonly rows: Cluster;
  readonly columns: Cluster;
}

/** The leaves of a block tree. If both trees are one, it lists only those on and below the diagonal. */
export interface Partition {
  readonly rows: ClusterTree;
  readonly columns: ClusterTree;
  /** Pairs of leaves, stored in full. */
  readonly near: readonly Block[];
  /** Blocks of low rank. */
  readonly far: readonly Block[];
}

/** A block has low rank if the smaller diameter is at most this many times the distance. */
const OPENING = 4;
/** Larger clusters are always split, which bounds the work space of a block. */
const LARGEST = 4096;

function isAdmissible(rows: Cluster, columns: Cluster): boolean {
  const gap = distance(rows, columns);
  return (
    gap > Math.max(rows.clearance, columns.clearance) &&
    Math.min(rows.diameter, columns.diameter) <= OPENING * gap &&
    Math.max(sizeOf(rows), sizeOf(columns)) <= LARGEST
  );
}

/** A cluster that is much smaller than its partner waits for that to be split. */
function partsOf(cluster: Cluster, partner: Cluster): readonly Cluster[] {
  const waits = partner.children.length > 0 && 2 * cluster.diameter < partner.diameter && sizeOf(cluster) <= LARGEST;
  return waits || cluster.children.length === 0 ? [cluster] : cluster.children;
}

export function partition(rowTree: ClusterTree, columnTree: ClusterTree): Partition {
  const near: Block[] = [];
  const far: Block[] = [];
  function visit(rows: Cluster, columns: Cluster): void {
    if (rowTree === columnTree && rows.end <= columns.begin) return;
    if (isAdmissible(rows, columns)) far.push({ rows, columns });
    else if (rows.children.length + columns.children.length === 0) near.push({ rows, columns });
    else for (const a of partsOf(rows, columns)) for (const b of partsOf(columns, rows)) visit(a, b);
  }
  if (sizeOf(rowTree.root) > 0 && sizeOf(columnTree.root) > 0) visit(rowTree.root, columnTree.root);
  return { rows: rowTree, columns: columnTree, near, far };
}
