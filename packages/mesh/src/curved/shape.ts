/** A point with three coordinates, the last 0 in the plane. */
export type Point = Float64Array;

/** A smooth surface, or a curve in the plane. */
export interface Surface {
  /** Moves a point nearby onto it. The move must depend smoothly on the point, but need not be the shortest. */
  project(point: Point): void;
}

/** Nested surfaces that fill a body, such as the spheres about a centre. */
export interface Layers {
  /** Which of them a point is on. */
  level(point: Point): number;
  /** Moves a point onto the one of this level. */
  lift(point: Point, level: number): void;
}

/** The exact shape that a mesh approximates. An outer or interface facet with all vertices on a surface is part of it. */
export interface Shape {
  /** Planes need not be listed. */
  readonly surfaces: readonly Surface[];
  /** What the cells between the surfaces follow, so that a thin coating does not fold. */
  readonly layers?: Layers;
}

/** Copies of an ellipsoid about `centre`; level 1 has these semi-axes. An infinite one makes them cylinders. */
export function ellipsoids(centre: readonly number[], semiAxes: readonly number[]): Layers {
  const [x, y, z = 0] = centre;
  const [a, b, c = Infinity] = semiAxes;
  const level = (p: Point): number => Math.sqrt(((p[0] - x) / a) ** 2 + ((p[1] - y) / b) ** 2 + ((p[2] - z) / c) ** 2);
  return {
    level,
    lift(p, to) {
      const factor = to / level(p);
      p[0] = x + factor * (p[0] - x);
      p[1] = y + factor * (p[1] - y);
      if (c < Infinity) p[2] = z + factor * (p[2] - z);
    },
  };
}

export function levelSurface(layers: Layers, level: number): Surface {
  return { project: (point) => layers.lift(point, level) };
}

/** The shape under x -> factor x + offset. */
export function movedShape({ surfaces, layers }: Shape, factor: number, offset: readonly number[]): Shape {
  const original = new Float64Array(3);
  const back = (point: Point): Point => {
    for (let k = 0; k < 3; k++) original[k] = (point[k] - (offset[k] ?? 0)) / factor;
    return original;
  };
  const forth = (point: Point): void => {
    for (let k = 0; k < 3; k++) point[k] = factor * original[k] + (offset[k] ?? 0);
  };
  return {
    surfaces: surfaces.map((surface) => ({
      project(point) {
        surface.project(back(point));
        forth(point);
      },
    })),
    layers: layers && {
      level: (point) => layers.level(back(point)),
      lift(point, level) {
        layers.lift(back(point), level);
        forth(point);
      },
    },
  };
}

export function loadPoint(coordinates: ArrayLike<number>, axes: number, index: number, out: Point): Point {
  for (let k = 0; k < 3; k++) out[k] = k < axes ? coordinates[axes * index + k] : 0;
  return out;
}

export function distance(p: Point, q: Point): number {
  return Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 + (p[2] - q[2]) ** 2);
}
