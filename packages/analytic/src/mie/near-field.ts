import { type Complex, complex } from "@proj/linalg";
import { angularFunctions, type ComplexVector, type Point, sphericalAngles, toCartesian } from "./angular";
import type { RadialState } from "./radial";
import type { Series } from "./series";

const { add, div, exp, mul } = complex;
const ZERO: Complex = [0, 0];

/** The total field. `Z0H` is H times the wave impedance outside, so the incident wave has |E| = |Z0H| = 1. */
export interface NearField {
  readonly E: ComplexVector;
  readonly Z0H: ComplexVector;
}

export function nearField(series: Series, point: Point): NearField {
  const { wavenumber, media, conductorRadius } = series;
  // The centre is a removable singularity of the expansion.
  const r = Math.max(Math.hypot(...point), 1e-30 * series.radius);
  if (r < conductorRadius) return { E: [ZERO, ZERO, ZERO], Z0H: [ZERO, ZERO, ZERO] };
  const layer = media.findIndex((medium) => !(r > medium.radius));
  const functions = media[layer].functionsAt(r);
  const electric = series.electric.map(({ pieces }, n) => pieces[layer](functions[n]));
  const magnetic = series.magnetic.map(({ pieces }, n) => pieces[layer](functions[n]));
  const { theta, phi } = sphericalAngles(point);
  const { pi, tau } = angularFunctions(theta, functions.length);
  const rho = wavenumber * r;

  // H is E with the two kinds of multipole exchanged, turned by a right angle about z.
  const field = (own: RadialState[], other: RadialState[], weight: Complex, azimuth: number): ComplexVector => {
    let [radial, polar, azimuthal] = [ZERO, ZERO, ZERO];
    let power: Complex = [1, 0];
    for (let n = 1; n <= functions.length; n++) {
      power = mul(power, [0, 1]);
      const factor = mul((2 * n + 1) / (n * (n + 1) * rho), power);
      const lagging = mul([0, -1 / rho], factor);
      const [m, e] = [mul(factor, other[n - 1].value), mul(lagging, own[n - 1].flux)];
      radial = add(radial, mul(n * (n + 1) * pi[n], mul(lagging, own[n - 1].value)));
      polar = add(polar, add(mul(pi[n], m), mul(tau[n], e)));
      azimuthal = add(azimuthal, add(mul(tau[n], m), mul(pi[n], e)));
    }
    return toCartesian(theta, phi, [
      mul(Math.cos(azimuth) * Math.sin(theta), div(radial, weight)),
      mul(Math.cos(azimuth), polar),
      mul(-Math.sin(azimuth), azimuthal),
    ]);
  };
  const E = field(electric, magnetic, media[layer].permittivity, phi);
  const H = field(magnetic, electric, media[layer].permeability, phi - Math.PI / 2);
  const incident = layer === media.length - 1 ? exp([0, wavenumber * point[2]]) : ZERO;
  return { E: [add(E[0], incident), E[1], E[2]], Z0H: [H[0], add(H[1], incident), H[2]] };
}
