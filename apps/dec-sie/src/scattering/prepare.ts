import { InputError, memoryLimit, requireMemory } from "@proj/runtime";
import { type Context, counted, formatNumber } from "@proj/study";
import { Body } from "../body/body";
import { type RegionSurvey, surveyRegions } from "../body/regions";
import { type Spindle, spindleOf } from "../body/spindle";
import { causesOf, chooseOrder, givenOrder, type OrderChoice } from "../diagnosis/order";
import { pointWarnings } from "../diagnosis/points";
import { type Demand, demandsOf } from "../diagnosis/resolution";
import { materialWarnings, resolutionWarnings, shapeWarnings } from "../diagnosis/warnings";
import { withBand } from "../potentials/band";
import { Discretization } from "../potentials/discretization";
import { type Plan, planFor } from "../potentials/plan";
import { sceneOf } from "../potentials/scene";
import { sizeOf } from "../problem/grid";
import type { Problem } from "../problem/schema";
import { type Setting, settingsOf } from "../problem/setting";
import { Observers } from "../results/probes";
import { type Illumination, illuminationsOf } from "../sources/illumination";

/** Beyond this many wavelengths across, integrating the far field over all directions would take hours. */
const MOST_WAVELENGTHS = 1000;
/** Bytes that one direction or point of one run takes, as a result and as text. */
const BYTES_PER_VALUE = 1500;
/** The share of the memory that an order may be expected to take, if we choose it. */
const SAFE_SHARE = 0.7;

/** Each point works out the band anew, and must come to the same one, with all its wavenumbers inside. */
const ROUNDING_UP = 1 + 1e-5;

/** All that is known before any matrix is assembled. */
export interface Preparation {
  readonly problem: Problem;
  readonly discretization: Discretization;
  readonly choice: OrderChoice;
  readonly regions: readonly RegionSurvey[];
  readonly demands: readonly Demand[];
  /** The space that the body and the dipoles take up. */
  readonly spindle: Spindle;
  readonly observers: Observers;
  readonly illuminations: readonly Illumination[];
  /** One of each for every frequency. */
  readonly settings: readonly Setting[];
  readonly plans: readonly Plan[];
  /** The wavenumbers of the sweep that this frequency is a point of, if it is one. */
  readonly ahead: readonly number[];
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
  if (coarse) {
    throw new InputError(
      `${size}, and each cell of "${coarse.name}" spans about ${formatNumber(coarse.size / wavelength, 2)} of them.`,
      `${units} If they are right, use a far finer mesh.`,
      where,
    );
  }
  for (const { key, position } of problem.source.dipoles) {
    const away = (body.radius * Math.hypot(...body.own(position))) / wavelength;
    if (away <= MOST_WAVELENGTHS / 2) continue;
    throw new InputError(
      `The dipole is ${formatNumber(away, 3)} wavelengths from the body; at most ${MOST_WAVELENGTHS / 2} can be solved.`,
      "A bare position is in metres, whatever the mesh's unit. If it is right, give a planeWave instead.",
      `${key}.position`,
    );
  }
}

/** Whether a run has a ParaView file of the cells: with many directions, only those of the first do. */
export const wantsCells = ({ outputs, source }: Problem, { wave, hidden }: Illumination): boolean =>
  outputs.fields && !hidden && wave?.incidence === source.planeWave?.incidences[0];

/** The bytes that the directions and points of all runs take. */
function valueBytes({ outputs }: Problem, runs: number): number {
  const { farField, probes, grids, mueller } = outputs;
  const directions = farField.theta.length * farField.phi.length * (mueller ? 3 : 1);
  const points = Object.values(grids).reduce((sum, grid) => sum + sizeOf(grid), probes.length);
  return BYTES_PER_VALUE * (directions + points) * runs;
}

/** The plans for some of the frequencies, and the bytes that they take together with the results of all. */
export function planned(
  discretization: Discretization,
  { problem, settings, illuminations, ahead }: Pick<Preparation, "problem" | "settings" | "illuminations" | "ahead">,
  chosen: readonly Setting[] = settings,
): Pick<Preparation, "plans" | "memory"> {
  const { body, sizes } = discretization;
  const count = illuminations.length;
  const apart = chosen.map((each) =>
    planFor(discretization, sceneOf(body, each, illuminations), problem.solver, count),
  );
  const wavenumbers = (ahead.length > 0 ? ahead : settings.map(({ wavenumber }) => wavenumber)).map((k) =>
    Number((k * body.radius * ROUNDING_UP).toPrecision(6)),
  );
  const plans = withBand(apart, discretization, wavenumbers, problem.solver);
  const files = settings.length * illuminations.filter((each) => wantsCells(problem, each)).length;
  const results =
    valueBytes(problem, settings.length * count) + 64 * sizes.nodes * files + 128 * sizes.boundaryNodes * count;
  return { plans, memory: results + plans.reduce((most, { bytes }) => Math.max(most, bytes), 0) };
}

export const isAffordable = (bytes: number): boolean => bytes <= SAFE_SHARE * memoryLimit();

function spindleWith(body: Body, { source }: Problem): Spindle {
  if (source.dipoles.length === 0) return body.spindle;
  const { axes, reach, girth } = body.spindle;
  const box = [-1, 1].flatMap((u) =>
    [-1, 1].flatMap((v) =>
      [-1, 1].map((w) => [0, 1, 2].map((c) => girth * (u * axes[0][c] + v * axes[1][c]) + w * reach * axes[2][c])),
    ),
  );
  return spindleOf([...box, ...source.dipoles.map(({ position }) => body.own(position))]);
}

export function prepare(problem: Problem, context: Context): Preparation {
  const { keep, loadMesh, monitor, warn } = context;
  const mesh = loadMesh(problem.mesh);
  return monitor.phase("prepare", () => {
    if (problem.outputs.mueller && !problem.source.planeWave)
      throw new InputError("Only plane waves have a Mueller matrix.", "Leave the key out.", "outputs.mueller");
    const body = keep("body", mesh, () => new Body(mesh));
    const settings = settingsOf(problem, body, context);
    const regions = surveyRegions(mesh);
    requireModerateSize(problem, body, regions, settings);
    body.requireNoOverlap();
    const illuminations = illuminationsOf(problem, body);
    const runs = settings.length * illuminations.length;
    requireMemory(
      valueBytes(problem, runs),
      `Writing the results of ${counted(runs, "run")}`,
      "Ask for fewer directions, points or runs.",
    );
    const observers = new Observers(problem, body);
    const [{ wavenumber, frequency, parameters }] = settings;
    const inProportion = (value: number): number =>
      problem.frequency ? value / frequency : Number(parameters.wavelength) / value;
    const ahead = settings.length > 1 ? [] : (context.swept ?? []).map((value) => wavenumber * inProportion(value));
    const known = { problem, settings, illuminations, ahead };

    const demands = demandsOf(body, regions, settings, problem.source.dipoles);
    const fits = (order: number): boolean => {
      using trial = new Discretization(body, order);
      return isAffordable(planned(trial, known).memory);
    };
    const { currents } = illuminations[0].excitation(wavenumber);
    const carrying = regions.map((_, r) => currents.some((current) => current.regions.includes(r)));
    const causes = causesOf(body, regions, settings, demands, carrying);
    const choice =
      problem.order === "auto" ? chooseOrder(causes, mesh.cellCount, fits) : givenOrder(causes, problem.order);
    const discretization = keep("discretization", [body, choice.order], () => new Discretization(body, choice.order));
    const { plans, memory } = planned(discretization, known);

    materialWarnings(body, regions, settings).forEach(warn);
    shapeWarnings(body, regions, settings, carrying, problem.accuracy).forEach(warn);
    // With `accuracy`, the order and the mesh are not final.
    if (problem.accuracy === undefined) resolutionWarnings(demands, choice.order).forEach(warn);
    if (memory <= memoryLimit()) {
      discretization.mesh.curving.warnings.forEach(warn);
      pointWarnings(problem, body, discretization.space, settings[0], observers).forEach(warn);
    }
    const spindle = spindleWith(body, problem);
    return { ...known, discretization, choice, regions, demands, spindle, observers, plans, memory };
  });
}
