// The amplitudes and the Mueller matrix, in the notation of Bohren and Huffman (1983).
import { type Complex, complex } from "@proj/linalg";
import {
  type Angles,
  type ComplexVector,
  cross,
  dot,
  length,
  type Point,
  plus,
  sphericalFrame,
  times,
  unit,
} from "../vector";

const { add, conj, mul } = complex;

/** S1 to S4: scattered (parallel, perpendicular) = exp(i k r) / (-i k r) [[S2, S3], [S4, S1]] incident. */
export type Amplitudes = readonly [S1: Complex, S2: Complex, S3: Complex, S4: Complex];

/** A wave of amplitude 1, and its far field in volts. */
export interface Response {
  readonly polarization: ComplexVector;
  readonly F: ComplexVector;
}

/** From the responses to two polarizations at right angles. Straight ahead and back, the angle phi names the plane. */
export function amplitudesOf(wavenumber: number, travel: Point, angles: Angles, pair: readonly Response[]): Amplitudes {
  const [s, , azimuthal] = sphericalFrame(angles);
  const normal = cross(s, travel);
  const perpendicular = length(normal) > 1e-9 ? unit(normal) : azimuthal.map((x) => -x);
  const [fromParallel, fromPerpendicular] = [cross(travel, perpendicular), perpendicular].map((e) =>
    times([0, -wavenumber], pair.map(({ polarization, F }) => times(conj(dot(polarization, e)), F)).reduce(plus)),
  );
  const parallel = cross(s, perpendicular);
  return [
    dot(perpendicular, fromPerpendicular),
    dot(parallel, fromParallel),
    dot(parallel, fromPerpendicular),
    dot(perpendicular, fromParallel),
  ];
}

/** The Stokes parameters I, Q, U and V of the components parallel and perpendicular. */
function stokes(parallel: Complex, perpendicular: Complex): number[] {
  const [p, q] = [parallel, perpendicular].map((z) => complex.abs(z) ** 2);
  const [re, im] = mul(parallel, conj(perpendicular));
  return [p + q, p - q, 2 * re, -2 * im];
}

/** By rows. The scattered Stokes vector is this times the incident one, over (k r)^2. */
export function muellerOf([S1, S2, S3, S4]: Amplitudes): number[][] {
  const scattered = (p: Complex | number, q: Complex | number): number[] =>
    stokes(add(mul(S2, p), mul(S3, q)), add(mul(S4, p), mul(S1, q)));
  // These have the Stokes vectors (1, 1, 0, 0), (1, -1, 0, 0), (2, 0, 2, 0) and (2, 0, 0, 2).
  const [along, across, slanted, circular] = [scattered(1, 0), scattered(0, 1), scattered(1, 1), scattered(1, [0, 1])];
  return along.map((_, row) => {
    const mean = (along[row] + across[row]) / 2;
    return [mean, along[row] - mean, slanted[row] / 2 - mean, circular[row] / 2 - mean];
  });
}
