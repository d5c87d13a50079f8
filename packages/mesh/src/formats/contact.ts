import { compact } from "../core/arrays";
import type { Mesh } from "../core/mesh";
import { squaredDistance } from "../geometry/measures";
import { barycentricIn } from "../search/barycentric";
import { searchMargin } from "../search/locate";
import { POINTS_PER_SCAN, scanCells } from "../search/scan";
import { boundaryFacets } from "../topology/boundary";
import { connectedComponents } from "../topology/components";

/** Two vertices are at one place if they are closer than this share of the shortest edge on the boundary. */
const COINCIDENT = 1e-4;

/** A unit vector along which the vertices of a flat or regular boundary are unlikely to line up. */
const OBLIQUE = [0.539_164_5, 0.331_662_5, 0.774_145_5];

const MOST_SAMPLES = 4 * POINTS_PER_SCAN;

/** The boundary vertices that lie on another, found by a sweep along one direction. */
export function coincidentVertices(mesh: Mesh): number[] {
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

/** A point of one body's boundary that lies in or on another body, if a sample of its facets' centres has one. */
export function pointInTwoBodies(mesh: Mesh): Float64Array | undefined {
  const { vertices, dimension, spaceDimension: n } = mesh;
  const bodies = connectedComponents(mesh);
  if (bodies.count === 1) return undefined;
  const boundary = boundaryFacets(mesh);
  const count = Math.min(boundary.count, MOST_SAMPLES);
  const facetOf = (sample: number): number => Math.floor((sample * boundary.count) / count);
  const centres = new Float64Array(n * count).map((_, i) => {
    const at = dimension * facetOf(Math.floor(i / n));
    return (
      boundary.vertices.subarray(at, at + dimension).reduce((x, v) => x + vertices[n * v + (i % n)], 0) / dimension
    );
  });
  const weights = new Float64Array(dimension + 1);
  let shared: Float64Array | undefined;
  for (let first = 0; first < count && !shared; first += POINTS_PER_SCAN) {
    scanCells(mesh, centres, first, searchMargin(mesh), (sample, cell) => {
      if (bodies.ofCell[cell] === bodies.ofCell[boundary.cell[facetOf(sample)]]) return;
      if (barycentricIn(mesh, cell, centres, sample, weights))
        shared ??= centres.subarray(n * sample, n * (sample + 1));
    });
  }
  return shared;
}
