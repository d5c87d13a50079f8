import { requireMemory, Scope } from "@proj/runtime";
import { type Context, counted, type RunOutput } from "@proj/study";
import { opticalTheoremWarning, roundingWarning } from "../diagnosis/warnings";
import { absorption, incidentLoads } from "../potentials/integrals";
import { sceneOf } from "../potentials/scene";
import { type Potentials, solvePotentials } from "../potentials/solve";
import type { Problem } from "../problem/schema";
import { conventionOf } from "../problem/setting";
import { farField, forwardScattering, scatteredPower } from "../results/far-field";
import { fieldFile } from "../results/paraview";
import { type ScatteringReport, tablesOf } from "../results/report";
import { type Preparation, prepare } from "./prepare";

function solveRun(problem: Problem, context: Context, prepared: Preparation, run: number): RunOutput<ScatteringReport> {
  const { monitor, warn } = context;
  const { discretization, probes, settings, plans } = prepared;
  const { body, space } = discretization;
  const [setting, plan] = [settings[run], plans[run]];
  const scene = sceneOf(body, setting);
  const excitations = { count: 1, loads: () => [incidentLoads(space, scene)] };
  using scope = new Scope();
  const batches = solvePotentials(discretization, scene, excitations, plan, problem.solver, monitor);
  scope.own({ dispose: () => batches.return(undefined) });
  const [potentials] = batches.next().value as Potentials[];
  const { outside, inside, converged, passes: iterations, residual } = potentials;

  const scattered = monitor.phase("far field", (progress) => scatteredPower(outside, scene.k, body.spindle, progress));
  const absorbed = monitor.phase("absorption", () => absorption(space, scene, inside));
  const pattern = monitor.phase("far field", (progress) =>
    farField(outside, body, setting, problem.outputs.farField, progress),
  );
  const readings = monitor.phase("probes", (progress) => probes.read(space, setting, potentials, progress));

  const doubts = [
    roundingWarning(setting, potentials),
    opticalTheoremWarning(setting, scene.k, forwardScattering(outside, scene), scattered + absorbed),
  ];
  for (const doubt of doubts) if (converged && doubt) warn(doubt);

  const convert = conventionOf(problem);
  const [scattering, absorbing] = [scattered, absorbed].map((area) => area * body.radius ** 2);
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
  // ParaView opens numbered files as one series.
  const name = settings.length > 1 ? `fields-${run + 1}.vtu` : "fields.vtu";
  const contents = (): Uint8Array => fieldFile(body, setting, inside, problem.convention === "engineering");
  return { report, parameters: setting.parameters, tables: tablesOf(report), fields: () => [{ name, contents }] };
}

/** One run for each frequency. */
export function* solveScattering(problem: Problem, context: Context): Generator<RunOutput<ScatteringReport>> {
  using scope = new Scope();
  const prepared = prepare(problem, context, scope);
  requireMemory(
    prepared.memory,
    `Solving with ${counted(prepared.discretization.body.boundaryNodes, "boundary node")}`,
    "Use a coarser mesh, above all on the boundary, whose dense matrices grow with the square of its nodes; or ask for fewer outputs.",
  );
  for (const run of prepared.settings.keys()) yield solveRun(problem, context, prepared, run);
}
