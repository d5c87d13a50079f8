// The ways in which this method is known to give a plausible answer that is wrong. Each gets one warning for all
// frequencies together.

import { type Complex, complex } from "@proj/linalg";
import { formatNumber } from "@proj/study";
import type { Body } from "../body/body";
import type { RegionSurvey } from "../body/regions";
import { refractiveIndex } from "../media/medium";
import type { Setting } from "../problem/setting";
import type { Outcome } from "../results/solution";
import { type Demand, errorOf, sizeNeeded } from "./resolution";
import { facetingOf } from "./shape";

/** Expected errors: one that is too large to pass in silence, and one at which the far field is lost as well. */
const [DOUBTFUL, HOPELESS] = [0.04, 20];
const LARGEST_PERMITTIVITY = 1e12;
/** A gradient in the material costs an energy of this order, so below it the cells' error decides how much of one there is. */
const SMALLEST_PERMITTIVITY = 0.02;

const metres = (length: number): string => `${formatNumber(length, 3)} m`;
export const hertz = (frequency: number): string => `${formatNumber(frequency, 4)} Hz`;

function coarseCells(demand: Demand, order: number): string {
  const { scale, subject, frequency, length, size } = demand;
  const edges = `at order ${order}, use edges of ${metres(sizeNeeded(demand, order))}`;
  if (scale === "wavelength")
    return `At ${hertz(frequency)}, "${subject}" has only ${formatNumber(length / size, 2)} edges per wavelength, too few for the results to be trusted. For about 1% ${edges} in place of ${metres(size)}.`;
  if (scale === "grading")
    return `The permittivity of "${subject}" changes too much within a cell. For about 1% ${edges} in place of ${metres(size)}. If it jumps, mesh the two sides as regions.`;
  if (scale === "gap")
    return `${subject} is ${metres(length)} from a surface whose cells are too large for its field: the power and the fields near it may be far off. For about 1% ${edges} there in place of ${metres(size)}.`;
  if (scale === "slit")
    return `The field crowds into the narrow gap ${subject}, whose cells are too large for it: the absorption and the near field above all may be far off. For about 1% ${edges} there in place of ${metres(size)}.`;
  const harm =
    errorOf(demand, order) > HOPELESS
      ? "no result can be trusted, and the absorption may be off by orders of magnitude"
      : "the absorption may be far off even if the far field looks right";
  return `At ${hertz(frequency)}, the skin depth of "${subject}", ${metres(length)}, is not resolved: ${harm}. For about 1% ${edges} at its surface in place of ${metres(size)}.`;
}

/** For each length that the mesh does not resolve at this order. */
export const resolutionWarnings = (demands: readonly Demand[], order: number): string[] =>
  demands.filter((demand) => errorOf(demand, order) > DOUBTFUL).map((demand) => coarseCells(demand, order));

/** If the mesh itself misses the body's shape by more than the `accuracy` asked, or by too much for any purpose. */
export function shapeWarnings(
  body: Body,
  regions: readonly RegionSurvey[],
  settings: readonly Setting[],
  carrying: readonly boolean[],
  accuracy?: number,
): string[] {
  const { region, error } = facetingOf(body, regions, settings, carrying);
  if (!(error > Math.min(accuracy ?? 1, DOUBTFUL / 2))) return [];
  const [cells, remedy] = body.mesh.curved
    ? ["quadratic", "Use smaller cells on its surface."]
    : ["flat", "Mesh it to second order (in Gmsh, Mesh.ElementOrder = 2), or with smaller cells on its surface."];
  const unseen = accuracy === undefined ? "no order makes up for" : "errorEstimate leaves out";
  return [
    `If "${regions[region].name}" is meant to be smooth, its ${cells} cells miss about ${formatNumber(100 * error, 2)}% of the material. Expect an error of that size in the far field and twice that in the RCS, which ${unseen}. ${remedy}`,
  ];
}

function* extremeMaterial({ name, volume }: RegionSurvey, r: number, settings: readonly Setting[]): Generator<string> {
  const modulus = ({ media }: Setting): number => Math.max(...media[r].extremes.map(complex.abs));
  const huge = settings.find((setting) => modulus(setting) > LARGEST_PERMITTIVITY);
  if (huge) {
    yield `At ${hertz(huge.frequency)}, the permittivity of "${name}" is ${formatNumber(modulus(huge), 3)} in modulus. Above 1e12, rounding spoils the far field, the scattering cross section and E. Only the absorption and H are spared, and they need the skin depth resolved.`;
  }
  const faint = settings.find(({ media }) => media[r].extremes.some((eps) => complex.abs(eps) < SMALLEST_PERMITTIVITY));
  if (faint) {
    yield `At ${hertz(faint.frequency)}, the permittivity of "${name}" is nearly zero, so the equations hardly determine E in it. That field and the absorption may be far off, and the solver is slow; the fields outside and H are spared. Give the material its losses, or compare with a higher order.`;
  }
  // A ball first resonates when one wavelength of its material spans it.
  const radius = Math.cbrt((3 * volume) / (4 * Math.PI));
  const isDielectricResonator = (eps: Complex, wavenumber: number): boolean => {
    const [re, im] = refractiveIndex(eps);
    return re >= 3 && im < 0.02 * re && wavenumber * re * radius > 0.8 * Math.PI;
  };
  const hasUndampedPlasmons = ([re, im]: Complex): boolean => re > -20 && Math.abs(im) < -0.01 * re;
  const kinds = [
    [isDielectricResonator, "is large enough for the sharp resonances of a high contrast with little loss"],
    [hasUndampedPlasmons, "has a negative permittivity with hardly any loss, and so very sharp resonances"],
  ] as const;
  for (const [isResonant, trait] of kinds) {
    const setting = settings.find(({ media, wavenumber }) =>
      media[r].extremes.some((eps) => isResonant(eps, wavenumber)),
    );
    if (setting) {
      yield `At ${hertz(setting.frequency)}, "${name}" ${trait}. The mesh shifts them slightly, which can change the result at one frequency entirely. Solve a band of frequencies, and judge the position and height of its peaks.`;
    }
  }
}

function* negativeCorners(body: Body, settings: readonly Setting[]): Generator<string> {
  // At a far larger modulus the material is a good conductor, whose corners are harmless.
  const isPlasmonic = (eps: Complex): boolean => eps[0] < 0 && complex.abs(eps) < 100;
  const chosen = body.mesh.regions.map((_, r) => settings.some(({ media }) => media[r].extremes.some(isPlasmonic)));
  const point = chosen.includes(true) && body.creasesOf(chosen).sharp;
  if (point) {
    yield `A material of negative permittivity has a sharp edge or corner at ${body.describe(point)}. The field there is so singular that the results, above all the absorption, may not converge as the mesh is refined. Round the corners.`;
  }
}

/** What can be told before solving. `regions` is in metres. */
export function materialWarnings(body: Body, regions: readonly RegionSurvey[], settings: readonly Setting[]): string[] {
  return [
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
  return `At ${hertz(frequency)}, the optical theorem fails by ${formatNumber((100 * defect) / Math.abs(extinction), 2)}% of the extinction, so the cross sections may be at least that far off. Use a finer mesh or a higher order.`;
}

export function roundingWarning(
  { frequency }: Setting,
  { roundingLimited, residual }: Pick<Outcome, "roundingLimited" | "residual">,
): string | undefined {
  if (!roundingLimited) return undefined;
  return `At ${hertz(frequency)}, rounding stopped the solver at a residual of ${formatNumber(residual, 2)}, short of its aim. The results are as accurate as double precision allows.`;
}
