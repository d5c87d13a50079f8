// What may lie between the samples.
import type { Scope } from "@proj/runtime";
import { cornerMisfits } from "../generated/cellwise";
import { over, samplesOn } from "./fit";
import type { Boxes, Enclosure, Ranges, SpatialFunction } from "./function";
import { type Placed, unset } from "./simplices";
import { innerCorners } from "./tables";

const PROBE = 8;
/** The share of an enclosure's width that need not be in proportion to the box. */
const SLACK = 0.1;
/** A smooth function stays within this many times the root mean square of its remainder from its linear fit. */
export const CREST = 20;

export function rangesOf(enclosure: Enclosure, boxes: Boxes): Ranges {
  const out = { lower: new Float64Array(boxes.count), upper: new Float64Array(boxes.count) };
  enclosure.enclose(boxes, out);
  return out;
}

/** For each box, in the Euclidean norm over some enclosures. */
export interface Spreads {
  /** The width of the range. It may be infinite. */
  readonly widths: Float64Array;
  /** The part of it that no slope explains. */
  readonly surplus: Float64Array;
}

/**
 * Interval arithmetic overstates a range, but in proportion to the box, as a slope does. A narrow peak adds its height
 * whatever the box. So a box is compared with a small one at its centre.
 */
export function spreadsOf(enclosures: readonly Enclosure[], boxes: Boxes): Spreads {
  const { count, dimension } = boxes;
  const [lower, upper] = [0, 1].map(() => new Float64Array(2 * count * dimension));
  for (let axis = 0; axis < dimension; axis++) {
    for (let i = 0; i < count; i++) {
      const from = boxes.lower[axis * count + i];
      const to = boxes.upper[axis * count + i];
      const margin = ((to - from) * (1 - 1 / PROBE)) / 2;
      const slot = 2 * (axis * count + i);
      lower[slot] = from;
      upper[slot] = to;
      lower[slot + 1] = from + margin;
      upper[slot + 1] = Math.max(from + margin, to - margin);
    }
  }
  const [widths, surplus] = [0, 1].map(() => new Float64Array(count));
  for (const enclosure of enclosures) {
    const ranges = rangesOf(enclosure, { count: 2 * count, dimension, lower, upper });
    const square = (enclosure.scale ?? 1) ** 2;
    for (let i = 0; i < count && square > 0; i++) {
      const width = ranges.upper[2 * i] - ranges.lower[2 * i];
      const odd = Math.abs(width - PROBE * (ranges.upper[2 * i + 1] - ranges.lower[2 * i + 1])) - SLACK * width;
      widths[i] += width >= 0 ? square * width * width : Infinity;
      // Without a finite bound there is a pole, which samples do see, or a 0/0, which is harmless.
      if (odd > 0 && odd < Infinity) surplus[i] += square * Math.min(odd, width) ** 2;
    }
  }
  return { widths: widths.map(Math.sqrt), surplus: surplus.map(Math.sqrt) };
}

/** Where the probes of `surplusBesideJump` start along each axis. One flat interface seldom meets both. */
const PROBE_STARTS = [
  [0.11, 0.23, 0.37],
  [0.79, 0.53, 0.67],
];

/**
 * The surplus of some boxes that one flat interface meets. It also meets an edge of the box, so the ranges on the edges
 * have the jump, however it is overstated, but not a peak within.
 */
export function surplusBesideJump(
  enclosures: readonly Enclosure[],
  boxes: Boxes,
  which: readonly number[],
): Float64Array {
  const { dimension } = boxes;
  // Each part is the fractions of the box at which it starts and ends along an axis.
  const parts: ((axis: number) => number[])[] = [() => [0, 1]];
  for (const starts of PROBE_STARTS) parts.push((axis) => [starts[axis], starts[axis] + 1 / PROBE]);
  for (let corner = 0; corner < 2 ** dimension; corner++) {
    for (let along = 0; along < dimension; along++)
      if (!((corner >> along) & 1))
        parts.push((axis) => [(corner >> axis) & 1, axis === along ? 1 : (corner >> axis) & 1]);
  }
  const count = which.length * parts.length;
  const ends = [0, 1].map(() => new Float64Array(count * dimension));
  for (let axis = 0; axis < dimension; axis++) {
    parts.forEach((part, p) => {
      for (const [end, at] of part(axis).entries()) {
        for (let n = 0; n < which.length; n++) {
          const slot = axis * boxes.count + which[n];
          ends[end][axis * count + n * parts.length + p] = (1 - at) * boxes.lower[slot] + at * boxes.upper[slot];
        }
      }
    });
  }
  const squares = new Float64Array(which.length);
  for (const enclosure of count > 0 ? enclosures : []) {
    const { lower, upper } = rangesOf(enclosure, { count, dimension, lower: ends[0], upper: ends[1] });
    for (let n = 0, first = 0; n < which.length; n++, first += parts.length) {
      let low = Infinity;
      let high = -Infinity;
      for (let p = first + 3; p < first + parts.length; p++) {
        low = Math.min(low, lower[p]);
        high = Math.max(high, upper[p]);
      }
      const slope = PROBE * Math.min(upper[first + 1] - lower[first + 1], upper[first + 2] - lower[first + 2]);
      const beyond = upper[first] - lower[first] - (high - low);
      if (beyond > 2 * slope && beyond < Infinity) squares[n] += ((enclosure.scale ?? 1) * beyond) ** 2;
    }
  }
  return squares.map(Math.sqrt);
}

/** The height of what is in an enclosure's surplus but not in the samples, given their mean squares. */
export function unseenHeight(surplus: number, remainder: number, unfitted: number): number {
  return surplus > CREST * Math.sqrt(remainder) + 3 * Math.sqrt(unfitted) ? surplus : 0;
}

/** The mean square of jumps that pass outside all points of a rule. Such a jump parts a corner from the rest. */
export function rimErrors(
  f: SpatialFunction,
  placed: Placed,
  fits: Float64Array,
  remainders: Float64Array,
  scope: Scope,
): Float64Array {
  const { count, corners } = placed;
  const { columns } = f;
  const samples = samplesOn(f, placed, innerCorners(corners), scope);
  const misfits = unset(scope, count);
  cornerMisfits(over(count, corners * columns), { count, corners, columns, fits, samples, misfits });
  for (let i = 0; i < count; i++) misfits[i] = misfits[i] > CREST ** 2 * remainders[i] ? misfits[i] / 4 : 0;
  return misfits;
}
