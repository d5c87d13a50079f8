import { image, type SparseMatrix, type Vectors, vectors } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import type { Limits } from "../solve/problem";

/** The least and the most, which may be infinite. */
export interface Interval {
  readonly least: number;
  readonly most: number;
}

/** What a bound on the optimal cost needs of the limits. Here mu is regularization * control + adjoint. */
export interface LimitTerms {
  /** The kept harmonics of mu, on all dofs. It is positive only if there is a `min`, negative only if there is a `max`. */
  readonly multiplier: Vectors;
  /** The integral of mu+ min - mu- max over one period, summed over the vertices with their lumped masses. */
  readonly support: number;
  /** The same integral and sum of the square of what lies beyond the kept harmonics: of the control, ... */
  readonly controlTail: number;
  /** ... and of mu / regularization. */
  readonly multiplierTail: number;
}

/** The map from the demand to the control that obeys the limits, on the free dofs. */
export interface Projection {
  readonly interval: Interval;
  /** The derivative then refers to this demand. Rows outside the control region must be zero already. */
  project(demand: Vectors, control: Vectors): void;
  derivative(direction: Vectors, change: Vectors): void;
  /** Runs of harmonics that the limits treat alike. */
  readonly groups: readonly (readonly number[])[];
  /** For each dof, the share of the time, or of a group's coefficients, in which no limit acts. */
  freedom(group: readonly number[]): Float64Array;
  /** The inner product over one period in which the map is monotone. */
  product(demand: Vectors, control: Vectors): number;
}

/** Undefined if there is no limit. */
export function intervalOf({ min = -Infinity, max = Infinity }: Limits, where: string): Interval | undefined {
  if (!(min <= max && min < Infinity && max > -Infinity)) {
    throw new InputError(`No control lies between min = ${min} and max = ${max}.`, "Give a min below the max.", where);
  }
  return min === -Infinity && max === Infinity ? undefined : { least: min, most: max };
}

/** The row sums of a mass matrix. */
export const lumped = (mass: SparseMatrix): Float64Array =>
  image(mass, vectors(new Float64Array(mass.rows).fill(1))).data;
