// Arithmetic of single points, for code that is not run for every cell of a large mesh.

export type Vector = readonly number[];

/** An orthonormal frame along whose axes the points of a flat or regular mesh are unlikely to line up. */
export const OBLIQUE: readonly Vector[] = frameAbout([0.539_164_5, 0.331_662_5, 0.774_145_5]);

export function pointAt(points: ArrayLike<number>, point: number): Vector {
  return [points[3 * point], points[3 * point + 1], points[3 * point + 2]];
}

export function minus(a: Vector, b: Vector): Vector {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function unit(a: Vector): Vector {
  const length = Math.hypot(...a);
  return a.map((x) => x / length);
}

/** A right-handed orthonormal frame whose third vector is along `axis`. */
export function frameAbout(axis: Vector): Vector[] {
  const z = unit(axis);
  const x = unit(cross(Math.abs(z[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0], z));
  return [x, cross(z, x), z];
}

/** How far a point of `width` coordinates lies along an oblique axis. */
export function heightOf(points: Float64Array, width: number, point: number, axis: Vector = OBLIQUE[2]): number {
  let height = 0;
  for (let k = 0; k < width; k++) height += axis[k] * points[width * point + k];
  return height;
}
