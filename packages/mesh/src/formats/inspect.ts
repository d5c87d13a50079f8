import { InputError } from "@proj/runtime";
import { compact } from "../core/arrays";
import type { Mesh } from "../core/mesh";
import { LOCAL_FACETS } from "../core/reference";
import { squaredDistance } from "../geometry/measures";
import { boundaryFacets, cellsPerFacet } from "../topology/boundary";
import { facets } from "../topology/incidence";
import { counted, position, type Reading } from "./format";

/** Two vertices are at one place if they are closer than this share of the shortest edge on the boundary. */
const COINCIDENT = 1e-4;

/** A unit vector along which the vertices of a flat or regular boundary are unlikely to line up. */
const OBLIQUE = [0.539_164_5, 0.331_662_5, 0.774_145_5];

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

  const doubled = coincidentVertices(mesh);
  if (doubled.length > 0) {
    warnings.push(
      `Parts touch but were meshed apart, so they are not joined: a node lies on another in ` +
        `${counted(doubled.length, "place")}, one being ${position(vertices, spaceDimension, doubled[0])}. ` +
        "Unless a gap is meant, join them in Gmsh with BooleanFragments or Coherence.",
    );
  }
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

/** The boundary vertices that lie on another, found by a sweep along one direction. */
function coincidentVertices(mesh: Mesh): number[] {
  const { vertices, dimension, spaceDimension: n } = mesh;
  const boundary = boundaryFacets(mesh).vertices;
  let shortest = Infinity;
  for (let at = 0; at < boundary.length; at += dimension) {
    for (let k = 0; k < dimension; k++) {
      shortest = Math.min(
        shortest,
        squaredDistance(vertices, n, boundary[at + k], boundary[at + ((k + 1) % dimension)]),
      );
    }
  }
  const tolerance = COINCIDENT * Math.sqrt(shortest);
  const { kept } = compact(boundary, mesh.vertexCount);
  const height = new Float64Array(mesh.vertexCount);
  for (const v of kept) for (let k = 0; k < n; k++) height[v] += OBLIQUE[k] * (vertices[n * v + k] - vertices[k]);
  kept.sort((a, b) => height[a] - height[b]);
  const doubled: number[] = [];
  for (let i = 1; i < kept.length; i++) {
    for (let j = i - 1; j >= 0 && height[kept[i]] - height[kept[j]] <= tolerance; j--) {
      if (squaredDistance(vertices, n, kept[i], kept[j]) > tolerance ** 2) continue;
      doubled.push(kept[i]);
      break;
    }
  }
  return doubled;
}
