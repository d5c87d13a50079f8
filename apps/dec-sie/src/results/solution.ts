// What the results need of a formulation. All is in the body's own coordinates, and H is multiplied by the impedance.
import type { Locations, Mesh } from "@proj/mesh";
import type { Progress } from "@proj/runtime";
import type { ComplexVector, Point } from "../vector";

/** The total field at some points, each as six planes: x, y, z real, and then imaginary. */
export interface Field {
  readonly count: number;
  readonly E: Float64Array;
  readonly H: Float64Array;
}

/** The field at the centroids of straight cells, and k conj(E) . Im(eps) E there. The mesh is in metres. */
export interface CellField extends Field {
  readonly mesh: Mesh;
  readonly loss: Float64Array;
}

/** What one excitation gave. */
export interface Outcome {
  readonly converged: boolean;
  /** The iterations of each pass. */
  readonly passes: readonly number[];
  readonly residual: number;
  /** True if rounding stopped the solver short of its aim. */
  readonly roundingLimited: boolean;
  /** The relative residual after each iteration. */
  readonly history?: readonly number[];
  /** k int conj(E) . Im(eps) E over each region; infinite in one that holds a dipole and absorbs. */
  readonly absorbed: readonly number[];
  /** At the points that were asked for. */
  readonly field: Field;
  /** If it was asked for. It may be called after all else is disposed of. */
  readonly cellField?: () => CellField;
  /** If it was asked for: the field, well enough to draw, at any interleaved points. `locations` places them in cells. */
  readonly fieldAt?: (points: Float64Array, locations?: Locations) => Field;
}

/** What must be known before solving, so that nothing large is kept for every excitation. */
export interface Wishes {
  /** Interleaved. */
  readonly points: Float64Array;
  cellField(excitation: number): boolean;
  fieldAt?(excitation: number): boolean;
}

export interface Solution {
  readonly outcomes: readonly Outcome[];
  /** Whether the field at one of the wished points is so small a part of the incident one that it may be mostly error. */
  isShielded(excitation: number, point: number): boolean;
  /** For each of these excitations and each direction, F: all of E but a plane wave tends to F exp(i k r) / r. */
  farField(excitations: readonly number[], directions: readonly Point[], progress?: Progress): ComplexVector[][];
}
