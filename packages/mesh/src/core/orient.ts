import { boundsOf, extent, longestEdge, signedMeasure } from "../geometry/measures";
import { inBatches } from "./batches";
import { type CurvedGeometry, ROUNDING, type Simplices } from "./mesh";
import { nodesOfSubsimplex } from "./reference";

type Cells = Simplices & { readonly curved?: CurvedGeometry };

/** A cell is flat when rounding could account for all of its height. */
export function isFlat(mesh: Simplices, cell: number, measure: number = signedMeasure(mesh, cell)): boolean {
  const { dimension, spaceDimension, vertices, cells } = mesh;
  const length = longestEdge(mesh, cell);
  const first = cells[cell * (dimension + 1)] * spaceDimension;
  let reach = length;
  for (let k = 0; k < spaceDimension; k++) reach = Math.max(reach, Math.abs(vertices[first + k]));
  const base = dimension === 2 ? length / 2 : (length * length) / 6;
  return !(Math.abs(measure) > ROUNDING * reach * base);
}

/** A function that mirrors a cell in place. */
export function cellTurner({ dimension, cells, curved }: Cells): (cell: number) => void {
  const mirror = [2, 1, 0, 3].slice(0, dimension + 1);
  const mirroredNodes = curved ? nodesOfSubsimplex(dimension, curved.order, mirror) : [];
  const spare = new Int32Array(Math.max(mirror.length, mirroredNodes.length));
  return (cell) => {
    permuteRow(cells, cell, mirror, spare);
    if (curved) permuteRow(curved.cellNodes, cell, mirroredNodes, spare);
  };
}

/** Turns inverted cells in place and counts them. `refuseFlat` is called with the first cell that has no measure. */
export function orientCells(mesh: Cells, refuseFlat: (cell: number) => never): number {
  const turn = cellTurner(mesh);
  // No cell above this measure can be flat, which spares most of them the closer look.
  const bounds = boundsOf(mesh.vertices, mesh.spaceDimension);
  const diameter = 2 * extent(bounds);
  const reach = Math.max(diameter, ...[...bounds.min, ...bounds.max].map(Math.abs));
  const safe = ROUNDING * reach * diameter ** (mesh.dimension - 1);
  let turned = 0;
  inBatches(mesh.cells.length / (mesh.dimension + 1), (begin, end) => {
    for (let cell = begin; cell < end; cell++) {
      const measure = signedMeasure(mesh, cell);
      if (measure > safe) continue;
      if (isFlat(mesh, cell, measure)) refuseFlat(cell);
      if (measure > 0) continue;
      turn(cell);
      turned++;
    }
  });
  return turned;
}

function permuteRow(table: Int32Array, row: number, from: readonly number[], spare: Int32Array): void {
  const at = row * from.length;
  for (let k = 0; k < from.length; k++) spare[k] = table[at + from[k]];
  for (let k = 0; k < from.length; k++) table[at + k] = spare[k];
}
