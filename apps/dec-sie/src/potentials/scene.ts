import { type QuadratureRule, type Space, simplexRule } from "@proj/fem";
import { type Complex, complex } from "@proj/linalg";
import { type Mesh, perCell } from "@proj/mesh";
import type { Body } from "../body/body";
import { type Medium, uniformMedium } from "../media/medium";
import { type Permittivity, samplePermittivity } from "../media/permittivity";
import type { PlaneWave } from "../problem/plane-wave";
import type { Setting } from "../problem/setting";
import type { Excitation } from "../sources/excitation";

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
  readonly wave: PlaneWave;
}

export function sceneOf(body: Body, { wavenumber, permittivities, wave }: Setting): Scene {
  const media = permittivities.map((eps) => uniformMedium([eps]));
  const excitations = [{ wave: { direction: wave.direction, field: wave.polarization }, dipoles: [], currents: [] }];
  return { body, mesh: body.mesh, k: wavenumber * body.radius, media, permittivities, excitations, wave };
}

/** The rule for all that holds the permittivity. In a conductor, matrix and load cancel only if they share it. */
export const volumeRule = ({ element }: Space): QuadratureRule => simplexRule(3, 2 * element.degree);

/** By cell, or at the points of `volumeRule` if a medium varies. */
export const permittivityOn = (space: Space, { body, media }: Scene): Permittivity =>
  samplePermittivity(body, media, space, volumeRule(space));

/** A function of the permittivity, cell by cell. */
export function onCells({ mesh, permittivities }: Scene, of: (permittivity: Complex) => number): Float64Array {
  return perCell(mesh, permittivities.map(of));
}

export const largestPermittivity = ({ permittivities }: Scene): number =>
  permittivities.reduce((most, eps) => Math.max(most, complex.abs(eps)), 1);
