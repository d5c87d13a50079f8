// At each point, the root mean square in time of a periodic solution is at most the stationary solution U whose
// boundary values are those root mean squares. Here are bounds of the norm of U, given its size on each fixed facet.
import { boundaryMeasures, diffusivityRange, extremes, isTensor } from "@proj/fem";
import { boundaryFacets, boundingBox, cellMeasures, longestEdges, totalMeasure } from "@proj/mesh";
import { type Body, outwardNormals, valueIn } from "../constants/body";
import type { NetworkOptions } from "../constants/network";
import { CellShape } from "../constants/shape";
import { supersolutionBound } from "../constants/supersolution";

export interface MajorantOptions extends NetworkOptions {
  /** A lower bound of a(z, z) / |z|^2, or zero. */
  readonly least: number;
}

/** The most distances that are taken to make a weight. */
const DISTANCES = 1e8;

/**
 * The integral of U^2 is at most that of the squared sizes times the flux of the torsion function. In a uniform
 * material, the torsion function of a slab bounds that flux on each side of the bounding box. Elsewhere it is Infinity.
 */
function torsionFluxes({ mesh, diffusivity, boundary }: Body): Float64Array {
  const { dimension: d, vertices: x } = mesh;
  const { count, vertices } = boundaryFacets(mesh);
  const fluxes = new Float64Array(count).fill(Infinity);
  const [low, high] = extremes(isTensor(diffusivity) ? Float64Array.from(diffusivity.ofCell ?? [0]) : diffusivity);
  if (low !== high) return fluxes;
  const { min, max } = boundingBox(mesh);
  const normals = outwardNormals(mesh);
  const free = [...fluxes.keys()].filter((facet) => !boundary.fixed[facet]);
  for (let axis = 0; axis < d; axis++) {
    const flow = isTensor(diffusivity) ? diffusivity.tensors[low][axis] : min.map((_, i) => Number(i === axis));
    const crossings = free.map((facet) => flow.reduce((sum, part, i) => sum + part * normals[d * facet + i], 0));
    const depth = (max[axis] - min[axis]) / (crossings.every((each) => each === 0) ? 2 : 1);
    for (const [plane, inward] of [
      [min[axis], 1],
      [max[axis], -1],
    ]) {
      if (crossings.some((each) => inward * each < 0)) continue;
      for (let facet = 0; facet < count; facet++) {
        if (vertices.subarray(d * facet, d * facet + d).every((v) => x[d * v + axis] === plane)) fluxes[facet] = depth;
      }
    }
  }
  return fluxes;
}

/** At each vertex, about the distance to the facets that have a size, plus twice the width of their cells. */
function distances({ mesh }: Body, sizes: Float64Array): Float64Array {
  const { dimension: d, vertices: x, vertexCount } = mesh;
  const { vertices, cell } = boundaryFacets(mesh);
  const widths = longestEdges(mesh);
  const sources = [...sizes.keys()].filter((facet) => sizes[facet] > 0);
  const stride = Math.ceil((sources.length * vertexCount) / DISTANCES);
  const result = new Float64Array(vertexCount).fill(Infinity);
  for (let i = 0; i < sources.length; i += stride) {
    const [from, margin] = [d * vertices[d * sources[i]], 2 * widths[cell[sources[i]]]];
    for (let v = 0; v < vertexCount; v++) {
      let square = 0;
      for (let axis = 0; axis < d; axis++) square += (x[d * v + axis] - x[from + axis]) ** 2;
      result[v] = Math.min(result[v], Math.sqrt(square) + margin);
    }
  }
  return result;
}

/**
 * For sizes on a few small facets, in any materials. The energy of a lifting w does not fall as they shrink, but U - w
 * decays like a power of the distance R from them (Agmon's method), which a Hardy inequality makes explicit.
 */
function localBound(body: Body, sizes: Float64Array, options: MajorantOptions): number {
  const { mesh, diffusivity, boundary } = body;
  const [d, n] = [mesh.dimension, mesh.dimension + 1];
  const outside = boundaryFacets(mesh);
  const w = new Float64Array(mesh.vertexCount);
  for (const [at, v] of outside.vertices.entries()) w[v] = Math.max(w[v], sizes[Math.floor(at / d)]);
  const R = distances(body, sizes);
  const [shape, products] = [new CellShape(mesh, diffusivity), new Float64Array(n * n)];
  const [weakest] = diffusivityRange(mesh, diffusivity);
  const [weights, energies, nearest, furthest] = [0, 0, 0, 0].map(() => new Float64Array(mesh.cellCount));
  let square = 0;
  cellMeasures(mesh).forEach((measure, cell) => {
    const own = mesh.cells.subarray(n * cell, n * cell + n);
    shape.load(cell).gradientProducts(products);
    const slope = (u: Float64Array): number =>
      products.reduce(
        (sum, p, k) => sum + p * (u[own[k % n]] - u[own[0]]) * (u[own[Math.floor(k / n)]] - u[own[0]]),
        0,
      );
    nearest[cell] = own.reduce((low, v) => Math.min(low, R[v]), Infinity);
    furthest[cell] = own.reduce((high, v) => Math.max(high, R[v]), 0);
    weights[cell] = Math.max(slope(R), valueIn(weakest, cell)) / nearest[cell] ** 2;
    if (own.every((v) => w[v] === 0)) return;
    energies[cell] = measure * slope(w);
    square += own.reduce((sum, v) => sum + (measure * w[v] ** 2) / n, 0);
  });
  const areas = boundaryMeasures(mesh);
  for (const [at, v] of outside.vertices.entries()) {
    const facet = Math.floor(at / d);
    if (!boundary.fixed[facet])
      energies[outside.cell[facet]] += (boundary.transfer[facet] * areas[facet] * w[v] ** 2) / d;
  }

  const hardy = supersolutionBound(body, options, weights);
  const unit = extremes(nearest)[0];
  const bounds = [0, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95].map((share) => {
    const power = 2 * share * Math.sqrt(hardy);
    const energy = energies.reduce(
      (sum, each, cell) => (each ? sum + each * (furthest[cell] / unit) ** power : sum),
      0,
    );
    const hold = weights.reduce((low, each, cell) => Math.min(low, each * (nearest[cell] / unit) ** power), Infinity);
    return Math.sqrt(energy / Math.max(hardy * hold, options.least)) / (1 - share);
  });
  return Math.sqrt(square) + Math.min(...bounds);
}

/** A bound of the norm of U from the sizes. The facets at which the data `jumps` are treated apart if that is better. */
export type Majorant = (sizes: Float64Array, jumps?: Uint8Array) => number;

export function majorant(body: Body, options: MajorantOptions): Majorant {
  const [volume, areas, fluxes] = [totalMeasure(body.mesh), boundaryMeasures(body.mesh), torsionFluxes(body)];
  const plain = (sizes: Float64Array): number => {
    let [everywhere, elsewhere, onSides] = [0, 0, 0];
    sizes.forEach((size, facet) => {
      everywhere = Math.max(everywhere, size ** 2);
      if (fluxes[facet] === Infinity) elsewhere = Math.max(elsewhere, size ** 2);
      else onSides += size ** 2 * areas[facet] * fluxes[facet];
    });
    return Math.sqrt(Math.min(volume * everywhere, volume * elsewhere + onSides));
  };
  return (sizes, jumps) => {
    const whole = plain(sizes);
    if (!jumps?.includes(1)) return whole;
    const smooth = plain(sizes.map((size, facet) => (jumps[facet] ? 0 : size)));
    if (smooth > 0.8 * whole) return whole;
    const local = localBound(
      body,
      sizes.map((size, facet) => (jumps[facet] ? size : 0)),
      options,
    );
    return Math.min(whole, smooth + local);
  };
}
