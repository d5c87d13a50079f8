// Decimal digits to the nearest double, without making a string.

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** a b - product, exactly, where `product` is a b rounded (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  return highA * highB - product + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

/**
 * (leading x 10^tailLength + tail) x 10^exponent, for whole numbers below 1e15, correctly rounded. It is NaN in the
 * rare cases that need more care.
 */
export function fromDecimal(leading: number, tail: number, tailLength: number, exponent: number): number {
  if (Math.abs(exponent) > 22 || tailLength > 15) return NaN;
  const power = POWERS_OF_TEN[Math.abs(exponent)];
  if (tailLength === 0) return exponent < 0 ? leading / power : leading * power;
  if (exponent > 0) return NaN;
  const shifted = leading * POWERS_OF_TEN[tailLength];
  const quotient = shifted / power;
  const back = quotient * power;
  const lost = productError(leading, POWERS_OF_TEN[tailLength], shifted);
  const correction = (shifted - back - productError(quotient, power, back) + lost + tail) / power;
  const margin = 2 ** -48 * (Math.abs(correction) + 2 ** -50 * quotient);
  const value = quotient + (correction + margin);
  return value === quotient + (correction - margin) ? value : NaN;
}
