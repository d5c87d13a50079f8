// Models of the memory and the work of a solve, fitted to measurements. They choose between methods and refuse what
// cannot fit; no result depends on them beyond the solver's tolerance.
import type { Sizes } from "./sizes";

export type Method = "direct" | "multigrid" | "amli";

export interface Demand {
  readonly sizes: Sizes;
  readonly order: number;
  /** The matrices that need a solver of their own. */
  readonly blocks: number;
  readonly excitations: number;
  readonly passes: number;
  /** As expected of one pass. */
  readonly iterations: Readonly<Record<Method, number>>;
  readonly coarseNodes: number;
  /** Of the boundary operators: what they keep, and the most while they are assembled. */
  readonly boundary: { readonly bytes: number; readonly peakBytes: number };
}

/** A complex factor: the flops of a real one, the bytes that it keeps, and the most while it is made. */
export interface Factor {
  readonly flops: number;
  readonly bytes: number;
  readonly peak: number;
}

/** Nested dissection on a slab of as many layers as the body has, with all its nodes or those of a coarse level. */
export function estimatedFactor(sizes: Sizes, nodes = sizes.nodes): Factor {
  const layers = Math.max(1, Math.min(Math.cbrt(nodes), (6 * sizes.nodes) / sizes.boundaryNodes));
  const bytes = 16 * 14 * nodes * layers;
  return { flops: 12 * (nodes * layers) ** 1.5, bytes, peak: 1.5 * bytes };
}

/** The engine, the program and its threads. */
const PROCESS_BYTES = 90 * 2 ** 20;

/** The mesh, the space and the equations. */
export const volumeBytes = ({ cells, nodes, entries }: Sizes, blocks = 2): number =>
  200 * cells + 100 * nodes + 8 * entries * (14 + 4 * blocks);

/** The bytes of all but the vectors. `factor` is that of a block, or for a cycle that of its coarse level. */
export function footprint(demand: Demand, method: Method, factor: Factor): number {
  const { sizes, blocks } = demand;
  const cycles = { direct: 0, multigrid: 80, amli: 160 }[method] * sizes.entries;
  return (
    PROCESS_BYTES +
    volumeBytes(sizes, blocks) +
    cycles +
    factor.peak +
    (blocks - 1) * factor.bytes +
    demand.boundary.peakBytes
  );
}

/** The time of the solvers' set-up and of all iterations, in flops of a dense product. */
export function work(demand: Demand, method: Method, factor: Factor): number {
  const { sizes, order, blocks, excitations, passes, iterations } = demand;
  const direct = method === "direct";
  const setUp = 4 * blocks * factor.flops + (direct ? 1500 : 1000) * sizes.entries;
  const volume = (direct ? 300 : 400 + 150 * order) * sizes.entries;
  const orthogonalising = 100 * sizes.nodes * Math.min(iterations[method], 400);
  const iteration = volume + orthogonalising + 8 * factor.bytes + 3 * demand.boundary.bytes;
  // Later excitations start from earlier ones.
  return setUp + passes * iterations[method] * iteration * excitations ** 0.8;
}
