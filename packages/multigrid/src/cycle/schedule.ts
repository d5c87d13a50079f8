import { overPattern, type SparsePattern } from "@proj/linalg";
import type { Scope } from "@proj/runtime";
import { markNeighbours, orderRows } from "../generated/setup";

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
  /** Where each of those entries is in the pattern. */
  readonly origins: Int32Array;
}

const MOST_BLOCKS = 128;
const FEWEST_ENTRIES = 4096;

export function schedule(pattern: SparsePattern, scope: Scope): Schedule {
  const { rows } = pattern;
  const entries = pattern.columnIndex.length;
  const shift = Math.ceil(Math.log2(Math.max(1, rows / MOST_BLOCKS, (FEWEST_ENTRIES * rows) / (entries + 1))));
  const blockRows = 2 ** shift;
  const blocks = Math.ceil(rows / blockRows);
  const table = new Uint8Array(blocks * blocks);
  markNeighbours({ count: rows, grain: blockRows }, { ...pattern, shift, blocks, table });

  const colours: number[][] = [];
  const colourOf = new Int32Array(blocks);
  for (let block = 0; block < blocks; block++) {
    const apart = (other: number): boolean => !table[block * blocks + other] && !table[other * blocks + block];
    const free = colours.findIndex((members) => members.every(apart));
    colourOf[block] = free >= 0 ? free : colours.push([]) - 1;
    colours[colourOf[block]].push(block);
  }

  const [diagonalAt, columns, origins] = [scope.i32(rows), scope.i32(entries), scope.i32(entries)];
  orderRows(overPattern(pattern), { ...pattern, shift, colourOf, diagonalAt, columns, origins });
  return {
    blockRows,
    colours: colours.map((members) => scope.copy(Int32Array.from(members))),
    allBlocks: scope.copy(colourOf.map((_, block) => block)),
    columns,
    diagonalAt,
    origins,
  };
}
