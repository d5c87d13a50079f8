// The ways in which this method is known to give a plausible answer that is wrong. Each gets one warning for all
// frequencies together.

import { type Complex, complex } from "@proj/linalg";
import { formatNumber } from "@proj/study";
import type { Body } from "../body/body";
import type { RegionSurvey } from "../body/regions";
import { findSharpEdge } from "../body/sharp-edge";
import type { Potentials } from "../potentials/solve";
import { refractiveIndex } from "../problem/material";
import type { Setting } from "../problem/setting";
import { type Demands, demandsOf } from "./resolution";

/** Edges per wavelength: too few, and enough for about 2% in the far field. */
const [FEW_EDGES, ENOUGH_EDGES] = [12, 17];
/** Edges per skin depth: enough for the absorption, and so few that the far field is lost as well. */
const [EDGES_PER_SKIN_DEPTH, HOPELESS_SKIN] = [2, 0.1];
const LARGEST_PERMITTIVITY = 1e12;

const metres = (length: number): string => `${formatNumber(length, 3)} m`;
export const hertz = (frequency: number): string => `${formatNumber(frequency, 4)} Hz`;

function* coarseCells({ wavelength, skinDepth }: Demands): Generator<string> {
  const { name, size, surfaceSize } = wavelength.region;
  if (wavelength.edges < FEW_EDGES) {
    // Rounded down, or 11.96 edges would be called too few as "12".
    const edges = wavelength.edges < 10 ? wavelength.edges : Math.floor(wavelength.edges);
    yield `At ${hertz(wavelength.frequency)}, "${name}" has only ${formatNumber(edges, 2)} edges per wavelength, too few for the results to be trusted. For about 2% in the far field, use edges of ${metres(wavelength.length / ENOUGH_EDGES)} in place of ${metres(size)}.`;
  }
  if (skinDepth.edges < EDGES_PER_SKIN_DEPTH) {
    const harm =
      skinDepth.edges < HOPELESS_SKIN
        ? "no result can be trusted, and the absorption may be off by orders of magnitude"
        : "the absorption may be far off even if the far field looks right";
    yield `At ${hertz(skinDepth.frequency)}, the skin depth of "${name}", ${metres(skinDepth.length)}, is not resolved: ${harm}. Use edges of ${metres(skinDepth.length / EDGES_PER_SKIN_DEPTH)} at its surface in place of ${metres(surfaceSize)}.`;
  }
}

function* extremeMaterial({ name, volume }: RegionSurvey, r: number, settings: readonly Setting[]): Generator<string> {
  const huge = settings.find(({ permittivities }) => complex.abs(permittivities[r]) > LARGEST_PERMITTIVITY);
  if (huge) {
    yield `At ${hertz(huge.frequency)}, the permittivity of "${name}" is ${formatNumber(complex.abs(huge.permittivities[r]), 3)} in modulus. Above 1e12, rounding spoils the far field, the scattering cross section and E. Only the absorption and H are spared, and they need the skin depth resolved.`;
  }
  // A ball first resonates when one wavelength of its material spans it.
  const radius = Math.cbrt((3 * volume) / (4 * Math.PI));
  const resonant = settings.find(({ permittivities, wavenumber }) => {
    const [re, im] = refractiveIndex(permittivities[r]);
    return re >= 3 && im < 0.02 * re && wavenumber * re * radius > 0.8 * Math.PI;
  });
  if (resonant) {
    yield `At ${hertz(resonant.frequency)}, "${name}" is large enough for the sharp resonances of a high contrast with little loss. The mesh shifts them slightly, which can change the result at one frequency entirely. Solve a band of frequencies, and judge the position and height of its peaks.`;
  }
}

function* negativeCorners(body: Body, settings: readonly Setting[]): Generator<string> {
  // At a far larger modulus the material is a good conductor, whose corners are harmless.
  const isPlasmonic = (eps: Complex): boolean => eps[0] < 0 && complex.abs(eps) < 100;
  const chosen = body.mesh.regions.map((_, r) => settings.some(({ permittivities }) => isPlasmonic(permittivities[r])));
  const point = chosen.includes(true) && findSharpEdge(body.mesh, chosen);
  if (point) {
    yield `A material of negative permittivity has a sharp edge or corner at ${body.describe(point)}. The field there is so singular that the results, above all the absorption, may not converge as the mesh is refined. Round the corners.`;
  }
}

/** What can be told before solving. `regions` is in metres. */
export function warningsFor(body: Body, regions: readonly RegionSurvey[], settings: readonly Setting[]): string[] {
  return [
    ...demandsOf(regions, settings).flatMap((demands) => [...coarseCells(demands)]),
    ...regions.flatMap((region, r) => [...extremeMaterial(region, r, settings)]),
    ...negativeCorners(body, settings),
  ];
}

/**
 * Compares the extinction with the imaginary part of the forward amplitude. For a small or faint body that is a tiny
 * part of the amplitude, whose error it then shows; so the defect must be large against both.
 */
export function opticalTheoremWarning(
  { frequency }: Setting,
  k: number,
  forward: Complex,
  extinction: number,
): string | undefined {
  const defect = Math.abs(forward[1] - extinction);
  if (k < 0.1 || !(defect > 0.05 * Math.abs(extinction) && defect > 0.005 * complex.abs(forward))) return undefined;
  return `At ${hertz(frequency)}, the optical theorem fails by ${formatNumber((100 * defect) / Math.abs(extinction), 2)}% of the extinction, so the cross sections may be at least that far off. Use a finer mesh.`;
}

export function roundingWarning(
  { frequency }: Setting,
  { roundingLimited, residual }: Pick<Potentials, "roundingLimited" | "residual">,
): string | undefined {
  if (!roundingLimited) return undefined;
  return `At ${hertz(frequency)}, rounding stopped the solver at a residual of ${formatNumber(residual, 2)}, short of its aim. The results are as accurate as double precision allows.`;
}
