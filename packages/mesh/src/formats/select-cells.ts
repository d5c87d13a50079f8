import { InputError } from "@proj/runtime";
import { takeRows } from "../core/arrays";
import type { Dimension } from "../core/mesh";
import { referenceNodes } from "../core/reference";
import type { CellBlock, RawMesh, Reading } from "./format";

/** The cells of a file's top dimension, each once, with the file's own indices for points. */
export interface SelectedCells {
  readonly dimension: Dimension;
  readonly blocks: readonly CellBlock[];
  /** For each entry of the blocks, taken one after another, the cell that it is. */
  readonly cellOfEntry: Int32Array;
  readonly corners: Int32Array;
  /** Present if every cell is of second order. */
  readonly secondOrderNodes?: Int32Array;
  /** The number by which the file knows a cell. */
  label(cell: number): number;
}

export function selectCells(raw: RawMesh, { fileName, warnings }: Reading): SelectedCells {
  const filled = raw.blocks.filter(({ nodes }) => nodes.length > 0);
  const dimension = filled.reduce((top, { type }) => Math.max(top, type.dimension), 0);
  if (dimension !== 2 && dimension !== 3) {
    throw new InputError(
      "The file has no triangles or tetrahedra.",
      "Mesh the surfaces or volumes. If the model has physical groups, put those in one: Gmsh saves nothing else.",
      fileName,
    );
  }
  const blocks = filled.filter(({ type }) => type.dimension === dimension);
  const other = blocks.find(({ type }) => !type.simplex);
  if (other) {
    throw new InputError(
      `The mesh has ${other.type.name}, but only triangles and tetrahedra are read.`,
      `Mesh it with ${dimension === 2 ? "triangles" : "tetrahedra"} alone; in Gmsh, leave out Recombine.`,
      `${fileName}, element ${other.labels[0]}`,
    );
  }
  const secondOrder = blocks.every(({ type }) => type.order === 2);
  if (!secondOrder && blocks.some(({ type }) => type.order > 1)) {
    warnings.push("The cells are taken as straight: curved ones are kept only if all are of second order.");
  }

  const listed = leadingNodes(blocks, dimension + 1);
  const { cellOfEntry, firstEntry } = mergeRepeats(listed, dimension + 1);
  const nodeCount = referenceNodes(dimension, 2).length;
  return {
    dimension,
    blocks,
    cellOfEntry,
    corners: firstEntry.length === cellOfEntry.length ? listed : takeRows(listed, dimension + 1, firstEntry),
    secondOrderNodes: secondOrder ? takeRows(leadingNodes(blocks, nodeCount), nodeCount, firstEntry) : undefined,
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
    for (let from = 0; from < nodes.length; from += type.nodeCount) {
      for (let k = 0; k < width; k++) table[at++] = nodes[from + k];
    }
  }
  return table;
}

/** Finds the rows that have the same vertices in any order, through a table of hashes with linear probing. */
function mergeRepeats(rows: Int32Array, width: number): { cellOfEntry: Int32Array; firstEntry: Int32Array } {
  const count = rows.length / width;
  const bits = 33 - Math.clz32(count);
  const table = new Int32Array(2 ** bits).fill(-1);
  const hashes = new Int32Array(count);
  const cellOfEntry = new Int32Array(count);
  const firstEntry = new Int32Array(count);
  let cellCount = 0;
  for (let entry = 0; entry < count; entry++) {
    let hash = 0;
    for (let k = 0; k < width; k++) hash = (hash + scramble(rows[width * entry + k])) | 0;
    let slot = hash >>> (32 - bits);
    while (
      table[slot] >= 0 &&
      !(hashes[table[slot]] === hash && sameVertices(rows, width, firstEntry[table[slot]], entry))
    ) {
      slot = (slot + 1) & (table.length - 1);
    }
    if (table[slot] < 0) {
      hashes[cellCount] = hash;
      firstEntry[cellCount] = entry;
      table[slot] = cellCount++;
    }
    cellOfEntry[entry] = table[slot];
  }
  return { cellOfEntry, firstEntry: firstEntry.subarray(0, cellCount) };
}

/** Right for rows with distinct vertices. Of any others the first is kept, and is refused as flat. */
function sameVertices(rows: Int32Array, width: number, a: number, b: number): boolean {
  for (let i = 0; i < width; i++) {
    let j = 0;
    while (j < width && rows[width * b + j] !== rows[width * a + i]) j++;
    if (j === width) return false;
  }
  return true;
}

function scramble(value: number): number {
  const once = Math.imul(value + 1, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x85ebca6b);
  return twice ^ (twice >>> 13);
}
