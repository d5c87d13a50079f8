// A point dipole beside or inside a layered sphere. By reciprocity, it feeds each multipole in proportion to that
// multipole's own field at its place.
import { type Complex, complex, type Scalar } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { type ComplexVector, type Point, sphericalAngles, toCartesian } from "./angular";
import { nearField } from "./near-field";
import type { Multipole, RadialState } from "./radial";
import { expand, type LayeredSphere, type Series } from "./series";

const { abs, add, conj, exp, mul } = complex;
const MOST_ORDERS = 5000;

export interface SphereDipole {
  readonly position: Point;
  /** An electric moment over the permittivity outside, or a magnetic one times the impedance there. */
  readonly moment: readonly [Scalar, Scalar, Scalar];
  readonly magnetic?: boolean;
}

/** Powers are relative to that of the same dipole without the sphere. */
export interface DipoleEmission {
  readonly radiativeFactor: number;
  /** Radiated and absorbed together. It is not given for a dipole inside a sphere that absorbs. */
  readonly purcellFactor?: number;
  /** F, where the whole field tends to F exp(i k r) / r. */
  farField(direction: Point): ComplexVector;
}

const dot = (u: readonly Scalar[], v: readonly Scalar[]): Complex =>
  u.reduce<Complex>((sum, z, c) => add(sum, mul(z, v[c])), [0, 0]);

/** The incident wave of `nearField` is turned to come from each direction, with either polarisation. */
function farField(series: Series, { position, moment, magnetic }: SphereDipole, direction: Point): ComplexVector {
  const { theta, phi } = sphericalAngles(direction);
  const [s, u, v] = [0, 1, 2].map((axis) =>
    toCartesian(theta, phi, [
      [+(axis === 0), 0],
      [+(axis === 1), 0],
      [+(axis === 2), 0],
    ]).map(([re]) => re),
  );
  const opposite = (w: number[]): number[] => w.map((x) => -x);
  const [polar, azimuthal] = [
    [u, opposite(v), opposite(s)],
    [v, u, opposite(s)],
  ].map((axes) => {
    const [x, y, z] = axes.map((axis) => dot(axis, position)[0]);
    const { E, Z0H } = nearField(series, [x, y, z]);
    const received = dot(
      magnetic ? Z0H : E,
      axes.map((axis) => dot(axis, moment)),
    );
    return mul(((magnetic ? -1 : 1) * series.wavenumber ** 2) / (4 * Math.PI), received);
  });
  return toCartesian(theta, phi, [[0, 0], polar, azimuthal]);
}

export function dipoleNearSphere(sphere: LayeredSphere, dipole: SphereDipole): DipoleEmission {
  const { position, moment, magnetic = false } = dipole;
  const plain = expand(sphere);
  const { wavenumber: k, radius, conductorRadius } = plain;
  // The centre is a removable singularity of the expansion.
  const r = Math.max(Math.hypot(...position), 1e-30 * radius);
  const strength = moment.reduce<number>((sum, z) => sum + abs(z) ** 2, 0);
  // Absorption falls like (radius / r)^(2 n), and radiation needs as many orders as a sphere that reaches the dipole.
  const orders = r > radius ? Math.ceil(20 / Math.log(r / radius) + k * r + 11 * Math.cbrt(k * r)) + 4 : 0;
  if (!(strength > 0 && r > conductorRadius && orders <= MOST_ORDERS)) {
    throw new InputError(
      "The dipole is zero, in the conductor, or too near or too far for the series.",
      "Give a moment other than zero, at least 0.5% of the radius from the surface and within 700 wavelengths.",
    );
  }
  const series = expand(sphere, orders);
  const { media } = series;
  const layer = media.findIndex((medium) => !(r > medium.radius));
  const outside = layer === media.length - 1;
  const here = media[layer].functionsAt(r);
  const [own, other] = magnetic ? [series.magnetic, series.electric] : [series.electric, series.magnetic];
  const weight = abs(magnetic ? media[layer].permeability : media[layer].permittivity);
  const radial = abs(dot(position, moment)) ** 2 / (r * r * strength);

  /** The sum over all multipoles of the squares of their fields along the moment. */
  const coupling = (stateOf: (multipole: Multipole, i: number) => RadialState): number =>
    here.reduce((sum, _, i) => {
      const [n, y, a, b] = [i + 1, k * r, stateOf(own[i], i), stateOf(other[i], i)];
      const along = 2 * n * (n + 1) * (abs(a.value) / (weight * y * y)) ** 2;
      const across = (abs(a.flux) / (y * y)) ** 2 + (abs(b.value) / y) ** 2;
      return sum + 0.75 * (2 * n + 1) * (radial * along + (1 - radial) * across);
    }, 0);

  const radiativeFactor = coupling(({ pieces }, i) => {
    const { value, flux } = pieces[layer](here[i]);
    const regular = outside ? exp(here[i].psi.log) : 0;
    return { value: add(value, regular), flux: add(flux, mul(regular, here[i].psi.slope)) };
  });
  const emission = { radiativeFactor, farField: (direction: Point) => farField(plain, dipole, direction) };
  if (media.every(({ permittivity, permeability }) => permittivity[1] === 0 && permeability[1] === 0))
    return { ...emission, purcellFactor: radiativeFactor };
  if (!outside) return emission;

  // The sphere sees regular waves with the amplitudes of the outgoing ones here. Only their product is in range.
  const atSurface = media[layer].functionsAt(radius);
  const absorbed = (sign: number): number =>
    coupling(({ surface }, i) => {
      const inflow = Math.max(0, (-sign * mul(conj(surface.value), surface.flux)[1]) / (k * radius));
      const value = mul(Math.sqrt(inflow), exp(add(atSurface[i].psi.log, here[i].xi.log)));
      return { value, flux: mul(value, here[i].xi.slope) };
    });
  return { ...emission, purcellFactor: radiativeFactor + absorbed(1) - absorbed(-1) };
}
