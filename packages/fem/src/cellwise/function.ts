import { InputError } from "@proj/runtime";

/** Planar coordinates: `count` values of x, then of y, then, if `dimension` is 3, of z. */
export interface Points {
  readonly count: number;
  readonly dimension: number;
  readonly coordinates: Float64Array;
}

/** Boxes along the axes, by two corners that are planar like `Points`. */
export interface Boxes {
  readonly count: number;
  readonly dimension: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** An interval for each box. */
export interface Ranges {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Bounds on the values of a real function in boxes. */
export interface Enclosure {
  enclose(boxes: Boxes, out: Ranges): void;
  /** What the function is multiplied by. Default 1. */
  readonly scale?: number;
}

/** A continuous function at whose zeros another may jump or kink. */
export interface Switch extends Partial<Enclosure> {
  sample(points: Points, out: Float64Array): void;
}

/** Several real functions of place, evaluated in batches. Errors are measured in the Euclidean norm over the columns. */
export interface SpatialFunction {
  readonly columns: number;
  /** Sets `out[column * points.count + i]` to the value at point i. */
  sample(points: Points, out: Float64Array): void;
  /** Their zeros contain all jumps and kinks, so a smooth function has an empty list. Leave it out if they are unknown. */
  readonly switches?: readonly Switch[];
  /** Of the columns, or of other functions with the same Euclidean norm. They reveal what lies between the samples. */
  readonly enclosures?: readonly Enclosure[];
  /** The number of columns at the end of which only the norm is wanted. */
  readonly normsOnly?: number;
  /** The number of values that are computed for each point, if that is more than `columns`. */
  readonly cost?: number;
}

/** In the plane, z is 0. */
export type PlainFunction = (x: number, y: number, z: number) => number;

export function batched(f: PlainFunction): SpatialFunction {
  return {
    columns: 1,
    sample({ count, dimension, coordinates }, out) {
      for (let i = 0; i < count; i++) {
        const x = coordinates[i];
        const y = dimension > 1 ? coordinates[count + i] : 0;
        const z = dimension > 2 ? coordinates[2 * count + i] : 0;
        out[i] = f(x, y, z);
        if (!Number.isFinite(out[i]))
          throw new InputError(
            `The function is ${out[i]} at (${x}, ${y}, ${z}).`,
            "It must be finite on the whole mesh.",
          );
      }
    },
  };
}
