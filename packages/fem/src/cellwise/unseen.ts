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
