// Periodic diffusion in a box with zero boundary values, by series in the sine functions and the harmonics.
import { type Complex, complex } from "@proj/linalg";

export interface PeriodicBox {
  /** The box reaches from the origin to this corner. */
  readonly lengths: readonly number[];
  readonly capacity: number;
  /** One number, or one for each axis. */
  readonly diffusivity: number | readonly number[];
  readonly period: number;
}

/** The term Re(amplitude exp(-i harmonic omega t)) times the product of sin(m pi x / length) over the axes. */
export interface SineMode {
  /** The m of each axis, from 1 on. */
  readonly indices: readonly number[];
  readonly harmonic: number;
  readonly amplitude: Complex;
}

const wavenumbers = (box: PeriodicBox, { indices }: SineMode): number[] =>
  indices.map((m, axis) => (m * Math.PI) / box.lengths[axis]);
const frequency = (box: PeriodicBox, { harmonic }: SineMode): number => (2 * Math.PI * harmonic) / box.period;

/** What capacity d/dt - div diffusivity grad multiplies a mode by. */
function symbol(box: PeriodicBox, mode: SineMode): Complex {
  const { diffusivity } = box;
  const terms = wavenumbers(box, mode).map(
    (k, axis) => k * k * (typeof diffusivity === "number" ? diffusivity : diffusivity[axis]),
  );
  return [terms.reduce((sum, term) => sum + term), -frequency(box, mode) * box.capacity];
}

/** The integral of a mode's square over the box and one period. */
function squaredNormOf(box: PeriodicBox, { harmonic, amplitude }: SineMode): number {
  return (
    box.lengths.reduce((product, length) => (product * length) / 2, box.period * (harmonic === 0 ? 1 : 0.5)) *
    complex.abs(amplitude) ** 2
  );
}

/** The sum of some modes at a point and a time. */
export function sumOfModes(
  box: PeriodicBox,
  modes: readonly SineMode[],
  point: readonly number[],
  time: number,
): number {
  return modes.reduce((sum, mode) => {
    const [wave] = complex.mul(mode.amplitude, complex.exp([0, -frequency(box, mode) * time]));
    return sum + wavenumbers(box, mode).reduce((product, k, axis) => product * Math.sin(k * point[axis]), wave);
  }, 0);
}

/** The periodic state that a source gives. */
export function boxResponse(box: PeriodicBox, source: readonly SineMode[]): SineMode[] {
  return source.map((mode) => ({ ...mode, amplitude: complex.div(mode.amplitude, symbol(box, mode)) }));
}

export interface BoxControlOptions {
  readonly regularization: number;
  /** The integral of the whole target's square, if the modes are only its first. The rest counts in full in the cost. */
  readonly squaredNorm?: number;
}

/** The minimiser of |state - target|^2 / 2 + regularization |control|^2 / 2. No two modes may have the same numbers. */
export function boxControl(
  box: PeriodicBox,
  target: readonly SineMode[],
  { regularization, squaredNorm }: BoxControlOptions,
): { cost: number; state: SineMode[]; control: SineMode[] } {
  const gains = target.map((mode) => regularization * complex.abs(symbol(box, mode)) ** 2);
  const state = target.map((mode, i) => ({ ...mode, amplitude: complex.div(mode.amplitude, 1 + gains[i]) }));
  const control = state.map((mode) => ({ ...mode, amplitude: complex.mul(mode.amplitude, symbol(box, mode)) }));
  const squares = target.map((mode) => squaredNormOf(box, mode));
  const rest = squaredNorm === undefined ? 0 : squares.reduce((sum, square) => sum - square, squaredNorm);
  return {
    cost: squares.reduce((sum, square, i) => sum + (square * gains[i]) / (1 + gains[i]), rest) / 2,
    state,
    control,
  };
}
