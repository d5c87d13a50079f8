/** A complex scalar. Loops use typed arrays instead; this is for coefficients and results. */
export type Complex = readonly [re: number, im: number];
export type Scalar = number | Complex;

const of = (z: Scalar): Complex => (typeof z === "number" ? [z, 0] : z);

function mul(a: Scalar, b: Scalar): Complex {
  const [[p, q], [r, s]] = [of(a), of(b)];
  return [p * r - q * s, p * s + q * r];
}

/** Scaled first, so that the square of the divisor cannot overflow or vanish. */
function div(a: Scalar, b: Scalar): Complex {
  const [re, im] = of(b);
  const size = Math.max(Math.abs(re), Math.abs(im));
  const [r, s] = [re / size, im / size];
  const [p, q] = mul(a, [r, -s]);
  const divisor = size * (r * r + s * s);
  return [p / divisor, q / divisor];
}

const abs = (z: Scalar): number => Math.hypot(...of(z));

/** The root with a real part that is not negative. */
function sqrt(z: Scalar): Complex {
  const [re, im] = of(z);
  const larger = Math.sqrt((abs(z) + Math.abs(re)) / 2);
  if (larger === 0) return [0, 0];
  const smaller = Math.abs(im) / (2 * larger);
  const sign = im < 0 ? -1 : 1;
  return re >= 0 ? [larger, sign * smaller] : [smaller, sign * larger];
}

/** Arithmetic on complex scalars. Every argument may be a plain number. */
export const complex = {
  of,
  mul,
  div,
  abs,
  sqrt,
  add: (a: Scalar, b: Scalar): Complex => [of(a)[0] + of(b)[0], of(a)[1] + of(b)[1]],
  sub: (a: Scalar, b: Scalar): Complex => [of(a)[0] - of(b)[0], of(a)[1] - of(b)[1]],
  neg: (z: Scalar): Complex => [-of(z)[0], -of(z)[1]],
  conj: (z: Scalar): Complex => [of(z)[0], -of(z)[1]],
  exp: (z: Scalar): Complex => mul(Math.exp(of(z)[0]), [Math.cos(of(z)[1]), Math.sin(of(z)[1])]),
} as const;
