import { InputError } from "@proj/runtime";
import { compact, renumber, takeRows } from "../../core/arrays";
import { type Dimension, type Mesh, ROUNDING, trustedMesh } from "../../core/mesh";
import { orientCells } from "../../core/orient";
import { boundsOf, extent } from "../../geometry/measures";
import { counted, position, type RawMesh, type Reading } from "../format";
import { describeUnusedNodes } from "./contents";
import { withoutFlatTriangles } from "./flat-triangles";
import { boundariesOf, regionsOf } from "./groups";
import { inspect } from "./inspect";
import { orientSurface } from "./orient-surface";
import { seamsOf } from "./seams";
import type { SelectedCells } from "./select-cells";

/** Triangles lie in a plane if z varies by no more than this share of their extent. */
const FLAT = 1e-10;

/** Makes a valid mesh of a file's cells, or says why there is none. */
export function assemble(raw: RawMesh, selected: SelectedCells, reading: Reading): Mesh {
  const { dimension, points, secondOrderNodes } = selected;
  const spaceDimension = dimension === 3 ? 3 : spaceOfTriangles(selected, reading);
  const isSurface = dimension < spaceDimension;
  const mendable = dimension === 2 && !secondOrderNodes && (isSurface || raw.unwelded);
  const mended = mendable ? withoutFlatTriangles(points, selected.corners) : undefined;
  const kept = mended?.origin.length ? mended : undefined;
  if (kept) reading.warnings.push(`Took out ${counted(kept.removed, "flat triangle")}.`);

  const corners = usedPoints(points, kept?.corners ?? selected.corners);
  if (corners.points.length < points.length) describeUnusedNodes(raw, reading);
  const curved = secondOrderNodes && usedPoints(points, secondOrderNodes);
  const inSpace = (xyz: Float64Array): Float64Array => (spaceDimension === 3 ? xyz : xyz.filter((_, i) => i % 3 < 2));
  const listed = trustedMesh({
    dimension,
    spaceDimension,
    vertices: inSpace(corners.points),
    cells: corners.table,
    curved: curved && { order: 2, nodes: inSpace(curved.points), cellNodes: curved.table },
    ...regionsOf(raw, selected, reading, kept?.origin),
  });
  const turned = orientCells(listed, (cell) => {
    const place = position(corners.points, 3, listed.cells[(dimension + 1) * cell]);
    throw new InputError(
      `The cell at ${place} is flat: it has no ${dimension === 3 ? "volume" : "area"}.`,
      "Mesh that part again, or let the mesher optimise it.",
      `${reading.fileName}, element ${selected.label(kept?.origin[cell] ?? cell)}`,
    );
  });
  // A plane mesh that runs clockwise throughout is only seen from below.
  if (turned > 0 && !(dimension === 2 && turned === listed.cellCount)) {
    reading.warnings.push(`Turned ${counted(turned, "inverted cell")} of ${listed.cellCount}.`);
  }
  const mesh = isSurface ? orientSurface(listed, reading) : listed;
  const seams = seamsOf(mesh, selected.sides, corners.newNumber);
  inspect(mesh, seams, reading);
  return trustedMesh({ ...mesh, boundaries: boundariesOf(raw, selected, seams.facets, corners.newNumber, reading) });
}

/** The points that a table refers to, and the table with their new numbers. */
function usedPoints(
  points: Float64Array,
  table: Int32Array,
): { points: Float64Array; table: Int32Array; newNumber: Int32Array } {
  const { kept, newNumber } = compact(table, points.length / 3);
  if (kept.length === newNumber.length) return { points, table, newNumber };
  return { points: takeRows(points, 3, kept), table: renumber(table, newNumber), newNumber };
}

function spaceOfTriangles(
  { points, corners, secondOrderNodes }: SelectedCells,
  { warnings, notes }: Reading,
): Dimension {
  const bounds = boundsOf(usedPoints(points, secondOrderNodes ?? corners).points, 3);
  const z = bounds.max[2];
  const tolerance = FLAT * extent(bounds) + ROUNDING * Math.abs(z);
  if (z - bounds.min[2] > tolerance) return 3;
  const off = Math.abs(z) > tolerance;
  (off ? warnings : notes).push(`The mesh lies in the plane z = ${off ? +z.toPrecision(9) : 0}, and is read as 2D.`);
  return 2;
}
