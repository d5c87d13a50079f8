import { InputError } from "@proj/runtime";
import { takeRows } from "../../core/arrays";
import { type Classes, classesOf, scramble } from "../../core/distinct";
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
  /** For each entry of the blocks, taken one after another, the cell that it is. */
  readonly cellOfEntry: Int32Array;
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
  const { ofItem: cellOfEntry, first: firstEntry } = mergeRepeats(listed, dimension + 1);
  const nodeCount = referenceNodes(dimension, 2).length;
  let [wholeCount, start] = [firstEntry.length, 0];
  for (const { labels, continues = [] } of blocks) {
    for (let i = 0; i < continues.length; i++) {
      if (firstEntry[cellOfEntry[start + i]] === start + i) wholeCount -= continues[i];
    }
    start += labels.length;
  }
  return {
    dimension,
    points: splitter.points(),
    blocks,
    sides,
    cellOfEntry,
    corners: firstEntry.length === cellOfEntry.length ? listed : takeRows(listed, dimension + 1, firstEntry),
    secondOrderNodes: secondOrder ? takeRows(leadingNodes(blocks, nodeCount), nodeCount, firstEntry) : undefined,
    wholeCount,
    label: (cell) => {
      let [block, entry] = [0, firstEntry[cell]];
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

/** Finds the rows that have the same vertices in any order. */
function mergeRepeats(rows: Int32Array, width: number): Classes {
  const hashes = new Int32Array(rows.length / width);
  for (let row = 0, at = 0; row < hashes.length; row++) {
    for (let k = 0; k < width; k++) hashes[row] += scramble(rows[at++]);
  }
  const row = (index: number): Int32Array => rows.subarray(width * index, width * (index + 1));
  return classesOf(hashes, (a, b) => row(a).every((vertex) => row(b).includes(vertex)));
}
