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
export function waves(spectrum: Spectrum, times: ArrayLike<number>): Float64Array {
  const count = times.length;
  const lanes = spectrum.harmonics + 1;
  const matrix = new Float64Array(2 * lanes * count);
  for (let j = 0; j < count; j++) {
    const phase = (2 * Math.PI * times[j]) / spectrum.period;
    matrix[j] = 1;
    if (lanes === 1) continue;
    matrix[count + j] = Math.cos(phase);
    matrix[(lanes + 1) * count + j] = Math.sin(phase);
  }
  // Turning by the first harmonic loses no more digits than rounding the phase of harmonic k would.
  const sines = lanes * count;
  for (let n = 2 * count; n < sines; n += count) {
    for (let j = 0; j < count; j++) {
      const cos = matrix[n - count + j];
      const sin = matrix[sines + n - count + j];
      matrix[n + j] = cos * matrix[count + j] - sin * matrix[sines + count + j];
      matrix[sines + n + j] = sin * matrix[count + j] + cos * matrix[sines + count + j];
    }
  }
  return matrix;
}

/** The matrix that takes samples at a rule's nodes to the real parts, and then the imaginary parts, of the amplitudes. */
export function analysisMatrix(spectrum: Spectrum, { times, weights }: TimeRule): Float64Array {
  const matrix = waves(spectrum, times);
  for (let n = 0; n < matrix.length; n += weights.length)
    for (let j = 0; j < weights.length; j++) matrix[n + j] *= (n === 0 ? 1 : 2) * weights[j];
  return matrix;
}

/** The values at some times, one in each lane, of signals that have an amplitude in each lane. */
export function synthesize(amplitudes: Vectors, period: number, times: ArrayLike<number>): Vectors {
  const b = waves({ period, harmonics: amplitudes.lanes - 1 }, times);
  const { rows } = amplitudes;
  const values = zeros({ rows, lanes: times.length, field: "real" });
  multiplyDense({ rows, inner: widthOf(amplitudes), columns: times.length, a: amplitudes.data, b, c: values.data });
  return values;
}
