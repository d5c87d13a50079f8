import { colourBlocks, overPattern, type SparsePattern } from "@proj/linalg";
import type { Scope } from "@proj/runtime";
import { orderRows } from "../generated/setup";

/**
 * An order for Gauss-Seidel that threads can share. Blocks of consecutive rows are coloured so that blocks of one
 * colour do not touch. The sweep is then exactly the serial one in that order, whatever the number of threads.
 */
export interface Schedule {
  readonly blockRows: number;
  /** The blocks of each colour. */
  readonly colours: readonly Int32Array[];
  readonly allBlocks: Int32Array;
  /** The pattern's columns, each row sorted into earlier, diagonal and later. */
  readonly columns: Int32Array;
  readonly diagonalAt: Int32Array;
}

/** `origins` receives the place in the pattern of each sorted entry. */
export function schedule(pattern: SparsePattern, scope: Scope, origins: Int32Array): Schedule {
  const { rows } = pattern;
  const entries = pattern.columnIndex.length;
  const { blockRows, colours, colourOf } = colourBlocks(pattern);
  const shift = Math.log2(blockRows);
  const [diagonalAt, columns] = [rows, entries].map((length) => scope.array(Int32Array, length, { zero: false }));
  orderRows(overPattern(pattern), { ...pattern, shift, colourOf, diagonalAt, columns, origins });
  return {
    blockRows,
    colours: colours.map((members) => scope.copy(members)),
    allBlocks: scope.copy(colourOf.map((_, block) => block)),
    columns,
    diagonalAt,
  };
}
