// Finds pulses that are too short for any first sampling to meet.
import type { Ranges } from "@proj/fem";

/** Bounds on some quantities from one time to another. */
export type TimeEnclosure = (from: number, to: number) => Ranges;

const STARTS = 16;
/** Halvings over which an excess must last to count as a pulse. That of a smooth function halves at least. */
const PERSISTENCE = 2;
/** Not a half, so that the search does not land on a pulse at a round time before it has closed in. */
const SPLIT = Math.SQRT2 / 3;
const DEEPEST = 40;
const MOST_ENCLOSURES = 4000;

/**
 * Times that close in on each pulse. The bounds over an interval exceed those at its ends by the height of a pulse
 * within, however short the interval is, until it is as short as the pulse.
 */
export function pulseMarks(enclose: TimeEnclosure, period: number, breakpoints: readonly number[]): number[] {
  const marks = new Set<number>();
  const whole = enclose(0, period);
  const sizes = [...whole.lower, ...whole.upper].map(Math.abs).filter(Number.isFinite);
  const negligible = 1e-9 * Math.max(0, ...sizes);
  let calls = 0;
  const excessOf = (from: number, to: number, start: Ranges, end: Ranges): number => {
    const { lower, upper } = enclose(from, to);
    let excess = 0;
    for (let i = 0; i < lower.length; i++) {
      const beyond =
        upper[i] - Math.max(start.upper[i], end.upper[i]) + Math.min(start.lower[i], end.lower[i]) - lower[i];
      if (beyond > excess && beyond < Infinity) excess = beyond;
    }
    return excess;
  };
  const follow = (from: number, to: number, start: Ranges, end: Ranges, excess: number, path: number[]): void => {
    if (excess <= negligible || calls > MOST_ENCLOSURES) return;
    const middle = from + SPLIT * (to - from);
    const centre = enclose(middle, middle);
    const halves = [
      [from, middle, start, centre],
      [middle, to, centre, end],
    ] as const;
    calls += 3;
    const excesses = halves.map((half) => excessOf(...half));
    const lasting = [0, 1].filter((side) => excesses[side] > 0.7 * excess);
    // An excess that lasts to the end is that of a jump, which the panels find by themselves.
    if (path.length >= DEEPEST) return;
    for (const side of lasting) follow(...halves[side], excesses[side], [...path, middle]);
    if (lasting.length > 0 || path.length < PERSISTENCE) return;
    for (const time of [from, middle, to]) marks.add(time);
    for (const time of path) marks.add(time);
  };
  const ends = [0, ...Array.from({ length: STARTS }, (_, i) => (period * (i + SPLIT)) / STARTS), period];
  // Signals with many breakpoints are sampled densely anyway.
  if (breakpoints.length <= 8 * STARTS) ends.push(...breakpoints);
  ends.sort((a, b) => a - b);
  for (let i = 1; i < ends.length; i++) {
    const margin = 1e-12 * period;
    const [from, to] = [ends[i - 1] + margin, ends[i] - margin];
    if (from >= to) continue;
    const [start, end] = [enclose(from, from), enclose(to, to)];
    follow(from, to, start, end, excessOf(from, to, start, end), []);
  }
  return [...marks];
}
