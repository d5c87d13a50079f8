// A lower bound of the least eigenvalue with no factorisation: Collatz and Wielandt's, on the network of the cells.
import { boundaryMeasures, diffusivityRange } from "@proj/fem";
import { boundaryFacets, cellMeasures, longestEdges, type Mesh } from "@proj/mesh";
import { partOf, Scope } from "@proj/runtime";
import { type Body, boundarySlots, floatingParts, flood, outwardNormals, valueIn } from "./body";
import { cellNetwork, current, type Network, type NetworkOptions, networkSolver } from "./network";

/** The distance from a point to the centroid of simplex `index` of a table. */
function distance(mesh: Mesh, point: number[], table: Int32Array, corners: number, index: number): number {
  const { dimension: d, vertices: x } = mesh;
  let square = 0;
  for (let axis = 0; axis < d; axis++) {
    let offset = -point[axis];
    for (let i = 0; i < corners; i++) offset += x[d * table[corners * index + i] + axis] / corners;
    square += offset ** 2;
  }
  return Math.sqrt(square);
}

/**
 * Ties each floating part to the ground within a ball, which is convex and so has a known Poincaré constant.
 * The ties have at most the energy of z, once the mean of z on the ball is taken off.
 */
function tieDown({ mesh, diffusivity }: Body, { opposite }: Network, parts: Int32Array[], leaks: Float64Array): void {
  const { dimension: d, vertices: x, cells } = mesh;
  const outside = boundaryFacets(mesh);
  const [measures, sizes] = [cellMeasures(mesh), longestEdges(mesh)];
  const normals = outwardNormals(mesh);
  const [weakest] = diffusivityRange(mesh, diffusivity);
  const least = (cell: number): number => valueIn(weakest, cell);
  const [seen, inward] = [new Uint8Array(mesh.cellCount), new Int32Array(mesh.cellCount)];
  const outermost = [...new Set(outside.cell)];
  for (const cell of outermost) seen[cell] = 1;
  inward.set(outermost);
  flood(mesh, opposite, seen, inward, outermost.length);
  const depth = new Int32Array(mesh.cellCount);
  for (let rank = 0; rank < inward.length; rank++) depth[inward[rank]] = rank;

  for (const part of parts) {
    const deepest = part.reduce((best, cell) => (depth[cell] > depth[best] ? cell : best));
    const own = cells.subarray((d + 1) * deepest, (d + 1) * (deepest + 1));
    const centre = Array.from({ length: d }, (_, axis) => own.reduce((sum, v) => sum + x[d * v + axis] / (d + 1), 0));
    // No point of a simplex is further from its centroid than this share of its longest edge.
    const reach = (cell: number): number => (sizes[cell] * d) / (d + 1);
    const radius = outside.cell.reduce((clear, cell, facet) => {
      const corner = d * outside.vertices[d * facet];
      const toPlane = centre.reduce((sum, c, axis) => sum + (x[corner + axis] - c) * normals[d * facet + axis], 0);
      const toFacet = distance(mesh, centre, outside.vertices, d, facet) - reach(cell);
      return Math.min(clear, Math.max(Math.abs(toPlane), toFacet));
    }, Infinity);
    const beyond = (cell: number): number => distance(mesh, centre, cells, d + 1, cell) - radius;
    const within = part.filter((cell) => {
      for (let slot = (d + 1) * cell; slot < (d + 1) * (cell + 1); slot++) {
        if (distance(mesh, centre, cells, 1, slot) > radius) return false;
      }
      return true;
    });
    const lowest = part.reduce(
      (low, cell) => (beyond(cell) < reach(cell) ? Math.min(low, least(cell)) : low),
      Infinity,
    );
    for (const cell of within) leaks[cell] = lowest * (Math.PI / (2 * radius)) ** 2 * measures[cell];
    // With no room for a ball, the mean on one cell is taken off instead, and then a tie of any strength is idle.
    if (within.length === 0) leaks[deepest] = (1e3 * least(deepest) * measures[deepest]) / sizes[deepest] ** 2;
  }
}

/** The least ratio of the current that leaves a cell to its charge, or zero unless the potential is positive. */
function leastRatio(network: Network, leaks: Float64Array, charges: Float64Array, potential: Float64Array): number {
  let least = Infinity;
  for (let cell = 0; cell < leaks.length; cell++) {
    if (!(potential[cell] > 0)) return 0;
    let outflow = leaks[cell] * potential[cell];
    for (let i = 0; i < network.corners; i++) outflow += current(network, potential, network.corners * cell + i);
    least = Math.min(least, outflow / (charges[cell] * potential[cell]));
  }
  return Math.max(0, least);
}

/**
 * A lower bound of the least eigenvalue, beyond the constants on floating parts, or zero. With `weights` for the cells,
 * a(z, z) is compared with the weighted integral of z^2.
 */
export function supersolutionBound(body: Body, options: NetworkOptions = {}, weights?: Float64Array): number {
  const { mesh, diffusivity, boundary } = body;
  const network = cellNetwork(mesh, diffusivity);
  const charges = cellMeasures(mesh).map((measure, cell) => measure * (weights?.[cell] ?? 1));
  const leaks = new Float64Array(mesh.cellCount);
  const parts = floatingParts(body);
  if (parts.length > 0) tieDown(body, network, parts, leaks);
  const areas = boundaryMeasures(mesh);
  boundarySlots(mesh).forEach((slot, facet) => {
    const film = boundary.fixed[facet] ? 0 : 1 / (boundary.transfer[facet] * areas[facet]);
    leaks[Math.floor(slot / network.corners)] += 1 / (network.resistances[slot] + film);
  });

  using scope = new Scope();
  const solve = networkSolver(network, leaks, scope, { ...options, progress: partOf(options.progress, 0.2, 1) });
  const potential = new Float64Array(mesh.cellCount);
  let [ratio, sources] = [0, charges];
  // Two steps of inverse iteration. The sources stay well above zero, so that a rough solve keeps every ratio positive.
  for (let step = 0; step < 2; step++) {
    for (let tolerance = 1e-2; tolerance > 1e-11; tolerance /= 30) {
      solve(sources, potential, tolerance);
      const reached = leastRatio(network, leaks, charges, potential);
      const promised = potential.reduce((low, u, cell) => Math.min(low, sources[cell] / (charges[cell] * u)), Infinity);
      ratio = Math.max(ratio, reached);
      if (reached > 0.95 * Math.abs(promised)) break;
    }
    if (ratio === 0) break;
    const peak = potential.reduce((high, u) => Math.max(high, u));
    sources = charges.map((charge, cell) => charge * (0.1 + Math.abs(potential[cell]) / peak));
  }
  const within = network.poincare.reduce((high, each, cell) => Math.max(high, each * (weights?.[cell] ?? 1)), 0);
  return 1 / ((parts.length > 0 ? 2 : 1) / ratio + within);
}
