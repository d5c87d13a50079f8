import type { Boxes, Points, Ranges } from "@proj/fem";
import { InputError } from "@proj/runtime";

export type { Points };

/** A real function of place and time, evaluated in batches. The optional members make it cheaper or more accurate. */
export interface SpaceTimeFunction {
  /** Sets `out[j * points.count + i]` to the value at point i and `times[j]`. */
  sample(points: Points, times: Float64Array, out: Float64Array): void;
  /** If the function is a short sum of products g(x) h(t), those factors. */
  readonly products?: readonly { readonly space: SpaceTimeFunction; readonly time: SpaceTimeFunction }[];
  /** False if it may have jumps or kinks in space. */
  readonly smoothInSpace?: boolean;
  /** Continuous functions of place, and perhaps of time, whose zeros contain all its jumps and kinks in space. */
  readonly switches?: readonly SpaceTimeFunction[];
  /** Bounds its values in each box, from one time to another. */
  enclose?(boxes: Boxes, times: readonly [from: number, to: number], out: Ranges): void;
  /** Ascending times within the period at which it has jumps or kinks. */
  breakpoints?(period: number): number[];
}

/** The values as [time][point], in an ordinary array. */
export function valuesOf(f: SpaceTimeFunction, points: Points, times: Float64Array): Float64Array {
  const out = new Float64Array(points.count * times.length);
  f.sample(points, times, out);
  return out;
}

/** An ordinary function as a `SpaceTimeFunction`. In 2D, z is 0. */
export function pointwise(f: (x: number, y: number, z: number, t: number) => number): SpaceTimeFunction {
  return {
    sample({ count, dimension, coordinates }, times, out) {
      for (let j = 0; j < times.length; j++) {
        for (let i = 0; i < count; i++) {
          const x = coordinates[i];
          const y = coordinates[count + i];
          const z = dimension > 2 ? coordinates[2 * count + i] : 0;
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
