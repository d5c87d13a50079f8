import { lagrange, simplexRule } from "@proj/fem";
import { type Complex, complex } from "@proj/linalg";
import { regionKeys } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { type Context, formatNumber, type Parameters } from "@proj/study";
import type { Body } from "../body/body";
import { pointsOfRegion, type RegionPoints } from "../body/region-points";
import { SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../constants";
import type { Medium } from "../media/medium";
import { mediumOf } from "../media/of-material";
import { susceptibilityOf } from "./dispersion";
import type { Material } from "./material";
import { constantOf } from "./profile";
import type { Problem } from "./schema";

/** The physics at one frequency, under exp(-i omega t). The background plays the part of vacuum. */
export interface Setting {
  readonly parameters: Parameters;
  /** Hz */
  readonly frequency: number;
  /** Of the background, in 1/m and in ohms. */
  readonly wavenumber: number;
  readonly impedance: number;
  /** For each region. */
  readonly media: readonly Medium[];
}

/** What an imaginary part is multiplied by, from the problem's time convention to ours or back. */
export const signOf = ({ convention }: Problem): number => (convention === "engineering" ? -1 : 1);

/** Converts an amplitude from the problem's time convention to ours, or back. */
export function conventionOf(problem: Problem): (z: Complex) => Complex {
  return signOf(problem) < 0 ? ([re, im]) => [re, 0 - im] : (z) => z;
}

function spectrum({ frequency, wavelength }: Problem): { frequency: number; wavelength?: number }[] {
  if (frequency && !wavelength) return frequency.map((each) => ({ frequency: each }));
  if (wavelength && !frequency)
    return wavelength.map((each) => ({ frequency: SPEED_OF_LIGHT / each, wavelength: each }));
  throw frequency
    ? new InputError("Both frequency and wavelength are given.", "Keep one of them.", "wavelength")
    : new InputError("This key is missing.", "Give a frequency, such as 2.4 GHz, or a wavelength.", "frequency");
}

/** A written imaginary part of the wrong sign is refused even where another loss outweighs it. */
function requirePassive(problem: Problem, name: string, material: Material, medium: Medium, frequency: number): void {
  const written = material.permittivity
    .slice(0, 3)
    .some((entry) => signOf(problem) * (constantOf(entry)?.[1] ?? 0) < 0);
  const rounding = medium.entries === 1 ? 0 : 1e-9 * Math.max(...medium.extremes.map(complex.abs));
  if (problem.allowGain || !(written || medium.extremes.some(([, im]) => im < -rounding))) return;
  const [sign, factor, remedy] =
    problem.convention === "physics"
      ? ["negative", "exp(-i omega t)", "set convention: engineering for exp(+j omega t)"]
      : ["positive", "exp(+j omega t)", "leave out convention: engineering"];
  if (written) {
    throw new InputError(
      `A permittivity with a ${sign} imaginary part amplifies, as the time factor is ${factor}.`,
      `For a loss change the sign, or ${remedy}. For gain set allowGain: true.`,
      `materials.${name}.permittivity`,
    );
  }
  throw new InputError(
    `At ${formatNumber(frequency, 4)} Hz the material amplifies: somewhere or in some direction its permittivity has a ${sign} imaginary part, and the time factor is ${factor}.`,
    `Check the signs of its losses, or ${remedy}; a conductivity, a strength and a table's k are positive either way. For gain set allowGain: true.`,
    `materials.${name}`,
  );
}

function* survey(body: Body, region: number): Generator<RegionPoints> {
  using space = lagrange(body.mesh);
  // Few cells may hide much between their points.
  const rule = simplexRule(3, body.mesh.cellCount < 20000 ? 5 : 2);
  yield* pointsOfRegion(body, space, rule, region);
}

/** One setting for each frequency. */
export function settingsOf(problem: Problem, body: Body, context: Context): Setting[] {
  const { materials } = problem;
  const names = regionKeys(body.mesh, materials, { what: "material", where: "materials" });
  const dispersions = names.map((name) => susceptibilityOf(materials[name], `materials.${name}`, context));
  const background = problem.background.permittivity;
  return spectrum(problem).map((parameters) => {
    const { frequency } = parameters;
    const media = names.map((name, region) => {
      const medium = mediumOf(materials[name], {
        frequency,
        background,
        sign: signOf(problem),
        susceptibility: dispersions[region](frequency),
        survey: () => survey(body, region),
      });
      requirePassive(problem, name, materials[name], medium, frequency);
      return medium;
    });
    const wavenumber = (2 * Math.PI * frequency * Math.sqrt(background)) / SPEED_OF_LIGHT;
    return { parameters, frequency, wavenumber, impedance: VACUUM_IMPEDANCE / Math.sqrt(background), media };
  });
}
