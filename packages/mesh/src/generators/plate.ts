import { InputError } from "@proj/runtime";
import { requireRoomForMesh } from "../core/capacity";
import { type Mesh, trustedMesh } from "../core/mesh";
import { ellipsoids, levelSurface } from "../curved/shape";
import { reorder } from "../topology/reorder";
import { requireCorners, SIDES } from "./box";
import { piecesOf, requireLengths, withBoundaries } from "./parts";
import { sweep } from "./sweep";
import { type Curve, type Outline, triangulate } from "./triangulate";

export interface Hole {
  /** x and y. */
  readonly centre: readonly number[];
  readonly radius: number;
}

export interface PlateOptions {
  /** Opposite corners. With three coordinates the plate is solid, and the holes go through it along z. */
  readonly min: readonly number[];
  readonly max: readonly number[];
  readonly holes: readonly Hole[];
  /** About the length of an edge. Cells shrink towards small holes and narrow gaps. */
  readonly size: number;
}

/** How fast cells grow with their distance from a hole. */
const GRADING = 0.4;
/** The narrowest gap beside a hole, as a share of its radius. */
const LEAST_GAP = 1e-4;

/** A rectangle or box with round holes. Its boundaries are those of a `box`, and then `hole1`, `hole2`, ... */
export function plate(options: PlateOptions): Mesh {
  const { min, max, holes, size } = options;
  requireCorners(min, max);
  requireLengths({ size });
  requireSeparate(options);
  const squares = piecesOf(max[0] - min[0], size) * piecesOf(max[1] - min[1], size);
  requireRoomForMesh(2, 2 * squares, squares, 10);
  const shape = { surfaces: holes.map(({ centre, radius }) => levelSurface(ellipsoids(centre, [1, 1]), radius)) };
  const holeNames = holes.map((_, i) => `hole${i + 1}`);
  const { mesh, curveOf } = triangulate(outlineOf(options));
  const names = [...SIDES.slice(0, 4), ...holeNames];
  const section = reorder(withBoundaries(trustedMesh({ ...mesh, shape }), names, ([from]) => curveOf[from]));
  if (min.length === 2) return section;
  const solid = sweep(section, {
    layers: piecesOf(max[2] - min[2], size),
    place: (x, y, t) => [x, y, t === 1 ? max[2] : min[2] + t * (max[2] - min[2])],
    ends: ["zmin", "zmax"],
    shape,
  });
  const ordered = [...solid.boundaries.slice(0, 4), ...solid.boundaries.slice(-2), ...solid.boundaries.slice(4, -2)];
  return reorder(trustedMesh({ ...solid, boundaries: ordered.map((boundary, k) => ({ ...boundary, tag: k + 1 })) }));
}

function requireSeparate({ min, max, holes }: PlateOptions): void {
  for (const [i, { centre, radius }] of holes.entries()) {
    requireLengths({ [`radius of hole ${i + 1}`]: radius });
    if (centre.length !== 2) throw new InputError(`The centre of hole ${i + 1} is [${centre}].`, "Give x and y.");
    const reach = (1 + LEAST_GAP) * radius;
    if (!centre.every((x, k) => x - reach > min[k] && x + reach < max[k])) {
      throw new InputError(`Hole ${i + 1} does not lie inside the plate.`, "Move it inward, or make it smaller.");
    }
    if (radius < 1e-6 * Math.max(max[0] - min[0], max[1] - min[1])) {
      throw new InputError(`Hole ${i + 1} is under a millionth of the plate's length.`, "Check its unit.");
    }
    const touched = holes.slice(0, i).findIndex((other) => gapTo(other, centre[0], centre[1]) <= reach);
    if (touched >= 0) throw new InputError(`Holes ${touched + 1} and ${i + 1} touch or overlap.`, "Move them apart.");
  }
}

function gapTo({ centre, radius }: Hole, x: number, y: number): number {
  return Math.sqrt((x - centre[0]) ** 2 + (y - centre[1]) ** 2) - radius;
}

function outlineOf({ min, max, holes, size }: PlateOptions): Outline {
  const [[x0, y0], [x1, y1]] = [min, max];
  const line = (x: number, y: number, dx: number, dy: number): Curve => ({
    length: Math.abs(dx + dy),
    at: (t) => [x + t * dx, y + t * dy],
  });
  const circle = ({ centre: [x, y], radius }: Hole): Curve => ({
    length: 2 * Math.PI * radius,
    at: (t) => [x + radius * Math.cos(2 * Math.PI * t), y - radius * Math.sin(2 * Math.PI * t)],
  });
  const [width, height] = [x1 - x0, y1 - y0];
  const sides = [line(x0, y1, 0, -height), line(x1, y0, 0, height), line(x0, y0, width, 0), line(x1, y1, -width, 0)];
  const toSides = (x: number, y: number): number => Math.min(x - x0, x1 - x, y - y0, y1 - y);
  return {
    min,
    max,
    size: Math.min(size, width, height),
    curves: [...sides, ...holes.map(circle)],
    depth: (x, y) => holes.reduce((least, hole) => Math.min(least, gapTo(hole, x, y)), toSides(x, y)),
    spacing(x, y) {
      let [spacing, nearest, second] = [Math.min(size, width, height), Math.abs(toSides(x, y)), Infinity];
      for (const hole of holes) {
        const gap = Math.abs(gapTo(hole, x, y));
        spacing = Math.min(spacing, 0.7 * hole.radius + GRADING * gap);
        second = Math.min(second, Math.max(nearest, gap));
        nearest = Math.min(nearest, gap);
      }
      // The distances to the two nearest walls add up to the width of the material here.
      return Math.min(spacing, nearest + second);
    },
  };
}
