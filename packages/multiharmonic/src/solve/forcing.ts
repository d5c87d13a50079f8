import { type Complex, combine, copyLanes, Pencil, requireShape, type Shape, type Vectors, zeros } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import type { PeriodicDiffusion } from "../system";
import { angularFrequencies } from "../time/series";
import { upTo } from "./batches";

/** What drives the state: complex amplitudes on all dofs, a harmonic in each lane. */
export interface Forcing {
  /** The source and the inward flux, tested against the basis. */
  readonly loads?: Vectors;
  /** The amplitudes of the fixed dofs, and zero elsewhere. */
  readonly values?: Vectors;
}

export function amplitudeShape({ space, spectrum }: PeriodicDiffusion): Shape {
  return { rows: space.size, lanes: spectrum.harmonics + 1, field: "complex" };
}

export function requireForcing(system: PeriodicDiffusion, { loads, values }: Forcing): void {
  for (const each of [loads, values]) if (each) requireShape(each, amplitudeShape(system));
  if (!values) return;
  using scope = new Scope();
  if (system.restrict(values, scope).data.some((value) => value !== 0)) {
    throw new InputError("The boundary values are not zero on the free dofs.", "Give values on fixed dofs only.");
  }
}

/** The z of the state equation (K + z C) y = f, for some harmonics or for all. */
export function stateShifts(
  system: PeriodicDiffusion,
  harmonics: readonly number[] = upTo(system.spectrum.harmonics + 1),
): Complex[] {
  const frequencies = angularFrequencies(system.spectrum);
  return harmonics.map((k) => [0, -frequencies[k] * system.capacityFactor]);
}

/** The loads on the free dofs once the boundary values have moved to the right-hand side, if there is any forcing. */
export function liftedLoads(system: PeriodicDiffusion, { loads, values }: Forcing, scope: Scope): Vectors | undefined {
  if (!values) return loads && system.restrict(loads, scope);
  using temporary = new Scope();
  const total = zeros(values, temporary);
  new Pencil(system.fullStiffness, system.fullCapacity, stateShifts(system)).apply(values, total, { factor: -1 });
  if (loads) combine(1, loads, 1, total);
  return system.restrict(total, scope);
}

/** The free rows of amplitudes that have any number of harmonics, with those of the system. Zero if there are none. */
export function freeAmplitudes(system: PeriodicDiffusion, given: Vectors | undefined, scope: Scope): Vectors {
  const shape = amplitudeShape(system);
  const out = zeros({ ...shape, rows: system.free.length }, scope);
  if (!given) return out;
  requireShape(given, { ...shape, lanes: given.lanes });
  using temporary = new Scope();
  const moves = upTo(Math.min(given.lanes, out.lanes)).map((k) => ({ from: k, to: k }));
  copyLanes(system.restrict(given, temporary), out, moves);
  return out;
}

/** The state on all dofs. */
export function withValues(system: PeriodicDiffusion, state: Vectors, { values }: Forcing, scope: Scope): Vectors {
  const whole = system.extend(state, scope);
  if (values) combine(1, values, 1, whole);
  return whole;
}
