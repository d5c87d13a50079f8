// What a rule makes of signals.
import { multiplyDense } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { parsevalWeight, type Spectrum, type TimeRule, waves } from "./series";

export interface Signals {
  readonly count: number;
  /** Returns a new array of [time][signal]. */
  sample(times: Float64Array): Float64Array;
}

export interface Analysis {
  /** As [column][signal], with the real parts of all harmonics first. */
  readonly amplitudes: Float64Array;
  /** As [time][signal], what is left at the rule's times without those harmonics. */
  readonly residuals: Float64Array;
  /** For each signal, norms over one period: of the residual, and of the whole. */
  readonly tails: Float64Array;
  readonly norms: Float64Array;
}

/** Entries of the waves that are held at once, however long the rule. */
const BLOCK = 2 ** 17;
/** Of the difference between a rule and its reference. */
export const SAFETY = 3;

export function transposed(matrix: Float64Array, rows: number): Float64Array {
  const columns = matrix.length / rows;
  const out = new Float64Array(matrix.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = matrix[i * columns + j];
  return out;
}

export function analyse(signals: Signals, spectrum: Spectrum, { times, weights }: TimeRule): Analysis {
  using scope = new Scope();
  const { count } = signals;
  const columns = 2 * (spectrum.harmonics + 1);
  const residuals = signals.sample(times);
  const normsOf = (values: Float64Array): Float64Array => {
    const squares = new Float64Array(count);
    for (let j = 0; j < weights.length; j++)
      for (let i = 0; i < count; i++) squares[i] += weights[j] * values[j * count + i] ** 2;
    return squares.map((square) => Math.sqrt(spectrum.period * square));
  };
  const norms = normsOf(residuals);
  const amplitudes = scope.f64(columns * count);
  const step = Math.ceil(BLOCK / columns);
  for (let begin = 0; begin < times.length; begin += step) {
    const block = times.subarray(begin, begin + step);
    const b = residuals.slice(begin * count, (begin + step) * count);
    for (let j = 0; j < block.length; j++) for (let i = 0; i < count; i++) b[j * count + i] *= 2 * weights[begin + j];
    multiplyDense({
      rows: columns,
      inner: block.length,
      columns: count,
      a: waves(spectrum, block),
      b,
      c: amplitudes,
      accumulate: true,
    });
  }
  for (let i = 0; i < count; i++) amplitudes[i] /= 2;
  // The tail is the norm of a difference. As a difference of squares it would lose half its digits.
  const a = transposed(amplitudes, columns);
  for (let begin = 0; begin < times.length; begin += step) {
    const block = times.subarray(begin, begin + step);
    const c = new Float64Array(count * block.length);
    multiplyDense({ rows: count, inner: columns, columns: block.length, a, b: waves(spectrum, block), c });
    for (let j = 0; j < block.length; j++)
      for (let i = 0; i < count; i++) residuals[(begin + j) * count + i] -= c[i * block.length + j];
  }
  return { amplitudes: amplitudes.slice(), residuals, tails: normsOf(residuals), norms };
}

/** For each signal, an estimate from above of the error of an analysis in the norm over one period. */
export function errorsOf(analysis: Analysis, reference: Analysis, spectrum: Spectrum): Float64Array {
  const count = analysis.tails.length;
  const lanes = spectrum.harmonics + 1;
  const squares = analysis.tails.map((tail, i) => (tail - reference.tails[i]) ** 2);
  for (let column = 0; column < 2 * lanes; column++) {
    const weight = parsevalWeight(spectrum, column % lanes);
    for (let i = 0, n = column * count; i < count; i++, n++)
      squares[i] += weight * (analysis.amplitudes[n] - reference.amplitudes[n]) ** 2;
  }
  return squares.map((square) => SAFETY * Math.sqrt(square));
}

export const lengthOf = (values: Float64Array): number => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0));
