import { type Complex, complex } from "@proj/linalg";
import { type Mesh, perCell } from "@proj/mesh";
import type { Body } from "../body/body";
import type { PlaneWave } from "../problem/plane-wave";
import type { Setting } from "../problem/setting";

/** A run in the body's own coordinates. The wave is taken with amplitude 1 at the body's centre. */
export interface Scene {
  readonly mesh: Mesh;
  /** The wavenumber times the body's radius. */
  readonly k: number;
  readonly permittivities: readonly Complex[];
  readonly wave: PlaneWave;
}

export function sceneOf({ mesh, radius }: Body, { wavenumber, permittivities, wave }: Setting): Scene {
  return { mesh, k: wavenumber * radius, permittivities, wave };
}

/** A function of the permittivity, cell by cell. */
export function onCells({ mesh, permittivities }: Scene, of: (permittivity: Complex) => number): Float64Array {
  return perCell(mesh, permittivities.map(of));
}

export const largestPermittivity = ({ permittivities }: Scene): number =>
  permittivities.reduce((most, eps) => Math.max(most, complex.abs(eps)), 1);
