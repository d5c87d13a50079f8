import { InputError } from "@proj/runtime";

/** A shift of this share of the largest entry lets Cholesky's method pass over a kernel. */
const SHIFT = 1e-12;
const ACCURACY = 1e-9;

/** Whether Cholesky's method succeeds on the lower triangle, which it overwrites. */
function isSemidefinite(a: Float64Array, n: number, shift: number): boolean {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = a[i * n + j];
      for (let k = 0; k < j; k++) rest -= a[i * n + k] * a[j * n + k];
      if (j === i && !(rest + shift > 0)) return false;
      a[i * n + j] = j === i ? Math.sqrt(rest + shift) : rest / a[j * n + j];
    }
  }
  return true;
}

/**
 * The least alpha >= 0 for which every `constant + alpha * slope` is positive semidefinite, to nine digits. Both arrays
 * list symmetric matrices of `size` rows, and the slopes are semidefinite. It is Infinity if no alpha will do.
 */
export function semidefiniteThreshold(constant: Float64Array, slope: Float64Array, size: number): number {
  const work = new Float64Array(size * size);
  if (constant.length !== slope.length || constant.length % work.length !== 0) {
    throw new InputError(
      `The arrays are not equal lists of ${size} by ${size} matrices.`,
      "Give a slope for each constant part.",
    );
  }
  const passes = (first: number, alpha: number): boolean => {
    // The parts may cancel, so rounding is measured against them and not against their sum.
    let shift = Number.MIN_VALUE;
    for (let k = 0, at = first; k < work.length; k++, at++) {
      work[k] = constant[at] + alpha * slope[at];
      shift = Math.max(shift, SHIFT * (Math.abs(constant[at]) + alpha * Math.abs(slope[at])));
    }
    return isSemidefinite(work, size, shift);
  };
  const largest = (array: Float64Array, first: number): number =>
    array.subarray(first, first + work.length).reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  let threshold = 0;
  for (let first = 0; first < constant.length; first += work.length) {
    if (passes(first, threshold)) continue;
    const scale = largest(constant, first) / largest(slope, first);
    let [low, high] = [threshold, Math.max(threshold, scale)];
    for (; !passes(first, high); high *= 2) {
      // Beyond this, the shift would hide what is negative.
      if (!(high < scale * ACCURACY ** -1)) return Infinity;
      low = high;
    }
    while (high - low > ACCURACY * high) {
      const middle = (low + high) / 2;
      if (passes(first, middle)) high = middle;
      else low = middle;
    }
    threshold = high;
  }
  return threshold;
}
