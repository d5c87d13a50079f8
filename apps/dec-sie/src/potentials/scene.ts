import { type QuadratureRule, type Space, simplexRule } from "@proj/fem";
import { type Complex, complex } from "@proj/linalg";
import type { Mesh } from "@proj/mesh";
import type { Body } from "../body/body";
import type { Medium } from "../media/medium";
import { type Permittivity, samplePermittivity } from "../media/permittivity";
import type { Setting } from "../problem/setting";
import type { Excitation } from "../sources/excitation";
import type { Illumination } from "../sources/illumination";

/** One frequency in the body's own coordinates. */
export interface Scene {
  readonly body: Body;
  readonly mesh: Mesh;
  /** The wavenumber times the body's radius. */
  readonly k: number;
  /** For each region. */
  readonly media: readonly Medium[];
  /** The extremes of all media together. */
  readonly permittivities: readonly Complex[];
  readonly excitations: readonly Excitation[];
}

export function sceneOf(body: Body, { wavenumber, media }: Setting, lights: readonly Illumination[]): Scene {
  const permittivities = media.flatMap((medium) => medium.extremes);
  const excitations = lights.map((each) => each.excitation(wavenumber));
  return { body, mesh: body.mesh, k: wavenumber * body.radius, media, permittivities, excitations };
}

/** The rule for all that holds the permittivity. In a conductor, matrix and load cancel only if they share it. */
export const volumeRule = ({ element }: Space): QuadratureRule => simplexRule(3, 2 * element.degree);

/** By cell, or at the points of `volumeRule` if a medium varies. */
export const permittivityOn = (space: Space, { body, media }: Scene): Permittivity =>
  samplePermittivity(body, media, space, volumeRule(space));

export const largestPermittivity = ({ permittivities }: Scene): number =>
  permittivities.reduce((most, eps) => Math.max(most, complex.abs(eps)), 1);
