// Single vectors in space, real and complex. Loops over many points use planes of numbers instead.
import { type Complex, complex, type Scalar } from "@proj/linalg";

export type Point = readonly number[];
export type ComplexVector = readonly Complex[];

const { add, mul, sub } = complex;

export const AXES = [0, 1, 2] as const;

export const inner = (u: Point, v: Point): number => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
export const cross = (u: Point, v: Point): number[] =>
  [1, 2, 3].map((c) => u[c % 3] * v[(c + 1) % 3] - u[(c + 1) % 3] * v[c % 3]);
export const minus = (u: Point, v: Point): number[] => [u[0] - v[0], u[1] - v[1], u[2] - v[2]];
export const length = (v: Point): number => Math.hypot(...v);
export const unit = (v: Point): number[] => v.map((x) => x / length(v));
export const distance = (u: Point, v: Point): number => Math.hypot(u[0] - v[0], u[1] - v[1], u[2] - v[2]);

/** Without conjugation. */
export const dot = (u: readonly Scalar[], v: readonly Scalar[]): Complex =>
  add(add(mul(u[0], v[0]), mul(u[1], v[1])), mul(u[2], v[2]));
export const turned = (u: Point, v: ComplexVector): Complex[] =>
  [1, 2, 3].map((c) => sub(mul(u[c % 3], v[(c + 1) % 3]), mul(u[(c + 1) % 3], v[c % 3])));
export const times = (factor: Scalar, v: readonly Scalar[]): Complex[] => v.map((z) => mul(factor, z));
export const plus = (u: ComplexVector, v: ComplexVector): Complex[] => u.map((z, c) => add(z, v[c]));
export const squareOf = (v: ComplexVector): number => v.reduce((sum, [re, im]) => sum + re * re + im * im, 0);

/** What is left of v at right angles to the unit vector s. */
export const across = (s: Point, v: ComplexVector): Complex[] => plus(v, times(complex.neg(dot(s, v)), s));

export interface Angles {
  /** Degrees from +z. */
  readonly theta: number;
  /** Degrees from +x. */
  readonly phi: number;
}

/** The unit vectors along r, theta and phi. */
export function sphericalFrame({ theta, phi }: Angles): [radial: Point, polar: Point, azimuthal: Point] {
  const [t, p] = [theta, phi].map((degrees) => (degrees * Math.PI) / 180);
  return [
    [Math.sin(t) * Math.cos(p), Math.sin(t) * Math.sin(p), Math.cos(t)],
    [Math.cos(t) * Math.cos(p), Math.cos(t) * Math.sin(p), -Math.sin(t)],
    [-Math.sin(p), Math.cos(p), 0],
  ];
}

/** On the z axis, phi is 0. */
export function anglesOf([x, y, z]: Point): Angles {
  const degrees = (radians: number): number => Number(((radians * 180) / Math.PI).toPrecision(15));
  return { theta: degrees(Math.atan2(Math.hypot(x, y), z)), phi: x || y ? degrees(Math.atan2(y, x)) : 0 };
}
