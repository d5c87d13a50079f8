// Adaptive cross approximation (Bebendorf, 2000) of a batch of blocks. A block asks for one line of entries at a time.
// Where a kernel has the entries, it takes one block after another to its end, while that stays in the cache. A
// function on this thread serves all blocks in step, with one call for each round.
//
// Partial pivoting alone never finds a part of a block that shares no row or column with the parts that it has seen, as
// happens to the double layer on flat faces. So a block starts and ends with a probe: a line of scattered entries that
// meets every row and every column. Where a probe finds a residual, the crosses go on from there.
import { Resource, Scope } from "@proj/runtime";
import * as kernels from "../generated/crosses";
import { BOUNDS, COLUMNS, DONE, FLOOR, FULL, RANK, RECORD, ROWS, START, STATE, TARGET, TOLERANCE } from "./layout";

export interface BlockShape {
  readonly rows: number;
  readonly columns: number;
}

/** The error of a block, as a root mean square of entries, may be `tolerance` of its own, or `floor`. */
export interface Accuracy {
  readonly tolerance: number;
  readonly floor?: number;
}

/** The arguments by which a kernel knows the blocks that are not done. */
export interface Round {
  readonly active: Int32Array;
  readonly records: Int32Array;
  readonly bounds: Float64Array;
  readonly data: Float64Array;
  readonly complex: boolean;
  readonly probes: number;
  readonly mixes: boolean;
  /** The crosses that each has space for. */
  readonly room: number;
  readonly scratch: number;
}

/** The entries of a batch of blocks. */
export interface Lines {
  readonly complex: boolean;
  /** How many probes in a row must find no residual. */
  readonly probes: number;
  /** True if the source can give a `MIXED` line. That is the better probe, as every entry has a part in it. */
  readonly mixes?: boolean;
  /** Takes each active block at least one step on, and leaves it done or with the line that it asks for. */
  advance(round: Round): void;
}

/** For a source that only writes to `data` the line that each of the `active` blocks asks for in its record. */
export const inStep =
  (fill: (round: Round) => void): Lines["advance"] =>
  (round) => {
    kernels.advance({ count: round.active.length, grain: 16 }, round);
    const active = unfinished(round.active, round.records);
    if (active.length > 0) fill({ ...round, active });
  };

const unfinished = (blocks: Int32Array, records: Int32Array): Int32Array =>
  blocks.filter((b) => records[RECORD * b + STATE] !== DONE);

export const padded = (length: number): number => (length + 3) & ~3;

/** Blocks in double precision and planar form, on their way into storage. */
export class Blocks extends Resource {
  readonly records: Int32Array;
  data: Float64Array = new Float64Array(0);
  private readonly space = this.scope.own(new Scope());

  private constructor(
    readonly shapes: readonly BlockShape[],
    readonly complex: boolean,
  ) {
    super();
    this.records = this.scope.i32(RECORD * shapes.length);
    for (const [b, { rows, columns }] of shapes.entries()) {
      this.records[RECORD * b + ROWS] = rows;
      this.records[RECORD * b + COLUMNS] = columns;
    }
  }

  /** Full blocks of zeros, column after column. */
  static full(shapes: readonly BlockShape[], complex: boolean, scope: Scope): Blocks {
    const blocks = scope.own(new Blocks(shapes, complex));
    let length = 0;
    for (const [b, { rows, columns }] of shapes.entries()) {
      blocks.records[RECORD * b + START] = length;
      blocks.records[RECORD * b + RANK] = FULL;
      length += blocks.parts * padded(rows) * columns;
    }
    blocks.data = blocks.space.f64(length);
    return blocks;
  }

  static byCrosses(shapes: readonly (BlockShape & Accuracy)[], lines: Lines, scope: Scope): Blocks {
    const { complex, probes, mixes = false } = lines;
    const widest = shapes.reduce((most, { columns }) => Math.max(most, columns), 0);
    const blocks = scope.own(new Blocks(shapes, complex));
    const { records } = blocks;
    using work = new Scope();
    const bounds = boundsOf(shapes, work);
    let active: Int32Array = Int32Array.from(shapes.keys());
    for (let room = 0; active.length > 0; active = unfinished(active, records)) {
      // A step may finish one cross and ask for the start of the next.
      if (room === 0 || active.some((b) => blocks.rank(b) + 2 > room)) {
        room = Math.max(32, 2 * room);
        blocks.makeRoom(room);
      }
      const scratch = 16 * room + 8 * padded(widest);
      lines.advance({ active, records, bounds, data: blocks.data, complex, probes, mixes, room, scratch });
    }
    return blocks;
  }

  get parts(): number {
    return this.complex ? 2 : 1;
  }

  rank(block: number): number {
    return this.records[RECORD * block + RANK];
  }

  start(block: number): number {
    return this.records[RECORD * block + START];
  }

  /** Doubles in one cross of a block. */
  crossLength(block: number): number {
    return this.parts * (padded(this.shapes[block].rows) + padded(this.shapes[block].columns));
  }

  /** Lowers the rank of each block as far as its accuracy allows. */
  recompress(accuracies: readonly Accuracy[]): void {
    using work = new Scope();
    const { records, data, complex, shapes } = this;
    const needs = shapes.map((_, b) => 8 * (this.rank(b) + 1) * (this.crossLength(b) + 6 * padded(this.rank(b))));
    const scratch = needs.reduce((a, b) => Math.max(a, b), 0);
    const bounds = boundsOf(accuracies, work);
    kernels.recompress({ count: shapes.length, grain: 1 }, { records, bounds, data, complex, scratch });
  }

  /** Moves the blocks apart, so that each unfinished one can have this many crosses. */
  private makeRoom(room: number): void {
    const { records, shapes } = this;
    const lengths = shapes.map(({ rows, columns }, b) => {
      const crosses = records[RECORD * b + STATE] === DONE ? this.rank(b) : Math.min(room, rows, columns);
      return crosses * this.crossLength(b);
    });
    using next = new Scope();
    const total = lengths.reduce((sum, length) => sum + length, 0);
    const data = next.array(Float64Array, total, { zero: false });
    let start = 0;
    for (const [b, length] of lengths.entries()) {
      const old = this.start(b);
      const used = Math.min(length, (this.rank(b) + 1) * this.crossLength(b));
      if (this.data.length > 0) data.set(this.data.subarray(old, old + used), start);
      records[RECORD * b + START] = start;
      records[RECORD * b + TARGET] += start - old;
      start += length;
    }
    this.space.dispose();
    this.data = this.space.hold(data);
  }
}

/** The shares of the error that go to the crosses and to their truncation. The two are nearly orthogonal. */
const CROSS_SHARE = 0.3;
const TRUNCATION_SHARE = 0.9;

/** Blocks of nearly the least rank that their accuracy allows. */
export function lowRank(shapes: readonly (BlockShape & Accuracy)[], lines: Lines, scope: Scope): Blocks {
  const within = (share: number): (BlockShape & Accuracy)[] =>
    shapes.map((shape) => ({ ...shape, tolerance: share * shape.tolerance, floor: share * (shape.floor ?? 0) }));
  const blocks = Blocks.byCrosses(within(CROSS_SHARE), lines, scope);
  blocks.recompress(within(TRUNCATION_SHARE));
  return blocks;
}

function boundsOf(accuracies: readonly Accuracy[], scope: Scope): Float64Array {
  const bounds = scope.f64(BOUNDS * accuracies.length);
  for (const [b, { tolerance, floor = 0 }] of accuracies.entries()) {
    bounds[BOUNDS * b + TOLERANCE] = tolerance;
    bounds[BOUNDS * b + FLOOR] = floor;
  }
  return bounds;
}
