import { InputError, requireMemory, Scope } from "@proj/runtime";
import { type Assessment, type Context, counted, formatNumber, type RunOutput } from "@proj/study";
import { Body } from "./body/body";
import { surveyRegions } from "./body/regions";
import { demandsOf, describeResolution } from "./diagnosis/resolution";
import { hertz, opticalTheoremWarning, warningsFor } from "./diagnosis/warnings";
import { Discretization } from "./potentials/discretization";
import { absorption } from "./potentials/integrals";
import { type Plan, planFor } from "./potentials/plan";
import { sceneOf } from "./potentials/scene";
import { solvePotentials } from "./potentials/solve";
import type { Problem } from "./problem/schema";
import { conventionOf, type Setting, settingsOf } from "./problem/setting";
import { farField, forwardScattering, scatteredPower } from "./results/far-field";
import { fieldFile } from "./results/paraview";
import { Probes } from "./results/probes";
import { type ScatteringReport, tablesOf } from "./results/report";

/** Beyond this many wavelengths across, integrating the far field over all directions would take hours. */
const MOST_WAVELENGTHS = 1000;
/** Bytes that one direction or probe of one run takes, as a result and as text. */
const BYTES_PER_VALUE = 1500;

/** All that `check` and `solve` find out before any matrix is assembled. */
function prepare(problem: Problem, { loadMesh, monitor, warn }: Context, scope: Scope) {
  const mesh = loadMesh(problem.mesh);
  return monitor.phase("prepare", () => {
    const body = new Body(mesh);
    const settings = settingsOf(problem, mesh);
    const across = settings.reduce(
      (most, { wavenumber }) => Math.max(most, (wavenumber * body.radius * body.reach) / Math.PI),
      0,
    );
    if (across > MOST_WAVELENGTHS) {
      throw new InputError(
        `The mesh is ${formatNumber(2 * body.radius * body.reach, 3)} m across, which is ${formatNumber(across, 3)} wavelengths; at most ${MOST_WAVELENGTHS} can be solved.`,
        "Check mesh.unit, and the unit of the frequency or wavelength.",
        problem.frequency ? "frequency" : "wavelength",
      );
    }
    body.requireNoOverlap();
    const regions = surveyRegions(mesh);
    const probes = new Probes(body, problem.outputs.probes);
    for (const warning of [...warningsFor(body, regions, settings), ...probes.warnings(settings[0])]) warn(warning);

    const discretization = scope.own(new Discretization(body));
    const plans = settings.map((setting) => planFor(discretization, sceneOf(body, setting), problem.solver));
    const { farField: angles, probes: points, fields } = problem.outputs;
    const kept =
      BYTES_PER_VALUE * (angles.theta.length * angles.phi.length + points.length) +
      (fields ? 64 * mesh.vertexCount : 0);
    const memory = plans.reduce((most, { bytes }) => Math.max(most, bytes), 0) + kept * settings.length;
    return { discretization, settings, regions, probes, plans, memory };
  });
}

export function checkScattering(problem: Problem, context: Context): Assessment {
  using scope = new Scope();
  const { discretization, settings, regions, plans, memory } = prepare(problem, context, scope);
  const { body } = discretization;
  const described = regions.map(({ name, cells, size }, r) => {
    const [re, im] = conventionOf(problem)(settings[0].permittivities[r]).map(
      (x) => x * problem.background.permittivity,
    );
    const permittivity = `${formatNumber(re)}${im ? `${im > 0 ? "+" : ""}${formatNumber(im)}i` : ""}`;
    return [
      name,
      `${counted(cells, "cell")} of size ${formatNumber(size, 3)} m, permittivity ${permittivity} at ${hertz(settings[0].frequency)}`,
    ];
  });
  return {
    regions: Object.fromEntries(described),
    unknowns: body.unknowns,
    resolution: describeResolution(demandsOf(regions, settings)),
    memory,
    details: {
      "boundary nodes": body.boundaryNodes,
      runs: settings.length,
      preconditioner: [...new Set(plans.map((plan) => plan.preconditioner))].join(" and "),
    },
  };
}

function solveRun(
  problem: Problem,
  { monitor, warn }: Context,
  discretization: Discretization,
  probes: Probes,
  setting: Setting,
  plan: Plan,
  fileName: string,
): RunOutput<ScatteringReport> {
  const { body, space } = discretization;
  const scene = sceneOf(body, setting);
  const potentials = solvePotentials(discretization, scene, plan, problem.solver, monitor);
  using outside = potentials.outside;
  const { inside, passes, residual } = potentials;

  const scattered = monitor.phase("far field", (progress) => scatteredPower(outside, scene.k, body.reach, progress));
  const absorbed = monitor.phase("absorption", () => absorption(space, scene, inside));
  const pattern = monitor.phase("far field", (progress) =>
    farField(outside, body, setting, problem.outputs.farField, progress),
  );
  const readings = monitor.phase("probes", (progress) => probes.read(space, setting, potentials, progress));

  const converged = passes.every((pass) => pass.converged);
  const doubt =
    converged && opticalTheoremWarning(setting, scene.k, forwardScattering(outside, scene), scattered + absorbed);
  if (doubt) warn(doubt);
  if (converged && residual > problem.solver.tolerance) {
    warn(
      `At ${hertz(setting.frequency)}, rounding stopped the residual at ${formatNumber(residual, 2)}, above the tolerance.`,
    );
  }

  const convert = conventionOf(problem);
  const [scattering, absorbing] = [scattered, absorbed].map((area) => area * body.radius ** 2);
  const iterations = passes.map((pass) => pass.iterations);
  const report: ScatteringReport = {
    converged,
    unknowns: body.unknowns,
    iterations: Math.max(...iterations),
    residual,
    solver: { preconditioner: plan.preconditioner, passes: iterations },
    crossSections: { extinction: scattering + absorbing, scattering, absorption: absorbing },
    farField: pattern.map((value) => ({ ...value, F: value.F.map(convert) })),
    probes: readings.map(({ point, E, H }) => ({ point, E: E.map(convert), H: H.map(convert) })),
  };
  const contents = (): Uint8Array => fieldFile(body, setting, inside, problem.convention === "engineering");
  return {
    report,
    parameters: setting.parameters,
    tables: tablesOf(report),
    fields: () => [{ name: fileName, contents }],
  };
}

/** One run for each frequency. */
export function* solveScattering(problem: Problem, context: Context): Generator<RunOutput<ScatteringReport>> {
  using scope = new Scope();
  const { discretization, settings, probes, plans, memory } = prepare(problem, context, scope);
  requireMemory(
    memory,
    `Solving with ${counted(discretization.body.boundaryNodes, "boundary node")}`,
    "Use a coarser mesh, above all on the boundary, whose dense matrices grow with the square of its nodes; or ask for fewer outputs.",
  );
  for (const [run, setting] of settings.entries()) {
    // ParaView opens numbered files as one series.
    const fileName = settings.length > 1 ? `fields-${run + 1}.vtu` : "fields.vtu";
    yield solveRun(problem, context, discretization, probes, setting, plans[run], fileName);
  }
}
