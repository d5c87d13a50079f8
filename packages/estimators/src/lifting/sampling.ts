// Samples the defect on ever finer lattices until they resolve it, and tells jumps from what is only steep.
import { boundingBox } from "@proj/mesh";
import { type Blocks, KEPT, TAIL } from "./data";
import { defectAt, type Interpolated, type Piece, type Place } from "./fixed";
import { hiddenPeaks } from "./hidden";
import { type Check, Lattice, TWIN_STEP } from "./lattice";
import { type Coordinates, NEGLIGIBLE } from "./time-basis";

/** What a lattice says of one block of the defect on one facet. Sizes are root mean squares in time. */
export interface Finding {
  /** A bound of the greatest size. */
  readonly size: number;
  /** Zero if the lattice resolves the defect. Else a bound of its change per width of the facet: infinite at a jump. */
  readonly slope: number;
}

export interface SampledFacet {
  readonly facet: number;
  readonly lattice: Lattice;
  readonly findings: Blocks<Finding>;
  /** The greatest size of what the lanes leave out. */
  readonly rest: number;
  readonly lanes: number;
  /** The values of one lane on the lattice. They may be overwritten. */
  values(lane: number): Float64Array;
}

const POINTS_AT_ONCE = 2 ** 15;
/** No finer lattice is tried on a piece if it would take more points. */
const POINTS_PER_LEVEL = 2 ** 21;
const MOST_STEPS = { 2: 1024, 3: 64 };
const BISECTIONS = 12;

/** The size below which a defect is rounding, of the data or of the points at which it is sampled. */
export function noiseOf({ mesh, basis }: Interpolated): number {
  const { min, max } = boundingBox(mesh);
  const offset = Math.max(...[...min, ...max].map(Math.abs)) / Math.max(...max.map((high, axis) => high - min[axis]));
  return NEGLIGIBLE * basis.scale * (4 + offset / 1e3);
}

/** The size in one block of the signal `first + point`, less a combination of others. */
export function sizeOf(
  { basis }: Interpolated,
  { lanes, data, rest }: Coordinates,
  block: number,
  first: number,
  { point, others, weights }: Check,
): number {
  let square = 0;
  for (let lane = block === KEPT ? 0 : basis.keptLanes; lane < (block === KEPT ? basis.keptLanes : lanes); lane++) {
    const at = lane * rest.length + first;
    let value = data[at + point];
    for (let i = 0; i < others.length; i++) value -= weights[i] * data[at + others[i]];
    square += value * value;
  }
  return Math.sqrt(square);
}

const NONE: readonly number[] = [];
export const alone = (point: number): Check => ({ point, others: NONE, weights: NONE });
const between = (point: number, other: number): Check => ({ point, others: [other], weights: [1] });

/**
 * Halves a segment again and again, keeping the half across which the defect changes more. Returns the slope at the
 * end, or Infinity if the change does not fade.
 */
function slopeWithin(data: Interpolated, piece: Piece, facet: number, block: number, ends: number[][]): number {
  let [from, to] = ends;
  const changes: number[] = [];
  for (let step = 0; step < 2 * BISECTIONS; step++) {
    const three = [from, from.map((value, i) => (value + to[i]) / 2), to];
    const defect = defectAt(data, piece, 3, (point) => [facet, three[point]]);
    const [left, right] = [0, 2].map((end) => sizeOf(data, defect, block, 0, between(1, end)));
    [from, to] = left > right ? three : three.slice(1);
    changes.push(Math.max(left, right));
  }
  const [early, late] = [changes[BISECTIONS - 1], changes[2 * BISECTIONS - 1]];
  const length = Math.max(...ends[0].map((value, i) => Math.abs(value - ends[1][i])));
  if (late <= noiseOf(data)) return (early * 2 ** BISECTIONS) / length;
  return late > early / 4 ? Infinity : (late * 4 ** BISECTIONS) / length;
}

/** One block of the defect on one facet, whose signals begin at `first`. */
interface View {
  readonly facet: number;
  readonly defect: Coordinates;
  readonly first: number;
  readonly block: number;
}

/** Whether the lattice resolves the view, and what is found if no finer one is tried. */
function examine(
  data: Interpolated,
  piece: Piece,
  lattice: Lattice,
  { facet, defect, first, block }: View,
  { tolerance, noise }: { tolerance: number; noise: number },
): { resolved: boolean; find(): Finding } {
  const { points, steps, ends, midpoints, probes } = lattice;
  const size = (check: Check): number => sizeOf(data, defect, block, first, check);
  const most = (checks: readonly Check[]): number => checks.reduce((high, check) => Math.max(high, size(check)), 0);
  const peak = points.reduce((high, _, point) => Math.max(high, size(alone(point))), 0);
  if (peak <= noise) return { resolved: true, find: () => ({ size: peak, slope: 0 }) };
  const [misfit, probed] = [most(midpoints), most(probes)];
  // A faint ripple can hold most of the energy, and shows only in the slopes.
  const slope = (most(probes.map(({ point }) => between(point, point + 1))) - noise) / TWIN_STEP;
  const resolved = Math.max(misfit, 3 * probed) <= tolerance * peak + noise && slope <= 2 * steps * peak;
  const find = (): Finding => {
    const bound = peak + Math.max(misfit / (resolved ? 2 : 1), probed);
    if (most(ends.map(alone)) > noise) return { size: bound, slope: Infinity };
    if (resolved) return { size: bound, slope: 0 };
    const worst = (midpoints.find((check) => size(check) === misfit) as Check).others.map((point) => points[point]);
    return { size: bound, slope: 2 * Math.max(slopeWithin(data, piece, facet, block, worst), slope, steps * misfit) };
  };
  return { resolved, find };
}

/** Calls `visit` once for each facet of the piece. */
export function sampleFacets(data: Interpolated, piece: Piece, visit: (sampled: SampledFacet) => void): void {
  const { mesh, basis } = data;
  const d = mesh.dimension;
  // A parabola misses the lattice of half as many steps by 4 / steps^2 of its height.
  const [firstSteps, tolerance] = d === 3 && piece.f?.smoothInSpace !== false ? [4, 0.3] : [16, 0.05];
  const peaks = hiddenPeaks(data, piece, MOST_STEPS[d]);
  let pending = [...piece.facets];
  for (let steps = firstSteps; pending.length > 0; steps *= 2) {
    const lattice = new Lattice(d, steps);
    const { points } = lattice;
    const unresolved: number[] = [];
    const batch = Math.ceil(POINTS_AT_ONCE / points.length);
    for (let begin = 0; begin < pending.length; begin += batch) {
      const facets = pending.slice(begin, begin + batch);
      const count = facets.length * points.length;
      const place: Place = (i) => [facets[Math.floor(i / points.length)], points[i % points.length]];
      const defect = defectAt(data, piece, count, place);
      const limits = { tolerance, noise: noiseOf(data) };
      const hasRoom = steps < MOST_STEPS[d] && unresolved.length * points.length * 2 ** (d - 1) < POINTS_PER_LEVEL;
      for (const [i, facet] of facets.entries()) {
        const first = i * points.length;
        const looks = [KEPT, TAIL].map((block) =>
          examine(data, piece, lattice, { facet, defect, first, block }, limits),
        );
        const peak = peaks.get(facet);
        const hidden = peak && peak.steps > steps ? peak.height : 0;
        if (hasRoom && (hidden > 0 || !looks.every(({ resolved }) => resolved))) {
          unresolved.push(facet);
          continue;
        }
        // Of a peak that no lattice meets, only the height is known.
        const finding = (block: number): Finding => {
          const found = looks[block].find();
          const isAffected = hidden > 0 && (block === KEPT || basis.lanes > basis.keptLanes);
          return isAffected ? { size: found.size + hidden, slope: Infinity } : found;
        };
        visit({
          facet,
          lattice,
          findings: [finding(KEPT), finding(TAIL)],
          rest: Math.max(...defect.rest.subarray(first, first + points.length)),
          lanes: defect.lanes,
          values: (lane) => defect.data.subarray(lane * count + first, lane * count + first + points.length),
        });
      }
    }
    pending = unresolved;
  }
}
