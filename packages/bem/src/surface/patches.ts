import { accumulateCounts } from "@proj/linalg";
import type { Scope } from "@proj/runtime";
import type { Panels, Side } from "./panels";

/** Basis functions of all panels in a patch. With hat functions, a tile then stays within the second-level cache. */
const FUNCTIONS_PER_PATCH = 192;
/** Kernels keep a set of the panels of a patch in one integer. */
const MOST_PANELS = 64;

/**
 * Compact groups of panels, each with its own copy of its nodes. Such a copy is a slot. Slots are numbered patch by
 * patch, and within a patch by ascending node; ranks number the same slots node by node.
 */
export interface Patches {
  readonly count: number;
  /** The most slots in one patch. */
  readonly widest: number;
  readonly cellStart: Int32Array;
  readonly cells: Int32Array;
  /** For each function of each of `cells`, its slot, counted from the first of the patch. */
  readonly localNodes: Int32Array;
  readonly slotStart: Int32Array;
  readonly slotNode: Int32Array;
  readonly slotRank: Int32Array;
  readonly rankStart: Int32Array;
  readonly rankSlot: Int32Array;
}

/** Halves the cells across their longest extent, in place, and returns the parts. */
function cluster(panels: Panels, cells: Int32Array, limit: number): Int32Array[] {
  if (cells.length <= limit) return [cells];
  const extents = [0, 1, 2].map((axis) => {
    const extreme = (pick: typeof Math.min): number =>
      cells.reduce((best, cell) => pick(best, panels.centre(cell, axis)), panels.centre(cells[0], axis));
    return extreme(Math.max) - extreme(Math.min);
  });
  const axis = extents.indexOf(Math.max(...extents));
  cells.sort((a, b) => panels.centre(a, axis) - panels.centre(b, axis));
  const parts = Math.ceil(cells.length / limit);
  const cut = Math.round((cells.length * Math.floor(parts / 2)) / parts);
  return [cells.subarray(0, cut), cells.subarray(cut)].flatMap((half) => cluster(panels, half, limit));
}

/** Both sides of the panels get the same groups of cells. */
export function partition(panels: Panels, { cellDofs, size }: Side, scope: Scope): Patches {
  const { mesh } = panels.space;
  const { functions } = panels.tables;
  const cells = new Int32Array(mesh.cellCount).map((_, cell) => cell);
  const groups = cluster(panels, cells, Math.min(MOST_PANELS, Math.ceil(FUNCTIONS_PER_PATCH / functions)));
  const cellStart = scope.i32(groups.length + 1);
  const slotStart = scope.i32(groups.length + 1);
  const localNodes = scope.i32(cellDofs.length);
  const local = new Int32Array(size);
  const nodes = groups.flatMap((group, patch) => {
    const dofs = [...group].flatMap((cell) => [...cellDofs.subarray(cell * functions, (cell + 1) * functions)]);
    const own = [...new Set(dofs)].sort((a, b) => a - b);
    for (const [i, node] of own.entries()) local[node] = i;
    localNodes.set(
      dofs.map((node) => local[node]),
      cellStart[patch] * functions,
    );
    cellStart[patch + 1] = cellStart[patch] + group.length;
    slotStart[patch + 1] = slotStart[patch] + own.length;
    return own;
  });

  const slotNode = scope.hold(Int32Array.from(nodes));
  const rankStart = scope.i32(size + 1);
  for (const node of slotNode) rankStart[node + 1]++;
  accumulateCounts(rankStart);
  const next = rankStart.slice();
  const slotRank = scope.hold(slotNode.map((node) => next[node]++));
  const rankSlot = scope.i32(slotNode.length);
  for (const [slot, rank] of slotRank.entries()) rankSlot[rank] = slot;
  const widest = groups.reduce((most, _, patch) => Math.max(most, slotStart[patch + 1] - slotStart[patch]), 0);
  const count = groups.length;
  return {
    count,
    widest,
    cellStart,
    cells: scope.hold(cells),
    localNodes,
    slotStart,
    slotNode,
    slotRank,
    rankStart,
    rankSlot,
  };
}
