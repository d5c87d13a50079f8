import { longestEdge, signedMeasure } from "../geometry/measures";
import { type CurvedGeometry, ROUNDING, type Simplices } from "./mesh";
import { nodesOfSubsimplex } from "./reference";

/** Turns inverted cells in place and counts them. `refuseFlat` is called with the first cell that has no measure. */
export function orientCells(
  mesh: Simplices & { readonly curved?: CurvedGeometry },
  refuseFlat: (cell: number) => never,
): number {
  const { dimension, spaceDimension, vertices, cells, curved } = mesh;
  const corners = dimension + 1;
  const mirror = [2, 1, 0, 3].slice(0, corners);
  const mirroredNodes = curved ? nodesOfSubsimplex(dimension, curved.order, mirror) : [];
  const spare = new Int32Array(Math.max(corners, mirroredNodes.length));
  let turned = 0;
  for (let cell = 0; cell * corners < cells.length; cell++) {
    const measure = signedMeasure(mesh, cell);
    const length = longestEdge(mesh, cell);
    const first = cells[cell * corners] * spaceDimension;
    let reach = length;
    for (let k = 0; k < spaceDimension; k++) reach = Math.max(reach, Math.abs(vertices[first + k]));
    const base = dimension === 2 ? length / 2 : (length * length) / 6;
    // A cell is flat when rounding could account for all of its height.
    if (!(Math.abs(measure) > ROUNDING * reach * base)) refuseFlat(cell);
    if (measure > 0) continue;
    permuteRow(cells, cell, mirror, spare);
    if (curved) permuteRow(curved.cellNodes, cell, mirroredNodes, spare);
    turned++;
  }
  return turned;
}

function permuteRow(table: Int32Array, row: number, from: readonly number[], spare: Int32Array): void {
  const at = row * from.length;
  for (let k = 0; k < from.length; k++) spare[k] = table[at + from[k]];
  for (let k = 0; k < from.length; k++) table[at + k] = spare[k];
}
