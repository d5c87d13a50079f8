// Interval bounds of the data reveal peaks that are narrower than the first lattice on a facet.
import { LOCAL_EDGES } from "@proj/mesh";
import { type Interpolated, type Piece, pointsAt } from "./fixed";

export interface HiddenPeak {
  /** The steps of a lattice that meets it, or Infinity. */
  readonly steps: number;
  /** How far it may stick out. */
  readonly height: number;
}

/** Part of a facet, by the barycentric coordinates of its corners. */
interface Part {
  readonly facet: number;
  readonly corners: readonly number[][];
}

/** Intervals overestimate, so a peak must stick out by this share of the data's size to count. */
const PROMINENCE = 0.05;
/** As shares of the period. */
const INSTANTS = [0.1 * Math.SQRT2, Math.LOG10E, 0.25 * Math.PI];
const MOST_PARTS = 2 ** 18;

function halves({ facet, corners }: Part): Part[] {
  const middle = (p: number[], q: number[]): number[] => p.map((value, i) => (value + q[i]) / 2);
  const parts = corners.map((p) => ({ facet, corners: corners.map((q) => middle(p, q)) }));
  if (corners.length === 3)
    parts.push({ facet, corners: LOCAL_EDGES[2].map(([i, j]) => middle(corners[i], corners[j])) });
  return parts;
}

/** By how much the bounds on each part exceed the values at its corners, where that is more than those differ. */
function heightsOf({ mesh, basis }: Interpolated, { f }: Piece, parts: readonly Part[]): Float64Array {
  const [d, count] = [mesh.dimension, parts.length];
  const points = pointsAt(mesh, d * count, (i) => [
    parts[Math.floor(i / d)].facet,
    parts[Math.floor(i / d)].corners[i % d],
  ]);
  /** The least and the greatest of each run of d values. */
  const rangesOf = (values: Float64Array): Float64Array[] =>
    [Math.min, Math.max].map((pick) =>
      new Float64Array(values.length / d).map((_, i) => pick(values[d * i], values[d * i + 1], values[d * i + d - 1])),
    );
  const [lower, upper] = rangesOf(points.coordinates);
  const bounds = { lower: new Float64Array(count), upper: new Float64Array(count) };
  const [values, heights] = [new Float64Array(d * count), new Float64Array(count)];
  for (const share of INSTANTS) {
    const time = share * basis.spectrum.period;
    f?.sample(points, Float64Array.of(time), values);
    f?.enclose?.({ count, dimension: d, lower, upper }, [time, time], bounds);
    const [low, high] = rangesOf(values);
    for (let i = 0; i < count; i++) {
      const height = Math.max(low[i] - bounds.lower[i], bounds.upper[i] - high[i]);
      const stands = height > 2 * (high[i] - low[i]) + PROMINENCE * basis.scale;
      if (stands && height < Infinity) heights[i] = Math.max(heights[i], height);
    }
  }
  return heights;
}

/** By facet. None are found in data that has no `enclose`. */
export function hiddenPeaks(data: Interpolated, piece: Piece, mostSteps: number): Map<number, HiddenPeak> {
  const peaks = new Map<number, HiddenPeak>();
  const axes = [0, 1, 2].slice(0, data.mesh.dimension);
  const corners = axes.map((i) => axes.map((j) => Number(i === j)));
  let parts: Part[] = piece.f?.enclose ? Array.from(piece.facets, (facet) => ({ facet, corners })) : [];
  for (let steps = 1; parts.length > 0; steps *= 2) {
    const heights = heightsOf(data, piece, parts);
    const standing = parts.filter((_, i) => heights[i] > 0);
    const next = steps < mostSteps && standing.length < MOST_PARTS ? 2 * steps : Infinity;
    for (const [i, { facet }] of parts.entries()) {
      const known = peaks.get(facet);
      const height = Math.max(heights[i], known?.steps === next ? known.height : 0);
      if (heights[i] > 0) peaks.set(facet, { steps: next, height });
    }
    parts = next < Infinity ? standing.flatMap(halves) : [];
  }
  return peaks;
}
