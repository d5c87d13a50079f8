import { type Complex, complex, type KrylovReport, type Operator, Pencil, type Vectors } from "@proj/linalg";
import type { PeriodicDiffusion } from "../system";
import { angularFrequencies } from "../time/series";
import { blockOperator, type SolverOptions } from "./batches";

export interface ControlOptions extends SolverOptions {
  /** The weight lambda of the control in the cost. */
  readonly regularization: number;
  /**
   * "decoupled" needs a capacity that is one number, and is then the default; otherwise "presb" is.
   * "minres" is the block diagonal method of Wolfmayr (2014).
   */
  readonly method?: "decoupled" | "presb" | "minres";
}

/** Amplitudes on the free dofs, a harmonic in each lane. The state and the control start as zero. */
export interface ControlVectors {
  readonly loads: Vectors;
  readonly state: Vectors;
  readonly control: Vectors;
}

export type ControlRoute = (
  system: PeriodicDiffusion,
  vectors: ControlVectors,
  options: ControlOptions,
) => KrylovReport;

/** The z of the state equation (K + z C) y = M u, for some harmonics. */
export function stateShifts(system: PeriodicDiffusion, harmonics: readonly number[]): Complex[] {
  const frequencies = angularFrequencies(system.spectrum);
  return harmonics.map((k) => [0, -frequencies[k] * system.capacityFactor]);
}

/** [[M, B^H], [B, -M]] with B = sqrt(lambda) (K + z C). It takes the optimal (y, sqrt(lambda) u) to (loads, 0). */
export function optimalityOperator(
  { stiffness, capacity, mass }: PeriodicDiffusion,
  shifts: Complex[],
  regularization: number,
): Operator {
  const forward = new Pencil(stiffness, capacity, shifts);
  const adjoint = new Pencil(stiffness, capacity, shifts.map(complex.conj));
  const factor = Math.sqrt(regularization);
  return blockOperator(mass.rows, "complex", ([y, q], [top, bottom]) => {
    adjoint.apply(q, top, { factor });
    mass.apply(y, top, { accumulate: true });
    forward.apply(y, bottom, { factor });
    mass.apply(q, bottom, { accumulate: true, factor: -1 });
  });
}
