import { cross, dot, frameAbout, minus, OBLIQUE, pointAt, unit, type Vector } from "../../geometry/vectors";

/** Three corners are on one line if their triangle's shape is below this. */
const STRAIGHT = 1e-12;

/** Settles ties, as in a rectangle, by the diagonal's direction, so that the numbering does not decide them. */
const LEANING = 1e-3;

/**
 * Cuts a polygon, convex or not, into triangles of its own sense by clipping the best ear first. Returns their corners
 * as places in `nodes`, or undefined if the polygon crosses itself or has no area.
 */
export function cutPolygon(points: Float64Array, nodes: ArrayLike<number>): number[] | undefined {
  const all = Array.from(nodes, (_, k) => k);
  const ring = all.filter((k) => nodes[k] !== nodes[(k + 1) % nodes.length]);
  if (ring.length <= 3) return ring.length === 3 ? ring : undefined;

  const arms = all.map((k) => minus(pointAt(points, nodes[k]), pointAt(points, nodes[0])));
  const [u, v] = frameAbout(normalOf(arms));
  const [x, y] = [u, v].map((axis) => arms.map((arm) => dot(arm, axis)));
  const squared = (a: number, b: number): number => (x[a] - x[b]) ** 2 + (y[a] - y[b]) ** 2;
  const shape = (a: number, b: number, c: number): number =>
    ((x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a])) / (squared(a, b) + squared(b, c) + squared(c, a));
  const corner = (i: number): number[] => [-1, 0, 1].map((step) => ring[(i + step + ring.length) % ring.length]);
  const isConvex = (i: number): boolean => shape(...(corner(i) as [number, number, number])) > STRAIGHT;

  // Only a corner that is not convex can spoil an ear, and clipping never makes a convex one so.
  const hollow = new Set(ring.filter((_, i) => !isConvex(i)));
  const merit = (i: number): number => {
    if (!isConvex(i)) return 0;
    const [a, b, c] = corner(i);
    for (const p of hollow) {
      if (nodes[p] === nodes[a] || nodes[p] === nodes[b] || nodes[p] === nodes[c]) continue;
      if (shape(a, b, p) >= -STRAIGHT && shape(b, c, p) >= -STRAIGHT && shape(c, a, p) >= -STRAIGHT) return 0;
    }
    const worst = Math.min(shape(a, b, c), ring.length === 4 ? shape(c, ring[(i + 2) % 4], a) : 1);
    return worst * (1 + LEANING * Math.abs(dot(unit(minus(arms[c], arms[a])), OBLIQUE[2])));
  };

  const triangles: number[] = [];
  const merits = ring.map((_, i) => merit(i));
  while (ring.length > 3) {
    let best = 0;
    for (let i = 1; i < ring.length; i++) if (merits[i] > merits[best]) best = i;
    if (!(merits[best] > STRAIGHT)) return undefined;
    triangles.push(...corner(best));
    ring.splice(best, 1);
    merits.splice(best, 1);
    const neighbours = [(best + ring.length - 1) % ring.length, best % ring.length];
    for (const i of neighbours) if (isConvex(i)) hollow.delete(ring[i]);
    for (const i of ring.length === 4 ? ring.keys() : neighbours) merits[i] = merit(i);
  }
  return [...triangles, ...ring];
}

/** Twice the vector area. */
function normalOf(arms: readonly Vector[]): Vector {
  const normal = [0, 0, 0];
  for (let k = 2; k < arms.length; k++) {
    const part = cross(arms[k - 1], arms[k]);
    for (let i = 0; i < 3; i++) normal[i] += part[i];
  }
  return normal;
}
