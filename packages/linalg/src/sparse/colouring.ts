import { markNeighbours } from "../generated/patterns";
import type { SparsePattern } from "./pattern";

/** Blocks of consecutive rows, coloured so that no entry joins two of one colour. Threads can take those side by side. */
export interface BlockColouring {
  /** A power of two. The last block may be shorter. */
  readonly blockRows: number;
  /** The blocks of each colour. */
  readonly colours: readonly Int32Array[];
  readonly colourOf: Int32Array;
}

const MOST_BLOCKS = 128;
const FEWEST_ENTRIES = 4096;

/** The smaller the bandwidth of the square pattern, the fewer the colours. */
export function colourBlocks(pattern: SparsePattern): BlockColouring {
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

  return { blockRows, colours: colours.map((members) => Int32Array.from(members)), colourOf };
}
