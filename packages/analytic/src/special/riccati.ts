import { type Complex, complex, type Scalar } from "@proj/linalg";
import { InputError } from "@proj/runtime";

const { abs, add, div, exp, mul, sub } = complex;

/** A function's value as its logarithm, which neither overflows nor vanishes, and its slope z f'(z) / f(z). */
export interface LogValue {
  readonly log: Complex;
  readonly slope: Complex;
}

/** The Riccati-Bessel functions of one order: psi = z j_n(z) is regular, xi = z h_n(z) is outgoing. */
export interface Riccati {
  readonly psi: LogValue;
  readonly xi: LogValue;
}

const log = (z: Complex): Complex => [Math.log(abs(z)), Math.atan2(z[1], z[0])];

/** The recurrences pass through the poles of a slope unharmed, unless they hit one exactly. */
const nonzero = (z: Complex): Complex => (abs(z) === 0 ? [Number.EPSILON, 0] : z);

function upward(first: Complex, square: Complex, order: number): Complex[] {
  const slopes = [first];
  for (let n = 1; n <= order; n++) slopes.push(sub(div(square, nonzero(sub(n, slopes[n - 1]))), n));
  return slopes;
}

function regularSlopes(z: Complex, order: number): Complex[] {
  const square = mul(z, z);
  // Far below the turning point n = |z| no solution dominates, and going up saves the |z| steps of coming down.
  if (abs(z) > (order + 2) ** 2) {
    const turn = exp(mul([0, 2], z));
    return upward(div(mul(mul([0, 1], z), add(turn, 1)), nonzero(sub(turn, 1))), square, order);
  }
  const slopes: Complex[] = Array(order + 1);
  const start = Math.ceil(Math.max(order, abs(z)) + 8 * Math.cbrt(abs(z))) + 16;
  let slope: Complex = [start + 1, 0];
  for (let n = start; n > 0; n--) {
    slope = sub(n, div(square, nonzero(add(slope, n))));
    if (n <= order + 1) slopes[n - 1] = slope;
  }
  return slopes;
}

/** The Riccati-Bessel functions of orders 0 to `order`, for z other than zero with Im z >= 0. */
export function riccatiBessel(argument: Scalar, order: number): Riccati[] {
  const z = complex.of(argument);
  if (!(abs(z) > 0 && abs(z) < Infinity && z[1] >= 0 && Number.isInteger(order) && order >= 0)) {
    throw new InputError(
      `There are no Riccati-Bessel functions up to order ${order} at [${z}].`,
      "Give a whole order from 0, and a finite argument other than zero whose imaginary part is not negative.",
    );
  }
  const iz = mul([0, 1], z);
  const outgoing = upward(iz, mul(z, z), order);
  let logXi = sub(iz, [0, Math.PI / 2]);
  return regularSlopes(z, order).map((slope, n) => {
    if (n > 0) logXi = add(logXi, log(div(sub(n, outgoing[n - 1]), z)));
    // The Wronskian gives psi from xi, which has no zeros here. A product of ratios of psi would fail at each of its own.
    const logPsi = sub(log(div(iz, sub(outgoing[n], slope))), logXi);
    return { psi: { log: logPsi, slope }, xi: { log: logXi, slope: outgoing[n] } };
  });
}

/** The spherical Bessel functions j_n and Hankel functions h_n of the first kind, for n = 0 to `order` and Im z >= 0. */
export function sphericalBessel(z: Scalar, order: number): { j: Complex[]; h: Complex[] } {
  const functions = riccatiBessel(z, order);
  return {
    j: functions.map(({ psi }) => div(exp(psi.log), z)),
    h: functions.map(({ xi }) => div(exp(xi.log), z)),
  };
}
