import type { Vectors } from "@proj/linalg";
import type { Scope } from "@proj/runtime";

/** Functions, one in each lane, by their L2 projections onto the functions that are linear on each simplex. */
export interface CellwiseLinear {
  /** Row `simplex * corners + corner` has the projection's value at that corner. */
  readonly values: Vectors;
  /** Entry `simplex * lanes + lane` is the integral over the simplex of the squared modulus of what is left. */
  readonly remainders: Float64Array;
}

/**
 * A periodic function on a list of simplices, as error bounds need it. Its harmonic k is Re(f_k exp(-i k omega t)).
 * The projections, their remainders and the tail are exactly those of some function within `error` of the true one.
 */
export interface PeriodicData {
  /** The harmonics from 0 to `harmonics` are kept. */
  readonly spectrum: { readonly period: number; readonly harmonics: number };
  /** The complex amplitudes f_k of these harmonics, in arrays that `scope` owns. */
  project(harmonics: readonly number[], scope: Scope): CellwiseLinear;
  /** The norm over space and one period of the harmonics that are not kept. */
  readonly tail: number;
  /** The error of integration, in the same norm. */
  readonly error: number;
}
