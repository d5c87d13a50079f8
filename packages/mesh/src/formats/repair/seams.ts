import type { Mesh } from "../../core/mesh";
import { LOCAL_FACETS } from "../../core/reference";
import { cellsPerFacet, facetsAt, withKnownBoundary } from "../../topology/boundary";
import { type Entities, facets } from "../../topology/incidence";
import { cellsAlong, openVertices } from "../../topology/rim";
import type { CellBlock } from "../format";

/** The facets that need a look: those without just one opposite twin, and those that the file names. Others may be there. */
export interface Seams {
  readonly facets: Entities;
  /** Facets of more than two cells. */
  readonly junctions: readonly number[];
  /** Facets of two cells that lie on one side of them, or that face opposite ways. */
  readonly clashes: readonly number[];
}

/** Also tells the mesh its boundary. `newVertex` maps the nodes of the `sides` to vertices, or to -1. */
export function seamsOf(whole: Mesh, sides: readonly CellBlock[], newVertex: Int32Array): Seams {
  const { dimension } = whole;
  const flags = dimension === 3 ? openVertices(whole) : new Uint8Array(whole.vertexCount).fill(1);
  for (const { nodes } of sides.filter(({ groups }) => groups.length > 0)) {
    for (const node of nodes) if (newVertex[node] >= 0) flags[newVertex[node]] = 1;
  }
  const part = dimension === 3 ? cellsAlong(whole, flags) : undefined;
  const mesh = part?.mesh ?? whole;
  const all = facets(mesh);
  const [cellsAt, balance] = [cellsPerFacet(mesh), orientationBalance(mesh)];
  const [junctions, clashes, exposed]: number[][] = [[], [], []];
  for (let facet = 0; facet < all.count; facet++) {
    if (cellsAt[facet] > 2) junctions.push(facet);
    else if (cellsAt[facet] === 2 && balance[facet] !== 0) clashes.push(facet);
    // The part may lack the other cell of a facet that has a vertex without a flag.
    for (let k = 0; k < dimension; k++) if (!flags[all.vertices[dimension * facet + k]]) cellsAt[facet] = 0;
  }
  for (let slot = 0; slot < all.ofCell.length; slot++) {
    if (cellsAt[all.ofCell[slot]] === 1) exposed.push(part ? 4 * part.parentCell[slot >> 2] + (slot & 3) : slot);
  }
  withKnownBoundary(whole, facetsAt(whole, exposed));
  return { facets: all, junctions, clashes };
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
