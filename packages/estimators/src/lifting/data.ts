// What boundary data is made of. The types of functions and of time analysis match those of @proj/multiharmonic.
import type { Boxes, Points, Ranges } from "@proj/fem";

export interface BoundaryFunction {
  /** Sets `out[j * points.count + i]` to the value at point i and `times[j]`. */
  sample(points: Points, times: Float64Array, out: Float64Array): void;
  /** If the function is a short sum of products g(x) h(t), those factors. */
  readonly products?: readonly { readonly space: BoundaryFunction; readonly time: BoundaryFunction }[];
  /** False if it may have jumps or kinks in space. */
  readonly smoothInSpace?: boolean;
  /** Bounds its values in each box, from one time to another. */
  enclose?(boxes: Boxes, times: readonly [from: number, to: number], out: Ranges): void;
  breakpoints?(period: number): number[];
}

export interface BoundaryPiece {
  /** Indices into `boundaryFacets(mesh)`, all of fixed facets. */
  readonly facets: Int32Array;
  readonly f: BoundaryFunction;
}

export interface Spectrum {
  readonly period: number;
  readonly harmonics: number;
}

/** Ascending nodes within one period, and weights that add up to 1. */
export interface TimeRule {
  readonly times: Float64Array;
  readonly weights: Float64Array;
}

export interface Signals {
  readonly count: number;
  /** Returns [time][signal]. */
  sample(times: Float64Array): Float64Array;
}

export interface TimeAnalysis {
  /** The times at which a function may be rough within the boxes. */
  panelEnds(f: BoundaryFunction, boxes: Boxes, period: number): number[];
  /** A rule that resolves the signals, with the relative error that is left if the budget runs out. */
  adaptPanels(
    signals: Signals,
    spectrum: Spectrum,
    options: { tolerance: number; budget: number; breakpoints: readonly number[]; least: number },
  ): TimeRule & { readonly unsettled: number };
  /** Takes samples at the nodes to the real parts, and then the imaginary parts, of the amplitudes. */
  analysisMatrix(spectrum: Spectrum, rule: TimeRule): Float64Array;
}

/** Something about the harmonics that are kept, and about those beyond. */
export type Blocks<T> = readonly [kept: T, tail: T];
export const KEPT = 0;
export const TAIL = 1;
