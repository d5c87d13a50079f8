import type { Field } from "@proj/linalg";
import type { Block, Partition } from "./block-tree";
import { distance, sizeOf } from "./cluster-tree";
import type { Precision } from "./compress";

/** The rank of exp(i k r) / r between two pieces of a surface: a fit to spheres, cubes and plates. */
export function typicalRank({ rows, columns }: Block, tolerance: number, wavenumber: number): number {
  const size = Math.sqrt(rows.diameter * columns.diameter);
  const reach = distance(rows, columns) + size / 2;
  const terms = Math.max(0, -Math.log(tolerance)) / Math.log((20 * reach) / size);
  return size > 0 && terms > 0 ? 1.2 * (terms + (0.17 * wavenumber * size * size) / reach) ** 1.54 : 0;
}

/** The storage of one matrix whose low-rank blocks have these ranks. */
export function predictedBytes(
  matrix: {
    readonly partition: Partition;
    readonly field: Field;
    readonly symmetric: boolean;
    readonly precision: Precision;
  },
  rank: (block: Block) => number,
): number {
  const { partition, field, symmetric, precision } = matrix;
  const copies = partition.rows === partition.columns && !symmetric ? 2 : 1;
  let [near, far] = [0, 0];
  for (const { rows, columns } of partition.near)
    near += sizeOf(rows) * sizeOf(columns) * (rows === columns ? 1 : copies);
  for (const block of partition.far) {
    const [m, n] = [sizeOf(block.rows), sizeOf(block.columns)];
    far += copies * Math.min(m * n, rank(block) * (m + n));
  }
  return (field === "complex" ? 2 : 1) * (near * (precision.singleNear ? 4 : 8) + far * (precision.singleFar ? 4 : 8));
}
