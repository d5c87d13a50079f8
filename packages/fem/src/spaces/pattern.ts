import type { SparsePattern } from "@proj/linalg";
import { MemoryError, Scope } from "@proj/runtime";
import { accumulate, countCells, countColumns, fillColumns } from "../generated/pattern";
import { ownedRows } from "./runs";

interface Numbering {
  readonly size: number;
  readonly cellDofs: Int32Array;
  /** Dofs in each cell. */
  readonly n: number;
  readonly spans: Int32Array;
}

/** Turns counts, stored from index 1 on, into starts, with `spare` more places in each row. Returns the total. */
export function countsToStarts(start: Int32Array, spare: number): number {
  const total = accumulate({ start, rows: start.length - 1, spare });
  if (total >= 2 ** 29) throw new MemoryError(`A sparse matrix cannot have ${total} entries.`, "Use a coarser mesh.");
  return total;
}

/** An entry for each two dofs that share a cell, in arrays that `owner` keeps. */
export function cellPattern({ size, cellDofs, n, spans }: Numbering, owner: Scope): SparsePattern {
  using scope = new Scope();
  const unset = { zero: false };
  const rows = ownedRows(size);
  const cells = { cellDofs, n, spans, cells: cellDofs.length / n };
  const rowStart = owner.array(Int32Array, size + 1, unset);
  const slotStart = scope.array(Int32Array, size + 1, unset);
  countCells(rows, { ...cells, counts: slotStart.subarray(1) });
  const slotCount = countsToStarts(slotStart, n);
  // Keeping room for the columns ahead of the slots lets the matrices reuse the slots' pages, which are slow to get.
  using room = new Scope();
  room.array(Int32Array, slotCount, unset);
  const slots = scope.array(Int32Array, slotCount, unset);
  const search = { size, slotStart, slots, marks: 4 * (size + 4), found: 4 * (size + 1) };
  countColumns(rows, { ...cells, ...search, counts: rowStart.subarray(1) });
  room.dispose();
  const columnIndex = owner.array(Int32Array, countsToStarts(rowStart, 0), unset);
  fillColumns(rows, { cellDofs, n, ...search, rowStart, columnIndex });
  return { rows: size, columns: size, rowStart, columnIndex };
}
