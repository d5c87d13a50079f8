import { complex } from "@proj/linalg";
import type { Parameters } from "@proj/study";
import type { Body } from "../body/body";
import { VACUUM_IMPEDANCE, VACUUM_PERMITTIVITY } from "../constants";
import type { Incidence } from "../problem/plane-wave";
import type { Problem } from "../problem/schema";
import { conventionOf, signOf } from "../problem/setting";
import { type ComplexVector, inner, times, turned } from "../vector";
import { currentOf } from "./current";
import type { Excitation } from "./excitation";

/** One of the problem's plane waves, or all its other sources together. */
export interface Illumination {
  /** What sets its run apart from the others of the same frequency. */
  readonly parameters: Parameters;
  readonly wave?: {
    readonly incidence: Incidence;
    /** Of length 1. */
    readonly polarization: ComplexVector;
    /** For the first wave of a direction, if the Mueller matrix is wanted: the index of one polarised at right angles. */
    readonly partner?: number;
  };
  /** Whether it is solved only as such a partner, and has no run. */
  readonly hidden: boolean;
  /** At a wavenumber in 1/m. */
  excitation(wavenumber: number): Excitation;
}

function localSources(problem: Problem, body: Body): Illumination {
  const { permittivity } = problem.background;
  const impedance = VACUUM_IMPEDANCE / Math.sqrt(permittivity);
  const dipoles = problem.source.dipoles.map(({ magnetic, position, moment }) => {
    const factor = (magnetic ? impedance : 1 / (VACUUM_PERMITTIVITY * permittivity)) / body.radius ** 3;
    return { magnetic, position: body.own(position), moment: times(factor, moment.map(conventionOf(problem))) };
  });
  const currents = problem.source.currents.map((each) =>
    currentOf(each, body, impedance * body.radius, signOf(problem)),
  );
  return { parameters: {}, hidden: false, excitation: () => ({ dipoles, currents }) };
}

export function illuminationsOf(problem: Problem, body: Body): Illumination[] {
  const { planeWave } = problem.source;
  if (!planeWave) return [localSources(problem, body)];
  const convert = conventionOf(problem);
  const { incidences, amplitude } = planeWave;
  const list: Illumination[] = [];
  const add = (parameters: Parameters, wave: NonNullable<Illumination["wave"]>, hidden: boolean): void => {
    const { direction } = wave.incidence;
    const excitation = (wavenumber: number): Excitation => {
      const atCentre = complex.mul(convert(amplitude), complex.exp([0, wavenumber * inner(direction, body.centre)]));
      return { wave: { direction, field: times(atCentre, wave.polarization) }, dipoles: [], currents: [] };
    };
    list.push({ parameters, wave, hidden, excitation });
  };
  for (const incidence of incidences) {
    const { theta, phi, direction, polarizations } = incidence;
    const vectors = polarizations.map(({ vector }) => vector.map(convert));
    const paired = vectors.length === 2 && polarizations[0].name === "theta";
    const partner = problem.outputs.mueller ? list.length + (paired ? 1 : vectors.length) : undefined;
    polarizations.forEach(({ name }, p) => {
      const parameters = {
        ...(incidences.length > 1 && { incidenceTheta: theta, incidencePhi: phi }),
        ...(polarizations.length > 1 && { polarization: name }),
      };
      add(parameters, { incidence, polarization: vectors[p], partner: p === 0 ? partner : undefined }, false);
    });
    if (partner === list.length)
      add({}, { incidence, polarization: turned(direction, vectors[0].map(complex.conj)) }, true);
  }
  return list;
}
