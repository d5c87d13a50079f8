// Parts that touch without sharing their nodes.
import { compact, takeRows } from "../../core/arrays";
import { type Mesh, trustedMesh } from "../../core/mesh";
import { boundingBox, extent, squaredDistance } from "../../geometry/measures";
import { heightOf } from "../../geometry/vectors";
import { barycentricIn } from "../../search/barycentric";
import { CellTree } from "../../search/cell-tree";
import { searchMargin } from "../../search/locate";
import { POINTS_PER_SCAN, scanCells } from "../../search/scan";
import { boundaryFacets, boundaryMesh } from "../../topology/boundary";
import { connectedComponents } from "../../topology/components";
import { edges } from "../../topology/incidence";

/** Two vertices are at one place within this share of the mesh's extent, which six digits of text can hold. */
const OF_EXTENT = 1e-5;
/** What single precision loses of a coordinate, in two roundings. */
const SINGLE = 2 ** -22;
/** But never beyond this share of the edges at either, so that a thin layer or a small part keeps its nodes. */
const OF_EDGE = 0.05;

const MOST_SAMPLES = 4 * POINTS_PER_SCAN;

/** How far each vertex of the boundary may be from another that it is meant to be. */
function tolerances(mesh: Mesh, distance?: number): Float64Array {
  const { vertices, dimension, spaceDimension: n } = mesh;
  const bounds = boundingBox(mesh);
  const noise = SINGLE * Math.max(...[...bounds.min, ...bounds.max].map(Math.abs));
  const tolerance = new Float64Array(mesh.vertexCount).fill(distance ?? OF_EXTENT * extent(bounds) + noise);
  const boundary = boundaryFacets(mesh).vertices;
  for (let at = 0; at < boundary.length; at += dimension) {
    for (let k = 0; k < dimension; k++) {
      const a = boundary[at + k];
      const b = boundary[at + ((k + 1) % dimension)];
      const length = Math.sqrt(squaredDistance(vertices, n, a, b));
      // On a surface, so short an edge is itself the gap between two copies of a vertex.
      if (dimension < n && length <= SINGLE * extent(bounds)) continue;
      const most = (distance === undefined ? OF_EDGE : 0.4) * length;
      tolerance[a] = Math.min(tolerance[a], most);
      tolerance[b] = Math.min(tolerance[b], most);
    }
  }
  return tolerance;
}

/**
 * The vertices of the boundary that lie on another, each with that other, found by a sweep along one direction.
 * `distance` replaces the tolerance that follows from the size of the mesh.
 */
export function coincidentVertices(mesh: Mesh, distance?: number): Map<number, number> {
  const { vertices, spaceDimension: n } = mesh;
  const tolerance = tolerances(mesh, distance);
  const { kept } = compact(boundaryFacets(mesh).vertices, mesh.vertexCount);
  const height = new Float64Array(mesh.vertexCount);
  for (const v of kept) height[v] = heightOf(vertices, n, v);
  kept.sort((a, b) => height[a] - height[b]);
  const twins = new Map<number, number>();
  const originals: number[] = [];
  for (const v of kept) {
    for (let j = originals.length - 1; j >= 0 && height[v] - height[originals[j]] <= tolerance[v]; j--) {
      const other = originals[j];
      if (squaredDistance(vertices, n, v, other) > Math.min(tolerance[v], tolerance[other]) ** 2) continue;
      twins.set(v, other);
      break;
    }
    if (!twins.has(v)) originals.push(v);
  }
  return twins;
}

/** Whether the boundary of tetrahedra is a sphere, as that of two parts in contact is not. */
function hasPlainSkin(mesh: Mesh): boolean {
  const skin = boundaryMesh(mesh).mesh;
  const characteristic = skin.vertexCount - edges(skin).count + skin.cellCount;
  return 2 * edges(skin).count === 3 * skin.cellCount && characteristic === 2 && connectedComponents(skin).count === 1;
}

/**
 * The centre of a boundary facet that lies in or on another cell. Every facet is held against the cells along the
 * boundary, and a sample of them against all cells if one body could lie deep in another.
 */
export function pointInTwoCells(mesh: Mesh): Float64Array | undefined {
  const { vertices, dimension, spaceDimension: n } = mesh;
  const boundary = boundaryFacets(mesh);
  if (dimension === 3 && hasPlainSkin(mesh)) return undefined;
  const centres = new Float64Array(n * boundary.count);
  boundary.vertices.forEach((v, i) => {
    for (let k = 0; k < n; k++) centres[n * Math.floor(i / dimension) + k] += vertices[n * v + k] / dimension;
  });
  const [margin, weights] = [searchMargin(mesh), new Float64Array(dimension + 1)];
  let shared: Float64Array | undefined;
  const offer = (facet: number, cell: number): void => {
    if (cell === boundary.cell[facet] || !barycentricIn(mesh, cell, centres, facet, weights)) return;
    shared ??= centres.subarray(n * facet, n * (facet + 1));
  };

  const skin = new CellTree(trustedMesh({ ...mesh, cells: takeRows(mesh.cells, dimension + 1, boundary.cell) }));
  const offerSkin = (facet: number, row: number): void => offer(facet, boundary.cell[row]);
  for (let facet = 0; facet < boundary.count && !shared; facet++) skin.visit(centres, facet, margin, offerSkin);
  if (shared || dimension < n || connectedComponents(mesh).count === 1) return shared;

  const count = Math.min(boundary.count, MOST_SAMPLES);
  const facetOf = Array.from({ length: count }, (_, sample) => Math.floor((sample * boundary.count) / count));
  const samples = takeRows(centres, n, facetOf);
  for (let first = 0; first < count && !shared; first += POINTS_PER_SCAN) {
    scanCells(mesh, samples, first, margin, (sample, cell) => offer(facetOf[sample], cell));
  }
  return shared;
}
