import { type Vectors, zeros } from "@proj/linalg";
import { InputError } from "@proj/runtime";

/** Column `out` of a product gets `sign` times column `left` of one factor times column `right` of the other. */
export interface ColumnProduct {
  readonly out: number;
  readonly left: number;
  readonly right: number;
  readonly sign: number;
}

/** Room for a product, lane by lane, and the real products that make it up. A factor with one lane serves all. */
export function laneProducts(a: Vectors, b: Vectors, rows: number): { result: Vectors; columns: ColumnProduct[] } {
  const lanes = Math.max(a.lanes, b.lanes);
  if (a.lanes !== b.lanes && Math.min(a.lanes, b.lanes) !== 1) {
    throw new InputError(
      `The factors have ${a.lanes} and ${b.lanes} lanes.`,
      "Give both as many, or give one a single lane.",
    );
  }
  const [p, q] = [a, b].map(({ field }) => (field === "complex" ? [0, 1] : [0]));
  const columns = Array.from({ length: lanes }, (_, lane) =>
    p.flatMap((i) =>
      q.map((j) => ({
        out: (i ^ j) * lanes + lane,
        left: i * a.lanes + (lane % a.lanes),
        right: j * b.lanes + (lane % b.lanes),
        sign: i & j ? -1 : 1,
      })),
    ),
  ).flat();
  return { result: zeros({ rows, lanes, field: p.length + q.length > 2 ? "complex" : "real" }), columns };
}
