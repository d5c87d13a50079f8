import { InputError } from "@proj/runtime";
import { requireRoomForMesh } from "../core/capacity";
import { type Mesh, type RefinementStep, trustedMesh } from "../core/mesh";
import { LOCAL_EDGES, LOCAL_FACETS, referenceNodes } from "../core/reference";
import { boundaryFacets, facetsAt, withKnownBoundary } from "../topology/boundary";
import { edges, findEntity } from "../topology/incidence";
import { latticeTriangles, type Macroelements, macroelements, withMacroelements } from "./macroelements";

/**
 * Cuts every edge of a triangle mesh into `parts` equal pieces and every triangle into `parts`^2 congruent ones,
 * `times` over. Cell c becomes those from c `parts`^2, and the vertices are numbered as the cells meet them.
 * `macroelements` gives the levels. The domain stays as it is, so `shape` and `curved` are dropped.
 */
export function subdivide(mesh: Mesh, parts: number, times: number = 1): Mesh {
  if (mesh.dimension !== 2 || mesh.cells.length !== 3 * mesh.cellCount) {
    throw new InputError("Only triangles can be subdivided.", "Use `refine` for other cells.");
  }
  if (!Number.isInteger(parts) || parts < 2) {
    throw new InputError(`An edge cannot be cut into ${parts} parts.`, "Give a whole number, 2 or more.");
  }
  if (!Number.isInteger(times) || times < 0) {
    throw new InputError(`A mesh cannot be subdivided ${times} times.`, "Give a whole number, 0 or more.");
  }
  const cellCount = parts ** (2 * times) * mesh.cellCount;
  requireRoomForMesh(2, cellCount, cellCount, 2);
  let fine = mesh;
  for (let step = 0; step < times; step++) fine = subdivideOnce(fine, parts);
  return fine;
}

function subdivideOnce(mesh: Mesh, parts: number): Mesh {
  const { spaceDimension, cellCount: count, regions } = mesh;
  const { vertices, nodes, ofVertex, ofEdge } = placeNodes(mesh, parts);
  const lattice = Int32Array.from(latticeTriangles(parts).flat());
  const [perMacro, children] = [nodes.length / count, parts * parts];
  const [cells, cellRegion] = [new Int32Array(3 * children * count), new Int32Array(children * count)];
  for (let macro = 0, at = 0; macro < count; macro++) {
    for (let k = 0; k < lattice.length; k++) cells[at++] = nodes[perMacro * macro + lattice[k]];
    for (let k = 0; k < children; k++) cellRegion[children * macro + k] = mesh.cellRegion[macro];
  }
  const splitFacets = (facets: Int32Array): Int32Array => {
    const pieces = new Int32Array(parts * facets.length);
    for (let facet = 0; 2 * facet < facets.length; facet++) {
      const [from, to] = [facets[2 * facet], facets[2 * facet + 1]];
      const first = ofEdge[findEntity(edges(mesh), facets, facet)];
      const along = (step: number): number =>
        step === 0 ? ofVertex[from] : step === parts ? ofVertex[to] : first - 1 + (from < to ? step : parts - step);
      for (let k = 0; k < 2 * parts; k++) pieces[2 * parts * facet + k] = along((k + 1) >> 1);
    }
    return pieces;
  };
  const fine = trustedMesh({
    dimension: 2,
    spaceDimension,
    vertices,
    cells,
    regions,
    cellRegion,
    boundaries: mesh.boundaries.map((boundary) => ({ ...boundary, facets: splitFacets(boundary.facets) })),
    ancestry: parts === 2 ? [halving(mesh, ofVertex, ofEdge), ...mesh.ancestry] : [],
  });
  const level: Macroelements = {
    parts,
    count,
    coarseVertexCount: mesh.vertexCount,
    corners: mesh.cells,
    nodes,
    cells: new Int32Array(fine.cellCount).map((_, cell) => cell),
    turns: new Uint8Array(fine.cellCount),
  };
  withKnownBoundary(fine, facetsAt(fine, boundarySlots(mesh, parts)));
  return withMacroelements(fine, [level, ...macroelements(mesh)]);
}

interface Nodes {
  readonly vertices: Float64Array;
  /** Those of each coarse cell. */
  readonly nodes: Int32Array;
  readonly ofVertex: Int32Array;
  /** The first of those inside each coarse edge. The others follow, from its lower vertex to its higher. */
  readonly ofEdge: Int32Array;
}

function placeNodes(mesh: Mesh, parts: number): Nodes {
  const { cells, cellCount, vertexCount, spaceDimension: width, vertices: x } = mesh;
  const { count: edgeCount, ofCell } = edges(mesh);
  const weights = Float64Array.from(referenceNodes(2, parts).flat(), (weight) => weight / parts);
  const perMacro = weights.length / 3;
  const vertices = new Float64Array(
    width * (vertexCount + (parts - 1) * edgeCount + (perMacro - 3 * parts) * cellCount),
  );
  const nodes = new Int32Array(perMacro * cellCount);
  const [ofVertex, ofEdge] = [new Int32Array(vertexCount).fill(-1), new Int32Array(edgeCount).fill(-1)];
  let next = 0;
  for (let cell = 0, at = 0; cell < cellCount; cell++) {
    const [a, b, c, first] = [cells[3 * cell], cells[3 * cell + 1], cells[3 * cell + 2], next];
    for (let k = 3 * cell; k < 3 * cell + 3; k++) {
      if (ofVertex[cells[k]] < 0) ofVertex[cells[k]] = next++;
      nodes[at++] = ofVertex[cells[k]];
    }
    for (let k = 0; k < 3; k++) {
      const edge = ofCell[3 * cell + k];
      if (ofEdge[edge] < 0) {
        ofEdge[edge] = next;
        next += parts - 1;
      }
      const ascends = cells[3 * cell + LOCAL_EDGES[2][k][0]] < cells[3 * cell + LOCAL_EDGES[2][k][1]];
      for (let step = 1; step < parts; step++) nodes[at++] = ofEdge[edge] - 1 + (ascends ? step : parts - step);
    }
    for (let k = 3 * parts; k < perMacro; k++) nodes[at++] = next++;
    for (let k = 0; k < perMacro; k++) {
      const node = nodes[perMacro * cell + k];
      // Measured from a corner that has a share in the node, so that a side parallel to an axis stays exactly so.
      const origin = weights[3 * k] > 0 ? a : weights[3 * k + 1] > 0 ? b : c;
      for (let axis = 0; axis < width && node >= first; axis++) {
        const from = x[width * origin + axis];
        vertices[width * node + axis] =
          from +
          (weights[3 * k + 1] * (x[width * b + axis] - from) + weights[3 * k + 2] * (x[width * c + axis] - from));
      }
    }
  }
  for (let v = 0; v < vertexCount; v++) {
    if (ofVertex[v] >= 0) continue;
    vertices.set(x.subarray(width * v, width * (v + 1)), width * next);
    ofVertex[v] = next++;
  }
  return { vertices, nodes, ofVertex, ofEdge };
}

function halving(mesh: Mesh, ofVertex: Int32Array, ofEdge: Int32Array): RefinementStep {
  const ends = edges(mesh).vertices;
  const parents = new Int32Array(2 * (ofVertex.length + ofEdge.length));
  for (let i = 0; i < 2 * ofVertex.length; i++) parents[2 * ofVertex[i >> 1] + (i & 1)] = i >> 1;
  for (let i = 0; i < ends.length; i++) parents[2 * ofEdge[i >> 1] + (i & 1)] = ends[i];
  return { coarseVertexCount: mesh.vertexCount, parents };
}

/** A child that lies along facet k of its parent does so with its own facet k. */
function boundarySlots(coarse: Mesh, parts: number): number[] {
  const { cell, localFacet } = boundaryFacets(coarse);
  const [weights, lattice] = [referenceNodes(2, parts), latticeTriangles(parts)];
  const along = LOCAL_FACETS[2].map((ends, k) =>
    lattice.flatMap((triangle, child) => (ends.every((end) => weights[triangle[end]][k] === 0) ? [3 * child + k] : [])),
  );
  return Array.from(cell)
    .flatMap((parent, i) => along[localFacet[i]].map((slot) => 3 * parts * parts * parent + slot))
    .sort((a, b) => a - b);
}
