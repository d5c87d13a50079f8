import type { SparseMatrix } from "@proj/linalg";
import { type Macroelements, referenceNodes } from "@proj/mesh";
import { ShortRows } from "./short-rows";

/** How the free vertices of one level fall into the old ones, which are coarse, and the new ones. */
export interface NodalLevel {
  readonly macroelements: Macroelements;
  /** For each vertex its row, or -1 if it is fixed; and the same on the coarse level. */
  readonly rowOf: Int32Array;
  readonly coarseRowOf: Int32Array;
  readonly coarseSize: number;
  /** The rows of the new vertices, ascending. */
  readonly fine: Int32Array;
  /** For each vertex its place in `fine`, or -1. */
  readonly fineOf: Int32Array;
}

export function nodalLevel(macroelements: Macroelements, rowOf: Int32Array): NodalLevel {
  const { count, corners, nodes, coarseVertexCount } = macroelements;
  const perMacro = nodes.length / count;
  const [coarseRowOf, fineOf] = [new Int32Array(coarseVertexCount).fill(-1), rowOf.slice()];
  for (let macro = 0; macro < count; macro++) {
    for (let k = 0; k < 3; k++) {
      coarseRowOf[corners[3 * macro + k]] = rowOf[nodes[perMacro * macro + k]];
      fineOf[nodes[perMacro * macro + k]] = -1;
    }
  }
  let [coarseSize, fineSize] = [0, 0];
  for (let v = 0; v < coarseVertexCount; v++) if (coarseRowOf[v] >= 0) coarseRowOf[v] = coarseSize++;
  const fine = new Int32Array(rowOf.length);
  for (let v = 0; v < rowOf.length; v++) {
    if (fineOf[v] < 0) continue;
    fine[fineSize] = rowOf[v];
    fineOf[v] = fineSize++;
  }
  return { macroelements, rowOf, coarseRowOf, coarseSize, fine: fine.subarray(0, fineSize), fineOf };
}

/** Linear interpolation from the free coarse vertices to the free fine ones. */
export function interpolation({ macroelements, rowOf, coarseRowOf, coarseSize, fine }: NodalLevel): SparseMatrix {
  const { parts, count, corners, nodes } = macroelements;
  const weights = Float64Array.from(referenceNodes(2, parts).flat(), (weight) => weight / parts);
  const perMacro = weights.length / 3;
  using P = new ShortRows(coarseSize + fine.length, 3);
  for (let macro = 0; macro < count; macro++) {
    for (let node = 0; node < perMacro; node++) {
      const row = rowOf[nodes[perMacro * macro + node]];
      for (let k = 0; k < 3 && row >= 0; k++) {
        const weight = weights[3 * node + k];
        P.set(row, k, weight > 0 ? coarseRowOf[corners[3 * macro + k]] : -1, weight);
      }
    }
  }
  return P.toMatrix(coarseSize);
}
