// Which pairs of triangles a batch of full blocks needs. Each patch gives a bit to each leaf that it meets. A row cell's
// mask has the bits of its own leaves, and a column cell's mask those of the leaves that have a block with one of its own.
import type { Scope } from "@proj/runtime";
import type { Panels } from "../surface/panels";
import { type Patches, partition } from "../surface/patches";
import type { ClusteredBasis } from "./basis";

/** The patches of one side, and where their slots lie in its tree. */
export interface PatchedBasis extends Patches {
  readonly basis: ClusteredBasis;
  /** For each slot, its leaf and its place within that. */
  readonly places: Int32Array;
  /** For each slot, one over its weight. */
  readonly scales: Float64Array;
  readonly leavesOfPatch: readonly number[][];
  readonly patchesOfLeaf: readonly number[][];
  /** The leaf of each function of each of `cells`. */
  readonly cellLeaves: Int32Array;
}

export function patched(panels: Panels, basis: ClusteredBasis, scope: Scope): PatchedBasis {
  const patches = partition(panels, basis.side, scope);
  const { slotNode, slotStart, cells } = patches;
  const { position, leafAt, leaves, tree, side, tables } = basis;
  const [places, scales] = [scope.i32(2 * slotNode.length), scope.f64(slotNode.length)];
  for (const [slot, node] of slotNode.entries()) {
    const leaf = leafAt[position[node]];
    places[2 * slot] = leaf;
    places[2 * slot + 1] = position[node] - leaves[leaf].begin;
    scales[slot] = 1 / tree.weights[position[node]];
  }
  const leavesOfPatch = Array.from({ length: patches.count }, (_, patch) => [
    ...new Set(slotNode.slice(slotStart[patch], slotStart[patch + 1]).map((node) => leafAt[position[node]])),
  ]);
  const patchesOfLeaf = leaves.map((): number[] => []);
  for (const [patch, own] of leavesOfPatch.entries()) for (const leaf of own) patchesOfLeaf[leaf].push(patch);
  const { functions } = tables;
  const cellLeaves = new Int32Array(side.cellDofs.length).map(
    (_, k) => leafAt[position[side.cellDofs[cells[Math.floor(k / functions)] * functions + (k % functions)]]],
  );
  return { ...patches, basis, places, scales, leavesOfPatch, patchesOfLeaf, cellLeaves };
}

export interface Tile {
  readonly rowPatch: number;
  readonly columnPatch: number;
  /** Where its part of `columnMasks` starts. */
  readonly masks: number;
}

/**
 * The tiles that hold all pairs between the row leaves and their `partners`. If both sides are one, `partners` must be
 * symmetric, and the mirror images of the tiles hold half of the pairs.
 */
export function tilesOf(
  rows: PatchedBasis,
  columns: PatchedBasis,
  partners: ReadonlyMap<number, readonly number[]>,
  scope: Scope,
): { tiles: Tile[]; rowMasks: Int32Array; columnMasks: Int32Array } {
  const { cellStart } = rows;
  const { functions } = rows.basis.tables;
  const maskOf = ({ cellLeaves }: PatchedBasis, bits: Int32Array, cell: number): number => {
    let mask = 0;
    for (let k = cell * functions; k < (cell + 1) * functions; k++) mask |= bits[cellLeaves[k]];
    return mask;
  };
  const [rowBits, columnBits] = [rows, columns].map(({ basis }) => new Int32Array(basis.leaves.length));
  const rowMasks = scope.i32(rows.cells.length);
  const columnMasks: number[] = [];
  const tiles: Tile[] = [];
  for (const rowPatch of new Set([...partners.keys()].flatMap((leaf) => rows.patchesOfLeaf[leaf]))) {
    const others = new Set<number>();
    columnBits.fill(0);
    for (const [index, leaf] of rows.leavesOfPatch[rowPatch].entries()) {
      // Beyond 32 leaves some share a bit, which only costs pairs that are not needed.
      rowBits[leaf] = 1 << index;
      for (const partner of partners.get(leaf) ?? []) {
        columnBits[partner] |= rowBits[leaf];
        for (const patch of columns.patchesOfLeaf[partner])
          if (rows !== columns || patch <= rowPatch) others.add(patch);
      }
    }
    for (let cell = cellStart[rowPatch]; cell < cellStart[rowPatch + 1]; cell++)
      rowMasks[cell] = maskOf(rows, rowBits, cell);
    for (const columnPatch of others) {
      tiles.push({ rowPatch, columnPatch, masks: columnMasks.length });
      for (let cell = cellStart[columnPatch]; cell < cellStart[columnPatch + 1]; cell++)
        columnMasks.push(maskOf(columns, columnBits, cell));
    }
  }
  return { tiles, rowMasks, columnMasks: scope.hold(Int32Array.from(columnMasks)) };
}
