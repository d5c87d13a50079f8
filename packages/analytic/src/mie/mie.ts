import { type Complex, complex } from "@proj/linalg";
import { angularFunctions, type ComplexVector, type Point, sphericalAngles, toCartesian } from "./angular";
import { type NearField, nearField } from "./near-field";
import { expand, type LayeredSphere, type Series } from "./series";

const { abs, add, conj, mul } = complex;

export interface CrossSections {
  readonly extinction: number;
  readonly scattering: number;
  readonly absorption: number;
  /** The radar cross section towards the source. */
  readonly backscattering: number;
}

/** A sphere at the origin in the wave E = x exp(i k z), in the notation of Bohren and Huffman (1983). */
export interface MieSolution {
  /** a_n and b_n, from n = 1. */
  readonly coefficients: { readonly electric: readonly Complex[]; readonly magnetic: readonly Complex[] };
  readonly crossSections: CrossSections;
  /** The cross sections over pi times the square of the radius. */
  readonly efficiencies: CrossSections;
  /** S1 and S2 at the angle theta from +z, in radians. */
  amplitudes(theta: number): { S1: Complex; S2: Complex };
  /** F, where the scattered field tends to F exp(i k r) / r. The radar cross section is 4 pi |F|^2. */
  farField(direction: Point): ComplexVector;
  /** The total field anywhere. On an interface it is the limit from inside, and on a conductor that from outside. */
  nearField(point: Point): NearField;
}

/**
 * The power that flows into the outermost lossy layer. Extinction less scattering would lose every digit for a small
 * sphere, and so would the flow at a radius further out.
 */
function absorption({ wavenumber, media, electric, magnetic }: Series): number {
  const layer = media.findLastIndex((medium) => medium.permittivity[1] !== 0 || medium.permeability[1] !== 0);
  if (layer < 0) return 0;
  const { radius, functionsAt } = media[layer];
  let sum = 0;
  functionsAt(radius).forEach((at, i) => {
    for (const { pieces } of [electric[i], magnetic[i]]) {
      const { value, flux } = pieces[layer](at);
      sum -= (2 * i + 3) * mul(conj(value), flux)[1];
    }
  });
  return (2 * Math.PI * sum) / (wavenumber ** 3 * radius);
}

/** Scattering of a plane wave by a layered sphere. */
export function mie(sphere: LayeredSphere): MieSolution {
  const series = expand(sphere);
  const k = series.wavenumber;
  const a = series.electric.map((multipole) => multipole.coefficient);
  const b = series.magnetic.map((multipole) => multipole.coefficient);

  const amplitudes = (theta: number): { S1: Complex; S2: Complex } => {
    const { pi, tau } = angularFunctions(theta, a.length);
    const sum = (p: Float64Array, q: Float64Array): Complex =>
      a.reduce<Complex>(
        (total, _, i) =>
          add(total, mul((2 * i + 3) / ((i + 1) * (i + 2)), add(mul(p[i + 1], a[i]), mul(q[i + 1], b[i])))),
        [0, 0],
      );
    return { S1: sum(pi, tau), S2: sum(tau, pi) };
  };

  const scattered =
    a.reduce((sum, _, i) => sum + 2 * Math.PI * (2 * i + 3) * (abs(a[i]) ** 2 + abs(b[i]) ** 2), 0) / k ** 2;
  const absorbed = absorption(series);
  const reflected = 4 * Math.PI * (abs(amplitudes(Math.PI).S1) / k) ** 2;
  const over = (area: number): CrossSections => ({
    extinction: (scattered + absorbed) / area,
    scattering: scattered / area,
    absorption: absorbed / area,
    backscattering: reflected / area,
  });

  return {
    coefficients: { electric: a, magnetic: b },
    crossSections: over(1),
    efficiencies: over(Math.PI * series.radius ** 2),
    amplitudes,
    farField(direction) {
      const { theta, phi } = sphericalAngles(direction);
      const { S1, S2 } = amplitudes(theta);
      return toCartesian(theta, phi, [[0, 0], mul([0, Math.cos(phi) / k], S2), mul([0, -Math.sin(phi) / k], S1)]);
    },
    nearField: (point) => nearField(series, point),
  };
}
