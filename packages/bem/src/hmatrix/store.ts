import { Resource, Scope } from "@proj/runtime";
import * as kernels from "../generated/crosses";
import type { Block } from "./block-tree";
import { type Blocks, padded } from "./crosses";
import { FULL, SEGMENT } from "./layout";

export interface StoredBlock extends Block {
  /** Or `FULL`. */
  readonly rank: number;
  readonly offset: number;
}

/** Some blocks of a matrix in one array. The pieces of a matrix may lie in different WebAssembly memories. */
export interface Piece {
  readonly blocks: readonly StoredBlock[];
  readonly stored: Float32Array | Float64Array;
  /** A factor for each block. */
  readonly scales: Float64Array;
}

export const PIECE_BYTES = 2 ** 25;
/** Products read a few entries beyond a block. */
const SLACK = 4;

/** Gathers the blocks of one matrix, in one precision, into pieces. */
export class Store extends Resource {
  private readonly pieces: Piece[] = [];
  private pending: Piece[] = [];
  private pendingBytes = 0;
  private readonly pendingScope = this.scope.own(new Scope());

  constructor(private readonly single: boolean) {
    super();
  }

  /** Stores the blocks with these numbers, at these places. */
  add(source: Blocks, entries: readonly { readonly number: number; readonly place: Block }[]): void {
    const { records, data, complex, parts } = source;
    const kept = entries.filter(({ number }) => source.rank(number) !== 0);
    let [length, scratch] = [0, 0];
    const blocks = kept.map(({ number, place }): StoredBlock => {
      const { rows, columns } = source.shapes[number];
      const rank = source.rank(number);
      const full = rank === FULL || (rank * (rows + columns) >= rows * columns && Math.max(rows, columns) <= SEGMENT);
      const offset = length;
      length += parts * (full ? rows * columns : rank * (rows + columns));
      if (full) scratch = Math.max(scratch, 16 * (padded(rows) + 1) * columns);
      return { rows: place.rows, columns: place.columns, rank: full ? FULL : rank, offset };
    });
    const piece = this.allocate(blocks, length, this.pendingScope);
    const chosen = Int32Array.from(kept, ({ number }) => number);
    const ranks = Int32Array.from(blocks, ({ rank }) => rank);
    const offsets = Int32Array.from(blocks, ({ offset }) => offset);
    const { stored, scales } = piece;
    kernels.pack(
      { count: blocks.length, grain: 8 },
      { chosen, ranks, offsets, records, data, complex, single: this.single, stored, scales, scratch },
    );
    this.pending.push(piece);
    this.pendingBytes += stored.byteLength;
    if (this.pendingBytes >= PIECE_BYTES) this.join();
  }

  /** They last as long as this store, unless another scope holds their arrays. */
  finish(): readonly Piece[] {
    this.join();
    return this.pieces;
  }

  private allocate(blocks: readonly StoredBlock[], length: number, scope: Scope): Piece {
    const size = length + SLACK;
    const stored = this.single ? scope.f32(size) : scope.f64(size);
    return { blocks, stored, scales: scope.f64(blocks.length) };
  }

  private join(): void {
    const blocks: StoredBlock[] = [];
    let length = 0;
    const starts = this.pending.map((part) => {
      const start = { offset: length, block: blocks.length };
      for (const block of part.blocks) blocks.push({ ...block, offset: block.offset + length });
      length += part.stored.length - SLACK;
      return start;
    });
    if (blocks.length > 0) {
      const piece = this.allocate(blocks, length, this.scope);
      for (const [p, { stored, scales }] of this.pending.entries()) {
        piece.stored.set(stored, starts[p].offset);
        piece.scales.set(scales, starts[p].block);
      }
      this.pieces.push(piece);
    }
    this.pending = [];
    this.pendingBytes = 0;
    this.pendingScope.dispose();
  }
}
