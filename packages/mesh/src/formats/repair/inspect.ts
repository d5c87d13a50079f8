import { InputError } from "@proj/runtime";
import type { Mesh } from "../../core/mesh";
import { boundaryFacets } from "../../topology/boundary";
import { counted, position, type Reading } from "../format";
import { coincidentVertices, pointInTwoCells } from "./contact";
import type { Seams } from "./seams";

/** Looks at how the cells fit together, for faults that would give a wrong answer without any sign. */
export function inspect(mesh: Mesh, { facets, junctions, clashes }: Seams, reading: Reading): void {
  const { fileName, warnings, notes } = reading;
  const { dimension, spaceDimension, vertices } = mesh;
  const isSurface = dimension < spaceDimension;
  const side = dimension === 3 ? "face" : "edge";
  const near = (facet: number): string => position(vertices, spaceDimension, facets.vertices[dimension * facet]);

  if (junctions.length > 0) {
    const what = counted(junctions.length, isSurface ? "junction edge" : side);
    const fact = `More than two cells meet at ${what}, the first at ${near(junctions[0])}.`;
    if (!isSurface) throw new InputError(fact, "Remove the overlap: in Gmsh, use BooleanFragments.", fileName);
    warnings.push(fact);
  }
  if (clashes.length > 0) {
    const place = `${counted(clashes.length, side)}, the first at ${near(clashes[0])}`;
    warnings.push(
      isSurface
        ? `The surface has no orientation: like a Möbius strip, it meets its own back across ${place}.`
        : `Cells fold over their neighbours at ${place}. Mesh that part again.`,
    );
  }

  const rim = boundaryFacets(mesh);
  if (isSurface && rim.count > 0) {
    const place = position(vertices, spaceDimension, rim.vertices[0]);
    notes.push(`The surface is open along ${counted(rim.count, side)}, the first at ${place}.`);
  }
  inspectContact(mesh, reading);
}

function inspectContact(mesh: Mesh, { fileName, warnings, weld }: Reading): void {
  const n = mesh.spaceDimension;
  const doubled = weld ? [] : [...coincidentVertices(mesh).keys()];
  if (doubled.length > 0) {
    const places = `${counted(doubled.length, "place")}, one being ${position(mesh.vertices, n, doubled[0])}`;
    const remedy = "Unless a gap is meant, ask for weld: true, or join them in Gmsh with BooleanFragments.";
    warnings.push(`Parts touch but were meshed apart: a node lies on another in ${places}. ${remedy}`);
    return;
  }
  const point = pointInTwoCells(mesh);
  if (!point) return;
  const fact = `Parts touch or overlap at ${position(point, n, 0)}, but were meshed apart: their nodes do not match.`;
  const remedy = "join the parts before meshing, in Gmsh with BooleanFragments.";
  if (weld && mesh.dimension === n) throw new InputError(fact, `Welding cannot mend that: ${remedy}`, fileName);
  warnings.push(`${fact} Unless a gap is meant, ${remedy}`);
}
