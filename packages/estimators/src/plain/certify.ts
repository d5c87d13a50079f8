// The error of someone else's solution of a stationary problem.
import {
  boundaryDofs,
  type Diffusivity,
  energyMatrix,
  fixedFacets,
  lagrange,
  type PlainFunction,
  takeSimplices,
} from "@proj/fem";
import { dots, image, zeros } from "@proj/linalg";
import { boundaryFacets, createMesh, type Dimension, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { type ErrorBounds, errorBounds } from "../bounds/error";
import type { BoundOptions } from "../bounds/problem";
import { domainConstants } from "../constants/constants";
import { boundaryValues } from "../lifting/boundary-values";
import type { BoundaryFunction, TimeAnalysis } from "../lifting/data";
import { type Field, seriesData } from "./series-data";

/** The value is given, or else the inward flux is `flux - transfer * y`. */
export type Condition =
  { readonly value: number | PlainFunction } | { readonly flux?: number | PlainFunction; readonly transfer?: number };

/** -div(diffusivity grad y) = source, and an approximation that is linear on each triangle or tetrahedron. */
export interface PlainSolution {
  readonly dimension: Dimension;
  /** Interleaved coordinates, and `dimension + 1` vertex numbers for each cell, counted from 0. */
  readonly vertices: ArrayLike<number>;
  readonly cells: ArrayLike<number>;
  /** The approximation at the vertices. */
  readonly values: ArrayLike<number>;
  /** The default is 1. */
  readonly diffusivity?: Diffusivity;
  readonly source?: Field;
  /** The condition at the centre of a boundary facet. The default is the value 0 everywhere. */
  readonly boundary?: (x: number, y: number, z: number) => Condition;
}

const STEADY: TimeAnalysis = {
  panelEnds: () => [],
  adaptPanels: () => ({ times: Float64Array.of(0.5), weights: Float64Array.of(1), unsettled: 0 }),
  analysisMatrix: () => Float64Array.of(1, 0),
};

function steady(g: number | PlainFunction): BoundaryFunction {
  return {
    sample({ count, dimension, coordinates }, times, out) {
      for (let i = 0; i < count; i++) {
        const value =
          typeof g === "number"
            ? g
            : g(coordinates[i], coordinates[count + i], dimension > 2 ? coordinates[2 * count + i] : 0);
        for (let j = 0; j < times.length; j++) out[j * count + i] = value;
      }
    },
  };
}

function conditionsOn(mesh: Mesh, boundary: NonNullable<PlainSolution["boundary"]>): Condition[] {
  const { count, vertices } = boundaryFacets(mesh);
  const d = mesh.dimension;
  return Array.from({ length: count }, (_, facet) => {
    const [x, y, z = 0] = Array.from({ length: d }, (_x, axis) =>
      vertices
        .subarray(d * facet, d * (facet + 1))
        .reduce((sum, vertex) => sum + mesh.vertices[d * vertex + axis] / d, 0),
    );
    return boundary(x, y, z);
  });
}

/** The facets of each distinct piece of data. A function written anew for each facet counts as its own piece. */
function grouped<T>(pieces: readonly (T | undefined)[]): [T, Int32Array][] {
  const groups = new Map<T, number[]>();
  pieces.forEach((piece, facet) => {
    if (piece) groups.get(piece)?.push(facet) ?? groups.set(piece, [facet]);
  });
  return [...groups].map(([piece, facets]) => [piece, Int32Array.from(facets)]);
}

/** Guaranteed bounds on the error in the norm (integral of (diffusivity grad e) . grad e)^(1/2), and indicators by cell. */
export function certifySolution(
  solution: PlainSolution,
  options: BoundOptions = {},
): Pick<ErrorBounds, "lower" | "upper" | "indicators"> {
  const { dimension, values, diffusivity = 1, source = 0, boundary = () => ({ value: 0 }) } = solution;
  const mesh = createMesh({ dimension, vertices: solution.vertices, cells: solution.cells });
  if (values.length !== mesh.vertexCount || !Array.from(values).every(Number.isFinite)) {
    throw new InputError(`The solution does not have ${mesh.vertexCount} finite values.`, "Give one for each vertex.");
  }
  const conditions = conditionsOn(mesh, boundary);
  const fixed = Uint8Array.from(conditions, (each) => Number("value" in each));
  const transfer = Float64Array.from(conditions, (each) => ("value" in each ? 0 : (each.transfer ?? 0)));
  const diffusion = { diffusivity, capacity: 0, boundary: { fixed, transfer } };
  const constants = domainConstants(mesh, diffusion, { preconditioner: options.preconditioner });
  const surface = {
    dimension: dimension - 1,
    spaceDimension: dimension,
    vertices: mesh.vertices,
    cells: boundaryFacets(mesh).vertices,
  };
  const fluxes = grouped(conditions.map((each) => ("value" in each ? undefined : each.flux))).map(([cos, facets]) => ({
    facets,
    data: seriesData(takeSimplices(surface, facets), 1, [{ cos }]),
  }));
  const pieces = grouped(conditions.map((each) => ("value" in each ? each.value : undefined))).map(([g, facets]) => ({
    facets,
    f: steady(g),
  }));
  const given = boundaryValues(mesh, diffusion, pieces, { period: 1, harmonics: 0, time: STEADY });

  // Where the approximation misses the given values it is put right, and the change is added to its error.
  using space = lagrange(mesh);
  const [state, change] = [0, 1].map(() => zeros(given.values));
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) state.data[2 * vertex] = values[vertex];
  for (const vertex of boundaryDofs(space, fixedFacets(mesh, diffusion))) {
    change.data[2 * vertex] = given.values.data[2 * vertex] - values[vertex];
    state.data[2 * vertex] = given.values.data[2 * vertex];
  }
  using K = energyMatrix(space, { diffusivity });
  const changed = Math.sqrt(Math.max(0, dots(change, image(K, change))[0][0]));
  const problem = {
    mesh,
    diffusion,
    period: 1,
    constants,
    source: seriesData(mesh, 1, [{ cos: source }]),
    fluxes,
    boundaryDefect: given.defect({ constants }),
  };
  const { lower, upper, indicators } = errorBounds(problem, state, options);
  return { lower: Math.max(0, lower - changed), upper: upper + changed, indicators };
}
