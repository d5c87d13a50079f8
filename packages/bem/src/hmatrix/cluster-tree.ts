import { InputError } from "@proj/runtime";

/** Where the rows, or the columns, of a matrix lie. */
export interface Supports {
  readonly dimension: number;
  /** The corners of a box around each index, `dimension` coordinates each. For points, give `lower` alone. */
  readonly lower: Float64Array;
  readonly upper?: Float64Array;
  /** For each index, the distance from its box within which its entries are not smooth. */
  readonly clearance?: Float64Array;
  /** The size of each index, such as the area under a basis function. Accuracy refers to entries over these. */
  readonly weights?: Float64Array;
}

/** The indices at the positions from `begin` up to `end` of a tree's order. */
export interface Cluster {
  readonly begin: number;
  readonly end: number;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  readonly diameter: number;
  readonly clearance: number;
  readonly children: readonly Cluster[];
}

export interface ClusterTree {
  readonly root: Cluster;
  /** The index at each position, and its weight. */
  readonly order: Int32Array;
  readonly weights: Float64Array;
}

export function requireSupports(supports: Supports, expected: number): void {
  const { dimension, lower, upper = lower, clearance, weights } = supports;
  const count = lower?.length / dimension;
  const valid =
    dimension === expected &&
    [dimension, count].every((number) => Number.isInteger(number) && number > 0) &&
    upper.length === lower.length &&
    lower.every((low, k) => Number.isFinite(upper[k] - low) && upper[k] >= low) &&
    (!clearance || (clearance.length === count && clearance.every((each) => each >= 0))) &&
    (!weights || (weights.length === count && weights.every((each) => each > 0 && each < Infinity)));
  if (valid) return;
  throw new InputError(
    "The places of the rows or the columns are not valid.",
    "Give both one `dimension`, and at least one index. Each needs finite corners with lower <= upper; any clearance from 0; any weight above 0.",
  );
}

export const sizeOf = ({ begin, end }: Cluster): number => end - begin;

export function distance(a: Cluster, b: Cluster): number {
  let square = 0;
  for (let c = 0; c < a.lower.length; c++) square += Math.max(0, a.lower[c] - b.upper[c], b.lower[c] - a.upper[c]) ** 2;
  return Math.sqrt(square);
}

export const LEAF_SIZE = 32;
/** Neither part of a cluster has less than this share, which bounds the depth on a graded mesh. */
const LEAST_SHARE = 0.2;

/** Cuts the indices across the middle of their longest extent, until no cluster has more than `leafSize`. */
export function clusterTree(supports: Supports, leafSize = LEAF_SIZE): ClusterTree {
  const { dimension, lower, upper = lower, clearance, weights } = supports;
  const order = new Int32Array(lower.length / dimension).map((_, index) => index);
  const axes = Array.from({ length: dimension }, (_, c) => c);
  const centres = axes.map((c) =>
    Float64Array.from(order, (i) => (lower[dimension * i + c] + upper[dimension * i + c]) / 2),
  );

  function cutOf(indices: Int32Array): number {
    const ranges = centres.map((centre) => {
      let [low, high] = [Infinity, -Infinity];
      for (const i of indices) {
        low = Math.min(low, centre[i]);
        high = Math.max(high, centre[i]);
      }
      return { centre, middle: (low + high) / 2, extent: high - low };
    });
    const { centre, middle } = ranges.reduce((best, range) => (range.extent > 1.000001 * best.extent ? range : best));
    indices.sort((i, j) => centre[i] - centre[j]);
    const least = Math.ceil(LEAST_SHARE * indices.length);
    const cut = indices.findIndex((i) => centre[i] > middle);
    return cut < 0 ? indices.length >> 1 : Math.min(Math.max(cut, least), indices.length - least);
  }

  function cluster(begin: number, end: number): Cluster {
    const indices = order.subarray(begin, end);
    const cut = end - begin > leafSize ? begin + cutOf(indices) : end;
    const children = cut < end ? [cluster(begin, cut), cluster(cut, end)] : [];
    const [low, high] = [axes.map(() => Infinity), axes.map(() => -Infinity)];
    let widest = 0;
    for (const i of indices) {
      for (let c = 0; c < dimension; c++) {
        low[c] = Math.min(low[c], lower[dimension * i + c]);
        high[c] = Math.max(high[c], upper[dimension * i + c]);
      }
      if (clearance) widest = Math.max(widest, clearance[i]);
    }
    const diameter = Math.hypot(...axes.map((c) => high[c] - low[c]));
    return { begin, end, lower: low, upper: high, diameter, clearance: widest, children };
  }

  const root = cluster(0, order.length);
  return { root, order, weights: Float64Array.from(order, (i) => weights?.[i] ?? 1) };
}

/** The largest clusters with at most `size` indices, in order. */
export function clustersUpTo(cluster: Cluster, size: number): Cluster[] {
  return sizeOf(cluster) <= size ? [cluster] : cluster.children.flatMap((child) => clustersUpTo(child, size));
}
