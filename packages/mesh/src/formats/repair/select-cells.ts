import { InputError } from "@proj/runtime";
import { takeRows } from "../../core/arrays";
import { inBatches } from "../../core/batches";
import { type Classes, classesOf, scramble, suspectsAmong } from "../../core/distinct";
import type { Dimension } from "../../core/mesh";
import { referenceNodes } from "../../core/reference";
import type { CellBlock, RawMesh } from "../format";
import { type PieceBlock, Splitter } from "./split";

/** The cells of a file's top dimension as simplices, each once, with the file's own indices for points. */
export interface SelectedCells {
  readonly dimension: Dimension;
  /** The file's, and then any that cutting its cells has added. */
  readonly points: Float64Array;
  readonly blocks: readonly PieceBlock[];
  /** The blocks one dimension below. */
  readonly sides: readonly PieceBlock[];
  /** For each entry of the blocks, taken one after another, the cell that it is. Absent if none repeats. */
  readonly cellOfEntry?: Int32Array;
  readonly corners: Int32Array;
  /** Present if every cell is of second order. */
  readonly secondOrderNodes?: Int32Array;
  /** How many cells these were before they were cut. */
  readonly wholeCount: number;
  /** The number by which the file knows a cell. */
  label(cell: number): number;
}

export function selectCells(raw: RawMesh, fileName: string): SelectedCells {
  const filled = raw.blocks.filter(({ nodes }) => nodes.length > 0);
  const dimension = filled.reduce((top, { type }) => Math.max(top, type.dimension), 0);
  if (dimension !== 2 && dimension !== 3) {
    throw new InputError(
      "The file has no cells of two or three dimensions.",
      "Mesh the surfaces or volumes. If the model has physical groups, put those in one: Gmsh saves nothing else.",
      fileName,
    );
  }
  const secondOrder = filled.every(({ type }) => type.dimension < dimension || type.order === 2);
  const splitter = new Splitter(raw.points, dimension, secondOrder, fileName);
  const [blocks, sides] = [dimension, dimension - 1].map((wanted) =>
    filled.filter(({ type }) => type.dimension === wanted).map((block) => splitter.split(block)),
  );

  const listed = leadingNodes(blocks, dimension + 1);
  const repeats = mergeRepeats(listed, dimension + 1);
  const once = (table: Int32Array, width: number): Int32Array =>
    repeats ? takeRows(table, width, repeats.first) : table;
  const corners = once(listed, dimension + 1);
  const nodeCount = referenceNodes(dimension, 2).length;
  let [wholeCount, start] = [corners.length / (dimension + 1), 0];
  for (const { labels, continues = [] } of blocks) {
    for (let i = 0; i < continues.length; i++) {
      if (!repeats || repeats.first[repeats.ofItem[start + i]] === start + i) wholeCount -= continues[i];
    }
    start += labels.length;
  }
  return {
    dimension,
    points: splitter.points(),
    blocks,
    sides,
    cellOfEntry: repeats?.ofItem,
    corners,
    secondOrderNodes: secondOrder ? once(leadingNodes(blocks, nodeCount), nodeCount) : undefined,
    wholeCount,
    label: (cell) => {
      let [block, entry] = [0, repeats?.first[cell] ?? cell];
      while (entry >= blocks[block].labels.length) entry -= blocks[block++].labels.length;
      return blocks[block].labels[entry];
    },
  };
}

/** The first `width` nodes of every cell of the blocks. */
export function leadingNodes(blocks: readonly CellBlock[], width: number): Int32Array {
  const table = new Int32Array(width * blocks.reduce((count, { labels }) => count + labels.length, 0));
  let at = 0;
  for (const { nodes, type } of blocks) {
    if (type.nodeCount === width) {
      table.set(nodes, at);
      at += nodes.length;
      continue;
    }
    for (let from = 0; from < nodes.length; from += type.nodeCount) {
      for (let k = 0; k < width; k++) table[at++] = nodes[from + k];
    }
  }
  return table;
}

/** Finds the rows that have the same vertices in any order, if there are any. */
function mergeRepeats(rows: Int32Array, width: number): Classes | undefined {
  const hashes = new Int32Array(rows.length / width);
  inBatches(hashes.length, (begin, end) => {
    for (let row = begin, at = width * begin; row < end; row++) {
      let hash = 0;
      for (let k = 0; k < width; k++) hash = (hash + scramble(rows[at++])) | 0;
      hashes[row] = hash;
    }
  });
  const row = (index: number): Int32Array => rows.subarray(width * index, width * (index + 1));
  const same = (a: number, b: number): boolean => row(a).every((vertex) => row(b).includes(vertex));
  const suspects = suspectsAmong(hashes);
  const { first } = classesOf(takeRows(hashes, 1, suspects), (a, b) => same(suspects[a], suspects[b]));
  return first.length < suspects.length ? classesOf(hashes, same) : undefined;
}
