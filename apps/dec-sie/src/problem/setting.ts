import { type Complex, complex } from "@proj/linalg";
import { byRegion, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { Parameters } from "@proj/study";
import { SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../constants";
import { type Material, permittivityAt } from "./material";
import type { PlaneWave } from "./plane-wave";
import type { Problem } from "./schema";

/** The physics of one run, under exp(-i omega t). The background plays the part of vacuum. */
export interface Setting {
  readonly parameters: Parameters;
  /** Hz */
  readonly frequency: number;
  /** Of the background, in 1/m and in ohms. */
  readonly wavenumber: number;
  readonly impedance: number;
  /** For each region, relative to the background. */
  readonly permittivities: readonly Complex[];
  readonly wave: PlaneWave;
}

/** Converts an amplitude from the problem's time convention to ours, or back. */
export function conventionOf({ convention }: Problem): (z: Complex) => Complex {
  return convention === "engineering" ? ([re, im]) => [re, 0 - im] : (z) => z;
}

function spectrum({ frequency, wavelength }: Problem): { frequency: number; wavelength?: number }[] {
  if (frequency && !wavelength) return frequency.map((each) => ({ frequency: each }));
  if (wavelength && !frequency)
    return wavelength.map((each) => ({ frequency: SPEED_OF_LIGHT / each, wavelength: each }));
  throw frequency
    ? new InputError("Both frequency and wavelength are given.", "Keep one of them.", "wavelength")
    : new InputError("This key is missing.", "Give a frequency, such as 2.4 GHz, or a wavelength.", "frequency");
}

function materialsOf(problem: Problem, mesh: Mesh): Material[] {
  const convert = conventionOf(problem);
  for (const [name, { permittivity }] of Object.entries(problem.materials)) {
    if (problem.allowGain || convert(permittivity)[1] >= 0) continue;
    const [sign, factor, remedy] =
      problem.convention === "physics"
        ? ["negative", "exp(-i omega t)", "set convention: engineering for exp(+j omega t)"]
        : ["positive", "exp(+j omega t)", "leave out convention: engineering"];
    throw new InputError(
      `A permittivity with a ${sign} imaginary part amplifies, as the time factor is ${factor}.`,
      `For a loss change the sign, or ${remedy}. For gain set allowGain: true.`,
      `materials.${name}.permittivity`,
    );
  }
  const materials = byRegion(mesh, problem.materials, { what: "material", where: "materials" });
  return materials.map((material) => ({ ...material, permittivity: convert(material.permittivity) }));
}

/** One setting for each frequency. */
export function settingsOf(problem: Problem, mesh: Mesh): Setting[] {
  const convert = conventionOf(problem);
  const materials = materialsOf(problem, mesh);
  const background = problem.background.permittivity;
  const { direction, polarization, amplitude } = problem.source.planeWave;
  const wave = { direction, polarization: polarization.map(convert), amplitude: convert(amplitude) };
  return spectrum(problem).map((parameters) => ({
    parameters,
    frequency: parameters.frequency,
    wavenumber: (2 * Math.PI * parameters.frequency * Math.sqrt(background)) / SPEED_OF_LIGHT,
    impedance: VACUUM_IMPEDANCE / Math.sqrt(background),
    permittivities: materials.map((material) =>
      complex.div(permittivityAt(material, parameters.frequency), background),
    ),
    wave,
  }));
}
