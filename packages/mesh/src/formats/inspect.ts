import { InputError } from "@proj/runtime";
import type { Mesh } from "../core/mesh";
import { LOCAL_FACETS } from "../core/reference";
import { cellsPerFacet } from "../topology/boundary";
import { facets } from "../topology/incidence";
import { coincidentVertices, pointInTwoBodies } from "./contact";
import { counted, position, type Reading } from "./format";

/** Looks at how the cells fit together, for faults that would give a wrong answer without any sign. */
export function inspect(mesh: Mesh, { fileName, warnings }: Reading): void {
  const { dimension, spaceDimension, vertices } = mesh;
  const isSurface = dimension < spaceDimension;
  const side = dimension === 3 ? "face" : "edge";
  const near = (facet: number): string => position(vertices, spaceDimension, facets(mesh).vertices[dimension * facet]);

  const cellsAt = cellsPerFacet(mesh);
  const balance = orientationBalance(mesh);
  const junctions: number[] = [];
  const clashes: number[] = [];
  for (let facet = 0; facet < cellsAt.length; facet++) {
    if (cellsAt[facet] > 2) junctions.push(facet);
    else if (cellsAt[facet] === 2 && balance[facet] !== 0) clashes.push(facet);
  }
  if (junctions.length > 0) {
    const fact = `More than two cells meet at ${counted(junctions.length, side)}, the first at ${near(junctions[0])}.`;
    if (!isSurface) throw new InputError(fact, "Remove the overlap: in Gmsh, use BooleanFragments.", fileName);
    warnings.push(fact);
  }
  if (clashes.length > 0) {
    const place = `${counted(clashes.length, side)}, the first at ${near(clashes[0])}`;
    warnings.push(
      isSurface
        ? `Neighbouring triangles face opposite ways across ${place}.`
        : `Cells fold over their neighbours at ${place}. Mesh that part again.`,
    );
  }

  const contact = describeContact(mesh);
  if (contact) warnings.push(`${contact} Unless a gap is meant, join them in Gmsh with BooleanFragments or Coherence.`);
}

function describeContact(mesh: Mesh): string | undefined {
  const n = mesh.spaceDimension;
  const doubled = coincidentVertices(mesh);
  if (doubled.length > 0) {
    const places = `${counted(doubled.length, "place")}, one being ${position(mesh.vertices, n, doubled[0])}`;
    return `Parts touch but were meshed apart: a node lies on another in ${places}.`;
  }
  const point = pointInTwoBodies(mesh);
  return point && `Parts touch or overlap at ${position(point, n, 0)}, but were meshed apart.`;
}

/** For each facet, the sum of the signs that its cells give it. Two cells that agree give opposite signs. */
function orientationBalance(mesh: Mesh): Int8Array {
  const { cells, dimension } = mesh;
  const { count, ofCell } = facets(mesh);
  const local = Int32Array.from(LOCAL_FACETS[dimension].flat());
  const balance = new Int8Array(count);
  for (let at = 0; at < cells.length; at += dimension + 1) {
    for (let side = 0; side <= dimension; side++) {
      const a = cells[at + local[dimension * side]];
      const b = cells[at + local[dimension * side + 1]];
      const c = cells[at + local[dimension * side + dimension - 1]];
      const inversions = dimension === 3 ? (a - b) ^ (a - c) ^ (b - c) : a - b;
      balance[ofCell[at + side]] += (inversions >> 31) | 1;
    }
  }
  return balance;
}
