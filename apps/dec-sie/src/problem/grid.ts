import { InputError } from "@proj/runtime";
import { checked, integer, quantity, quantityList, vector } from "@proj/study";
import * as z from "zod";
import type { Point } from "../vector";

/** The points origin + sum over the axes of step times direction, in metres. The first axis varies fastest. */
export interface Grid {
  readonly origin: Point;
  readonly axes: readonly { readonly direction: Point; readonly steps: readonly number[] }[];
}

export const sizeOf = ({ axes }: Grid): number => axes.reduce((count, { steps }) => count * steps.length, 1);

/** Interleaved. */
export function pointsOf(grid: Grid): Float64Array {
  const points = new Float64Array(3 * sizeOf(grid)).map((_, i) => grid.origin[i % 3]);
  let stride = 1;
  for (const { direction, steps } of grid.axes) {
    for (let i = 0; i < points.length; i++)
      points[i] += direction[i % 3] * steps[Math.floor(i / (3 * stride)) % steps.length];
    stride *= steps.length;
  }
  return points;
}

function spanned({ origin, edges, points }: { origin: Point; edges: Point[]; points: number | number[] }): Grid {
  const counts = typeof points === "number" ? edges.map(() => points) : points;
  if (counts.length !== edges.length)
    throw new InputError("The counts do not match the edges.", "Give one number, or one for each edge.", "points");
  const steps = (count: number): number[] => Array.from({ length: count }, (_, i) => i / (count - 1));
  return { origin, axes: edges.map((direction, e) => ({ direction, steps: steps(counts[e]) })) };
}

function named(grids: Record<string, Grid>): Record<string, Grid> {
  const name = Object.keys(grids).find((each) => !/^\w+$/.test(each));
  if (name === undefined) return grids;
  throw new InputError(`"${name}" cannot be part of a file's name.`, "Use letters, digits and underscores.");
}

export function gridsSchema(): z.ZodType<Record<string, Grid>> {
  const [list, point] = [quantityList("length"), vector(quantity("length"), 3)];
  const count = integer({ min: 2, max: 1e6 });
  const aligned = z.strictObject({ x: list, y: list, z: list }).transform(
    (lists): Grid => ({
      origin: [0, 0, 0],
      axes: [lists.x, lists.y, lists.z].map((steps, a) => ({
        direction: [0, 1, 2].map((c) => Number(c === a)),
        steps,
      })),
    }),
  );
  const slanted = z
    .strictObject({ origin: point, edges: z.array(point).min(1).max(3), points: z.union([count, z.array(count)]) })
    .transform(checked(spanned));
  return z
    .record(z.string(), z.union([aligned, slanted]).meta({ title: "{x, y, z} or {origin, edges, points}" }))
    .transform(checked(named))
    .default({})
    .describe("Lines, planes or blocks of points at which the field is written, by name.");
}
