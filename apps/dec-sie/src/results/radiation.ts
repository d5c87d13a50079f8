// What follows from the far field and the absorption of one excitation.
import { complex } from "@proj/linalg";
import type { Body } from "../body/body";
import type { Setting } from "../problem/setting";
import type { Excitation, Wave } from "../sources/excitation";
import { type Angles, type ComplexVector, dot, plus, squareOf, times } from "../vector";
import type { Emission, ScatteringReport } from "./report";

/** int |F|^2 and k int conj(E) . Im(eps) E, in own coordinates. */
export interface Balance {
  readonly radiated: number;
  readonly absorbed: number;
}

/** The watts in one of the units of a `Balance`. */
export const wattsOf = ({ radius }: Body, { impedance }: Setting): number => radius ** 2 / (2 * impedance);

export const finiteOrNull = (value: number): number | null => (value === Infinity ? null : value);

/** `backward` is the far field against the wave's direction. */
export function crossSectionsOf(
  { radius }: Body,
  { field }: Wave,
  { radiated, absorbed }: Balance,
  backward: ComplexVector,
): Pick<ScatteringReport, "crossSections" | "monostatic"> {
  const area = radius ** 2 / squareOf(field);
  const [scattering, absorption] = [radiated * area, absorbed * area];
  // The antenna that sent a polarization p receives p . F, without conjugation.
  const copolar = times(complex.div(dot(field, backward), squareOf(field)), field.map(complex.conj));
  const rcs = (F: ComplexVector): number => 4 * Math.PI * area * squareOf(F);
  return {
    crossSections: { extinction: scattering + absorption, scattering, absorption },
    monostatic: { rcs: rcs(backward), copolar: rcs(copolar), crosspolar: rcs(plus(backward, times(-1, copolar))) },
  };
}

export function emissionOf(
  body: Body,
  setting: Setting,
  { dipoles, currents }: Excitation,
  { radiated, absorbed }: Balance,
  { square, ...angles }: Angles & { square: number },
): Emission {
  const watts = wattsOf(body, setting);
  const total = radiated + absorbed;
  const emission = {
    power: { radiated: radiated * watts, absorbed: finiteOrNull(absorbed * watts), total: finiteOrNull(total * watts) },
    directivity: { value: square && (4 * Math.PI * square) / radiated, ...angles },
  };
  if (dipoles.length !== 1 || currents.length > 0) return emission;
  const alone = ((setting.wavenumber * body.radius) ** 4 * squareOf(dipoles[0].moment)) / (6 * Math.PI);
  return { ...emission, purcellFactor: finiteOrNull(total / alone), radiativeFactor: radiated / alone };
}
