import { localCbs, unitVectors } from "../local/cbs";
import type { Agglomerates } from "./agglomerates";
import type { FluxLevel, FluxSplit } from "./flux-level";
import { couplingOf } from "./lines";

export interface FluxConstants {
  /** The greatest gamma^2 of the level's macroelements. */
  readonly cbs: number;
  /** The element matrices of the next level. */
  readonly coarseElements: Float64Array;
}

/** `elements` has the matrix of each fine cell, side by side, for the unknowns as they are oriented globally. */
export function fluxConstants(
  { sides, rowOf }: FluxLevel,
  { count, parts, children }: Agglomerates,
  { coarse: P, fine: Z, outer, next }: FluxSplit,
  elements: Float64Array,
): FluxConstants {
  const coarseElements = new Float64Array(count * sides * sides);
  const columnsOf = ({ pattern }: typeof P, row: number): number[] =>
    Array.from(pattern.columnIndex.subarray(pattern.rowStart[row], pattern.rowStart[row + 1]));
  const freeSides = (rows: Int32Array, cell: number): number[] =>
    [0, 1, 2, 3].filter((s) => s < sides && rows[sides * cell + s] >= 0);
  let cbs = 0;
  for (let macro = 0; macro < count; macro++) {
    const cells = Array.from(children.subarray(parts * parts * macro, parts * parts * (macro + 1))).filter(
      (c) => c >= 0,
    );
    const rows = [
      ...new Set(cells.flatMap((cell) => freeSides(rowOf, cell).map((side) => rowOf[sides * cell + side]))),
    ];
    const matrix = new Float64Array(rows.length ** 2);
    for (const cell of cells) {
      const [free, place] = [
        freeSides(rowOf, cell),
        (side: number): number => rows.indexOf(rowOf[sides * cell + side]),
      ];
      for (const s of free)
        for (const t of free) matrix[place(s) * rows.length + place(t)] += elements[(sides * cell + s) * sides + t];
    }
    const kept = freeSides(next.rowOf, macro);
    const { gammaSquared, coarseMatrix } = localCbs({
      matrix,
      interior: unitVectors(rows.length).filter((_, k) => !outer[rows[k]]),
      fine: [...new Set(rows.flatMap((row) => columnsOf(Z, row)))].map((j) => rows.map((row) => couplingOf(Z, row, j))),
      coarse: kept.map((side) => rows.map((row) => couplingOf(P, row, next.rowOf[sides * macro + side]))),
    });
    cbs = Math.max(cbs, gammaSquared);
    for (const [i, s] of kept.entries())
      for (const [j, t] of kept.entries())
        coarseElements[(sides * macro + s) * sides + t] = coarseMatrix[i * kept.length + j];
  }
  return { cbs, coarseElements };
}
