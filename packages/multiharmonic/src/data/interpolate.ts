// Smooth data that the mesh resolves can be sampled at the vertices alone.
import type { Scouts, SimplexList, SpatialFunction } from "@proj/fem";
import { type Vectors, widthOf, zeros } from "@proj/linalg";
import { type Progress, Scope, threadCount } from "@proj/runtime";
import { addBlendedMass, toRows } from "../generated/data";
import { type Points, type SpaceTimeFunction, valuesOf } from "./function";

/** Samples in one batch: few enough to stay in the cache. */
const BATCH = 2 ** 18;

function verticesAt(
  { vertices, spaceDimension: dimension }: SimplexList,
  list: Int32Array,
  coordinates: Float64Array,
): Points {
  const count = list.length;
  for (let i = 0; i < count; i++)
    for (let axis = 0; axis < dimension; axis++) coordinates[axis * count + i] = vertices[list[i] * dimension + axis];
  return { count, dimension, coordinates };
}

/** Of a function's variation in space. A level, such as that of a temperature in kelvin, is interpolated exactly. */
const LARGEST_ERROR = 0.02;

/**
 * An estimate of the root-mean-square error of interpolating f linearly between the vertices, relative to its norm.
 * Infinite if the mesh does not resolve f.
 */
export function interpolationErrorOf(
  simplices: SimplexList,
  f: SpaceTimeFunction,
  scouts: Scouts,
  times: Float64Array,
): number {
  const { corners, cells } = simplices;
  const { count, weights, hats } = scouts;
  const exact = valuesOf(f, scouts, times);
  const left = exact.slice();
  for (let k = 0; k < corners; k++) {
    const list = scouts.cells.map((cell) => cells[cell * corners + k]);
    const values = valuesOf(f, verticesAt(simplices, list, new Float64Array(scouts.coordinates.length)), times);
    for (let n = 0; n < left.length; n++) left[n] -= hats[(n % count) * corners + k] * values[n];
  }
  let error = 0;
  let size = 0;
  let variation = 0;
  const measure = weights.reduce((sum, weight) => sum + weight, 0);
  for (let first = 0; first < left.length; first += count) {
    // Measured from one of the samples, a constant has no variation even after rounding.
    const mean = weights.reduce((sum, weight, i) => sum + weight * (exact[first + i] - exact[first]), 0) / measure;
    for (let i = 0; i < count; i++) {
      error += weights[i] * left[first + i] ** 2;
      size += weights[i] * exact[first + i] ** 2;
      variation += weights[i] * (exact[first + i] - exact[first] - mean) ** 2;
    }
  }
  return error < LARGEST_ERROR ** 2 * variation ? Math.sqrt(error / size) : Infinity;
}

/**
 * With values f at the vertices, M f overstates the smoothing by a basis function and the lumped L f leaves it out, by
 * equal amounts to leading order. So the loads are their mean, and f^T L f is the norm that goes with it. Adds the loads
 * of the first columns times `scales`, and the squared norms of all.
 */
export function interpolateLoads(
  simplices: SimplexList,
  f: SpatialFunction,
  scales: Float64Array,
  loads: Vectors,
  totals: Float64Array,
  progress?: Progress,
): void {
  using scope = new Scope();
  const { count, corners, cells, measures, vertexCount, spaceDimension } = simplices;
  const width = widthOf(loads);
  const weights = scope.f64(vertexCount);
  for (let i = 0; i < count; i++)
    for (let k = 0; k < corners; k++) weights[cells[i * corners + k]] += measures[i] / corners;
  const used = scope.i32(vertexCount);
  let usedCount = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) if (weights[vertex] > 0) used[usedCount++] = vertex;

  const values = zeros(loads, scope).data;
  const step = Math.ceil(BATCH / Math.min(256, f.cost ?? 1));
  for (let begin = 0; begin < usedCount; begin += step) {
    progress?.(begin / usedCount);
    using batch = new Scope();
    const list = used.subarray(begin, Math.min(usedCount, begin + step));
    const samples = batch.array(Float64Array, f.columns * list.length, { zero: false });
    f.sample(verticesAt(simplices, list, batch.f64(spaceDimension * list.length)), samples);
    toRows(
      { count: f.columns, grain: 16 },
      { points: list.length, width, list, weights, scales, samples, rows: values, totals },
    );
  }
  // Each column is summed by one thread in the order of the cells, so the grain does not change the result.
  addBlendedMass(
    { count: width, grain: 8 * Math.ceil(width / 8 / threadCount()) },
    { count, corners, width, cells, measures, values, loads: loads.data },
  );
}
