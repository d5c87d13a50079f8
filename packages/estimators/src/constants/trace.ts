// The divergence theorem for b z^2, with a field b whose outward normal part is at least 1 on the free facets.
import { boundaryMeasures, extremes, isTensor } from "@proj/fem";
import { boundaryFacets, boundingBox, cellMeasures, totalMeasure } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { type Body, boundarySlots, outwardNormals } from "./body";
import { cellNetwork, current, type NetworkOptions, networkSolver } from "./network";
import { CellShape, whitening } from "./shape";

/** The integral of z^2 over the facets that are not fixed is at most mass |z|^2 + 2 mixed |z| a(z, z)^(1/2). */
export interface TraceConstants {
  readonly mass: number;
  readonly mixed: number;
}

/** The flux of a Raviart-Thomas field out of each slot. */
type Fluxes = Float64Array;

/** The greatest divergence of the field, and its greatest length in the inverse diffusivity. */
function constantsOf({ mesh, diffusivity }: Body, fluxes: Fluxes): TraceConstants {
  const [d, n] = [mesh.dimension, mesh.dimension + 1];
  const shape = new CellShape(mesh, diffusivity);
  let [mass, square] = [0, 0];
  cellMeasures(mesh).forEach((measure, cell) => {
    let [total, size] = [0, 0];
    for (let i = 0; i < n; i++) {
      total += fluxes[n * cell + i];
      size += Math.abs(fluxes[n * cell + i]);
    }
    if (size === 0) return;
    shape.load(cell);
    // The field is (total x - p) / (d measure), with p the sum of the corners times their fluxes. It peaks at a corner.
    let [pp, peak] = [0, -Infinity];
    for (let i = 0; i < n; i++) {
      let xp = 0;
      for (let j = 0; j < n; j++) xp += fluxes[n * cell + j] * shape.dot(i, j);
      pp += fluxes[n * cell + i] * xp;
      peak = Math.max(peak, total * (total * shape.dot(i, i) - 2 * xp));
    }
    mass = Math.max(mass, total / measure);
    square = Math.max(square, (peak + pp) / (d * measure) ** 2);
  });
  return { mass, mixed: Math.sqrt(square) };
}

/** A field that is linear along each axis and points to the sides of the bounding box that free facets face. */
function linearField({ mesh, diffusivity, boundary }: Body): TraceConstants | undefined {
  const { dimension: d, vertices: x } = mesh;
  const { min, max } = boundingBox(mesh);
  const { count, vertices } = boundaryFacets(mesh);
  const normals = outwardNormals(mesh);
  const free = [...Array(count).keys()].filter((facet) => !boundary.fixed[facet]);
  const at = (facet: number, corner: number, axis: number): number => x[d * vertices[d * facet + corner] + axis];
  const normal = (facet: number, axis: number): number => normals[d * facet + axis];
  const ends = min.map((_, axis) =>
    [-1, 1].map((sign) => sign * Number(free.some((facet) => sign * normal(facet, axis) > 1e-9))),
  );
  const slopes = ends.map(([low, high], axis) => (high - low) / (max[axis] - min[axis]));
  let outward = Infinity;
  for (const facet of free) {
    for (let corner = 0; corner < d; corner++) {
      const part = (sum: number, slope: number, axis: number): number =>
        sum + (ends[axis][0] + slope * (at(facet, corner, axis) - min[axis])) * normal(facet, axis);
      outward = Math.min(outward, slopes.reduce(part, 0));
    }
  }
  if (!(outward > 0.3)) return undefined;
  const cornersOfBox = Array.from({ length: 2 ** d }, (_, bits) => ends.map((pair, axis) => pair[(bits >> axis) & 1]));
  const length = isTensor(diffusivity)
    ? diffusivity.tensors
        .map(whitening)
        .flatMap((W) =>
          cornersOfBox.map((b) => Math.hypot(...W.map((row) => row.reduce((s, w, j) => s + w * b[j], 0)))),
        )
        .reduce((a, b) => Math.max(a, b))
    : Math.max(...cornersOfBox.map((b) => Math.hypot(...b))) / Math.sqrt(extremes(diffusivity)[0]);
  return { mass: slopes.reduce((sum, slope) => sum + slope) / outward, mixed: length / outward };
}

/** `least` is a lower bound of a(z, z) / |z|^2 or zero, and serves only to choose between fields. */
export function traceConstants(body: Body, least: number, options: NetworkOptions = {}): TraceConstants {
  const { mesh, boundary } = body;
  if (boundary.fixed.every(Boolean)) return { mass: 0, mixed: 0 };
  const linear = linearField(body);
  if (linear) return linear;

  const corners = mesh.dimension + 1;
  const areas = boundaryMeasures(mesh);
  const fluxes = new Float64Array(corners * mesh.cellCount);
  const sources = new Float64Array(mesh.cellCount);
  boundarySlots(mesh).forEach((slot, facet) => {
    if (boundary.fixed[facet]) return;
    fluxes[slot] = areas[facet];
    sources[Math.floor(slot / corners)] += areas[facet];
  });
  const cellwise = constantsOf(body, fluxes);

  // The flux is drawn from a layer as thick as the body, not from the outermost cells alone. Any solve gives a field.
  using scope = new Scope();
  const thickness = totalMeasure(mesh) / areas.reduce((sum, area) => sum + area);
  const network = cellNetwork(mesh, 1);
  const leaks = cellMeasures(mesh).map((measure) => measure / (2 * thickness) ** 2);
  const potential = new Float64Array(mesh.cellCount);
  networkSolver(network, leaks, scope, options)(sources, potential, 1e-6);
  for (let slot = 0; slot < fluxes.length; slot++) fluxes[slot] -= current(network, potential, slot);
  const spread = constantsOf(body, fluxes);
  const cost = ({ mass, mixed }: TraceConstants): number => mass + 2 * mixed * Math.sqrt(least);
  return cost(spread) < cost(cellwise) ? spread : cellwise;
}
