import { multiplyDense, type Vectors, widthOf, zeros } from "@proj/linalg";
import { InputError } from "@proj/runtime";

/** The harmonics 0 to `harmonics` of a period. A signal is the sum of Re(amplitude_k exp(-i k omega t)). */
export interface Spectrum {
  readonly period: number;
  readonly harmonics: number;
}

/** Nodes within one period, and weights that add up to 1: a rule for the mean. */
export interface TimeRule {
  readonly times: Float64Array;
  readonly weights: Float64Array;
}

export function requireSpectrum({ period, harmonics }: Spectrum): void {
  if (!(period > 0 && period < Infinity))
    throw new InputError(`The period cannot be ${period}.`, "Give a positive time.", "period");
  if (!(Number.isInteger(harmonics) && harmonics >= 0)) {
    throw new InputError(`There cannot be ${harmonics} harmonics.`, "Give a whole number from 0 on.", "harmonics");
  }
}

/** k omega for each harmonic. */
export function angularFrequencies({ period, harmonics }: Spectrum): number[] {
  return Array.from({ length: harmonics + 1 }, (_, k) => (2 * Math.PI * k) / period);
}

/** What a squared amplitude of harmonic k adds to the integral of the square over one period. */
export const parsevalWeight = ({ period }: Spectrum, k: number): number => (k === 0 ? period : period / 2);

/** The rows cos(k omega t) and then the rows sin(k omega t), with a column for each time. */
function waves(spectrum: Spectrum, times: ArrayLike<number>, factor: (k: number, j: number) => number): Float64Array {
  const count = times.length;
  const lanes = spectrum.harmonics + 1;
  const matrix = new Float64Array(2 * lanes * count);
  angularFrequencies(spectrum).forEach((frequency, k) => {
    for (let j = 0; j < count; j++) {
      matrix[k * count + j] = factor(k, j) * Math.cos(frequency * times[j]);
      matrix[(lanes + k) * count + j] = factor(k, j) * Math.sin(frequency * times[j]);
    }
  });
  return matrix;
}

/** The matrix that takes samples at a rule's nodes to the real parts, and then the imaginary parts, of the amplitudes. */
export function analysisMatrix(spectrum: Spectrum, { times, weights }: TimeRule): Float64Array {
  return waves(spectrum, times, (k, j) => (k === 0 ? 1 : 2) * weights[j]);
}

/** The values at some times, one in each lane, of signals that have an amplitude in each lane. */
export function synthesize(amplitudes: Vectors, period: number, times: ArrayLike<number>): Vectors {
  const b = waves({ period, harmonics: amplitudes.lanes - 1 }, times, () => 1);
  const { rows } = amplitudes;
  const values = zeros({ rows, lanes: times.length, field: "real" });
  multiplyDense({ rows, inner: widthOf(amplitudes), columns: times.length, a: amplitudes.data, b, c: values.data });
  return values;
}
