import { flagAll } from "../../core/arrays";
import { counted, type RawMesh, type Reading } from "../format";
import type { SelectedCells } from "./select-cells";

/** Says what the file holds besides the simplices that are kept of it. */
export function describeContents(raw: RawMesh, selected: SelectedCells, { warnings, notes }: Reading): void {
  const { dimension, cellOfEntry, corners, secondOrderNodes } = selected;
  const census = (wanted: (block: RawMesh["blocks"][number]) => boolean): string => {
    const counts = new Map<string, number>();
    for (const { type, labels } of raw.blocks.filter((block) => block.labels.length > 0 && wanted(block))) {
      counts.set(type.name, (counts.get(type.name) ?? 0) + labels.length);
    }
    return [...counts].map(([name, count]) => `${name}: ${count}`).join(", ");
  };

  const cut = census(({ type }) => type.dimension === dimension && !type.simplex);
  if (cut) notes.push(`Cells are cut into ${dimension === 3 ? "tetrahedra" : "triangles"} (${cut}).`);
  const lower = census(({ type, groups }) => type.dimension < dimension - (groups.length > 0 ? 1 : 0));
  if (lower) notes.push(`Cells of lower dimension that name no boundary are left out (${lower}).`);
  const repeats = cellOfEntry ? cellOfEntry.length - corners.length / (dimension + 1) : 0;
  if (repeats > 0) notes.push(`Counted once: ${counted(repeats, "cell")} that the file lists again.`);
  if (raw.numberingGaps) notes.push("The numbers of the nodes have gaps.");
  if (!secondOrderNodes && census(({ type }) => type.dimension === dimension && type.order > 1)) {
    warnings.push("The cells are taken as straight: curved ones are kept only if all are of second order.");
  }
}

/** Counts the nodes that no cell of any dimension has. */
export function describeUnusedNodes({ points, blocks }: RawMesh, { warnings }: Reading): void {
  const used = new Uint8Array(points.length / 3);
  for (const { nodes } of blocks) flagAll(nodes, used);
  const unused = used.reduce((left, flag) => left - flag, used.length);
  if (unused > 0) warnings.push(`Left out: ${counted(unused, "unused node")}.`);
}
