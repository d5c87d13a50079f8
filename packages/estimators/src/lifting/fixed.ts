// The fixed facets, the data on them, and its interpolant.
import type { BoundaryConditions, Points } from "@proj/fem";
import { boundaryFacets, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { BoundaryFunction, BoundaryPiece } from "./data";
import type { Coordinates, Scouts, TimeBasis } from "./time-basis";

/** Facets that share a function. With none, their value is zero. */
export interface Piece {
  readonly facets: Int32Array;
  readonly f?: BoundaryFunction;
}

/** A point of a boundary facet, by its barycentric coordinates. */
export type Place = (point: number) => readonly [facet: number, weights: readonly number[]];

/** The coordinates in time of the interpolant, at the vertices of the fixed facets. */
export interface Nodal {
  readonly lanes: number;
  readonly vertices: Int32Array;
  /** For each vertex of the mesh, its index in `vertices`, or -1. */
  readonly rowOf: Int32Array;
  /** [row][lane] */
  readonly data: Float64Array;
}

const SCOUTS_PER_PIECE = 128;

/** The given pieces, and one for the other fixed facets. */
export function piecesOf({ fixed }: BoundaryConditions, given: readonly BoundaryPiece[]): Piece[] {
  const open = fixed.slice();
  for (const { facets } of given) {
    for (const facet of facets) {
      if (!open[facet]) {
        const fault = fixed[facet] ? "is given two values" : "is given a value, but is no fixed facet of the mesh";
        throw new InputError(`Boundary facet ${facet} ${fault}.`, "List each fixed facet in one piece at most.");
      }
      open[facet] = 0;
    }
  }
  const others = Int32Array.from(open.keys()).filter((facet) => open[facet]);
  return [...given, { facets: others }].filter(({ facets }) => facets.length > 0);
}

export function pointsAt(mesh: Mesh, count: number, place: Place): Points {
  const { dimension: d, vertices: x } = mesh;
  const { vertices } = boundaryFacets(mesh);
  const coordinates = new Float64Array(d * count);
  for (let point = 0; point < count; point++) {
    const [facet, weights] = place(point);
    // Steps from the nearest corner keep corners, and coordinates that the whole facet shares, free of rounding.
    const origin = d * vertices[d * facet + weights.indexOf(Math.max(...weights))];
    for (let axis = 0; axis < d; axis++) {
      let step = 0;
      for (let i = 0; i < d; i++) step += weights[i] * (x[d * vertices[d * facet + i] + axis] - x[origin + axis]);
      coordinates[axis * count + point] = x[origin + axis] + step;
    }
  }
  return { count, dimension: d, coordinates };
}

/** Points spread over each piece, to which the rule in time is adapted. */
export function scoutsOf(mesh: Mesh, pieces: readonly Piece[]): Scouts {
  return pieces.flatMap(({ facets, f }): Scouts => {
    const place: Place = (point) => {
      const [s, t] = [((point + 1) * Math.SQRT2) % 1, ((point + 1) * Math.E) % 1];
      const facet = facets[Math.floor((point * facets.length) / SCOUTS_PER_PIECE)];
      return [facet, mesh.dimension === 2 ? [1 - s, s] : [1 - s, s * t, s * (1 - t)]];
    };
    return f ? [[f, pointsAt(mesh, SCOUTS_PER_PIECE, place)]] : [];
  });
}

/** A vertex at which pieces meet takes the mean of their values. */
export function interpolate(mesh: Mesh, pieces: readonly Piece[], basis: TimeBasis, tails: boolean): Nodal {
  const { dimension: d, vertices: x } = mesh;
  const table = boundaryFacets(mesh).vertices;
  const parts = pieces.map(({ facets, f }) => {
    const own = new Set<number>();
    for (const facet of facets) for (let i = 0; i < d; i++) own.add(table[d * facet + i]);
    const [list, count] = [[...own], own.size];
    const coordinates = new Float64Array(d * count).map((_, k) => x[d * list[k % count] + Math.floor(k / count)]);
    return { list, values: f && basis.coordinates(f, { count, dimension: d, coordinates }, tails) };
  });
  const shares = new Int32Array(mesh.vertexCount);
  for (const { list } of parts) for (const vertex of list) shares[vertex]++;
  const vertices = shares.map((_, vertex) => vertex).filter((vertex) => shares[vertex] > 0);
  const rowOf = new Int32Array(mesh.vertexCount).fill(-1);
  for (const [row, vertex] of vertices.entries()) rowOf[vertex] = row;
  const lanes = tails ? basis.lanes : basis.keptLanes;
  const data = new Float64Array(vertices.length * lanes);
  for (const { list, values } of parts) {
    for (let lane = 0; values && lane < values.lanes; lane++) {
      for (const [i, vertex] of list.entries()) {
        data[rowOf[vertex] * lanes + lane] += values.data[lane * list.length + i] / shares[vertex];
      }
    }
  }
  return { lanes, vertices, rowOf, data };
}

/** Boundary data, expanded in time and interpolated in space. */
export interface Interpolated {
  readonly mesh: Mesh;
  readonly pieces: readonly Piece[];
  readonly basis: TimeBasis;
  readonly nodal: Nodal;
}

/** The data of a piece less the interpolant. */
export function defectAt({ mesh, basis, nodal }: Interpolated, { f }: Piece, count: number, place: Place): Coordinates {
  const d = mesh.dimension;
  const { vertices } = boundaryFacets(mesh);
  const defect = f
    ? basis.coordinates(f, pointsAt(mesh, count, place), true)
    : { lanes: basis.lanes, data: new Float64Array(basis.lanes * count), rest: new Float64Array(count) };
  for (let point = 0; point < count; point++) {
    const [facet, weights] = place(point);
    for (let i = 0; i < d; i++) {
      const row = nodal.lanes * nodal.rowOf[vertices[d * facet + i]];
      for (let lane = 0; lane < nodal.lanes; lane++)
        defect.data[lane * count + point] -= weights[i] * nodal.data[row + lane];
    }
  }
  return defect;
}
