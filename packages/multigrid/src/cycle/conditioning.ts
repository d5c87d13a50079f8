import { complex, image, type Operator, type Scalar, vectors, widthOf, zeros } from "@proj/linalg";
import type { Hierarchy } from "../hierarchy";

/** The diagonal of the finest matrix, as a load on each level. */
function diagonalLoads(hierarchy: Hierarchy): Float64Array[] {
  return hierarchy.shared("diagonal loads", () => {
    const loads = [hierarchy.levels[0].A.diagonal()];
    for (const [index, { transfer }] of hierarchy.levels.entries())
      if (transfer) loads.push(image(transfer.restriction, vectors(loads[index])).data);
    return loads.slice(1);
  });
}

/**
 * The size of the response of A + z B to its diagonal as a load, which is about its condition number. A body that
 * nearly floats shows in it, although no entry of the matrix is small. `coarsest` inverts the last level.
 */
export function conditioning(
  hierarchy: Hierarchy,
  coarsest: Operator | undefined,
  shifts: readonly Scalar[] = [0],
): number {
  const loads = diagonalLoads(hierarchy);
  const leastShift = Math.min(...shifts.map(complex.abs));
  let most = 0;
  // A small body has shrunk to one unknown, and left the hierarchy, before the last level.
  for (const [index, load] of loads.entries()) {
    const { A, B } = hierarchy.levels[index + 1];
    const [a, b] = [A.diagonal(), B?.diagonal()];
    for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(load[i] / (a[i] + leastShift * (b?.[i] ?? 0))));
  }
  if (!coarsest) return most;
  const last = loads.at(-1) ?? hierarchy.levels[0].A.diagonal();
  const rhs = zeros({ rows: last.length, lanes: shifts.length, field: coarsest.field });
  for (const [row, load] of last.entries()) rhs.data.fill(load, row * widthOf(rhs), row * widthOf(rhs) + rhs.lanes);
  return image(coarsest, rhs).data.reduce((size, value) => Math.max(size, Math.abs(value)), most);
}
