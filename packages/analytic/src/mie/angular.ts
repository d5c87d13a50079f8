import { type Complex, complex } from "@proj/linalg";

export type Point = readonly [x: number, y: number, z: number];
export type ComplexVector = readonly [x: Complex, y: Complex, z: Complex];

/** pi_n = P_n^1 / sin(theta) and tau_n = d P_n^1 / d theta, indexed by n. */
export function angularFunctions(theta: number, order: number): { pi: Float64Array; tau: Float64Array } {
  const cosine = Math.cos(theta);
  const pi = new Float64Array(order + 1);
  const tau = new Float64Array(order + 1);
  for (let n = 1; n <= order; n++) {
    pi[n] = n === 1 ? 1 : ((2 * n - 1) * cosine * pi[n - 1] - n * pi[n - 2]) / (n - 1);
    tau[n] = n * cosine * pi[n] - (n + 1) * pi[n - 1];
  }
  return { pi, tau };
}

export function sphericalAngles([x, y, z]: Point): { theta: number; phi: number } {
  return { theta: Math.atan2(Math.hypot(x, y), z), phi: Math.atan2(y, x) };
}

/** The Cartesian components of a vector given along r, theta and phi. */
export function toCartesian(theta: number, phi: number, [radial, polar, azimuthal]: ComplexVector): ComplexVector {
  const { add, mul, sub } = complex;
  const outward = add(mul(Math.sin(theta), radial), mul(Math.cos(theta), polar));
  return [
    sub(mul(Math.cos(phi), outward), mul(Math.sin(phi), azimuthal)),
    add(mul(Math.sin(phi), outward), mul(Math.cos(phi), azimuthal)),
    sub(mul(Math.cos(theta), radial), mul(Math.sin(theta), polar)),
  ];
}
