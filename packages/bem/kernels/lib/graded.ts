// Composite Gauss rules on a line, graded towards the places where an integrand is nearly singular. Such a place is a
// pair of doubles: where it lies along the line, and how far from it.
import { get, set } from "../../../runtime/kernels/lib/memory";

/** A part of the line is at most this many times as long as its distance from every singularity. */
const REACH: f64 = 3.0;

// The rule of four points on [0, 1].
const OUTER_POINT: f64 = 0.06943184420297371;
const INNER_POINT: f64 = 0.33000947820757187;
const OUTER_WEIGHT: f64 = 0.17392742256872692;

/** Appends pairs of a point and its weight for [a, b] at `to`, and returns their end. No distance may be zero. */
export function gradedRule(a: f64, b: f64, places: usize, count: i32, to: usize): usize {
  const length = b - a;
  let nearest = -1;
  let least = (length * length) / (1.000001 * REACH * REACH);
  for (let k = 0; k < count; k++) {
    const along = max(0.0, max(a - get<f64>(places, 2 * k), get<f64>(places, 2 * k) - b));
    const square = along * along + get<f64>(places, 2 * k + 1) * get<f64>(places, 2 * k + 1);
    if (1.000001 * square >= least) continue;
    least = square;
    nearest = k;
  }
  if (nearest >= 0) {
    // Cut at the place itself if it is well inside, or else take from the far end as much as it allows.
    const place = get<f64>(places, 2 * nearest);
    const margin = get<f64>(places, 2 * nearest + 1);
    let cut = place;
    if (!(place > a + margin && place < b - margin))
      cut =
        place < 0.5 * (a + b) ? b - min(0.75 * (b - place), 0.75 * length) : a + min(0.75 * (place - a), 0.75 * length);
    return gradedRule(cut, b, places, count, gradedRule(a, cut, places, count, to));
  }
  for (let q = 0; q < 4; q++) {
    const isOuter = q === 0 || q === 3;
    const offset = length * (isOuter ? OUTER_POINT : INNER_POINT);
    set<f64>(to, 2 * q, q < 2 ? a + offset : b - offset);
    set<f64>(to, 2 * q + 1, length * (isOuter ? OUTER_WEIGHT : 0.5 - OUTER_WEIGHT));
  }
  return to + 64;
}
