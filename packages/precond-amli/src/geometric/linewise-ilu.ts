import { product, type SparseMatrix, transpose, type Vectors } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { iluPivot } from "../engine/pivots";
import type { Pivot } from "../engine/splitting";
import { Workspace } from "../engine/workspace";
import { Links, traceLines } from "./lines";
import { ShortRows } from "./short-rows";

/** Links the unknowns that each count the other among their two strongest couplings. */
function strongestLinks({ rows, pattern: { rowStart, columnIndex }, values }: SparseMatrix): Links {
  const best = new Int32Array(2 * rows).fill(-1);
  const links = new Links(rows);
  for (let i = 0; i < rows; i++) {
    let first = 0;
    let second = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const strength = Math.abs(values[k]);
      if (columnIndex[k] === i || strength <= second) continue;
      best[2 * i + 1] = strength > first ? best[2 * i] : columnIndex[k];
      if (strength > first) best[2 * i] = columnIndex[k];
      second = Math.min(first, strength);
      first = Math.max(first, strength);
    }
    for (let k = 2 * i; k < 2 * i + 2; k++) {
      const j = best[k];
      if (j >= 0 && j < i && (best[2 * j] === i || best[2 * j + 1] === i))
        links.set(i, j, k === 2 * i ? first : second);
    }
  }
  return links;
}

/** The unknowns line after line, each cycle opened at its weakest link. */
function orderAlong(links: Links): Int32Array {
  const { order, lineStart, firstCycle } = traceLines(links);
  for (let line = firstCycle; line + 1 < lineStart.length; line++) {
    const cycle = order.slice(lineStart[line], lineStart[line + 1]);
    const strength = (k: number): number => links.between(cycle[k], cycle.at(k - 1) as number);
    const cut = cycle.reduce((weakest, _, k) => (strength(k) < strength(weakest) ? k : weakest), 0);
    for (let k = 0; k < cycle.length; k++) order[lineStart[line] + k] = cycle[(cut + k) % cycle.length];
  }
  return order;
}

/**
 * ILU(0) with the unknowns in order along their strongest couplings. On stretched cells those form lines, and any other
 * order would drop fill as large as they are.
 */
export const linewiseIlu: Pivot = (A11) => {
  using temporary = new Scope();
  const { rows } = A11;
  const order = orderAlong(strongestLinks(A11));
  const permutation = temporary.own(new ShortRows(rows, 1));
  permutation.index.set(order);
  permutation.weights.fill(1);
  const there = temporary.own(permutation.toMatrix(rows));
  const scope = new Scope();
  const factor = scope.own(
    iluPivot(temporary.own(product(temporary.own(product(there, A11)), temporary.own(transpose(there))))),
  );
  const [Q, Qt] = [permutation.toMatrix(rows), transpose(there)].map((each) => scope.own(each));
  const work = scope.own(new Workspace([rows, rows]));
  return {
    rows,
    columns: rows,
    field: "real",
    apply(r: Vectors, x: Vectors): void {
      const [ordered, solution] = work.like(r);
      Q.apply(r, ordered);
      factor.apply(ordered, solution);
      Qt.apply(solution, x);
    },
    dispose: () => scope.dispose(),
  };
};
