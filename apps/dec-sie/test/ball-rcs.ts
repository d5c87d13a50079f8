// The radar cross section of a ball of two layers, with radii 0.5 and 1, against the Mie series.
import { mie } from "@proj/analytic";
import type { ScatteringReport } from "@proj/dec-sie";
import type { Complex } from "@proj/linalg";
import { directionOf } from "./mie-errors";

export interface CoatedBall {
  readonly k: number;
  /** Of the core, and of the coat if that differs. */
  readonly permittivities: readonly Complex[];
}

export const COATED: CoatedBall = {
  k: 2,
  permittivities: [
    [3, 0.2],
    [2, 0],
  ],
};

/** `mesh` holds the size or the cells. */
export function ballProblem({ k, permittivities: [core, coat = core] }: CoatedBall, mesh: object): object {
  return {
    kind: "scattering",
    mesh: { shape: "sphere", radii: [0.5, 1], ...mesh },
    materials: { layer1: { permittivity: core }, layer2: { permittivity: coat } },
    wavelength: (2 * Math.PI) / k,
    source: { planeWave: {} },
    outputs: { fields: false, report: false },
  };
}

/** The relative l2 error in percent, over the run's directions: by default every 5 degrees in two planes. */
export function rcsError(
  { k, permittivities: [core, coat = core] }: CoatedBall,
  { farField }: ScatteringReport,
): number {
  const layers = [core, coat].map((permittivity, l) => ({ radius: (l + 1) / 2, permittivity }));
  const series = mie({ wavenumber: k, layers });
  const exact = farField.map((value) => 4 * Math.PI * Math.hypot(...series.farField(directionOf(value)).flat()) ** 2);
  return (100 * Math.hypot(...farField.map(({ rcs = Number.NaN }, i) => rcs - exact[i]))) / Math.hypot(...exact);
}
