// Sources in the body's own coordinates, under exp(-i omega t). Fields are in V/m, and H is multiplied by the impedance.
import type { Complex } from "@proj/linalg";
import type { Points } from "@proj/study";

/** E = field exp(i k direction . x) */
export interface Wave {
  readonly direction: readonly number[];
  readonly field: readonly Complex[];
}

/** The polarisation `moment` delta(x - position), or the like magnetisation. */
export interface Dipole {
  readonly magnetic: boolean;
  readonly position: readonly number[];
  readonly moment: readonly Complex[];
}

export interface Current {
  readonly regions: readonly number[];
  /** Whether it leaves no charge anywhere. */
  readonly closed: boolean;
  /** The density, times impedance and radius, at points in metres, as six planes: x, y, z real, and then imaginary. */
  sample(points: Points): Float64Array;
}

/** Sources that act together: one right-hand side. */
export interface Excitation {
  readonly wave?: Wave;
  readonly dipoles: readonly Dipole[];
  readonly currents: readonly Current[];
}
