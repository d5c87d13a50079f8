// The cells that touch the fixed facets, and what it costs to extend values from a facet or an edge into them.
import { boundaryMeasures, type RealCoefficient } from "@proj/fem";
import { boundaryFacets, cellMeasures, LOCAL_EDGES } from "@proj/mesh";
import { type Body, boundarySlots, valueIn } from "../constants/body";
import { CellShape } from "../constants/shape";
import { addLifting, emptyLifting, type Lifting } from "./cost";

/** The cells around a fixed facet, or around an edge of one in 3D. */
export interface Patch {
  /** For `Lattice.energy`. An edge runs from its lower vertex, and a facet has the order of `boundaryFacets`. */
  readonly stiffness: Float64Array;
  /** All other costs, for values of modulus at most 1. */
  readonly unit: Lifting;
  /** The fixed facets that have it. */
  readonly facets: number[];
}

export interface Collar {
  readonly facets: ReadonlyMap<number, Patch>;
  /** Empty in 2D. */
  readonly edges: ReadonlyMap<number, Patch>;
  edgeKey(a: number, b: number): number;
  /** The costs of the cut-off in each cell, for a lifting of modulus at most 1. */
  readonly cutOffs: ReadonlyMap<number, Lifting>;
}

/**
 * The cut-off in a cell is the greatest of 1 - m (1 - the sum of the barycentric coordinates of S), over the largest
 * faces S that the cell shares with a fixed facet. Each is positive on at most d / m of the cell if S is a facet, and
 * else on at most 3 / m^2 for an edge and 1 / m^2 for a vertex.
 */
function cutOffOf(d: number, faces: readonly (readonly number[])[], stiffness: Float64Array, mass: number): Lifting {
  const cutOff = emptyLifting();
  for (const face of faces) {
    if (faces.some((other) => other.length > face.length && face.every((i) => other.includes(i)))) continue;
    const slope = face.reduce((sum, i) => face.reduce((row, j) => row + stiffness[(d + 1) * i + j], sum), 0);
    if (face.length === d) {
      cutOff.flatSlope += d * slope;
      cutOff.flatMass += (d * mass) / 3;
    } else {
      const share = face.length === 2 ? 3 : 1;
      cutOff.cornerSlope += share * slope;
      cutOff.cornerMass += (share * mass) / 6;
    }
  }
  return cutOff;
}

export function collarOf({ mesh, diffusivity, boundary }: Body, capacity: RealCoefficient): Collar {
  const [d, n] = [mesh.dimension, mesh.dimension + 1];
  const { vertices } = boundaryFacets(mesh);
  const [areas, measures] = [boundaryMeasures(mesh), cellMeasures(mesh)];
  const edgeKey = (a: number, b: number): number => Math.min(a, b) * mesh.vertexCount + Math.max(a, b);
  const patch = (size: number): Patch => ({
    stiffness: new Float64Array(size * size),
    unit: emptyLifting(),
    facets: [],
  });
  const [facets, edges, facetAt] = [new Map<number, Patch>(), new Map<number, Patch>(), new Map<number, number>()];
  const isFixed = new Uint8Array(mesh.vertexCount);
  boundarySlots(mesh).forEach((slot, facet) => {
    facetAt.set(slot, facet);
    if (!boundary.fixed[facet]) return;
    facets.set(facet, { ...patch(d), facets: [facet] });
    for (let i = 0; i < d; i++) {
      isFixed[vertices[d * facet + i]] = 1;
      if (d === 2) continue;
      const key = edgeKey(vertices[d * facet + i], vertices[d * facet + ((i + 1) % d)]);
      const edge = edges.get(key) ?? patch(2);
      edge.facets.push(facet);
      edges.set(key, edge);
    }
  });

  const shape = new CellShape(mesh, diffusivity);
  const products = new Float64Array(n * n);
  const cutOffs = new Map<number, Lifting>();
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let touched = 0;
    for (let i = 0; i < n; i++) touched |= isFixed[mesh.cells[n * cell + i]];
    if (!touched) continue;
    const own = [...mesh.cells.subarray(n * cell, n * cell + n)];
    const shared: [corners: number[], Patch][] = [];
    let film = 0;
    for (let side = 0; side < n; side++) {
      const facet = facetAt.get(n * cell + side) ?? -1;
      const found = facets.get(facet);
      if (found) shared.push([[...vertices.subarray(d * facet, d * facet + d)].map((v) => own.indexOf(v)), found]);
      else if (facet >= 0) film += boundary.transfer[facet] * areas[facet];
    }
    for (const [i, j] of d === 3 ? LOCAL_EDGES[3] : []) {
      const found = edges.get(edgeKey(own[i], own[j]));
      if (found) shared.push([own[i] < own[j] ? [i, j] : [j, i], found]);
    }
    shape.load(cell).gradientProducts(products);
    const stiffness = products.map((value) => value * measures[cell]);
    const mass = valueIn(capacity, cell) * measures[cell];
    const corners = own.flatMap((vertex, i) => (isFixed[vertex] ? [[i]] : []));
    const cutOff = cutOffOf(d, [...shared.map(([face]) => face), ...corners], stiffness, mass);
    cutOffs.set(cell, cutOff);
    // The square of a sum of extensions is at most their number times the sum of their squares.
    for (const [face, { stiffness: sum, unit }] of shared) {
      const size = face.length;
      for (let k = 0; k < size * size; k++) {
        sum[k] += shared.length * stiffness[n * face[Math.floor(k / size)] + face[k % size]];
      }
      addLifting(unit, shared.length, cutOff);
      unit.mass += (shared.length * mass * size * (size + 1)) / (n * (n + 1));
      // The extension from a facet vanishes on the cell's other facets; that from an edge does not.
      if (size < d) unit.energy += (shared.length * film) / 2;
    }
  }
  return { facets, edges, edgeKey, cutOffs };
}
