import { type QuadratureRule, type Space, simplexRule } from "@proj/fem";
import { type Complex, complex, type Scalar } from "@proj/linalg";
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

/** All of a scene that its matrices depend on. */
export type Conditions = Pick<Scene, "k" | "media">;

/**
 * Whether the wavenumbers, and the permittivities of each region, differ by at most `factor` - 1 times the smaller. Graded
 * media are compared by identity, unless `anyGrading`.
 */
export function areWithin(factor: number, a: Conditions, b: Conditions, { anyGrading = false } = {}): boolean {
  const { abs, sub } = complex;
  const close = (x: Scalar, y: Scalar): boolean => abs(sub(x, y)) <= (factor - 1) * Math.min(abs(x), abs(y));
  const alike = (one: Medium, other: Medium): boolean =>
    one === other ||
    (anyGrading && !one.uniform && !other.uniform) ||
    (one.entries === other.entries &&
      one.uniform?.every((eps, e) => other.uniform && close(eps, other.uniform[e])) === true);
  return close(a.k, b.k) && a.media.every((medium, region) => alike(medium, b.media[region]));
}
