import { sizeOf } from "../hmatrix/cluster-tree";
import type { Plan } from "./plan";

/** The share of all entries that lie in full blocks. */
export function nearShare({ partition }: Plan): number {
  const { rows, columns, near } = partition;
  const entries = near.reduce(
    (sum, b) => sum + sizeOf(b.rows) * sizeOf(b.columns) * (rows === columns && b.rows !== b.columns ? 2 : 1),
    0,
  );
  return entries / (rows.order.length * columns.order.length);
}
