// Models of the memory and the work of a solve, fitted to measurements. They choose between methods and refuse what
// cannot fit; no result depends on them beyond the solver's tolerance.
import { boundaryOperatorBytes } from "@proj/bem";
import type { Sizes } from "./sizes";

export type Method = "direct" | "multigrid" | "amli";

export interface Demand {
  readonly sizes: Sizes;
  readonly order: number;
  readonly wavenumber: number;
  /** The matrices that need a solver of their own. */
  readonly blocks: number;
  readonly excitations: number;
  readonly passes: number;
  /** As expected of one pass. */
  readonly iterations: Readonly<Record<Method, number>>;
  readonly coarseNodes: number;
  readonly compression: number | "none";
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

const boundaryBytes = ({ sizes }: Demand): number => boundaryOperatorBytes(sizes.boundaryNodes, 2);

/** The bytes of all but the vectors. `factor` is that of a block, or for a cycle that of its coarse level. */
export function footprint(demand: Demand, method: Method, factor: Factor): number {
  const { sizes, blocks } = demand;
  const mesh = 200 * sizes.cells + 100 * sizes.nodes;
  const equations = 8 * sizes.entries * (16 + 4 * blocks);
  const cycles = { direct: 0, multigrid: 80, amli: 160 }[method] * sizes.entries;
  return mesh + equations + cycles + factor.peak + (blocks - 1) * factor.bytes + boundaryBytes(demand);
}

/** The time of the solvers' set-up and of all iterations, in flops of a dense product. */
export function work(demand: Demand, method: Method, factor: Factor): number {
  const { sizes, order, blocks, excitations, passes, iterations } = demand;
  const direct = method === "direct";
  const setUp = 4 * blocks * factor.flops + (direct ? 1500 : 1000) * sizes.entries;
  const volume = (direct ? 300 : 400 + 150 * order) * sizes.entries;
  const orthogonalising = 100 * sizes.nodes * Math.min(iterations[method], 400);
  const iteration = volume + orthogonalising + 8 * factor.bytes + 2 * boundaryBytes(demand);
  // Later excitations start from earlier ones.
  return setUp + passes * iterations[method] * iteration * excitations ** 0.8;
}
