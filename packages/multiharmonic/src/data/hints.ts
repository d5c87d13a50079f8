// What a function of place and time tells about itself, in the forms that the rules in space and in time take.
import type { Boxes, Enclosure, Points, Ranges, Switch } from "@proj/fem";
import { pulseMarks } from "../time/pulses";
import { type SpaceTimeFunction, valuesOf } from "./function";

export const START: Float64Array = Float64Array.of(0);

export function enclosureAt(f: SpaceTimeFunction, time: number, scale = 1): Enclosure | undefined {
  return f.enclose && { scale, enclose: (boxes, out) => f.enclose?.(boxes, [time, time], out) };
}

/** The switches of functions of place alone, or nothing unless all are known. */
export function switchesOf(functions: readonly SpaceTimeFunction[]): SpaceTimeFunction[] | undefined {
  if (!functions.every((f) => f.switches || f.smoothInSpace)) return undefined;
  return [...new Set(functions.flatMap((f) => f.switches ?? []))];
}

export function asSwitch(f: SpaceTimeFunction): Switch {
  return { ...enclosureAt(f, 0), sample: (points, out) => f.sample(points, START, out) };
}

/** Whether the values at these points stay the same at times all over the period. */
export function isSteady(f: SpaceTimeFunction, points: Points, period: number): boolean {
  const times = Float64Array.from({ length: 16 }, (_, j) => period * ((j * Math.SQRT1_2) % 1));
  const values = valuesOf(f, points, times);
  return values.every((value, n) => value === values[n % points.count]);
}

/** The times at which panels must end: breakpoints, and marks around short pulses in any of the boxes. */
export function panelEnds(f: SpaceTimeFunction, boxes: Boxes, period: number): number[] {
  const breakpoints = f.breakpoints?.(period) ?? [];
  if (!f.enclose) return breakpoints;
  const enclose = (from: number, to: number): Ranges => {
    const out = { lower: new Float64Array(boxes.count), upper: new Float64Array(boxes.count) };
    f.enclose?.(boxes, [from, to], out);
    return out;
  };
  return breakpoints.concat(pulseMarks(enclose, period, breakpoints));
}
