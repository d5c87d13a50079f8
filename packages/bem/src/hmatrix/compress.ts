import type { Field } from "@proj/linalg";
import { InputError, type Progress, partOf, Scope, threadCount } from "@proj/runtime";
import type { Block, Partition } from "./block-tree";
import { sizeOf } from "./cluster-tree";
import type { BlockShape, Blocks } from "./crosses";
import { HMatrix } from "./hmatrix";
import { Store } from "./store";

/** A block of one of the matrices. */
export interface Request extends Block {
  readonly matrix: number;
  /** The leaf of the partition that it is, or that it mirrors in the diagonal. */
  readonly pair: Block;
  readonly mirrored: boolean;
}

/**
 * The entries of some matrices that share a partition, over the weights of their row and column. A batch holds all the
 * requests of its pairs, so that they can share work. The answers are in the order of the requests.
 */
export interface BlockSource {
  full(requests: readonly Request[], scope: Scope, progress?: Progress): Blocks;
  lowRank(requests: readonly Request[], scope: Scope, progress?: Progress): Blocks;
}

export interface Compression {
  readonly partition: Partition;
  readonly field: Field;
  /** For each matrix, whether it equals its transpose. That needs one tree for rows and columns. */
  readonly symmetric: readonly boolean[];
  readonly precision: Precision;
  readonly progress?: Progress;
}

/** Which blocks are stored as singles. */
export interface Precision {
  readonly singleNear: boolean;
  readonly singleFar: boolean;
}

export const shapeOf = ({ rows, columns }: Block): BlockShape => ({ rows: sizeOf(rows), columns: sizeOf(columns) });

/** The accuracy of a block over that of products. Errors vary among rows and vectors, and this leaves room for the worse. */
export const BLOCK_SHARE = 0.5;

export function requireTolerance(tolerance: number): void {
  if (typeof tolerance === "number" && tolerance >= 1e-12 && tolerance <= 0.1) return;
  throw new InputError(
    `The tolerance of compression cannot be ${tolerance}.`,
    "Give a number from 1e-12 to 0.1. For exact entries, use dense storage.",
  );
}

/** Runs of at least `fewest` blocks that together have about the given size. */
function batchesOf(blocks: readonly Block[], measure: (block: Block) => number, size: number, fewest = 1): Block[][] {
  const batches: Block[][] = [];
  let filled = Infinity;
  for (const block of blocks) {
    if (filled >= size && (batches.at(-1)?.length ?? fewest) >= fewest) {
      batches.push([]);
      filled = 0;
    }
    batches[batches.length - 1].push(block);
    filled += measure(block);
  }
  return batches;
}

const area = ({ rows, columns }: Block): number => sizeOf(rows) * sizeOf(columns);
const girth = ({ rows, columns }: Block): number => sizeOf(rows) + sizeOf(columns);

/** Entries in a batch of full blocks, and for each thread the rows and columns in a batch of low-rank ones. */
export const NEAR_BATCH = 2 ** 21;
const FAR_BATCH = 1024;
/** The share of the time that the full blocks take, roughly. */
const NEAR_SHARE = 0.4;

/** Builds the matrices batch by batch. Nothing in them depends on the number of threads. */
export function compress(source: BlockSource, compression: Compression): HMatrix[] {
  const { partition, field, symmetric, precision, progress } = compression;
  const { rows, columns, near, far } = partition;
  const requestsOf = (pair: Block): Request[] =>
    symmetric.flatMap((isSymmetric, matrix) => {
      const own = { ...pair, matrix, pair, mirrored: false };
      const mirrors = rows === columns && !isSymmetric && pair.rows !== pair.columns;
      return mirrors ? [own, { ...own, rows: pair.columns, columns: pair.rows, mirrored: true }] : [own];
    });

  using scope = new Scope();
  const threads = threadCount();
  const bySize = far.toSorted((a, b) => girth(b) - girth(a));
  const phases = [
    {
      method: "full",
      batches: batchesOf(near, area, NEAR_BATCH / symmetric.length),
      single: precision.singleNear,
      from: 0,
      share: NEAR_SHARE,
    },
    {
      method: "lowRank",
      batches: batchesOf(bySize, girth, FAR_BATCH * threads, threads),
      single: precision.singleFar,
      from: NEAR_SHARE,
      share: 1 - NEAR_SHARE,
    },
  ] as const;
  const pieces = phases.map(({ method, batches, single, from, share }) => {
    const stores = symmetric.map(() => scope.own(new Store(single)));
    for (const [b, batch] of batches.entries()) {
      const step = partOf(progress, from + (share * b) / batches.length, from + (share * (b + 1)) / batches.length);
      step?.(0);
      using work = new Scope();
      const requests = batch.flatMap(requestsOf);
      const blocks = source[method](requests, work, step);
      const entries = requests.map((place, number) => ({ place, number }));
      for (const [matrix, store] of stores.entries())
        store.add(
          blocks,
          entries.filter(({ place }) => place.matrix === matrix),
        );
    }
    return stores.map((store) => store.finish());
  });
  return symmetric.map(
    (isSymmetric, matrix) =>
      new HMatrix({
        field,
        rows,
        columns,
        pieces: pieces.flatMap((phase) => phase[matrix]),
        orientation: isSymmetric ? "both" : "direct",
      }),
  );
}
