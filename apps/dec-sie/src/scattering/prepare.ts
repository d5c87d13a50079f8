import { InputError, type Scope } from "@proj/runtime";
import { type Context, formatNumber } from "@proj/study";
import { Body } from "../body/body";
import { type RegionSurvey, surveyRegions } from "../body/regions";
import { warningsFor } from "../diagnosis/warnings";
import { Discretization } from "../potentials/discretization";
import { type Plan, planFor } from "../potentials/plan";
import { sceneOf } from "../potentials/scene";
import type { Problem } from "../problem/schema";
import { type Setting, settingsOf } from "../problem/setting";
import { Probes } from "../results/probes";

/** Beyond this many wavelengths across, integrating the far field over all directions would take hours. */
const MOST_WAVELENGTHS = 1000;
/** Bytes that one direction or probe of one run takes, as a result and as text. */
const BYTES_PER_VALUE = 1500;

/** All that is known before any matrix is assembled. */
export interface Preparation {
  readonly discretization: Discretization;
  readonly regions: readonly RegionSurvey[];
  readonly probes: Probes;
  /** One of each for every run. */
  readonly settings: readonly Setting[];
  readonly plans: readonly Plan[];
  /** The bytes that solving is expected to take. */
  readonly memory: number;
}

/** Nearly always it is a unit that makes a body this large, or its cells longer than the wave around it. */
function requireModerateSize(
  problem: Problem,
  body: Body,
  regions: readonly RegionSurvey[],
  settings: readonly Setting[],
): void {
  const wavelength = (2 * Math.PI) / settings.reduce((most, each) => Math.max(most, each.wavenumber), 0);
  const diameter = 2 * body.radius * body.spindle.reach;
  const size = `The mesh is ${formatNumber(diameter, 3)} m across, which is ${formatNumber(diameter / wavelength, 3)} wavelengths`;
  const units = "Check mesh.unit, and the unit of the frequency or wavelength.";
  const where = problem.frequency ? "frequency" : "wavelength";
  if (diameter > MOST_WAVELENGTHS * wavelength)
    throw new InputError(`${size}; at most ${MOST_WAVELENGTHS} can be solved.`, units, where);
  const coarse = regions.find((region) => region.size > wavelength);
  if (!coarse) return;
  throw new InputError(
    `${size}, and each cell of "${coarse.name}" spans about ${formatNumber(coarse.size / wavelength, 2)} of them.`,
    `${units} If they are right, use a far finer mesh.`,
    where,
  );
}

/** The bytes that each run leaves behind. */
function resultBytes({ farField, probes, fields }: Problem["outputs"], { mesh }: Body): number {
  const values = farField.theta.length * farField.phi.length + probes.length;
  return BYTES_PER_VALUE * values + (fields ? 64 * mesh.vertexCount : 0);
}

export function prepare(problem: Problem, { loadMesh, monitor, warn }: Context, scope: Scope): Preparation {
  const mesh = loadMesh(problem.mesh);
  return monitor.phase("prepare", () => {
    const body = new Body(mesh);
    const settings = settingsOf(problem, mesh);
    const regions = surveyRegions(mesh);
    requireModerateSize(problem, body, regions, settings);
    body.requireNoOverlap();
    const probes = new Probes(body, problem.outputs.probes);
    for (const warning of [...warningsFor(body, regions, settings), ...probes.warnings(settings[0])]) warn(warning);

    const discretization = scope.own(new Discretization(body));
    const plans = settings.map((setting) => planFor(discretization, sceneOf(body, setting), problem.solver));
    const working = plans.reduce((most, { bytes }) => Math.max(most, bytes), 0);
    const memory = working + settings.length * resultBytes(problem.outputs, body);
    return { discretization, regions, probes, settings, plans, memory };
  });
}
