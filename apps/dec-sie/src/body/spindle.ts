import { cross, length, type Point, unit } from "../vector";

/** The space that points around the origin take up, seen along the line to the farthest of them. */
export interface Spindle {
  /** Three unit vectors at right angles, the last along that line. */
  readonly axes: readonly (readonly number[])[];
  /** The greatest distance from the origin, and from the line. */
  readonly reach: number;
  readonly girth: number;
}

export function spindleOf(points: readonly Point[]): Spindle {
  const farthest = points.reduce((best, point) => (length(point) > length(best) ? point : best));
  const along = unit(farthest);
  const across = unit(cross(along, Math.abs(along[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  return {
    axes: [across, cross(along, across), along],
    reach: length(farthest),
    girth: points.reduce((most, point) => Math.max(most, length(cross(along, point))), 0),
  };
}
