import Delaunator from "delaunator";
import { cross, dot } from "../curved/cell-map";
import type { Point } from "../curved/shape";

/** Evenly spread unit vectors, with their Delaunay triangles and the Voronoi diagram that is dual to those. */
export interface Spread {
  readonly points: readonly Point[];
  readonly triangles: readonly number[][];
  /** The circumcentre of each triangle on the sphere. */
  readonly centres: readonly Point[];
  /** Two vertices, and then the two triangles that share them. */
  readonly edges: readonly number[][];
}

export const minus = (p: Point, q: Point): Point => Float64Array.of(p[0] - q[0], p[1] - q[1], p[2] - q[2]);

function normalised(p: Point, sign: number = 1): Point {
  const length = sign * Math.sqrt(dot(p, p));
  return p.map((x) => x / length);
}

export function spread(count: number): Spread {
  const points = repelled(count);
  const triangles = hullOf(points);
  const centres = triangles.map(([a, b, c]) => {
    const normal = cross(minus(points[b], points[a]), minus(points[c], points[a]));
    return normalised(normal, Math.sign(dot(normal, points[a])));
  });
  const edges = new Map<number, number[]>();
  for (const [t, triangle] of triangles.entries()) {
    for (const [k, a] of triangle.entries()) {
      const b = triangle[(k + 1) % 3];
      const key = Math.min(a, b) * count + Math.max(a, b);
      edges.set(key, [...(edges.get(key) ?? [a, b]), t]);
    }
  }
  return { points, triangles, centres, edges: [...edges.values()] };
}

/** A golden spiral, evened out by letting its points repel each other. */
function repelled(count: number): Point[] {
  const points: Point[] = Array.from({ length: count }, (_, i) => {
    const z = 1 - (2 * i + 1) / count;
    const [radius, angle] = [Math.sqrt(1 - z * z), i * Math.PI * (3 - Math.sqrt(5))];
    return Float64Array.of(radius * Math.cos(angle), radius * Math.sin(angle), z);
  });
  const step = 0.1 * ((4 * Math.PI) / count) ** 3;
  for (let sweep = 0; sweep < 100; sweep++) {
    for (const p of points) {
      let [x, y, z] = p;
      for (const q of points) {
        const squared = 2 - 2 * dot(p, q);
        const push = p === q ? 0 : step / (squared * squared * squared);
        x += push * (p[0] - q[0]);
        y += push * (p[1] - q[1]);
        z += push * (p[2] - q[2]);
      }
      const length = Math.sqrt(x * x + y * y + z * z);
      p[0] = x / length;
      p[1] = y / length;
      p[2] = z / length;
    }
  }
  return points;
}

/** Stereographic projection from the last point keeps circles, and so Delaunay triangles. */
function hullOf(points: readonly Point[]): number[][] {
  const last = points.length - 1;
  const pole = points[last];
  const u = normalised(cross(pole, points[last - 1]));
  const v = cross(pole, u);
  const plane = points.slice(0, last).flatMap((p) => [u, v].map((axis) => dot(p, axis) / (1 - dot(p, pole))));
  const { triangles, hull } = new Delaunator(Float64Array.from(plane));
  return [
    ...Array.from({ length: triangles.length / 3 }, (_, t) => [...triangles.subarray(3 * t, 3 * t + 3)]),
    ...Array.from(hull, (a, k) => [a, hull[(k + 1) % hull.length], last]),
  ];
}

/** Turned by rotation number `turn` of a sequence that is spread over all rotations. */
export function turned({ points, centres, ...rest }: Spread, turn: number): Spread {
  const angles = [2, 3, 5].map((prime) => 2 * Math.PI * turn * Math.sqrt(prime));
  const [cos, sin] = [angles.map(Math.cos), angles.map(Math.sin)];
  const rotate = (point: Point): Point => {
    const p = point.slice();
    for (let a = 0; a < 3; a++) {
      const b = (a + 1) % 3;
      [p[a], p[b]] = [cos[a] * p[a] - sin[a] * p[b], sin[a] * p[a] + cos[a] * p[b]];
    }
    return p;
  };
  return { ...rest, points: points.map(rotate), centres: centres.map(rotate) };
}
