/**
 * Joins the intervals between these points in pairs, and returns the indices of the points that remain. Of an odd
 * number the widest possible stays single, so that no strip grows ever thinner than its neighbours.
 */
export function everyOther(points: ArrayLike<number>): Int32Array {
  const intervals = points.length - 1;
  const width = (interval: number): number => points[interval + 1] - points[interval];
  let single = intervals;
  if (intervals % 2 === 1) {
    single = intervals - 1;
    for (let other = single - 2; other >= 0; other -= 2) if (width(other) > width(single)) single = other;
  }
  return Int32Array.from({ length: Math.ceil(intervals / 2) + 1 }, (_, k) => (2 * k > single ? 2 * k - 1 : 2 * k));
}

export const upTo = (count: number): Int32Array => new Int32Array(count).map((_, i) => i);
