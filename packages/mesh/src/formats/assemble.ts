import { InputError } from "@proj/runtime";
import { compact, renumber, takeRows } from "../core/arrays";
import { type Dimension, type Mesh, ROUNDING, trustedMesh } from "../core/mesh";
import { orientCells } from "../core/orient";
import { boundsOf, extent } from "../geometry/measures";
import { counted, position, type RawMesh, type Reading } from "./format";
import { boundariesOf, regionsOf } from "./groups";
import { inspect } from "./inspect";
import { selectCells } from "./select-cells";

/** Triangles lie in a plane if z varies by no more than this share of their extent. */
const FLAT = 1e-10;

/** Makes a valid mesh of a file's contents, or says why there is none. */
export function assemble(raw: RawMesh, reading: Reading): Mesh {
  const selected = selectCells(raw, reading);
  const { dimension } = selected;
  const corners = usedPoints(raw, selected.corners);
  const curved = selected.secondOrderNodes && usedPoints(raw, selected.secondOrderNodes);
  const spaceDimension = dimension === 3 ? 3 : spaceOfTriangles((curved ?? corners).points, reading);
  const inSpace = (points: Float64Array): Float64Array =>
    spaceDimension === 3 ? points : points.filter((_, i) => i % 3 < 2);

  const mesh = trustedMesh({
    dimension,
    spaceDimension,
    vertices: inSpace(corners.points),
    cells: corners.table,
    curved: curved && { order: 2, nodes: inSpace(curved.points), cellNodes: curved.table },
    ...regionsOf(raw, selected, reading),
  });
  const turned = orientCells(mesh, (cell) => {
    const place = position(corners.points, 3, mesh.cells[(dimension + 1) * cell]);
    throw new InputError(
      `The cell at ${place} is flat: it has no ${dimension === 3 ? "volume" : "area"}.`,
      "Mesh that part again, or let the mesher optimise it.",
      `${reading.fileName}, element ${selected.label(cell)}`,
    );
  });
  // A plane mesh that runs clockwise throughout is only seen from below.
  if (turned > 0 && !(dimension === 2 && turned === mesh.cellCount)) {
    reading.warnings.push(`Turned ${counted(turned, "inverted cell")} of ${mesh.cellCount}.`);
  }
  inspect(mesh, reading);
  return trustedMesh({ ...mesh, boundaries: boundariesOf(raw, mesh, corners.newNumber, reading) });
}

/** The points that a table refers to, and the table with their new numbers. */
function usedPoints(
  { points }: RawMesh,
  table: Int32Array,
): { points: Float64Array; table: Int32Array; newNumber: Int32Array } {
  const { kept, newNumber } = compact(table, points.length / 3);
  return { points: takeRows(points, 3, kept), table: renumber(table, newNumber), newNumber };
}

function spaceOfTriangles(points: Float64Array, { warnings }: Reading): Dimension {
  const bounds = boundsOf(points, 3);
  const z = bounds.max[2];
  const tolerance = FLAT * extent(bounds) + ROUNDING * Math.abs(z);
  if (z - bounds.min[2] > tolerance) return 3;
  if (Math.abs(z) > tolerance) warnings.push(`The mesh lies in the plane z = ${+z.toPrecision(9)}, and is read as 2D.`);
  return 2;
}
