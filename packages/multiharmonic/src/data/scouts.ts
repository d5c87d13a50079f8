// A few points that are sampled ahead, to learn how the data must be integrated.
import type { Mesh } from "@proj/mesh";
import type { Signals } from "../time/rule";
import type { Points, SpaceTimeFunction } from "./function";

const SCOUTS = 1024;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Points in cells all over the mesh, at places where no regular pattern has a node, and the corners of those cells. */
function scout(mesh: Mesh): { points: Points; corners: Points[]; weights: Float64Array[] } {
  const { dimension, vertices, cells, cellCount } = mesh;
  const planar = (): Points => ({ count: SCOUTS, dimension, coordinates: new Float64Array(dimension * SCOUTS) });
  const points = planar();
  const corners = Array.from({ length: dimension + 1 }, planar);
  const weights = corners.map(() => new Float64Array(SCOUTS));
  for (let i = 0; i < SCOUTS; i++) {
    const cell = Math.floor(((i * GOLDEN) % 1) * cellCount);
    const shares = corners.map((_, corner) => 0.05 + (((i + 1) * Math.sqrt([2, 3, 7, 11][corner])) % 1));
    const total = shares.reduce((sum, share) => sum + share);
    corners.forEach(({ coordinates }, corner) => {
      weights[corner][i] = shares[corner] / total;
      for (let axis = 0; axis < dimension; axis++) {
        coordinates[axis * SCOUTS + i] = vertices[cells[cell * (dimension + 1) + corner] * dimension + axis];
        points.coordinates[axis * SCOUTS + i] += weights[corner][i] * coordinates[axis * SCOUTS + i];
      }
    });
  }
  return { points, corners, weights };
}

export function sampled(f: SpaceTimeFunction, points: Points, times: Float64Array): Float64Array {
  const out = new Float64Array(points.count * times.length);
  f.sample(points, times, out);
  return out;
}

export function scoutSignals(mesh: Mesh, f: SpaceTimeFunction, period: number): Signals {
  const { points } = scout(mesh);
  return {
    count: points.count,
    sample: (times) => sampled(f, points, times),
    breakpoints: f.breakpoints?.(period) ?? [],
  };
}

/** An estimate of the relative root-mean-square error of interpolating f linearly between the vertices. */
export function interpolationError(mesh: Mesh, f: SpaceTimeFunction, times: Float64Array): number {
  const { points, corners, weights } = scout(mesh);
  const exact = sampled(f, points, times);
  const atCorners = corners.map((corner) => sampled(f, corner, times));
  let [error, size] = [0, 0];
  for (let n = 0; n < exact.length; n++) {
    let linear = 0;
    for (let corner = 0; corner < corners.length; corner++)
      linear += weights[corner][n % SCOUTS] * atCorners[corner][n];
    error += (linear - exact[n]) ** 2;
    size += exact[n] ** 2;
  }
  return size > 0 ? Math.sqrt(error / size) : Infinity;
}
