import { InputError } from "@proj/runtime";

/** Planar coordinates: `count` values of x, then of y, then, if `dimension` is 3, of z. */
export interface Points {
  readonly count: number;
  readonly dimension: number;
  readonly coordinates: Float64Array;
}

/** A real function of place and time, evaluated in batches. The optional members make it cheaper or more accurate. */
export interface SpaceTimeFunction {
  /** Sets `out[j * points.count + i]` to the value at point i and `times[j]`. */
  sample(points: Points, times: Float64Array, out: Float64Array): void;
  /** If the function is a short sum of products g(x) h(t), those factors. */
  readonly products?: readonly { readonly space: SpaceTimeFunction; readonly time: SpaceTimeFunction }[];
  /** False if it may have jumps or kinks in space. */
  readonly smoothInSpace?: boolean;
  /** Ascending times within the period at which it has jumps or kinks. */
  breakpoints?(period: number): number[];
}

/** An ordinary function as a `SpaceTimeFunction`. In 2D, z is 0. */
export function pointwise(f: (x: number, y: number, z: number, t: number) => number): SpaceTimeFunction {
  return {
    sample({ count, dimension, coordinates }, times, out) {
      for (let j = 0; j < times.length; j++) {
        for (let i = 0; i < count; i++) {
          const [x, y, z] = [coordinates[i], coordinates[count + i], dimension > 2 ? coordinates[2 * count + i] : 0];
          const value = f(x, y, z, times[j]);
          if (!Number.isFinite(value)) {
            throw new InputError(
              `The function is ${value} at (${x}, ${y}, ${z}) and t = ${times[j]}.`,
              "It must be finite on the whole mesh.",
            );
          }
          out[j * count + i] = value;
        }
      }
    },
  };
}
